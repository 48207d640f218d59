import {
  abs,
  abs2,
  add,
  type Complex,
  complex,
  div,
  mul,
  ONE,
  polar,
  scale,
  sub,
} from "../numeric/complex.js";
import {
  type ComplexArray,
  complexArray,
  complexAt,
  setComplex,
} from "../numeric/complex-array.js";
import { powerFromDb } from "../numeric/decibel.js";
import type { Drawn } from "../numeric/distribution.js";
import { Z0 } from "../rf/constants.js";
import { delayed } from "../rf/delay.js";
import { cableEcho, cooled, roundTripDelay } from "./cable.js";
import type { Cable, Line, Tee } from "./scenario.js";
import {
  type Junction,
  join,
  reflectionOf,
  SEAMLESS,
  step,
  type Termination,
} from "./termination.js";

/** The line as it really is in its noise cooldown, at this physical temperature. */
export function lineTermination(
  line: Drawn<Line>,
  frequencies: Float64Array,
  temperature: number,
): Termination {
  const { length, lengthError = 0, impedance = Z0, connectorReflection = 0, tee } = line;
  const cut = (metres: number): Drawn<Cable> =>
    cooled({ ...line, length: Math.max(metres, 0) }, temperature);
  const cable = cut(length + lengthError);
  // The connector is capacitive, so its reflection lags by a quarter turn.
  const connector = connectorReflection === 0 ? SEAMLESS : step(complex(0, -connectorReflection));
  const mismatch = (impedance - Z0) / (impedance + Z0);
  const junction = mismatch === 0 ? connector : join(connector, step(complex(mismatch)));
  const end = endReflection(line, mismatch);
  if (tee)
    return teeTermination(
      { tee, cable, stub: cut(tee.stub), end, impedance, junction },
      frequencies,
    );
  return { echo: cableEcho(cable, frequencies, end), delay: roundTripDelay(cable), junction };
}

/** The line's true reflection while the analyser measures it, so with its `delayError`. */
export function lineReflection(
  line: Drawn<Line>,
  frequencies: Float64Array,
  temperature: number,
): ComplexArray {
  return reflectionOf(
    whileMeasured(lineTermination(line, frequencies, temperature), frequencies, line),
  );
}

/** The termination as it is in the cooldown for its reflection. */
export function whileMeasured(
  termination: Termination,
  frequencies: Float64Array,
  { delayError = 0 }: Drawn<Line>,
): Termination {
  if (delayError === 0) return termination;
  return { ...termination, echo: delayed(frequencies, termination.echo, delayError) };
}

/** The termination behind its pad, as the cable sees it. `mismatch` is the cable's against 50 Ω. */
function endReflection({ termination = "short", pad = 0 }: Drawn<Line>, mismatch: number): number {
  const bare =
    typeof termination === "number"
      ? (termination - Z0) / (termination + Z0)
      : { short: -1, open: 1 }[termination];
  const padded = bare * powerFromDb(-pad);
  return (padded - mismatch) / (1 - mismatch * padded);
}

interface TeeCircuit {
  readonly tee: Drawn<Tee>;
  readonly cable: Drawn<Cable>;
  readonly stub: Drawn<Cable>;
  /** The reflection at the stub's far end. */
  readonly end: number;
  /** Of both cables. */
  readonly impedance: number;
  readonly junction: Junction;
}

/**
 * With y the admittance of the resistor and the capacitance over the cable's, and s the stub's echo,
 * the junction reflects Γj = ((1 − y)(1 + s) − (1 − s))/((1 + y)(1 + s) + (1 − s)). Of the power that
 * reaches it the resistor absorbs |1 + Γj|²·Re y, and by reciprocity it emits in that proportion.
 */
function teeTermination(circuit: TeeCircuit, frequencies: Float64Array): Termination {
  const { tee, cable, stub, end, impedance, junction } = circuit;
  const { resistor = Z0, inductance = 0, capacitance = 0, temperature } = tee;
  const [lineEcho, stubEcho] = [cableEcho(cable, frequencies), cableEcho(stub, frequencies, end)];
  const [lineDelay, stubDelay] = [roundTripDelay(cable), roundTripDelay(stub)];
  const admittance = (omega: number): Complex =>
    scale(
      add(div(ONE, complex(resistor, omega * inductance)), complex(0, omega * capacitance)),
      impedance,
    );

  const at = (offset: number): Termination => {
    const lineShift = polar(1, -2 * Math.PI * offset * lineDelay);
    const stubShift = polar(1, -2 * Math.PI * offset * stubDelay);
    const echo = complexArray(frequencies.length);
    const fraction = new Float64Array(frequencies.length);
    for (let index = 0; index < frequencies.length; index++) {
      const y = admittance(2 * Math.PI * (frequencies[index] + offset));
      const s = mul(complexAt(stubEcho, index), stubShift);
      const voltage = add(ONE, s);
      const current = add(mul(y, voltage), sub(ONE, s));
      const atJunction = div(sub(voltage, current), add(voltage, current));
      const roundTrip = mul(complexAt(lineEcho, index), lineShift);
      const reflection = mul(roundTrip, atJunction);
      setComplex(echo, index, reflection);
      const inResistor = abs(roundTrip) * abs2(add(ONE, atJunction)) * y.re;
      const absorbed = 1 - abs2(reflection);
      fraction[index] = absorbed > inResistor ? inResistor / absorbed : 1;
    }
    const warmParts = temperature === undefined ? undefined : [{ temperature, fraction }];
    return { echo, delay: lineDelay + stubDelay, junction, warmParts, detuned: at };
  };
  return at(0);
}
