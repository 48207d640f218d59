import { complex } from "../numeric/complex.js";
import type { ComplexArray } from "../numeric/complex-array.js";
import type { Drawn } from "../numeric/distribution.js";
import { Z0 } from "../rf/constants.js";
import { cableEcho, cooled, roundTripDelay } from "./cable.js";
import { join, SEAMLESS, step } from "./junction.js";
import { reflectionOf, type Termination } from "./termination.js";
import type { Line } from "./types.js";

/** The shorted or open line as it really is at this physical temperature. */
export function lineTermination(
  line: Drawn<Line>,
  frequencies: Float64Array,
  temperature: number,
): Termination {
  const { length, lengthError = 0, impedance = Z0, connectorReflection = 0 } = line;
  const cable = cooled({ ...line, length: Math.max(length + lengthError, 0) }, temperature);
  // The connector is capacitive, so its reflection lags by a quarter turn.
  const connector = connectorReflection === 0 ? SEAMLESS : step(complex(0, -connectorReflection));
  const mismatch = (impedance - Z0) / (impedance + Z0);
  return {
    echo: cableEcho(cable, frequencies, line.termination === "open" ? 1 : -1),
    delay: roundTripDelay(cable),
    junction: mismatch === 0 ? connector : join(connector, step(complex(mismatch))),
  };
}

/** The line's true reflection at this physical temperature. */
export function lineReflection(
  line: Drawn<Line>,
  frequencies: Float64Array,
  temperature: number,
): ComplexArray {
  return reflectionOf(lineTermination(line, frequencies, temperature));
}
