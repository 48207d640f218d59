import { Matrix, pseudoInverse, SingularValueDecomposition } from "ml-matrix";
import { abs2, type Complex } from "../../numeric/complex.js";
import { complexArrayOf, complexAt } from "../../numeric/complex-array.js";
import { indexRange } from "../../numeric/index-range.js";
import { median } from "../../numeric/median.js";
import { evenParts, masked, mean } from "../../numeric/sums.js";
import { resampleComplex } from "../../rf/resample.js";
import type { Band } from "../types.js";
import { MOST_SPANS } from "./choose-knots.js";
import type { Readings } from "./readings.js";

const STRETCHES = 6;
const PROBES_PER_STRETCH = 25;
/** Steps of this share never fall into time with a line's period. */
const GOLDEN = (Math.sqrt(5) - 1) / 2;
/** A combination of the waves counts as measured where its noise gain is below 10/|Γ|. */
const LEAST_SINGULAR_VALUE = 0.1;
/** With no source to spare nothing checks finer structure, so it would be taken on trust. */
const UNCHECKED_SPANS = 12;

/**
 * What the sources do not fix at one frequency, the turning of their phase must. Denser knots
 * than these let a ripple of the bench pass as the amplifier's.
 */
const BY_RANK = [
  { spansPerCycle: 0.75, enoughCycles: 4 },
  { spansPerCycle: 1.25, enoughCycles: 2 },
];

/** What the sources can resolve in one stretch of the band. */
export interface Stretch extends Band {
  /** How many of Tb, Re C and Im C they fix at one frequency. */
  readonly rank: number;
  /** The turns that their phase needs across the band, and the spans that they then allow. */
  readonly enoughCycles: number;
  readonly mostSpans: number;
}

export interface Resolution {
  /** The most turns that a source's phase makes across the band. */
  readonly cycles: number;
  /** The rms error of constant curves for an error of 1 K in each source. */
  readonly noiseGain: number;
  readonly stretches: readonly Stretch[];
}

/** Judges the sources by their reflections and temperatures alone. */
export function resolutionOf(readings: Readings): Resolution {
  const { band, sources } = readings;
  const cycles = Math.max(...sources.map(({ delay }) => delay)) * (band.stop - band.start);
  const probes = probesIn(masked(sources[0].frequencies, sources[0].usable));
  const designs = designsAt(readings, probes);
  // Weak reflections cost precision, which the uncertainties show, but not resolution.
  const least = LEAST_SINGULAR_VALUE * Math.max(...sources.map(({ magnitude }) => magnitude));
  const ranks = designs.map((design) => rankOf(design, least));
  const stretches = evenParts(probes.length, STRETCHES).map(({ from, to }): Stretch => {
    const rank = Math.max(1, Math.floor(median(ranks.slice(from, to))));
    const range = { start: from === 0 ? 0 : probes[from], stop: probes[to] ?? Infinity };
    return { ...range, rank, ...limitsOf(rank, cycles, sources.length > designs[0].columns) };
  });
  const pooled = new Matrix(designs.flatMap((design) => design.to2DArray()));
  const { diagonal } = new SingularValueDecomposition(pooled);
  const noiseGain = Math.sqrt(probes.length) * Math.hypot(...diagonal.map((value) => 1 / value));
  return { cycles, noiseGain, stretches };
}

function limitsOf(
  rank: number,
  cycles: number,
  hasSpareSource: boolean,
): Pick<Stretch, "enoughCycles" | "mostSpans"> {
  const { spansPerCycle, enoughCycles } = BY_RANK[Math.min(rank, BY_RANK.length) - 1];
  const byCycles = Math.min(Math.max(Math.floor(spansPerCycle * cycles), 1), MOST_SPANS);
  if (rank <= BY_RANK.length) return { enoughCycles, mostSpans: byCycles };
  const mostSpans = hasSpareSource ? MOST_SPANS : Math.max(byCycles, UNCHECKED_SPANS);
  return { enoughCycles: 0, mostSpans };
}

function probesIn(frequencies: Float64Array): Float64Array {
  const count = STRETCHES * PROBES_PER_STRETCH;
  return new Float64Array(count).map((_, probe) => {
    const share = (probe + ((probe * GOLDEN) % 1)) / count;
    return frequencies[Math.floor(share * frequencies.length)];
  });
}

/** At each probe, one row for each source: the factors of the waves, then of Ta and of the gain. */
function designsAt({ unknowns, sources }: Readings, probes: Float64Array): Matrix[] {
  const typical = mean(sources.map(({ temperature }) => temperature));
  const rowOf = (gamma: Complex, temperature: number): number[] => [
    abs2(gamma),
    2 * gamma.re,
    -2 * gamma.im,
    ...(unknowns === "waves" ? [] : [1, (temperature / typical) * (1 - abs2(gamma))]),
  ];
  const reflections = sources.map(({ frequencies, reflection }) =>
    frequencies === sources[0].frequencies
      ? complexArrayOf(probes.length, (probe) =>
          complexAt(reflection, indexRange(frequencies, probes[probe], Infinity).from),
        )
      : resampleComplex(frequencies, reflection, probes),
  );
  return Array.from(
    probes,
    (_, probe) =>
      new Matrix(
        sources.map(({ temperature }, at) => rowOf(complexAt(reflections[at], probe), temperature)),
      ),
  );
}

function rankOf(design: Matrix, least: number): number {
  const waves = design.subMatrix(0, design.rows - 1, 0, 2);
  if (design.columns > waves.columns) {
    const others = design.subMatrix(0, design.rows - 1, waves.columns, design.columns - 1);
    waves.sub(others.mmul(pseudoInverse(others).mmul(waves)));
  }
  const { diagonal } = new SingularValueDecomposition(waves, { autoTranspose: true });
  return diagonal.filter((value) => value > least).length;
}
