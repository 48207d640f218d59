import { InputError } from "../../errors.js";
import {
  add,
  type Complex,
  complex,
  conj,
  div,
  mul,
  neg,
  ONE,
  scale,
  sub,
} from "../../numeric/complex.js";
import {
  type ComplexArray,
  complexArray,
  complexArrayOf,
  complexAt,
  setComplex,
} from "../../numeric/complex-array.js";
import { amplitudeFromDb } from "../../numeric/decibel.js";
import type { Drawn } from "../../numeric/distribution.js";
import { cableEcho, cooled } from "../cable.js";
import { type Junction, seenThrough } from "../junction.js";
import { phasors } from "../phasors.js";
import type { Cable, RawErrorSettings, StandardSettings } from "../scenario.js";

/** The three-term model at each frequency: the port reads D + T·Γ/(1 − M·Γ). */
export interface Port {
  readonly directivity: ComplexArray;
  readonly sourceMatch: ComplexArray;
  readonly tracking: ComplexArray;
  /** The tracking of S21 and S12. Both ports are taken to be alike. */
  readonly transmission: ComplexArray;
}

/** The frequency at which a standard's phase error is stated. */
const PHASE_ERROR_AT = 10e9;
const NO_LINE: Drawn<Cable> = { length: 0 };

function product(a: ComplexArray, b: ComplexArray): ComplexArray {
  const result = complexArray(a.re.length);
  for (let index = 0; index < a.re.length; index++) {
    setComplex(result, index, mul(complexAt(a, index), complexAt(b, index)));
  }
  return result;
}

/** The uncalibrated port, seen from the inner end of the cryostat's line: warm, or at `temperature`. */
export function rawPort(
  frequencies: Float64Array,
  { directivity = 0, sourceMatch = 0, tracking = 0, delay = 0 }: Drawn<RawErrorSettings> = {},
  line = NO_LINE,
  temperature?: number,
): Port {
  const echo = cableEcho(temperature === undefined ? line : cooled(line, temperature), frequencies);
  const path = (size: number): ComplexArray =>
    product(echo, phasors(frequencies, size, -2 * Math.PI * delay));
  const gain = path(amplitudeFromDb(tracking));
  return {
    directivity: phasors(frequencies, directivity, 0),
    sourceMatch: path(sourceMatch),
    tracking: gain,
    transmission: gain,
  };
}

/** The cold round trip of the cryostat's line, over its warm one. */
export function coolingOf(
  frequencies: Float64Array,
  line: Drawn<Cable> | undefined,
  temperature: number,
): ComplexArray {
  const warm = cableEcho(line ?? NO_LINE, frequencies);
  const cold = cableEcho(cooled(line ?? NO_LINE, temperature), frequencies);
  return complexArrayOf(frequencies.length, (index) =>
    requireFinite(div(complexAt(cold, index), complexAt(warm, index))),
  );
}

/**
 * What is left after a warm open-short-load calibration, once the line has cooled. The raw terms
 * cancel in a reflection. The standards, taken as g = +1, −1 and 0, are really ρ + t·g/(1 − m·g),
 * and the port reads the inverse of that map at x = cooling·Γ: (x − ρ)/(q + m·x), with q = t − m·ρ.
 */
export function calibratedPort(
  frequencies: Float64Array,
  warm: Port,
  standards: Drawn<StandardSettings> | undefined,
  cooling: ComplexArray,
): Port {
  const { openPhase = 0, shortPhase = 0, loadReflection = 0, loadDelay = 0 } = standards ?? {};
  const opens = phasors(frequencies, 1, openPhase / PHASE_ERROR_AT);
  const shorts = phasors(frequencies, -1, shortPhase / PHASE_ERROR_AT);
  const loads = phasors(frequencies, loadReflection, -2 * Math.PI * loadDelay);
  const port = emptyPort(frequencies.length);
  for (let index = 0; index < frequencies.length; index++) {
    const load = complexAt(loads, index);
    const open = sub(complexAt(opens, index), load);
    const short = sub(complexAt(shorts, index), load);
    const perSpan = div(ONE, sub(open, short));
    const m = mul(add(open, short), perSpan);
    const t = mul(scale(mul(open, short), -2), perSpan);
    const perQ = div(ONE, sub(t, mul(m, load)));
    const k = complexAt(cooling, index);
    const kPerQ = mul(k, perQ);
    const loaded = sub(ONE, mul(complexAt(warm.sourceMatch, index), load));
    setComplex(port.directivity, index, neg(mul(load, perQ)));
    setComplex(port.sourceMatch, index, neg(mul(m, kPerQ)));
    setComplex(port.tracking, index, mul(mul(t, perQ), kPerQ));
    setComplex(port.transmission, index, requireFinite(div(mul(k, mul(loaded, loaded)), t)));
  }
  return port;
}

/** The paper's correction: every reading is scaled so that a cooled flush short reads −1. */
export function normalisedToShort(port: Port, { a, b }: Junction): Port {
  const short = div(sub(b, a), conj(sub(a, b)));
  const factor = complexArray(port.tracking.re.length);
  for (let index = 0; index < factor.re.length; index++) {
    setComplex(factor, index, requireFinite(div(complex(-1), reading(port, index, short))));
  }
  return {
    directivity: product(port.directivity, factor),
    sourceMatch: port.sourceMatch,
    tracking: product(port.tracking, factor),
    transmission: product(port.transmission, factor),
  };
}

/** Before trace noise. */
export function readReflection(
  port: Port | undefined,
  actual: ComplexArray,
  connection: Junction,
): ComplexArray {
  const seen = seenThrough(connection, actual);
  if (!port) return seen;
  const readings = complexArray(seen.re.length);
  for (let index = 0; index < seen.re.length; index++) {
    setComplex(readings, index, reading(port, index, complexAt(seen, index)));
  }
  return readings;
}

/** Before trace noise. */
export function readTransmission(port: Port | undefined, actual: ComplexArray): ComplexArray {
  return port ? product(actual, port.transmission) : actual;
}

function reading(port: Port, index: number, gamma: Complex): Complex {
  const echo = mul(complexAt(port.tracking, index), gamma);
  const loop = sub(ONE, mul(complexAt(port.sourceMatch, index), gamma));
  return add(complexAt(port.directivity, index), div(echo, loop));
}

function emptyPort(points: number): Port {
  const [directivity, sourceMatch, tracking, transmission] = [0, 1, 2, 3].map(() =>
    complexArray(points),
  );
  return { directivity, sourceMatch, tracking, transmission };
}

function requireFinite(value: Complex): Complex {
  if (Number.isFinite(value.re + value.im)) return value;
  throw new InputError(
    "bench.vna cannot be calibrated, since the standards all read alike; look for a reflection of 0 dB, or a cryostat-line with far too much loss",
  );
}
