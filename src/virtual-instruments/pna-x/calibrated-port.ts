import { InputError } from "../../errors.js";
import { div, mul } from "../../numeric/complex.js";
import {
  type ComplexArray,
  complexArray,
  complexAt,
  setComplex,
} from "../../numeric/complex-array.js";
import { type Junction, seenThrough } from "../junction.js";
import { correctSweep, distortSweep, type SweptTerms } from "./test-port.js";

/** Readings of true S-parameters, before trace noise. */
export interface Port {
  reflection(actual: ComplexArray): ComplexArray;
  /** Both ports are taken to be alike, so a transmission has the tracking of one round trip. */
  transmission(actual: ComplexArray): ComplexArray;
}

export const PERFECT_PORT: Port = {
  reflection: (actual) => actual,
  transmission: (actual) => actual,
};

function product(a: ComplexArray, b: ComplexArray): ComplexArray {
  const result = complexArray(a.re.length);
  for (let index = 0; index < a.re.length; index++) {
    setComplex(result, index, mul(complexAt(a, index), complexAt(b, index)));
  }
  return result;
}

function quotient(a: ComplexArray, b: ComplexArray): ComplexArray {
  const result = complexArray(a.re.length);
  for (let index = 0; index < a.re.length; index++) {
    setComplex(result, index, div(complexAt(a, index), complexAt(b, index)));
    if (!Number.isFinite(result.re[index] + result.im[index])) {
      throw new InputError(
        "bench.vna cannot be calibrated, since the standards all read alike; look for a reflection of 0 dB, or a cryostat-line with far too much loss",
      );
    }
  }
  return result;
}

export function rawPort(terms: SweptTerms): Port {
  return {
    reflection: (actual) => distortSweep(terms, actual),
    transmission: (actual) => product(actual, terms.tracking),
  };
}

/** A port that has the errors `real`, and is corrected for the errors `found`. */
export function calibratedPort(real: SweptTerms, found: SweptTerms): Port {
  const tracking = quotient(real.tracking, found.tracking);
  return {
    reflection: (actual) => correctSweep(found, distortSweep(real, actual)),
    transmission: (actual) => product(actual, tracking),
  };
}

/** The paper's correction: every reading is scaled so that a cooled flush short reads −1. */
export function normalisedToShort(port: Port, points: number, connection: Junction): Port {
  const short = complexArray(points);
  short.re.fill(-1);
  const factor = quotient(short, port.reflection(seenThrough(connection, short)));
  return {
    reflection: (actual) => product(port.reflection(actual), factor),
    transmission: (actual) => product(port.transmission(actual), factor),
  };
}
