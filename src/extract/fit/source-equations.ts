import { type ComplexArray, complexArray } from "../../numeric/complex-array.js";
import type { AlignedAmplifier, AlignedSource } from "../align-source.js";
import { perGrid } from "./per-grid.js";
import type { Equations, Trace } from "./types.js";

/** exp(−j·2π·f·delay). */
export function turnOf(frequencies: Float64Array, delay: number): ComplexArray {
  const turn = complexArray(frequencies.length);
  for (let index = 0; index < frequencies.length; index++) {
    const angle = -2 * Math.PI * frequencies[index] * delay;
    turn.re[index] = Math.cos(angle);
    turn.im[index] = Math.sin(angle);
  }
  return turn;
}

/** The turn on each trace's grid. */
export function turnsOf(traces: readonly Trace[], delay: number): ComplexArray[] {
  return perGrid(traces, (grid) => turnOf(grid, delay));
}

export function emptyEquations(points: number, curves: number): Equations {
  const zeros = (): Float64Array => new Float64Array(points);
  return { target: zeros(), level: zeros(), columns: Array.from({ length: curves }, zeros) };
}

/**
 * Tout·|1 − Γ·S11|²/G − Ta − Ts·(1 − |Γ|²) = |Γ|²·Tb + 2·Re(Γ·C), in the curves Tb and the two
 * parts of C/turn.
 */
export function matchedEquations(
  { power, reflection, s11, temperature }: AlignedSource,
  { gain, ta }: NonNullable<AlignedAmplifier["matched"]>,
  turn: ComplexArray,
  result: Equations = emptyEquations(power.length, 3),
): Equations {
  const { target, level } = result;
  const [ofTb, ofRe, ofIm] = result.columns;
  for (let index = 0; index < power.length; index++) {
    const re = reflection.re[index];
    const im = reflection.im[index];
    const loopRe = 1 - re * s11.re[index] + im * s11.im[index];
    const loopIm = re * s11.im[index] + im * s11.re[index];
    const reflected = re * re + im * im;
    level[index] = (power[index] * (loopRe * loopRe + loopIm * loopIm)) / gain[index];
    target[index] = level[index] - ta[index] - temperature * (1 - reflected);
    ofTb[index] = reflected;
    ofRe[index] = 2 * (re * turn.re[index] - im * turn.im[index]);
    ofIm[index] = -2 * (re * turn.im[index] + im * turn.re[index]);
  }
  return result;
}

/** Where the gain is unknown, the present guess at each reading. */
export interface GainGuess {
  /** What turns the readings into numbers near kelvin. */
  readonly scale: number;
  /** γ, where 1/G = scale·exp(γ). */
  readonly logInverse: Float64Array;
  /** The level as fitted. As a regressor the noisy reading would bias the gain, so this stands in. */
  readonly fitted?: Float64Array;
}

/**
 * The same equation, linearised in γ, with Ta and γ as two more curves. An offset in the readings
 * would leak into Tb and C through S11, so with one the waves are those that leave the input:
 * Tns = |1 − Γ·S11|²·Ta + |Γ|²·Tunc + 2·Re(Γ·conj(1 − Γ·S11)·(C + S11·Ta)), where it joins Ta alone.
 */
export function gainEquations(
  source: AlignedSource,
  { scale, logInverse, fitted }: GainGuess,
  turn: ComplexArray,
  hasOffset: boolean,
): Equations {
  const { power, reflection, s11 } = source;
  const gain = logInverse.map((value) => Math.exp(-value) / scale);
  const ofTa = new Float64Array(power.length);
  const { target, level, columns } = matchedEquations(source, { gain, ta: ofTa }, turn);
  const [, ofRe, ofIm] = columns;
  const ofGain = new Float64Array(power.length);
  for (let index = 0; index < power.length; index++) {
    ofGain[index] = -(fitted ?? level)[index];
    target[index] += ofGain[index] * logInverse[index];
    ofTa[index] = 1;
    if (!hasOffset) continue;
    const loopRe = 1 - reflection.re[index] * s11.re[index] + reflection.im[index] * s11.im[index];
    const loopIm = reflection.re[index] * s11.im[index] + reflection.im[index] * s11.re[index];
    const re = ofRe[index];
    ofRe[index] = re * loopRe + ofIm[index] * loopIm;
    ofIm[index] = ofIm[index] * loopRe - re * loopIm;
    ofTa[index] = loopRe * loopRe + loopIm * loopIm;
  }
  return { target, level, columns: [...columns, ofTa, ofGain] };
}
