import { complex, ONE, scale } from "../numeric/complex.js";
import type { Drawn } from "../numeric/distribution.js";
import { SPEED_OF_LIGHT, Z0 } from "../rf/constants.js";
import { DB_PER_NEPER, DEFAULT_LOSS_AT } from "../rf/line-constants.js";
import type { Chain } from "./chain.js";
import type { CircuitLine } from "./types.js";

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
