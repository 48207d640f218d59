import { abs2, add, type Complex, conj, mul, ONE, polar, ZERO } from "../numeric/complex.js";
import { type ComplexArray, complexArray, complexAt } from "../numeric/complex-array.js";
import { powerFromDb } from "../numeric/decibel.js";
import { emittedTemperature, type NoiseLaw } from "../rf/noise-law.js";

/** A lossless two-port. A reflection Γ behind it looks like (a·Γ + b)/(b*·Γ + a*). */
export interface Junction {
  readonly a: Complex;
  readonly b: Complex;
}

export const SEAMLESS: Junction = { a: ONE, b: ZERO };

/** A discontinuity of no length, which has this reflection when a matched load is behind it. */
export const step = (reflection: Complex): Junction => ({ a: ONE, b: reflection });

/** Turns a reflection by this angle. */
const rotation = (radians: number): Junction => ({ a: polar(1, radians / 2), b: ZERO });

export function join(front: Junction, back: Junction): Junction {
  if (front === SEAMLESS) return back;
  if (back === SEAMLESS) return front;
  return {
    a: add(mul(front.a, back.a), mul(front.b, conj(back.b))),
    b: add(mul(front.a, back.b), mul(front.b, conj(back.a))),
  };
}

export function seenThrough(junction: Junction, behind: ComplexArray): ComplexArray {
  if (junction === SEAMLESS) return behind;
  const seen = complexArray(behind.re.length);
  const { re: aRe, im: aIm } = junction.a;
  const { re: bRe, im: bIm } = junction.b;
  const { re, im } = behind;
  const { re: seenRe, im: seenIm } = seen;
  for (let index = 0; index < re.length; index++) {
    const topRe = aRe * re[index] - aIm * im[index] + bRe;
    const topIm = aRe * im[index] + aIm * re[index] + bIm;
    const bottomRe = bRe * re[index] + bIm * im[index] + aRe;
    const bottomIm = bRe * im[index] - bIm * re[index] - aIm;
    const perSize = 1 / (bottomRe * bottomRe + bottomIm * bottomIm);
    seenRe[index] = (topRe * bottomRe + topIm * bottomIm) * perSize;
    seenIm[index] = (topIm * bottomRe - topRe * bottomIm) * perSize;
  }
  return seen;
}

/** A lossy part of a source that has a temperature of its own. */
export interface WarmPart {
  readonly temperature: number;
  /** Its fraction of all that the source absorbs, and so of what it emits, at each frequency. */
  readonly fraction: Float64Array;
}

/** Something passive on one of the amplifier's ports: an echo behind a lossless junction. */
export interface Termination {
  /** At each frequency of the sweep. */
  readonly echo: ComplexArray;
  /** The echo's longest round trip, in seconds. */
  readonly delay: number;
  readonly junction: Junction;
  readonly warmParts?: readonly WarmPart[];
  /** The same, this many hertz away. It is needed where the echo is more than one delay. */
  readonly detuned?: (offset: number) => Termination;
}

/** The termination a small offset in hertz away from each frequency of the sweep. */
export function detuned(termination: Termination, offset: number): Termination {
  const angle = -2 * Math.PI * offset * termination.delay;
  if (angle === 0) return termination;
  if (termination.detuned) return termination.detuned(offset);
  const { echo, delay, junction, warmParts } = termination;
  return { echo, delay, junction: join(junction, rotation(angle)), warmParts };
}

export function reflectionOf({ echo, junction }: Termination): ComplexArray {
  return seenThrough(junction, echo);
}

/** The same termination behind one more connection. */
export function connected(termination: Termination, connection: Junction): Termination {
  if (connection === SEAMLESS) return termination;
  return {
    echo: termination.echo,
    delay: termination.delay,
    warmParts: termination.warmParts,
    junction: join(connection, termination.junction),
    detuned:
      termination.detuned && ((offset) => connected(detuned(termination, offset), connection)),
  };
}

/** The same termination behind a matched attenuator, of this one-way loss in dB. */
export function attenuated(
  termination: Termination,
  lossDb: number,
  temperature: number,
): Termination {
  if (lossDb === 0) return termination;
  const transmission = powerFromDb(-lossDb);
  const behind = reflectionOf(termination);
  const availableGain = behind.re.map((_, index) => {
    const returned = abs2(complexAt(behind, index));
    return (transmission * (1 - returned)) / (1 - transmission ** 2 * returned);
  });
  const farParts = (termination.warmParts ?? []).map((part) => ({
    ...part,
    fraction: part.fraction.map((fraction, index) => fraction * availableGain[index]),
  }));
  return {
    echo: {
      re: behind.re.map((value) => transmission * value),
      im: behind.im.map((value) => transmission * value),
    },
    delay: termination.delay,
    junction: SEAMLESS,
    warmParts: [...farParts, { temperature, fraction: availableGain.map((gain) => 1 - gain) }],
    detuned: (offset) => attenuated(detuned(termination, offset), lossDb, temperature),
  };
}

/** Ts at each frequency, where all but the source's warm parts are at `temperature`. */
export function sourceTemperature(
  { warmParts = [] }: Termination,
  temperature: number,
  frequencies: Float64Array,
  law?: NoiseLaw,
): Float64Array {
  return frequencies.map((frequency, index) => {
    const body = emittedTemperature(temperature, frequency, law);
    let kelvin = body;
    for (const part of warmParts) {
      kelvin +=
        part.fraction[index] * (emittedTemperature(part.temperature, frequency, law) - body);
    }
    return kelvin;
  });
}
