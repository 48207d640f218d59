import { MethodRefusal } from "../../errors.js";
import { type ComplexArray, complexArray } from "../../numeric/complex-array.js";
import type { SMatrix } from "../../rf/network.js";
import { lineReflection } from "../line.js";
import { type LiveSweep, sweepInStretches, type Work } from "./sweep-in-stretches.js";

export function sweepSParameter(sweep: LiveSweep, name: keyof SMatrix): Work<ComplexArray> {
  const { hookup, serial, amplifierTemperature, sourceTemperature } = sweep.snapshot;
  const { kind, line, input, output } = hookup;
  if (kind !== "amplifier" && kind !== "line") {
    throw new MethodRefusal(
      "port 1 is not connected in this cooldown; S-parameters need BENC:CONN AMPL or BENC:CONN LINE",
    );
  }
  const { gainTemperatureCoefficient } = sweep.bench.settings;
  const random = sweep.bench.draws.stream("trace-noise", name, serial);
  return sweepInStretches(sweep, (pna, amplifier) => {
    const { frequencies } = pna;
    const actual = !line
      ? amplifier().sParametersAt(amplifierTemperature, gainTemperatureCoefficient)[name]
      : name === "s11"
        ? lineReflection(line, frequencies, sourceTemperature)
        : complexArray(frequencies.length);
    if (name === "s21" || name === "s12") return pna.transmissionTrace()(actual, random);
    return pna.reflectionTrace()(actual, random, name === "s11" ? input : output);
  });
}
