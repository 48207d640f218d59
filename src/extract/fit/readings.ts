/** The readings as the fit takes them: which can be used, and what is known beside each. */

import { MethodRefusal } from "../../errors.js";
import { absOf, type ComplexArray, complexArray } from "../../numeric/complex-array.js";
import { delaySpectrum } from "../../numeric/delay-spectrum.js";
import { indexRange } from "../../numeric/index-range.js";
import { median, quantile } from "../../numeric/median.js";
import { magnitudes, masked, mean, rms, roughness } from "../../numeric/sums.js";
import { meanDelay } from "../../rf/delay.js";
import {
  MATCHED_COOLDOWN,
  type MatchedResult,
  type Measurement,
  type Source,
} from "../../rf/measurement.js";
import { isSameGrid } from "../../rf/resample.js";
import {
  type AlignedSource,
  alignSource,
  indicesWithin,
  kelvinOn,
  measuredGain,
} from "../align-source.js";
import { commonParts, sharedRange, sourceParts } from "../shared-range.js";
import type { Band, ExtractOptions } from "../types.js";

/** What the measurement leaves open beside the noise waves. */
export type Unknowns = "waves" | "gain" | "gain-and-offset";

/** The arrays that the model needs for one series of readings, all on one grid. */
export interface Series {
  readonly frequencies: Float64Array;
  readonly power: Float64Array;
  /** What is known of the gain at each frequency. */
  readonly gain?: Float64Array;
  /** The matched result's Ta, whose error goes with that of `gain`. */
  readonly matchedTa?: Float64Array;
  readonly reflection: ComplexArray;
  readonly s11: ComplexArray;
  readonly noiseTemperature: Float64Array;
  /** The receiver's noise that is still in the readings, referred to the amplifier's input. */
  readonly receiverNoise?: Float64Array;
}

/** A source's readings, or the matched result's Ta, which counts as readings like any other. */
export interface Trace extends Series {
  readonly name: string;
  /** Absent for the matched result. */
  readonly source?: Source;
  readonly cooldown: string;
  /** 1 for a reading that is a number other than 0, in no excluded band and in no file's gap. */
  readonly usable: Uint8Array;
  /** The rms of |Γ|. */
  readonly magnitude: number;
  /** Whether it bears on Tb and C, as a load hardly does. */
  readonly reflective: boolean;
  /** Its round trip in seconds; a tee's is that to the junction. It is 0 for a load. */
  readonly delay: number;
  /** Whether |Γ| is taken as its mean over each cycle. */
  readonly cycleAveraged?: boolean;
}

export interface Readings {
  readonly measurement: Measurement;
  readonly unknowns: Unknowns;
  readonly inKelvin: boolean;
  /** Without reflective sources only Ta and the gain can be known. */
  readonly loadsOnly: boolean;
  /** From the first usable reading to the last. */
  readonly band: Band;
  /** The sources by name, so that their order changes nothing; then any matched result. */
  readonly traces: readonly Trace[];
  /** Where a file that all readings need has no rows, or nothing fixes the gain. */
  readonly gaps: readonly (Band & { readonly why: string })[];
  /** β, where the matched result's G is too low by the factor 1 + β·(its Ta's error). */
  readonly gainPerTa: number;
}

/** A source is a load below this |Γ|. */
export const LOAD_REFLECTION = 0.2;
/** A source is reflective where its |Γ| is at least this fraction of the largest. */
const REFLECTIVE_FRACTION = 0.25;
/** A gap is a step this many times the steps on both sides, and this fraction of the range. */
const GAP = { steps: 4, fraction: 0.005, neighbours: 5 };

