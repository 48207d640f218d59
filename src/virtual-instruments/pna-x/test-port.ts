import { InputError } from "../../errors.js";
import { type ComplexArray, complexArray, phasors, turn } from "../../numeric/complex-array.js";
import { amplitudeFromDb } from "../../numeric/decibel.js";
import type { Drawn } from "../../numeric/distribution.js";
import { cableEcho, cooled } from "../cable.js";
import type { Cable, RawErrorSettings, StandardSettings } from "../scenario.js";
import { type Junction, seenThrough } from "../termination.js";

// Much of this runs in every trial, so its complex arithmetic is written out.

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
  const cable = line ?? NO_LINE;
  return quotient(
    cableEcho(cooled(cable, temperature), frequencies),
    cableEcho(cable, frequencies),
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
  const { re: openRe, im: openIm } = phasors(frequencies, 1, openPhase / PHASE_ERROR_AT);
  const { re: shortRe, im: shortIm } = phasors(frequencies, -1, shortPhase / PHASE_ERROR_AT);
  const { re: loadRe, im: loadIm } = phasors(frequencies, loadReflection, -2 * Math.PI * loadDelay);
  const { re: rawRe, im: rawIm } = warm.sourceMatch;
  const [directivity, sourceMatch, tracking, transmission] = [0, 1, 2, 3].map(() =>
    complexArray(frequencies.length),
  );
  for (let at = 0; at < frequencies.length; at++) {
    const lRe = loadRe[at];
    const lIm = loadIm[at];
    // With o and s the open and the short minus ρ: m = (o + s)/(o − s) and t = −2·o·s/(o − s).
    const oRe = openRe[at] - lRe;
    const oIm = openIm[at] - lIm;
    const sRe = shortRe[at] - lRe;
    const sIm = shortIm[at] - lIm;
    const span = 1 / ((oRe - sRe) * (oRe - sRe) + (oIm - sIm) * (oIm - sIm));
    const perSpanRe = (oRe - sRe) * span;
    const perSpanIm = (sIm - oIm) * span;
    const mRe = (oRe + sRe) * perSpanRe - (oIm + sIm) * perSpanIm;
    const mIm = (oRe + sRe) * perSpanIm + (oIm + sIm) * perSpanRe;
    const bothRe = -2 * (oRe * sRe - oIm * sIm);
    const bothIm = -2 * (oRe * sIm + oIm * sRe);
    const tRe = bothRe * perSpanRe - bothIm * perSpanIm;
    const tIm = bothRe * perSpanIm + bothIm * perSpanRe;
    const qRe = tRe - (mRe * lRe - mIm * lIm);
    const qIm = tIm - (mRe * lIm + mIm * lRe);
    const perQ = 1 / (qRe * qRe + qIm * qIm);
    // D = −ρ/q, M = −m·k/q and T = t·k/q², for a cooling of k.
    const kRe = cooling.re[at];
    const kIm = cooling.im[at];
    const kPerQRe = (kRe * qRe + kIm * qIm) * perQ;
    const kPerQIm = (kIm * qRe - kRe * qIm) * perQ;
    const tPerQRe = (tRe * qRe + tIm * qIm) * perQ;
    const tPerQIm = (tIm * qRe - tRe * qIm) * perQ;
    directivity.re[at] = -(lRe * qRe + lIm * qIm) * perQ;
    directivity.im[at] = -(lIm * qRe - lRe * qIm) * perQ;
    sourceMatch.re[at] = mIm * kPerQIm - mRe * kPerQRe;
    sourceMatch.im[at] = -(mRe * kPerQIm + mIm * kPerQRe);
    tracking.re[at] = tPerQRe * kPerQRe - tPerQIm * kPerQIm;
    tracking.im[at] = tPerQRe * kPerQIm + tPerQIm * kPerQRe;
    // A transmission is left with k·(1 − ρ·M0)²/t, where M0 is the raw source match.
    const loopRe = 1 - (rawRe[at] * lRe - rawIm[at] * lIm);
    const loopIm = -(rawRe[at] * lIm + rawIm[at] * lRe);
    const squareRe = loopRe * loopRe - loopIm * loopIm;
    const squareIm = 2 * loopRe * loopIm;
    const perT = 1 / (tRe * tRe + tIm * tIm);
    const kPerTRe = (kRe * tRe + kIm * tIm) * perT;
    const kPerTIm = (kIm * tRe - kRe * tIm) * perT;
    transmission.re[at] = kPerTRe * squareRe - kPerTIm * squareIm;
    transmission.im[at] = kPerTRe * squareIm + kPerTIm * squareRe;
  }
  requireFinite(transmission);
  return { directivity, sourceMatch, tracking, transmission };
}

