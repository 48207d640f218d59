import { MethodRefusal } from "../../errors.js";
import { abs2, mul, ONE, sub } from "../../numeric/complex.js";
import { type ComplexArray, complexAt } from "../../numeric/complex-array.js";
import { formatSi } from "../../numeric/format-si.js";
import type { Amplifier } from "../../rf/amplifier.js";
import { sMatrixAt } from "../../rf/network.js";
import { outputReflection } from "../../rf/stability.js";
import { lineTermination } from "../line.js";
import { matchedLoad } from "../load.js";
import { connected, reflectionOf } from "../termination.js";
import { type LiveSweep, sweepInStretches, type Work } from "./sweep-in-stretches.js";

/** Which noise temperature a trace shows. */
export interface NoiseQuantity {
  /** The wave that leaves the output, the power available there, or Te at the input. */
  readonly plane: "incident" | "available" | "input";
  readonly withReceiver?: boolean;
}

/** In kelvin, as the real part. All quantities of one sweep come from the same readings. */
export function sweepNoise(sweep: LiveSweep, quantity: NoiseQuantity): Work<ComplexArray> {
  const { hookup, serial, amplifierTemperature, sourceTemperature: temperature } = sweep.snapshot;
  const { kind, line, input: connection, gain } = hookup;
  if (kind === "line") {
    throw new MethodRefusal(
      "a line alone sends nothing to the noise receiver; connect the amplifier with BENC:CONN",
    );
  }
  const { noiseTemperature = 0, noiseTemperatureError = 0 } = sweep.receiver;
  const added = quantity.withReceiver ? noiseTemperature + noiseTemperatureError : 0;
  const { gainTemperatureCoefficient } = sweep.bench.settings;
  const random = sweep.bench.draws.stream("jitter", serial);
  return sweepInStretches(sweep, (pna, modelled) => {
    const amplifier = modelled().at(amplifierTemperature, gainTemperatureCoefficient);
    const points = pna.frequencies.length;
    const source = line ? lineTermination(line, pna.frequencies, temperature) : matchedLoad(points);
    let kelvin = pna.noiseTrace()({ amplifier, source, temperature, connection, gain }, random);
    if (quantity.plane === "available") {
      kelvin = available(kelvin, amplifier, reflectionOf(connected(source, connection)));
    } else if (quantity.plane === "input") {
      kelvin = atInput(kelvin, amplifier, pna.receiverInput.echo, temperature);
    }
    return { re: kelvin.map((value) => value + added), im: new Float64Array(points) };
  });
}

/** Tout/(1 − |Γout|²). */
function available(tout: Float64Array, amplifier: Amplifier, source: ComplexArray): Float64Array {
  return tout.map((incident, index) => {
    const share = 1 - abs2(outputReflection(sMatrixAt(amplifier, index), complexAt(source, index)));
    if (share > 0) return incident / share;
    throw new MethodRefusal(
      `the output reflects all that it gets at ${formatSi(amplifier.frequencies[index], "Hz")}, so it has no available power; measure DUTRNPI`,
    );
  });
}

/** Tout/G − Ts, with G = |S21|²/|1 − ΓL·S22|², the gain from a 50 Ω source. */
function atInput(
  tout: Float64Array,
  { s21, s22 }: Amplifier,
  receiver: ComplexArray,
  sourceTemperature: number,
): Float64Array {
  return tout.map((incident, index) => {
    const mismatch = abs2(sub(ONE, mul(complexAt(receiver, index), complexAt(s22, index))));
    return (incident * mismatch) / abs2(complexAt(s21, index)) - sourceTemperature;
  });
}