export function readingsOf(measurement: Measurement, options: ExtractOptions): Readings {
  const sources = measurement.sources.toSorted((a, b) => compareNames(a.name, b.name));
  const aligned = sources.map((source) => alignSource(measurement, source, options));
  const unknowns = unknownsOf(measurement, aligned);
  const sizes = aligned.map(({ reflection: { re, im } }) => Math.hypot(rms(re), rms(im)));
  const largest = Math.max(...sizes);
  const loadsOnly = unknowns === "gain" && largest < LOAD_REFLECTION;
  const fileGaps = commonParts(measurement)
    .filter(
      ({ frequencies }) => unknowns === "waves" || frequencies !== measurement.matched?.frequencies,
    )
    .flatMap(({ label, frequencies }) =>
      gapsOf(frequencies).map((gap) => ({ ...gap, why: `${label} has no rows there` })),
    );

  const traces = aligned.map((own, at): Trace => {
    const source = sources[at];
    const ownGaps = sourceParts(source).flatMap(({ frequencies }) => gapsOf(frequencies));
    const usable = usableOf(own, [...fileGaps, ...ownGaps]);
    const reflective = !loadsOnly && sizes[at] >= REFLECTIVE_FRACTION * largest;
    return {
      ...seriesOf(measurement, unknowns, own),
      // A weight of 0 removes a reading only if it is a number.
      power: usable.includes(0)
        ? own.power.map((value) => (Number.isFinite(value) ? value : 0))
        : own.power,
      name: source.name,
      source,
      cooldown: source.cooldown ?? ownCooldown(source),
      usable,
      magnitude: sizes[at],
      reflective,
      delay: reflective ? roundTrip(own.frequencies, own.reflection) : 0,
    };
  });
  const gainGaps = unknowns === "waves" ? [] : gapsInGain(traces, sharedRange(measurement));
  for (const { frequencies, usable } of traces) {
    for (const index of indicesWithin(frequencies, gainGaps)) usable[index] = 0;
  }
  const ranges = traces.map(({ frequencies, usable }) => masked(frequencies, usable));
  const band = {
    start: Math.min(...ranges.map((grid) => grid[0] ?? Infinity)),
    stop: Math.max(...ranges.map((grid) => grid.at(-1) ?? -Infinity)),
  };
  const matched = unknowns === "waves" ? measurement.matched : undefined;
  if (matched) traces.push(matchedTrace(measurement, matched, options));
  return {
    measurement,
    unknowns,
    inKelvin: aligned[0].inKelvin,
    loadsOnly,
    band,
    traces: sharingGrids(traces),
    gaps: [...fileGaps, ...gainGaps],
    gainPerTa: matched ? gainPerTa(matched) : 0,
  };
}

/** Traces on the same grid get the same array, so that what is found for one serves all. */
function sharingGrids(traces: readonly Trace[]): Trace[] {
  return traces.map((trace) => {
    const first = traces.find(({ frequencies }) => isSameGrid(frequencies, trace.frequencies));
    return { ...trace, frequencies: (first ?? trace).frequencies };
  });
}

const compareNames = (a: string, b: string): number => Number(a > b) - Number(a < b);

/** No name that a manifest gives a cooldown ends in a blank, so this one is the source's alone. */
const ownCooldown = ({ name }: Source): string => `${name} `;

function unknownsOf({ matched, powerOffset }: Measurement, sources: AlignedSource[]): Unknowns {
  const inKelvin = sources.filter((source) => source.inKelvin);
  if (inKelvin.length > 0 && inKelvin.length < sources.length) {
    throw new MethodRefusal(
      `the noise of ${inKelvin[0].name} is in kelvin, but not that of every source; give all in one unit`,
    );
  }
  if (matched && inKelvin.length > 0 && !powerOffset) return "waves";
  if (hasTwoTemperatures(sources)) return powerOffset ? "gain-and-offset" : "gain";
  const otherWay = powerOffset ? "" : ", or give amplifier.matched and the noise as tout_k";
  throw new MethodRefusal(
    `every source is at ${sources[0].temperature} K, so the gain cannot be found; add a matched load at two temperatures${otherWay}`,
  );
}

export function hasTwoTemperatures(sources: readonly Pick<Series, "noiseTemperature">[]): boolean {
  const kelvin = sources.map(({ noiseTemperature }) => mean(noiseTemperature));
  return Math.max(...kelvin) > Math.min(...kelvin) * (1 + 1e-3);
}

export const isLoad = ({ source, magnitude }: Trace): boolean =>
  source !== undefined && magnitude < LOAD_REFLECTION;

