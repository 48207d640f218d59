import { type Call, type Command, command, ignored, query, setting } from "../command.js";
import { suffix, text, whole } from "../parameters.js";
import { ScpiError } from "../scpi-error.js";
import type { Analyzer } from "./analyzer.js";
import { SWITCH } from "./kinds.js";
import { quoteList } from "./replies.js";
import { MOST_TRACES, type Trace } from "./trace-list.js";

const MOST_WINDOWS = 500;

const windowOf = (call: Call): number => suffix(call, 0, MOST_WINDOWS);
const slotOf = (call: Call): number => suffix(call, 1, MOST_TRACES);
const rising = (numbers: Iterable<number>): number[] => [...numbers].sort((a, b) => a - b);

/** There is no screen, but drivers number their traces by what the windows hold. */
export function displayCommands({ traces, windows }: Analyzer): Command[] {
  const inWindow = (call: Call): Trace[] => {
    const window = windowOf(call);
    return traces.all.filter(({ shown }) => shown?.window === window);
  };
  const slots = (call: Call): number[] => inWindow(call).flatMap(({ shown }) => shown?.slot ?? []);
  const shownAt = (call: Call): Trace => {
    const trace = inWindow(call).find(({ shown }) => shown?.slot === slotOf(call));
    if (trace) return trace;
    throw new ScpiError("noSuchTrace");
  };
  const show = (call: Call, trace: Trace, slot: number): void => {
    if (slots(call).includes(slot)) throw new ScpiError("duplicateTrace");
    trace.shown = { window: windowOf(call), slot };
    windows.add(windowOf(call));
  };
  return [
    ...setting(
      "DISPlay:WINDow#[:STATe]",
      SWITCH,
      (call) => windows.has(windowOf(call)),
      (call, on) => {
        if (on) windows.add(windowOf(call));
        else windows.delete(windowOf(call));
        if (!on) for (const trace of inWindow(call)) trace.shown = undefined;
      },
    ),
    query("DISPlay:CATalog?", [], () => quoteList(rising(windows))),
    query("DISPlay:WINDow#:CATalog?", [], (call) => quoteList(rising(slots(call)))),
    command("DISPlay:WINDow#:TRACe#:FEED", [text], (call, name) =>
      show(call, traces.find(name), slotOf(call)),
    ),
    command("DISPlay:MEASure#:FEED", [whole([1, MOST_WINDOWS])], (call, window) => {
      const target = { ...call, suffixes: [window] };
      const trace = traces.find(suffix(call, 0, MOST_TRACES));
      show(target, trace, (rising(slots(target)).at(-1) ?? 0) + 1);
    }),
    command("DISPlay:WINDow#:TRACe#:SELect", [], (call) => traces.select(shownAt(call))),
    command("DISPlay:WINDow#:TRACe#:DELete", [], (call) => {
      shownAt(call).shown = undefined;
    }),
    ignored("DISPlay:WINDow#[:TRACe#]:Y[:SCALe]:AUTO"),
  ];
}
