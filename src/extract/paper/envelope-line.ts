import { InputError, MethodRefusal } from "../../errors.js";
import { strongestRipple } from "../../numeric/delay-spectrum.js";
import { formatSi } from "../../numeric/format-si.js";
import { SPEED_OF_LIGHT } from "../../rf/constants.js";
import type { Measurement } from "../../rf/measurement.js";
import {
  keptSpectrum,
  rippleWindow,
  SIGNIFICANT,
  SLOWEST_CYCLES,
  spanOf,
} from "../ripple-window.js";
import type { ExtractOptions } from "../types.js";
import {
  fillLineEquations,
  lineEquations,
  type MatchedSource,
  MIN_SHORT_REFLECTION,
  matchedSource,
  whyNoShort,
} from "./line-equations.js";

/** With its loss kept, a line need only reflect a tenth of the power. */
const MIN_CORRECTED_REFLECTION = Math.sqrt(0.1);

export interface ChosenLine {
  /** Among the measurement's sources. */
  readonly index: number;
  readonly line: MatchedSource;
  readonly ripple: LineRipple;
}

/** The shortest line with ample cycles, as it has the least loss, or else the longest that works. */
export function chooseLine(measurement: Measurement, options: ExtractOptions): ChosenLine {
  const usable: ChosenLine[] = [];
  const faults = new Set<string>();
  for (const index of candidates(measurement, options.source)) {
    try {
      usable.push(examine(measurement, index, options));
    } catch (error) {
      if (!(error instanceof MethodRefusal)) throw error;
      faults.add(error.message);
    }
  }
  if (usable.length === 0) throw new MethodRefusal([...faults].join(". "));
  usable.sort((a, b) => a.ripple.cycles - b.ripple.cycles);
  return usable.find(({ ripple }) => ripple.cycles >= AMPLE_CYCLES) ?? usable[usable.length - 1];
}

function candidates({ sources }: Measurement, wanted?: string): number[] {
  if (wanted === undefined) return [...sources.keys()];
  const names = sources.map(({ name }) => name);
  if (names.includes(wanted)) return [names.indexOf(wanted)];
  throw new InputError(`there is no source "${wanted}"; choose one of ${names.join(", ")}`);
}

function examine(measurement: Measurement, index: number, options: ExtractOptions): ChosenLine {
  const { correctLoss = false } = options;
  const line = matchedSource(measurement, measurement.sources[index], options);
  const unfit = whyNoShort(line, correctLoss ? MIN_CORRECTED_REFLECTION : MIN_SHORT_REFLECTION);
  if (unfit?.onlyFit) throw new MethodRefusal(`${unfit.fault}; use the fit`);
  if (unfit) {
    const ways = correctLoss ? "the fit" : "--correct-loss or the fit";
    throw new MethodRefusal(`${unfit.fault}; use a line with less loss, or ${ways}`);
  }
  return { index, line, ripple: findRipple(line, correctLoss) };
}

export const MIN_CYCLES = 5;
const SAFE_CYCLES = 8;
export const MIN_POINTS_PER_CYCLE = 4;
/** With a cycle flagged at each end, this many leave 80 % of the band. */
export const AMPLE_CYCLES = 10;
const PTFE_VELOCITY_FACTOR = 0.7;

/** The ripple in one line's Tns. */
export interface LineRipple {
  /** In seconds: the slope of φs + φc, and so one over the ripple's period. */
  readonly delay: number;
  /** The part of that delay which is the slope of φc. */
  readonly amplifierDelay: number;
  /** Over the band. */
  readonly cycles: number;
}

/** Finds the ripple, and refuses one that has too few cycles or too few points in each. */
function findRipple(line: MatchedSource, correctLoss: boolean): LineRipple {
  const points = line.frequencies.length;
  const span = spanOf(line.frequencies);
  const { own, shortest, longest } = rippleWindow(line);
  // No line's phase rises with frequency, unless it falls by over half a turn in each step.
  if (own * span < -1) throw tooFewPoints(line, own * span + points - 1);
  if (points <= MIN_CYCLES * MIN_POINTS_PER_CYCLE) throw tooFewPoints(line, own * span);
  if (own * span * MIN_POINTS_PER_CYCLE > points - 1) throw tooFewPoints(line, own * span);

  const equations = lineEquations(points);
  fillLineEquations(equations, line, correctLoss);
  const spectrum = keptSpectrum(line, equations.excess);
  const peak = strongestRipple(spectrum, Math.max(shortest, SLOWEST_CYCLES / span), longest);
  // Where Tc is too small to show, the line alone sets the period.
  const delay = peak.amplitude > SIGNIFICANT * peak.floor ? peak.delay : Math.max(own, 0);
  const cycles = delay * span;
  // Cycles that φc alone makes do not count: they do not tell Tc from Tb.
  const useful = Math.min(cycles, Math.max(own, 0) * span);
  if (useful < MIN_CYCLES) throw tooFewCycles(line, useful, Math.max(own - delay, 0));
  if (cycles * MIN_POINTS_PER_CYCLE > points - 1) throw tooFewPoints(line, cycles);
  return { delay, amplifierDelay: delay - own, cycles };
}

function tooFewPoints({ name, frequencies }: MatchedSource, cycles: number): MethodRefusal {
  const advised = 100 * Math.ceil((2 * MIN_POINTS_PER_CYCLE * Math.max(cycles, 1)) / 100) + 1;
  return new MethodRefusal(
    `${name} has only ${frequencies.length} ${frequencies.length === 1 ? "point" : "points"}, and the envelope needs ${MIN_POINTS_PER_CYCLE} in each cycle of the ripple; sweep ${advised} points or more`,
  );
}

/** With few cycles the envelopes are too stiff for some amplifiers, which the residuals can hide. */
export function fewCyclesWarnings(line: MatchedSource, ripple: LineRipple): string[] {
  if (ripple.cycles >= SAFE_CYCLES) return [];
  const better = lengthFor(line, AMPLE_CYCLES + 1, Math.max(-ripple.amplifierDelay, 0));
  return [
    `${line.name} gives only ${ripple.cycles.toFixed(1)} cycles of ripple, so the envelopes may miss the amplifier's finer features by 10 %; use a line of ${better} (at a velocity factor of ${PTFE_VELOCITY_FACTOR}).`,
  ];
}

/** The length of line that gives these cycles, where the amplifier takes `lost` from its delay. */
function lengthFor({ frequencies }: MatchedSource, cycles: number, lost: number): string {
  const delay = cycles / spanOf(frequencies) + lost;
  return formatSi((delay * SPEED_OF_LIGHT * PTFE_VELOCITY_FACTOR) / 2, "m", 2);
}

function tooFewCycles(line: MatchedSource, cycles: number, lost: number): MethodRefusal {
  const span = spanOf(line.frequencies);
  const length = (wanted: number): string => lengthFor(line, wanted, lost);
  return new MethodRefusal(
    `${line.name} gives ${(Math.floor(10 * cycles) / 10).toFixed(1)} cycles of ripple over ${formatSi(span, "Hz")}, and the envelope needs ${MIN_CYCLES}; use a line of ${length(MIN_CYCLES + 1)} or more, and better ${length(AMPLE_CYCLES + 1)} (at a velocity factor of ${PTFE_VELOCITY_FACTOR}). If it is that long already, its phase is aliased: sweep more points`,
  );
}