/** The paper's correction: every reading is scaled so that a cooled flush short reads −1. */
export function normalisedToShort(port: Port, connection: Junction): Port {
  const short = complexArray(port.tracking.re.length);
  short.re.fill(-1);
  const factor = quotient(short, readReflection(port, short, connection));
  requireFinite(factor);
  return {
    directivity: product(port.directivity, factor),
    sourceMatch: port.sourceMatch,
    tracking: product(port.tracking, factor),
    transmission: product(port.transmission, factor),
  };
}

/** Before trace noise. With n/d the reflection through the connection, it is D + T·n/(d − M·n). */
export function readReflection(
  port: Port | undefined,
  actual: ComplexArray,
  connection: Junction,
): ComplexArray {
  if (!port) return seenThrough(connection, actual);
  const { re: aRe, im: aIm } = connection.a;
  const { re: bRe, im: bIm } = connection.b;
  const { re: matchRe, im: matchIm } = port.sourceMatch;
  const { re: trackRe, im: trackIm } = port.tracking;
  const { re: leakRe, im: leakIm } = port.directivity;
  const { re, im } = actual;
  const readings = complexArray(re.length);
  for (let at = 0; at < re.length; at++) {
    const nRe = aRe * re[at] - aIm * im[at] + bRe;
    const nIm = aRe * im[at] + aIm * re[at] + bIm;
    const loopRe = bRe * re[at] + bIm * im[at] + aRe - (matchRe[at] * nRe - matchIm[at] * nIm);
    const loopIm = bRe * im[at] - bIm * re[at] - aIm - (matchRe[at] * nIm + matchIm[at] * nRe);
    const perLoop = 1 / (loopRe * loopRe + loopIm * loopIm);
    const echoRe = (trackRe[at] * nRe - trackIm[at] * nIm) * perLoop;
    const echoIm = (trackRe[at] * nIm + trackIm[at] * nRe) * perLoop;
    readings.re[at] = leakRe[at] + echoRe * loopRe + echoIm * loopIm;
    readings.im[at] = leakIm[at] + echoIm * loopRe - echoRe * loopIm;
  }
  return readings;
}

/** Before trace noise. */
export function readTransmission(port: Port | undefined, actual: ComplexArray): ComplexArray {
  return port ? product(actual, port.transmission) : actual;
}

function product(a: ComplexArray, b: ComplexArray): ComplexArray {
  const [re, im] = [a.re.slice(), a.im.slice()];
  turn(re, im, b);
  return { re, im };
}

function quotient(
  { re: aRe, im: aIm }: ComplexArray,
  { re: bRe, im: bIm }: ComplexArray,
): ComplexArray {
  const { re, im } = complexArray(aRe.length);
  for (let at = 0; at < re.length; at++) {
    const size = bRe[at] * bRe[at] + bIm[at] * bIm[at];
    re[at] = (aRe[at] * bRe[at] + aIm[at] * bIm[at]) / size;
    im[at] = (aIm[at] * bRe[at] - aRe[at] * bIm[at]) / size;
  }
  return { re, im };
}

function requireFinite({ re, im }: ComplexArray): void {
  let sum = 0;
  for (let at = 0; at < re.length; at++) sum += re[at] + im[at];
  if (Number.isFinite(sum)) return;
  throw new InputError(
    "bench.vna cannot be calibrated, since the standards all read alike; look for a reflection of 0 dB, or a cryostat-line with far too much loss",
  );
}
