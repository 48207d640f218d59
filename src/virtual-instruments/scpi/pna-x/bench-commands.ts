import { centre } from "../../../numeric/distribution.js";
import type { Cooldown, LiveBench } from "../../live/live-bench.js";
import { type Command, command, query } from "../command.js";
import type { Parameter } from "../message.js";
import { oneOf, optional, real, SECONDS, text } from "../parameters.js";
import { ScpiError } from "../status.js";
import { formatReal, quote } from "./values.js";

const MAX_WAIT = 86_400;
const PARTS = ["AMPLifier", "LOAD", "LINE"] as const;
const SHORT_FORMS: Readonly<Record<Cooldown["kind"], string>> = {
  amplifier: "AMPL",
  "amplifier on load": "LOAD",
  line: "LINE",
  "amplifier on line": "AMPL",
};

function cooldownOf(part: (typeof PARTS)[number], line: number | undefined): Cooldown {
  if (line === undefined) {
    if (part === "LINE") throw new ScpiError("missingParameter");
    return { kind: part === "LOAD" ? "amplifier on load" : "amplifier" };
  }
  if (part === "LOAD") throw new ScpiError("extraParameter");
  return { kind: part === "LINE" ? "line" : "amplifier on line", line };
}

/** Our own commands, for what a person does between sweeps. No real PNA-X has them. */
export function benchCommands(bench: LiveBench): Command[] {
  const { scenario, controller, clock } = bench;
  const { lines } = scenario;
  const lineIndex = (parameter: Parameter | undefined): number => {
    const wanted = text(parameter);
    const index = lines.findIndex(
      ({ name }) => (parameter?.quoted ? name : name.toUpperCase()) === wanted,
    );
    if (index >= 0) return index;
    throw new ScpiError("illegalValue", "no line has that name; BENC:LINE:CAT? lists them");
  };
  return [
    command("BENCh:CONNect", [oneOf(PARTS), optional(lineIndex)], (_, part, line) =>
      bench.connect(cooldownOf(part, line)),
    ),
    query("BENCh:CONNect?", [], () => {
      const { kind, line } = bench.hookup;
      return line ? `${SHORT_FORMS[kind]},${quote(line.name)}` : SHORT_FORMS[kind];
    }),
    query("BENCh:LINE:CATalog?", [], () => lines.map(({ name }) => quote(name)).join() || '""'),
    query("BENCh:LINE:TEMPerature?", [lineIndex], (_, index) => {
      clock.catchUp();
      return formatReal(centre(lines[index].temperature ?? controller.read("A") ?? 0));
    }),
    query("BENCh:LINE:COOLdown?", [lineIndex], (_, index) => quote(lines[index].cooldown ?? "")),
    query("BENCh:SWITch:LOSS?", [], () => formatReal(centre(scenario.bench.switch?.loss ?? 0))),
    query("BENCh:NOISe:LAW?", [], () => quote(scenario.noiseLaw ?? "classical")),
    query("BENCh:WAIT", [real([0, MAX_WAIT], SECONDS)], (_, seconds) => clock.skip(seconds)),
    query("BENCh:MISTakes?", [], () => bench.mistakes.list().map(quote).join() || '""'),
    query("BENCh:TIME?", [], () => {
      clock.catchUp();
      return formatReal(controller.time);
    }),
  ];
}
