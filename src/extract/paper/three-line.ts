import { MethodRefusal } from "../../errors.js";
import { interpolate } from "../../numeric/interpolate.js";
import { meanDelay } from "../../rf/delay.js";
import type { Measurement } from "../../rf/measurement.js";
import { isSameGrid } from "../../rf/resample.js";
import { MAX_NOISE_AMPLIFICATION, WaveEquations } from "../noise-amplification.js";
import { flagRow, prepareTa, type ResultRows, resultRows } from "../result-rows.js";
import type { ExtractOptions, TrialEstimate } from "../types.js";
import {
  fillLineEquations,
  flagLossy,
  type LineEquations,
  lineEquations,
  type MatchedSource,
  MIN_SHORT_REFLECTION,
  matchedSource,
  notableLoss,
  type Unfit,
  whyNoShort,
} from "./line-equations.js";
import { type PaperMethod, sourceView } from "./paper-method.js";

/** The paper's equation (5) at each frequency, by least squares for more than three lines. */
export function prepareThreeLine(first: Measurement, options: ExtractOptions): PaperMethod {
  const { correctLoss = false } = options;
  const sources = first.sources.map((source) => matchedSource(first, source, options));
  const unfit = sources.map((source) => whyNoShort(source, correctLoss ? 0 : MIN_SHORT_REFLECTION));
  const used = [...sources.keys()].filter((index) => !unfit[index]);
  const leftOut = unfit.filter((why) => why !== undefined);
  const lines = used.map((index) => sources[index]);
  requireThree(lines, leftOut);

  const rows = resultRows(first, options);
  const fillTa = prepareTa(rows, first);
  const gridWarnings = lines.flatMap((line) => flagUnreached(rows, line));
  if (!correctLoss) for (const line of lines) flagLossy(rows, line);
  const buffers = lines.map((line) => lineEquations(line.frequencies.length));

  const run = (measurement: Measurement): TrialEstimate => {
    const equations = used.map((index, line) => {
      const source = matchedSource(measurement, measurement.sources[index]);
      fillLineEquations(buffers[line], source, correctLoss);
      return moveEquations(source.frequencies, buffers[line], rows.frequencies);
    });
    fillTa(measurement);
    if (solveRows(rows, equations) > 0) return rows.result;
    throw new MethodRefusal(
      `${namesOf(lines)} have a noise amplification of over ${MAX_NOISE_AMPLIFICATION} at every frequency, since two of them are too alike in phase; choose other lengths with noisewave design`,
    );
  };
  const describe: PaperMethod["describe"] = () => ({
    sources: lines.map(sourceView),
    notes: [
      `The equations of ${namesOf(lines)} are solved at each frequency, ${correctLoss ? "with their loss kept" : "with |Γ| taken as 1"}.`,
      ...leftOut.map(({ fault }) => `${fault}, so it is left out.`),
    ],
    warnings: [...gridWarnings, ...(correctLoss ? [] : lossWarnings(lines, rows.result))],
  });
  return { rows, run, describe };
}

const namesOf = (lines: readonly MatchedSource[]): string =>
  lines.map(({ name }) => name).join(", ");

function requireThree(lines: readonly MatchedSource[], leftOut: readonly Unfit[]): void {
  if (lines.length >= 3) return;
  const needs = `three-line needs three or more shorted or open lines, but there ${lines.length === 1 ? "is" : "are"} ${lines.length}`;
  const faults = leftOut.map(({ fault }) => fault);
  const other = leftOut.length > 0 ? "--correct-loss" : "envelope";
  const reasons = leftOut.some(({ onlyFit }) => onlyFit)
    ? [...faults, needs, "use the fit"]
    : [needs, ...faults, `add lines of other lengths, or use ${other} or the fit`];
  throw new MethodRefusal(reasons.join("; "));
}

