// One amplifier on one source: its noise, its gain, and what an isolator would change.
import {
  abs,
  abs2,
  add,
  arg,
  type Complex,
  complex,
  conj,
  div,
  mul,
  ONE,
  polar,
  scale,
  sub,
} from "../../numeric/complex.js";
import { type ComplexArray, complexArrayOf, complexAt } from "../../numeric/complex-array.js";
import { powerFromDb, powerToDb } from "../../numeric/decibel.js";
import { Z0 } from "../../rf/constants.js";
import { isTwoPort, type Network } from "../../rf/network.js";
import { waveColumns } from "../../rf/noise-columns.js";
import { emittedTemperature } from "../../rf/noise-law.js";
import { inputNoise, noiseWavesAt } from "../../rf/noise-waves.js";
import { varianceAlong } from "../../rf/wave-covariance.js";
import { bandMean, type KnownNoise, parameterOn, widthsOf } from "./common-grid.js";
import type {
  BandFigures,
  CostSummary,
  Isolator,
  MismatchSource,
  NoiseOnSource,
  SourceCost,
} from "./types.js";

/** 1 − |Γ|², or NaN for an active source. A pure reactance is one, though it rounds either way. */
function delivered(reflection: Complex): number {
  const fraction = 1 - abs2(reflection);
  return fraction > 1e-12 ? fraction : Number.NaN;
}

/** Γ at these frequencies. A magnitude is given the phase 0. */
export function reflectionOn(source: MismatchSource, grid: Float64Array): ComplexArray {
  if ("reflection" in source) {
    return parameterOn(source.reflection.frequencies, source.reflection.s11, grid);
  }
  const constant =
    "magnitude" in source
      ? complex(source.magnitude)
      : div(sub(source.impedance, complex(Z0)), add(source.impedance, complex(Z0)));
  return complexArrayOf(grid.length, () => constant);
}

/** The standard uncertainty of Tns = Ta + |Γ|²·Tb + 2·Re(Γ·C), which is linear in the waves. */
function uncertaintyOfTns(result: KnownNoise, index: number, reflection: Complex): number {
  const { covariance, uncertainties: u, waves } = result;
  if (covariance) {
    const gradient = [1, abs2(reflection), 2 * reflection.re, -2 * reflection.im];
    return Math.sqrt(varianceAlong(covariance, index, gradient));
  }
  if (!(u?.ta && u.tb && u.tc && u.phiC)) return Number.NaN;
  // Whatever their correlations, errors add no more than linearly.
  const correlation = complexAt(waves.correlation, index);
  const { re, im } = mul(reflection, polar(2, arg(correlation)));
  const ofC = Math.abs(re) * u.tc[index] + Math.abs(im) * abs(correlation) * u.phiC[index];
  return u.ta[index] + abs2(reflection) * u.tb[index] + ofC;
}

function noiseOn(
  grid: Float64Array,
  reflection: ComplexArray,
  tnsAt: (index: number, reflection: Complex) => number,
  uncertaintyAt: (index: number, reflection: Complex) => number,
): NoiseOnSource {
  const fractions = grid.map((_, index) => delivered(complexAt(reflection, index)));
  const tns = grid.map((_, index) => tnsAt(index, complexAt(reflection, index)));
  const uTns = tns.map((value, index) =>
    Number.isNaN(value) ? value : uncertaintyAt(index, complexAt(reflection, index)),
  );
  const available = (values: Float64Array): Float64Array =>
    values.map((value, index) => value / fractions[index]);
  return { te: available(tns), uTe: available(uTns), tns, uTns };
}

/** |S21|²·(1 − |Γ|²)/|1 − Γ·S11|², and its limits over the phase where that is free. */
function gainOn(
  network: Network | undefined,
  grid: Float64Array,
  reflection: ComplexArray,
  anyPhase: boolean,
): SourceCost["gainDb"] {
  if (!network || !isTwoPort(network)) return undefined;
  const s11 = parameterOn(network.frequencies, network.s11, grid);
  const s21 = parameterOn(network.frequencies, network.s21, grid);
  const limit = (side: number): Float64Array =>
    grid.map((_, index) => {
      const source = complexAt(reflection, index);
      const loop = mul(source, complexAt(s11, index));
      const mismatch = anyPhase ? (1 - side * abs(loop)) ** 2 : abs2(sub(ONE, loop));
      return powerToDb((abs2(complexAt(s21, index)) * delivered(source)) / mismatch);
    });
  return { min: limit(-1), max: limit(1) };
}

/** What an isolator of loss L at T adds to Ta, (L − 1)·(T + Ta), and its Tb, which is T. */
interface IsolatorNoise {
  readonly added: Float64Array;
  readonly emitted: Float64Array;
}

