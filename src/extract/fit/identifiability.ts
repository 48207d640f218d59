/** What the sources can resolve, judged by their reflections and temperatures alone. */

import { Matrix, pseudoInverse, SingularValueDecomposition } from "ml-matrix";
import { MethodRefusal } from "../../errors.js";
import { abs2, type Complex } from "../../numeric/complex.js";
import { complexAt } from "../../numeric/complex-array.js";
import { formatSi } from "../../numeric/format-si.js";
import { GOLDEN } from "../../numeric/linspace.js";
import { median } from "../../numeric/median.js";
import { evenParts, masked, mean } from "../../numeric/sums.js";
import { resampleComplex } from "../../rf/resample.js";
import type { Band } from "../types.js";
import type { Spans } from "./problem.js";
import { hasTwoTemperatures, isLoad, type Readings, type Trace } from "./readings.js";

/** What the sources can resolve in one part of the band. */
export interface SubBand extends Band {
  /** How many of Tb, Re C and Im C they fix at one frequency. */
  readonly rank: number;
  /** The cycles that their phase needs across the band, and the spans that they then allow. */
  readonly enoughCycles: number;
  readonly maxSpans: number;
}

export interface Identifiability {
  /** The most cycles that a source's phase makes across the band. */
  readonly cycles: number;
  readonly subBands: readonly SubBand[];
  readonly maxSpans: Spans;
}

/**
 * What the sources do not fix at one frequency, the turning of their phase must. Denser knots
 * than these let a ripple of the bench pass as the amplifier's.
 */
const BY_RANK = [
  { spansPerCycle: 0.75, enoughCycles: 4 },
  { spansPerCycle: 1.25, enoughCycles: 2 },
];
/** With less than this fraction of the cycles that it needs, the fit refuses. */
export const MIN_CYCLES_FRACTION = 0.6;
const MAX_SPANS = 128;
/** With no source to spare nothing checks finer structure, so it would be taken on trust. */
const UNCHECKED_SPANS = 12;
/** A combination of the waves counts as measured where it amplifies noise by under 10/|Γ|. */
const MIN_SINGULAR_VALUE = 0.1;
/** The rms error of constant curves, for an error of 1 K in each source, at which the fit refuses. */
const MAX_AMPLIFICATION = 100;
/** Fewer readings cannot show their own noise: of one source, of all reflective ones, and a span. */
const MIN_READINGS = { source: 16, reflective: 40, span: 8, backgroundSpan: 4 };
const [SUB_BANDS, PROBES] = [6, 150];
/** The line that the advice asks for makes this many cycles across the band. */
const GOOD_CYCLES = 10;

const countOf = ({ frequencies, usable }: Trace): number => masked(frequencies, usable).length;

/** What would let the sources fix the answer. */
export function lineAdvice({ band }: Readings): string {
  const delay = formatSi(GOOD_CYCLES / (band.stop - band.start), "s", 2);
  return `add a shorted or open line with a round trip of about ${delay}, or lines of other lengths`;
}

/** Refuses sources that do not fix the answer, and says what to add. */
export function identifiabilityOf(readings: Readings): Identifiability {
  const { band, traces, loadsOnly } = readings;
  const sources = traces.filter(({ source }) => source);
  requireReadings(readings, sources);
  const anchors = readings.unknowns === "waves" ? traces.filter(({ source }) => !source) : sources;
  const fewest = Math.min(...anchors.map(countOf));
  const finest = Math.max(1, Math.min(Math.floor(fewest / MIN_READINGS.backgroundSpan), MAX_SPANS));
  if (loadsOnly) return { cycles: 0, subBands: [], maxSpans: { waves: 1, background: finest } };

  const cycles = Math.max(...sources.map(({ delay }) => delay)) * (band.stop - band.start);
  const { probes, designs } = designsOf(readings, sources);
  const pooled = new SingularValueDecomposition(new Matrix(designs.flat()), {
    computeLeftSingularVectors: false,
    computeRightSingularVectors: false,
  });
  const amplification =
    Math.sqrt(PROBES) * Math.hypot(...pooled.diagonal.map((value) => 1 / value));
  if (!(amplification < MAX_AMPLIFICATION)) throw new MethodRefusal(whyNotFixed(readings, cycles));

  // Weak reflections cost precision, which the uncertainties show, but not identifiability.
  const least = MIN_SINGULAR_VALUE * Math.max(...sources.map(({ magnitude }) => magnitude));
  const ranks = designs.map((design) => rankOf(design, least));
  const subBands = evenParts(PROBES, SUB_BANDS).map(({ from, to }): SubBand => {
    const rank = Math.max(1, Math.floor(median(ranks.slice(from, to))));
    const range = { start: from === 0 ? 0 : probes[from], stop: probes[to] ?? Infinity };
    return { ...range, rank, ...limitsOf(rank, cycles, sources.length > designs[0][0].length) };
  });
  const having = (fraction: number): SubBand[] =>
    subBands.filter(({ enoughCycles }) => cycles >= fraction * enoughCycles);
  const served = having(1).length > 0 ? having(1) : having(MIN_CYCLES_FRACTION);
  if (served.length === 0) {
    const needed = Math.min(...subBands.map(({ enoughCycles }) => enoughCycles));
    throw new MethodRefusal(
      `the sources' phase makes ${cycles.toFixed(1)} cycles across the band, and the fit needs ${needed} to tell Tb from the correlation; ${lineAdvice(readings)}`,
    );
  }
  const waves = Math.min(
    Math.floor(reflectiveCount(sources) / MIN_READINGS.span),
    ...served.map(({ maxSpans }) => maxSpans),
  );
  const isAnchored = readings.unknowns === "waves" || hasTwoTemperatures(sources.filter(isLoad));
  const background = isAnchored ? finest : Math.min(waves, finest);
  return { cycles, subBands, maxSpans: { waves, background } };
}