/** Flags the frequencies that the line has no readings near, and warns where they are many. */
function flagUnreached({ frequencies, fixedFlags }: ResultRows, line: MatchedSource): string[] {
  const reach = reachOf(line, frequencies);
  for (const [row, flag] of reach.entries()) fixedFlags[row] ||= flag;
  const missed = reach.filter((flag) => flag === "no-data").length;
  if (missed < 0.1 * reach.length) return [];
  return [
    `${line.name} has no readings near ${missed} of the ${reach.length} frequencies; measure all lines on one grid, or with ${1 / MAX_TURNS_PER_STEP} or more points in each turn of the line's phase.`,
  ];
}

function lossWarnings(lines: readonly MatchedSource[], result: TrialEstimate): string[] {
  const shifts = lines.flatMap((line) => {
    const shift = notableLoss(line, result);
    return shift === undefined ? [] : `${line.name} by about ${shift} K`;
  });
  if (shifts.length === 0) return [];
  return [
    `Line loss biases Tb and Tc. The paper's equations leave it out, and it shifts the Tns of ${shifts.join(" and of ")}; use --correct-loss, or the fit.`,
  ];
}

const solver = new WaveEquations();

/** Returns the number of frequencies that are well conditioned. */
function solveRows(rows: ResultRows, lines: readonly LineEquations[]): number {
  const { tb, correlation } = rows.waves;
  let solved = 0;
  for (let row = 0; row < tb.length; row++) {
    solver.clear();
    for (let line = 0; line < lines.length; line++) {
      const { level, carrier, excess } = lines[line];
      solver.add(level[row], carrier.re[row], carrier.im[row], excess[row]);
    }
    const sound = solver.solve() <= MAX_NOISE_AMPLIFICATION;
    tb[row] = solver.tb;
    correlation.re[row] = solver.re;
    correlation.im[row] = solver.im;
    flagRow(rows, row, sound ? "" : "ill-conditioned");
    if (sound) solved++;
  }
  return solved;
}

/** Over a longer step, the change in Tb and C mixes with the line's turning phase. */
const MAX_TURNS_PER_STEP = 0.25;
/** A frequency this close to a reading, as a fraction of the step, is on it. */
const ON_READING = 1e-3;

/**
 * A line's equations at other frequencies. Both sides are interpolated alike: a blend of two true
 * equations is true, whereas Tns interpolated alone would lose some of its ripple.
 */
function moveEquations(
  from: Float64Array,
  equations: LineEquations,
  to: Float64Array,
): LineEquations {
  if (isSameGrid(from, to)) return equations;
  const { excess, level, carrier } = equations;
  const moved = (values: Float64Array): Float64Array => interpolate(from, values, to);
  return {
    excess: moved(excess),
    level: moved(level),
    carrier: { re: moved(carrier.re), im: moved(carrier.im) },
  };
}

/** For each frequency, the flag that it earns where this line's readings do not reach it. */
function reachOf(line: MatchedSource, to: Float64Array): ("" | "excluded" | "no-data")[] {
  const { frequencies, reflection } = line;
  const longestStep = MAX_TURNS_PER_STEP / Math.abs(meanDelay(frequencies, reflection));
  const excluded = new Set(line.excluded);
  let below = 0;
  return Array.from(to, (frequency) => {
    while (below < frequencies.length - 2 && frequencies[below + 1] <= frequency) below++;
    const step = (frequencies[below + 1] ?? frequencies[below]) - frequencies[below];
    const fraction = frequency === frequencies[below] ? 0 : (frequency - frequencies[below]) / step;
    if (fraction < -ON_READING || fraction > 1 + ON_READING) return "no-data";
    const usesBelow = fraction < 1 - ON_READING;
    const usesAbove = fraction > ON_READING;
    if ((fraction < 1 && excluded.has(below)) || (fraction > 0 && excluded.has(below + 1))) {
      return "excluded";
    }
    return usesBelow && usesAbove && step > longestStep ? "no-data" : "";
  });
}