function isolatorNoise({ frequencies, waves }: KnownNoise, isolator: Isolator): IsolatorNoise {
  // Callen and Welton's law holds at any temperature, and an isolator is often the coldest part.
  const emitted = frequencies.map((frequency) =>
    emittedTemperature(isolator.temperature, frequency, "callen-welton"),
  );
  const excess = powerFromDb(isolator.lossDb) - 1;
  return { emitted, added: emitted.map((kelvin, index) => excess * (kelvin + waves.ta[index])) };
}

/** The |Γ| at which the worst phase costs more than the isolator: ρ²·(Tb − T) + 2ρ·Tc > added. */
function paysBetween(
  tb: number,
  tc: number,
  t: number,
  added: number,
): [number, number] | undefined {
  const root = Math.sqrt(tc ** 2 + (tb - t) * added);
  const from = added === 0 ? 0 : added / (tc + root);
  const to = t > tb ? Math.min(1, (tc + root) / (t - tb)) : 1;
  return from < to ? [from, to] : undefined;
}

/** Undefined where no frequency has any weight. */
function bandFigures(
  values: Float64Array,
  uncertainties: Float64Array,
  weights: Float64Array,
): BandFigures | undefined {
  let [points, index] = [0, -1];
  weights.forEach((weight, at) => {
    if (weight === 0) return;
    if (points++ === 0 || values[at] > values[index]) index = at;
  });
  if (points === 0) return undefined;
  const [mean, uMean] = [bandMean(values, weights), bandMean(uncertainties, weights)];
  return { points, mean, uMean, worst: values[index], uWorst: uncertainties[index], index };
}

/** The result must lie inside the source's band. */
export function sourceCost(
  result: KnownNoise,
  source: MismatchSource,
  isolator?: Isolator,
): SourceCost {
  const { name, frequencies, waves } = result;
  const { tc, phiC, tmin } = waveColumns(waves);
  const anyPhase = "magnitude" in source;
  const atPhase = (sign: number): ComplexArray =>
    anyPhase
      ? complexArrayOf(tc.length, (index) =>
          scale(conj(polar(source.magnitude, phiC[index])), sign),
        )
      : reflectionOn(source, frequencies);
  const bare = (reflection: ComplexArray): NoiseOnSource =>
    noiseOn(
      frequencies,
      reflection,
      (index, gamma) => inputNoise(noiseWavesAt(waves, index), gamma),
      (index, gamma) => uncertaintyOfTns(result, index, gamma),
    );
  const reflection = atPhase(1);
  const noise = bare(reflection);
  const best = anyPhase ? bare(atPhase(-1)) : undefined;
  const flags = result.flags.map((flag, index) => {
    if (flag || Number.isNaN(noise.tns[index])) return flag || "no-data";
    if (Number.isNaN(noise.te[index])) return "active";
    return (best ?? noise).te[index] < 0 ? "unphysical" : "";
  });
  const gainDb = gainOn(result.sParameters, frequencies, reflection, anyPhase);

  const widths = widthsOf(frequencies);
  const weightsOf = (wanted: string): Float64Array =>
    widths.map((width, index) => (flags[index] === wanted ? width : 0));
  const weights = weightsOf("");
  const mean = (values: Float64Array): number => bandMean(values, weights);

  const behind = (part: Isolator): [SourceCost["isolated"], CostSummary["isolated"]] => {
    const { added, emitted } = isolatorNoise(result, part);
    const curves = noiseOn(
      frequencies,
      reflection,
      (index, gamma) => waves.ta[index] + added[index] + abs2(gamma) * emitted[index],
      (index) => powerFromDb(part.lossDb) * uncertaintyOfTns(result, index, complex(0)),
    );
    const paysFrom = tc.map(
      (size, index) =>
        paysBetween(waves.tb[index], size, emitted[index], added[index])?.[0] ?? Number.NaN,
    );
    const figures = bandFigures(curves.te, curves.uTe, weights);
    const range = paysBetween(mean(waves.tb), mean(tc), mean(emitted), mean(added));
    return [{ ...curves, paysFrom }, figures && { ...figures, paysBetween: range }];
  };
  const [isolated, isolatedSummary] = isolator ? behind(isolator) : [];

  const figures = bandFigures(noise.te, noise.uTe, weights);
  const bound = result.uncertainties ? "upper-bound" : "none";
  return {
    ...noise,
    name,
    frequencies,
    flags,
    waves,
    tmin,
    reflection,
    best,
    uncertaintyFrom: result.covariance ? "covariance" : bound,
    gainDb,
    isolated,
    summary: figures && {
      ...figures,
      meanBest: best && mean(best.te),
      meanTa: mean(waves.ta),
      meanTmin: mean(tmin),
      meanGainDb: gainDb && { min: mean(gainDb.min), max: mean(gainDb.max) },
      isolated: isolatedSummary,
    },
    active: bandFigures(noise.tns, noise.uTns, weightsOf("active")),
  };
}