const reflectiveCount = (sources: readonly Trace[]): number =>
  sources.reduce((sum, source) => sum + (source.reflective ? countOf(source) : 0), 0);

function requireReadings({ loadsOnly, traces }: Readings, sources: readonly Trace[]): void {
  const wayOut =
    "measure more points, exclude less, or use --method per-frequency for spot frequencies";
  for (const trace of traces) {
    const [count, least] = [countOf(trace), trace.source ? MIN_READINGS.source : 2];
    if (count >= least) continue;
    throw new MethodRefusal(
      `${trace.name} has ${count} usable ${count === 1 ? "reading" : "readings"}, and the fit needs ${least}; ${wayOut}`,
    );
  }
  const count = reflectiveCount(sources);
  if (loadsOnly || count >= MIN_READINGS.reflective) return;
  throw new MethodRefusal(
    `the reflecting sources have ${count} usable readings, and the fit needs ${MIN_READINGS.reflective}; ${wayOut}`,
  );
}

function limitsOf(
  rank: number,
  cycles: number,
  hasSpare: boolean,
): Omit<SubBand, keyof Band | "rank"> {
  const { spansPerCycle, enoughCycles } = BY_RANK[Math.min(rank, BY_RANK.length) - 1];
  const byCycles = Math.min(Math.max(Math.floor(spansPerCycle * cycles), 1), MAX_SPANS);
  if (rank <= BY_RANK.length) return { enoughCycles, maxSpans: byCycles };
  return { enoughCycles: 0, maxSpans: hasSpare ? MAX_SPANS : Math.max(byCycles, UNCHECKED_SPANS) };
}

/** At each probe, one row for each source: the factors of the waves, then of Ta and of the gain. */
function designsOf(
  { unknowns }: Readings,
  sources: readonly Trace[],
): { probes: Float64Array; designs: number[][][] } {
  const densest = sources.reduce((a, b) => (countOf(b) > countOf(a) ? b : a));
  const grid = masked(densest.frequencies, densest.usable);
  const probes = new Float64Array(PROBES).map(
    (_, probe) => grid[Math.floor(((probe + ((probe * GOLDEN) % 1)) / PROBES) * grid.length)],
  );
  const kelvin = sources.map(({ noiseTemperature }) => mean(noiseTemperature));
  const rowOf = (gamma: Complex, temperature: number): number[] => [
    abs2(gamma),
    2 * gamma.re,
    -2 * gamma.im,
    ...(unknowns === "waves" ? [] : [1, (temperature / mean(kelvin)) * (1 - abs2(gamma))]),
  ];
  const reflections = sources.map(({ frequencies, reflection }) =>
    resampleComplex(frequencies, reflection, probes),
  );
  const designs = Array.from(probes, (_, probe) =>
    reflections.map((reflection, at) => rowOf(complexAt(reflection, probe), kelvin[at])),
  );
  return { probes, designs };
}

function rankOf(rows: number[][], least: number): number {
  if (rows.length === 1) return 1;
  const waves = new Matrix(rows.map((row) => row.slice(0, 3)));
  if (rows[0].length > waves.columns) {
    const others = new Matrix(rows.map((row) => row.slice(3)));
    waves.sub(others.mmul(pseudoInverse(others).mmul(waves)));
  }
  const { diagonal } = new SingularValueDecomposition(waves, { autoTranspose: true });
  return diagonal.filter((value) => value > least).length;
}

function whyNotFixed(readings: Readings, cycles: number): string {
  const sources = readings.traces.filter(({ source }) => source);
  if (sources.every(isLoad)) {
    return `every source is nearly matched, so none reflects the amplifier's noise; ${lineAdvice(readings)}`;
  }
  if (
    readings.unknowns !== "waves" &&
    (cycles >= 1 || !hasTwoTemperatures(sources.filter(isLoad)))
  ) {
    return "the sources do not tell the gain and Ta from the other waves; add a matched load at two temperatures that are well apart";
  }
  return `the sources' reflections have too few different phases to tell Tb from the correlation; ${lineAdvice(readings)}`;
}
