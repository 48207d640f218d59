import { ScpiError } from "../scpi-error.js";
import type { DisplayFormat } from "./display-formats.js";
import type { TraceParameter } from "./trace-parameters.js";

export const MOST_TRACES = 2000;

/** What the PNA calls a measurement. */
export interface Trace {
  readonly name: string;
  readonly number: number;
  readonly channel: number;
  parameter: TraceParameter;
  format: DisplayFormat;
  /** In seconds. */
  electricalDelay: number;
  /** Where it is on the screen. */
  shown?: { readonly window: number; readonly slot: number };
}

export const usualFormat = ({ name }: TraceParameter): DisplayFormat =>
  name === "T-Eff" ? "KELVin" : "MLOGarithmic";

/** The traces of all channels, and which one each channel has selected. */
export class TraceList {
  #traces: Trace[] = [];
  readonly #selections = new Map<number, Trace>();
  #active: Trace | undefined;

  get all(): readonly Trace[] {
    return this.#traces;
  }

  /** The one that was selected last. */
  get active(): Trace | undefined {
    return this.#active;
  }

  inChannel(channel: number): Trace[] {
    return this.#traces.filter((trace) => trace.channel === channel);
  }

  add(channel: number, name: string, parameter: TraceParameter, number = this.#free()): Trace {
    if (name === "") throw new ScpiError("illegalValue");
    if (this.#traces.some((trace) => trace.name === name || trace.number === number)) {
      throw new ScpiError("duplicateName");
    }
    const format = usualFormat(parameter);
    const trace = { name, number, channel, parameter, format, electricalDelay: 0 };
    this.#traces.push(trace);
    return trace;
  }

  /** By its name or its number; in any channel unless one is given. */
  find(key: string | number, channel?: number): Trace {
    const traces = channel === undefined ? this.#traces : this.inChannel(channel);
    const found = traces.find(({ name, number }) => name === key || number === key);
    if (found) return found;
    throw new ScpiError("noSuchMeasurement");
  }

  select(trace: Trace): void {
    this.#selections.set(trace.channel, trace);
    this.#active = trace;
  }

  selection(channel: number): Trace | undefined {
    return this.#selections.get(channel);
  }

  requireSelection(channel: number): Trace {
    const trace = this.selection(channel);
    if (trace) return trace;
    throw new ScpiError("noSelection");
  }

  /** A selection passes to the first trace that is left in its channel. */
  remove(isGone: (trace: Trace) => boolean): void {
    this.#traces = this.#traces.filter((trace) => !isGone(trace));
    for (const [channel, selected] of this.#selections) {
      if (!isGone(selected)) continue;
      const [heir] = this.inChannel(channel);
      if (heir) this.#selections.set(channel, heir);
      else this.#selections.delete(channel);
    }
    if (this.#active && isGone(this.#active)) {
      this.#active = this.selection(this.#active.channel) ?? this.#traces[0];
    }
  }

  #free(): number {
    const taken = new Set(this.#traces.map(({ number }) => number));
    for (let number = 1; number <= MOST_TRACES; number++) if (!taken.has(number)) return number;
    throw new ScpiError("outOfMemory");
  }
}