/** Whether Ta and the gain rest on this trace: the matched result, or else the loads, or else all. */
export function readsTa({ unknowns, traces }: Readings, trace: Trace): boolean {
  if (unknowns === "waves") return !trace.source;
  return isLoad(trace) || !traces.some(isLoad);
}

export function seriesOf(measurement: Measurement, unknowns: Unknowns, own: AlignedSource): Series {
  const { frequencies, power, reflection, s11, noiseTemperature, matched } = own;
  const stated = measurement.receiver?.noiseTemperature;
  const gain =
    stated && unknowns === "gain" && !own.inKelvin && measuredGain(measurement, frequencies);
  return {
    frequencies,
    power,
    gain: unknowns === "waves" ? matched?.gain : undefined,
    matchedTa: unknowns === "waves" ? matched?.ta : undefined,
    reflection,
    s11,
    noiseTemperature,
    receiverNoise: gain
      ? kelvinOn(frequencies, stated).map((kelvin, index) => kelvin / gain[index])
      : undefined,
  };
}

/** A reading of exactly 0 is a channel that the spectrometer blanked. */
function usableOf(own: AlignedSource, gaps: readonly Band[]): Uint8Array {
  const { name, power, frequencies, excluded } = own;
  const usable = new Uint8Array(power.length);
  for (let at = 0; at < usable.length; at++) {
    usable[at] = Number(Number.isFinite(power[at]) && power[at] !== 0);
  }
  if (!usable.includes(1)) {
    throw new MethodRefusal(`every reading of ${name} is 0 or missing; check its noise file`);
  }
  for (const index of [...excluded, ...indicesWithin(frequencies, gaps)]) usable[index] = 0;
  return usable;
}

function matchedTrace(
  measurement: Measurement,
  matched: MatchedResult,
  { exclude = [] }: ExtractOptions,
): Trace {
  const { start, stop } = sharedRange(measurement);
  const inside = indexRange(matched.frequencies, start, stop);
  // A coarse grid's points just outside the range still tell of Ta at its ends.
  const step = (stop - start) / (inside.to - inside.from + 1);
  const usable = new Uint8Array(matched.frequencies.length);
  for (const index of indicesWithin(matched.frequencies, [
    { start: start - step, stop: stop + step },
  ])) {
    usable[index] = 1;
  }
  for (const index of indicesWithin(matched.frequencies, exclude)) usable[index] = 0;
  const { frequencies, gain, ta } = matched;
  return {
    name: "the matched load",
    cooldown: MATCHED_COOLDOWN,
    frequencies,
    power: ta,
    gain,
    matchedTa: ta,
    reflection: complexArray(frequencies.length),
    s11: complexArray(frequencies.length),
    noiseTemperature: new Float64Array(frequencies.length),
    usable,
    magnitude: 0,
    reflective: false,
    delay: 0,
  };
}

/**
 * G and Ta come from the same two readings, so their errors are strongly anticorrelated. The
 * regression of one's scatter on the other's tells how much, without the loads' temperatures.
 */
function gainPerTa({ gain, ta }: MatchedResult): number {
  const [x, y] = [roughness(ta), roughness(gain.map(Math.log))];
  // Five times the upper quartile is beyond any noise, and keeps spikes out.
  const [xLimit, yLimit] = [x, y].map((values) => 5 * quantile(magnitudes(values), 0.75));
  let xx = 0;
  let xy = 0;
  for (let at = 0; at < x.length; at++) {
    if (Math.abs(x[at]) > xLimit || Math.abs(y[at]) > yLimit) continue;
    xx += x[at] * x[at];
    xy += x[at] * y[at];
  }
  // For a load at T, β is 1/(Ta + T).
  return Math.max(0, Math.min(-xy / xx || 0, 1 / Math.abs(median(ta))));
}

/** A tee's Γ is a series in its stub's round trip, whose first term is the junction's own echo. */
function roundTrip(frequencies: Float64Array, reflection: ComplexArray): number {
  const delay = Math.abs(meanDelay(frequencies, reflection));
  const sizes = absOf(reflection);
  if (quantile(sizes, 0.1) > quantile(sizes, 0.9) / 2) return delay;
  const { step, amplitudes } = delaySpectrum(frequencies, reflection.re);
  const highest = amplitudes.reduce((most, value) => Math.max(most, value), 0);
  const first = amplitudes.findIndex(
    (value, at) => value > highest / 2 && value > amplitudes[at + 1],
  );
  return first < 0 ? delay : Math.min(delay, first * step);
}

