import {
  abs2,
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
  ZERO,
} from "../numeric/complex.js";
import type { Drawn } from "../numeric/distribution.js";
import { DB_PER_NEPER, DEFAULT_LOSS_AT } from "../rf/cables.js";
import type { ChainNoise } from "../rf/chain-noise.js";
import { SPEED_OF_LIGHT, Z0 } from "../rf/constants.js";
import { addNoise, type Chain, transformNoise } from "./chain.js";
import type { Branch, CircuitLine } from "./types.js";

export function branchImpedance({ r = 0, l = 0, c }: Drawn<Branch>, omega: number): Complex {
  return complex(r, omega * l - (c === undefined ? 0 : 1 / (omega * c)));
}

export function seriesImpedance(impedance: Complex, temperature: number): Chain {
  const noise = { c11: impedance.re * temperature, c12: ZERO, c22: 0 };
  return { a: ONE, b: impedance, c: ZERO, d: ONE, determinant: ONE, noise };
}

export function shuntAdmittance(admittance: Complex, temperature: number): Chain {
  const noise = { c11: 0, c12: ZERO, c22: admittance.re * temperature };
  return { a: ONE, b: ZERO, c: admittance, d: ONE, determinant: ONE, noise };
}

/** One thermal voltage of this R·T, which reaches the input's voltage and current by these factors. */
function thermalVoltage(size: number, toVoltage: Complex, toCurrent: Complex): ChainNoise {
  return {
    c11: size * abs2(toVoltage),
    c12: scale(mul(toVoltage, conj(toCurrent)), size),
    c22: size * abs2(toCurrent),
  };
}

/**
 * Adds an impedance Z from input to output. Its current is ((A − 1)·V2 + B·I2 + v + e)/(Z + B),
 * with v the two-port's noise voltage and e its own. Unlike a sum of Y matrices, this always exists.
 */
export function withBridge(inner: Chain, impedance: Complex, temperature: number): Chain {
  const loop = add(impedance, inner.b);
  const toVoltage = neg(div(inner.b, loop));
  const toCurrent = div(sub(ONE, inner.d), loop);
  const kept = div(impedance, loop);
  return {
    a: sub(mul(inner.a, kept), toVoltage),
    b: mul(inner.b, kept),
    c: add(inner.c, mul(toCurrent, sub(inner.a, ONE))),
    d: add(inner.d, mul(toCurrent, inner.b)),
    determinant: sub(mul(inner.determinant, kept), toVoltage),
    noise: addNoise(
      transformNoise({ a: kept, b: ZERO, c: toCurrent, d: ONE }, inner.noise),
      thermalVoltage(impedance.re * temperature, toVoltage, toCurrent),
    ),
  };
}

/**
 * Adds an impedance Z from the common terminal to ground. Its voltage is
 * (Z·(C·V2 + (D − 1)·I2 + i) + e)/(1 + Z·C), with i the two-port's noise current and e its own.
 */
export function withCommonLead(inner: Chain, impedance: Complex, temperature: number): Chain {
  const loopGain = mul(impedance, inner.c);
  const kept = div(ONE, add(ONE, loopGain));
  const toVoltage = mul(sub(ONE, inner.a), kept);
  const currentToVoltage = mul(toVoltage, impedance);
  return {
    a: mul(add(inner.a, loopGain), kept),
    b: add(inner.b, mul(currentToVoltage, sub(inner.d, ONE))),
    c: mul(inner.c, kept),
    d: mul(add(inner.d, loopGain), kept),
    determinant: mul(add(inner.determinant, loopGain), kept),
    noise: addNoise(
      transformNoise({ a: ONE, b: currentToVoltage, c: ZERO, d: kept }, inner.noise),
      thermalVoltage(impedance.re * temperature, toVoltage, neg(mul(inner.c, kept))),
    ),
  };
}

/** A uniform line of real impedance, with a one-way loss in dB and a phase in radians. */
export function uniformLine(z0: number, lossDb: number, phase: number, temperature: number): Chain {
  const loss = lossDb / DB_PER_NEPER;
  const cosh = complex(Math.cosh(loss) * Math.cos(phase), Math.sinh(loss) * Math.sin(phase));
  const sinh = complex(Math.sinh(loss) * Math.cos(phase), Math.cosh(loss) * Math.sin(phase));
  // Twiss (1955): T·Re(A·B*), T·(A·D* + B·C* − 1)/2 and T·Re(C·D*), in which the phase cancels.
  const thermal = (temperature * Math.sinh(2 * loss)) / 2;
  return {
    a: cosh,
    b: scale(sinh, z0),
    c: scale(sinh, 1 / z0),
    d: cosh,
    determinant: ONE,
    noise: {
      c11: thermal * z0,
      c12: complex(temperature * Math.sinh(loss) ** 2),
      c22: thermal / z0,
    },
  };
}

export function transmissionLine(
  line: Drawn<CircuitLine>,
  temperature: number,
  frequency: number,
): Chain {
  const { z0 = Z0, length, velocityFactor = 1, loss = 0, lossAt = DEFAULT_LOSS_AT } = line;
  const delay = line.delay ?? (length ?? 0) / (velocityFactor * SPEED_OF_LIGHT);
  const lossDb = loss * (length ?? 1) * Math.sqrt(frequency / lossAt);
  return uniformLine(z0, lossDb, 2 * Math.PI * frequency * delay, temperature);
}
