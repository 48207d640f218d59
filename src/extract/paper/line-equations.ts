import { MethodRefusal } from "../../errors.js";
import { absOf, type ComplexArray, complexArray } from "../../numeric/complex-array.js";
import { interpolate } from "../../numeric/interpolate.js";
import { median, ofRank } from "../../numeric/median.js";
import type { Measurement, Source } from "../../rf/measurement.js";
import { type AlignedSource, alignSource } from "../align-source.js";
import type { ResultRows } from "../result-rows.js";
import type { ExtractOptions, TrialEstimate } from "../types.js";

/** A source's Tout in kelvin, with G and Ta at its frequencies: what the paper's methods need. */
export type MatchedSource = Required<AlignedSource>;

export function matchedSource(
  measurement: Measurement,
  source: Source,
  options?: ExtractOptions,
): MatchedSource {
  if (measurement.powerOffset) {
    throw new MethodRefusal(
      "the paper's methods need calibrated readings, but these carry an unknown offset; use the fit",
    );
  }
  const aligned = alignSource(measurement, source, options);
  if (!hasMatched(aligned)) {
    throw new MethodRefusal(
      "the paper's methods need G and Ta from a matched load; add amplifier.matched, or use the fit with sources at two temperatures",
    );
  }
  if (!aligned.inKelvin) {
    throw new MethodRefusal(
      `${source.noise.file ?? `the noise of ${source.name}`} is in an arbitrary unit, which the matched load's G cannot refer to the input; give it in kelvin as tout_k, or in dBm with receiver.bandwidth, or leave out amplifier.matched and use the fit`,
    );
  }
  return aligned;
}

const hasMatched = (source: AlignedSource): source is MatchedSource => source.matched !== undefined;

/** One equation for each reading of a line: excess = level·Tb + 2·Re(carrier·C). */
export interface LineEquations {
  /** Tns − Ta, minus the line's own noise where its loss is kept. */
  readonly excess: Float64Array;
  /** 1 as in the paper, or |Γ|² where the loss is kept. */
  readonly level: Float64Array;
  /** exp(jφs) as in the paper, or Γ where the loss is kept. */
  readonly carrier: ComplexArray;
}

export function lineEquations(length: number): LineEquations {
  const [excess, level] = [new Float64Array(length), new Float64Array(length)];
  return { excess, level, carrier: complexArray(length) };
}

/** Writes Tns by the paper's equation (4), with Γin taken as S11. */
export function fillTns(tns: Float64Array, source: MatchedSource): void {
  const { power } = source;
  const { gain } = source.matched;
  const { re: gammaRe, im: gammaIm } = source.reflection;
  const { re: s11Re, im: s11Im } = source.s11;
  for (let index = 0; index < tns.length; index++) {
    const re = 1 - gammaRe[index] * s11Re[index] + gammaIm[index] * s11Im[index];
    const im = gammaRe[index] * s11Im[index] + gammaIm[index] * s11Re[index];
    tns[index] = ((re * re + im * im) * power[index]) / gain[index];
  }
}

/** Fills in the paper's equation (3) for each reading, or equation (2) with the line's noise. */
export function fillLineEquations(
  equations: LineEquations,
  source: MatchedSource,
  correctLoss: boolean,
): void {
  fillTns(equations.excess, source);
  if (correctLoss) keepLoss(equations, source);
  else ignoreLoss(equations, source);
}

function ignoreLoss({ excess, level, carrier }: LineEquations, source: MatchedSource): void {
  const { ta } = source.matched;
  const { re, im } = source.reflection;
  const { re: cos, im: sin } = carrier;
  level.fill(1);
  for (let index = 0; index < excess.length; index++) {
    const reflected = re[index] * re[index] + im[index] * im[index];
    const scale = reflected > 0 ? 1 / Math.sqrt(reflected) : 0;
    excess[index] -= ta[index];
    cos[index] = re[index] * scale;
    sin[index] = im[index] * scale;
  }
}

function keepLoss({ excess, level, carrier }: LineEquations, source: MatchedSource): void {
  const { noiseTemperature, matched } = source;
  const { re, im } = source.reflection;
  carrier.re.set(re);
  carrier.im.set(im);
  for (let index = 0; index < excess.length; index++) {
    level[index] = re[index] * re[index] + im[index] * im[index];
    excess[index] -= matched.ta[index] + noiseTemperature[index] * (1 - level[index]);
  }
}

/** A return loss of 3 dB. Past it, half of a source's noise is its own, and it is no short. */
export const MIN_SHORT_REFLECTION = Math.SQRT1_2;
/** The peaks of a tee behind 6 dB of loss, there and back, are still above this. */
const MIN_TEE_REFLECTION = 0.25;
/** A bias in Tb of over this fraction gets a warning. */
const NOTABLE_BIAS = 0.02;

export const usualReflection = (source: AlignedSource): number => median(absOf(source.reflection));

/**
 * Whether |Γ| swings between a near match and a strong reflection again and again, as a tee's does.
 * Loss only makes it fall, and a load's noise or a resonance fills too little of the band.
 */
export function isTee(source: AlignedSource): boolean {
  const magnitudes = absOf(source.reflection);
  const [low, high] = [0.2, 0.8].map((part) =>
    ofRank(magnitudes, Math.floor(part * magnitudes.length)),
  );
  if (!(high >= MIN_TEE_REFLECTION && high >= 2 * low)) return false;
  let [side, swings] = [0, -1];
  for (const magnitude of magnitudes) {
    const now = magnitude <= low ? -1 : magnitude >= high ? 1 : side;
    if (now !== side) swings++;
    side = now;
  }
  return swings >= 2;
}

/** Why the source cannot stand for a short or an open, and what would take it. */
export function whyNoShort(source: AlignedSource, least: number): Unfit | undefined {
  if (isTee(source)) {
    return {
      fault: `${source.name} has a |Γ| that ripples as a tee's does, but the paper's methods take a line's |Γ| as steady, and cannot find the gain that a tee reveals`,
      onlyFit: true,
    };
  }
  const usual = usualReflection(source);
  if (usual >= least) return undefined;
  return {
    fault: `${source.name} has |Γ| of about ${usual.toFixed(2)}, under the ${least.toFixed(2)} that a short or an open needs`,
    onlyFit: false,
  };
}

export interface Unfit {
  readonly fault: string;
  /** Whether keeping the loss would not help. */
  readonly onlyFit: boolean;
}

/** Flags the frequencies at which the line is too lossy to be taken as a short. */
export function flagLossy({ frequencies, fixedFlags }: ResultRows, line: AlignedSource): void {
  const magnitudes = interpolate(line.frequencies, absOf(line.reflection), frequencies);
  for (const [row, magnitude] of magnitudes.entries()) {
    if (magnitude < MIN_SHORT_REFLECTION) fixedFlags[row] ||= "ill-conditioned";
  }
}

/**
 * What the line's loss adds to its Tns, (1 − |Γ|²)·(Ts − Tb), to two digits and in kelvin.
 * It is undefined where that is small beside Tb.
 */
export function notableLoss(line: AlignedSource, result: TrialEstimate): number | undefined {
  const found = median(result.waves.tb.filter((_, row) => result.flags[row] === ""));
  const reflected = usualReflection(line) ** 2;
  // The Tb that was found holds the bias already, hence the division.
  const bias = ((1 - reflected) * (median(line.noiseTemperature) - found)) / reflected;
  return Math.abs(bias) > NOTABLE_BIAS * Math.abs(found) ? Number(bias.toPrecision(2)) : undefined;
}
