import { mul, polar, scale } from "../../numeric/complex.js";
import {
  type ComplexArray,
  complexArray,
  complexAt,
  setComplex,
} from "../../numeric/complex-array.js";
import { amplitudeFromDb } from "../../numeric/decibel.js";
import type { Drawn } from "../../numeric/distribution.js";
import { cableEcho, cooled } from "../cable.js";
import { phasors } from "../phasors.js";
import type { Cable, RawErrorSettings, StandardSettings } from "../types.js";
import { calibrate, correct, distort, type ErrorTerms, type Standards } from "./error-terms.js";

/** Error terms at each frequency of a sweep. */
export type SweptTerms = { readonly [Term in keyof ErrorTerms]: ComplexArray };

/** The frequency at which a standard's phase error is stated. */
const PHASE_ERROR_AT = 10e9;

function sweptTerms(points: number): SweptTerms {
  const [directivity, sourceMatch, tracking] = [0, 1, 2].map(() => complexArray(points));
  return { directivity, sourceMatch, tracking };
}

function termsAt({ directivity, sourceMatch, tracking }: SweptTerms, index: number): ErrorTerms {
  return {
    directivity: complexAt(directivity, index),
    sourceMatch: complexAt(sourceMatch, index),
    tracking: complexAt(tracking, index),
  };
}

/** The uncalibrated port, seen from the inner end of the cryostat's line: warm, or at `temperature`. */
export function rawTerms(
  frequencies: Float64Array,
  { directivity = 0, sourceMatch = 0, tracking = 0, delay = 0 }: Drawn<RawErrorSettings> = {},
  line: Drawn<Cable> = { length: 0 },
  temperature?: number,
): SweptTerms {
  const cable = temperature === undefined ? line : cooled(line, temperature);
  const echo = cableEcho(cable, frequencies);
  const gain = amplitudeFromDb(tracking);
  const terms = sweptTerms(frequencies.length);
  terms.directivity.re.fill(directivity);
  for (let index = 0; index < frequencies.length; index++) {
    const path = mul(complexAt(echo, index), polar(1, -2 * Math.PI * frequencies[index] * delay));
    setComplex(terms.sourceMatch, index, scale(path, sourceMatch));
    setComplex(terms.tracking, index, scale(path, gain));
  }
  return terms;
}

/** What the standards really are. */
export function realStandards(
  frequencies: Float64Array,
  {
    openPhase = 0,
    shortPhase = 0,
    loadReflection = 0,
    loadDelay = 0,
  }: Drawn<StandardSettings> = {},
): Standards<ComplexArray> {
  return {
    open: phasors(frequencies, 1, openPhase / PHASE_ERROR_AT),
    short: phasors(frequencies, -1, shortPhase / PHASE_ERROR_AT),
    load: phasors(frequencies, loadReflection, -2 * Math.PI * loadDelay),
  };
}

export function distortSweep(terms: SweptTerms, actual: ComplexArray): ComplexArray {
  const raw = complexArray(actual.re.length);
  for (let index = 0; index < raw.re.length; index++) {
    setComplex(raw, index, distort(termsAt(terms, index), complexAt(actual, index)));
  }
  return raw;
}

export function correctSweep(terms: SweptTerms, raw: ComplexArray): ComplexArray {
  const corrected = complexArray(raw.re.length);
  for (let index = 0; index < raw.re.length; index++) {
    setComplex(corrected, index, correct(termsAt(terms, index), complexAt(raw, index)));
  }
  return corrected;
}

/** The error terms that the analyser finds when it measures these standards on this port. */
export function calibrateSweep(port: SweptTerms, standards: Standards<ComplexArray>): SweptTerms {
  const open = distortSweep(port, standards.open);
  const short = distortSweep(port, standards.short);
  const load = distortSweep(port, standards.load);
  const terms = { ...sweptTerms(load.re.length), directivity: load };
  for (let index = 0; index < load.re.length; index++) {
    const { sourceMatch, tracking } = calibrate({
      open: complexAt(open, index),
      short: complexAt(short, index),
      load: complexAt(load, index),
    });
    setComplex(terms.sourceMatch, index, sourceMatch);
    setComplex(terms.tracking, index, tracking);
  }
  return terms;
}