/** The open intervals in which a grid lacks rows. A grid that is coarse throughout has none. */
export function gapsOf(grid: Float64Array): Band[] {
  const least = GAP.fraction * (grid[grid.length - 1] - grid[0]);
  const stepsOf = (part: Float64Array): Float64Array =>
    part.subarray(1).map((f, at) => f - part[at]);
  const gaps: Band[] = [];
  for (let at = 1; at < grid.length; at++) {
    const step = grid[at] - grid[at - 1];
    if (step <= least) continue;
    const sides = [
      grid.subarray(Math.max(at - 1 - GAP.neighbours, 0), at),
      grid.subarray(at, at + 1 + GAP.neighbours),
    ].filter(({ length }) => length > 1);
    if (sides.length > 0 && sides.every((side) => step > GAP.steps * median(stepsOf(side)))) {
      gaps.push({ start: grid[at - 1] + 1e-6 * step, stop: grid[at] - 1e-6 * step });
    }
  }
  return gaps;
}

/** Where a trace has no usable readings within a range, up to its ends. */
export function holesOf({ frequencies, usable }: Trace, { start, stop }: Band): Band[] {
  const known = masked(frequencies, usable);
  const padded = new Float64Array(known.length + 2);
  padded.set(known, 1);
  padded[0] = Math.min(start, known[0] ?? start) * (1 - 1e-5);
  padded[known.length + 1] = Math.max(stop, known.at(-1) ?? stop) * (1 + 1e-5);
  return gapsOf(padded);
}

/** Where two loads give the gain, nothing does once one of them is missing. */
function gapsInGain(traces: readonly Trace[], range: Band): Readings["gaps"] {
  const loads = traces.filter(isLoad);
  if (!hasTwoTemperatures(loads)) return [];
  const holes = loads.map((load) => holesOf(load, range));
  return loads.flatMap(({ name }, at) =>
    holes[at].flatMap((hole) => {
      const middle = (hole.start + hole.stop) / 2;
      const left = loads.filter((_, other) => !isWithin(middle, holes[other]));
      // A band that every load lacks was blanked or excluded, and the curves bridge it.
      if (left.length === 0 || hasTwoTemperatures(left)) return [];
      return { ...hole, why: `${name} reads 0 or nothing there, so nothing fixes the gain` };
    }),
  );
}

export const isWithin = (frequency: number, bands: readonly Band[]): boolean =>
  bands.some(({ start, stop }) => frequency >= start && frequency <= stop);

/** Every nth reading of a long sweep, which is enough to choose knots by. */
export function thinned(readings: Readings, most: number): Readings {
  if (readings.traces.every(({ frequencies }) => frequencies.length <= most)) return readings;
  return { ...readings, traces: sharingGrids(readings.traces.map((own) => thinTrace(own, most))) };
}

function thinTrace(trace: Trace, most: number): Trace {
  const stride = Math.ceil(trace.frequencies.length / most);
  if (stride === 1) return trace;
  const length = Math.ceil(trace.frequencies.length / stride);
  const pick = (values: Float64Array): Float64Array =>
    new Float64Array(length).map((_, at) => values[at * stride]);
  const both = ({ re, im }: ComplexArray): ComplexArray => ({ re: pick(re), im: pick(im) });
  return {
    ...trace,
    frequencies: pick(trace.frequencies),
    power: pick(trace.power),
    gain: trace.gain && pick(trace.gain),
    matchedTa: trace.matchedTa && pick(trace.matchedTa),
    reflection: both(trace.reflection),
    s11: both(trace.s11),
    noiseTemperature: pick(trace.noiseTemperature),
    receiverNoise: trace.receiverNoise && pick(trace.receiverNoise),
    usable: new Uint8Array(length).map((_, at) => trace.usable[at * stride]),
  };
}
