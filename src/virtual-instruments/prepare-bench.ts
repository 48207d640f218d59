import { modelAmplifier } from "../model/model-amplifier.js";
import { polar } from "../numeric/complex.js";
import { type ComplexArray, complexArray, complexArrayOf } from "../numeric/complex-array.js";
import { powerFromDb } from "../numeric/decibel.js";
import { draw, drawAll } from "../numeric/distribution.js";
import { createRandom } from "../numeric/random.js";
import type { OnePort } from "../rf/network.js";
import { lineReflection } from "./line.js";
import { outputNoise } from "./output-noise.js";
import { sweepFrequencies } from "./sweep-frequencies.js";
import type { Scenario, Trial } from "./types.js";

/**
 * The bench, ready to make any trial's cooldowns. A trial depends only on the seed and its number.
 * The bench may reuse its arrays, so a trial holds only until the next call.
 */
export function prepareBench(scenario: Scenario): (trial: number) => Trial {
  const frequencies = sweepFrequencies(scenario.sweep);
  const points = frequencies.length;
  const nominal = modelAmplifier(scenario.amplifier, frequencies, scenario.temperature);

  return (trial) => {
    const stream = (...labels: (string | number)[]) =>
      createRandom(scenario.seed, trial, ...labels);
    const { amplifier, bench, lines } = drawAll(scenario, (found) =>
      draw(found, stream(found.key)),
    );
    const truth =
      amplifier === scenario.amplifier
        ? nominal
        : modelAmplifier(amplifier, frequencies, scenario.temperature);
    const { reflection = 0, delay = 0, jitter = 0 } = bench.receiver ?? {};
    const receiver = complexArrayOf(points, (index) =>
      polar(reflection, -2 * Math.PI * frequencies[index] * delay),
    );

    const readNoise = (
      label: string,
      source: ComplexArray,
      temperature: number,
      gain = 1,
    ): Float64Array => {
      const random = stream("jitter", label);
      return outputNoise(truth, source, temperature, receiver).map(
        (tout) => tout * gain * (1 + jitter * random.normal()),
      );
    };
    const readReflection = (label: string, actual: ComplexArray): OnePort => {
      const random = stream("trace-noise", label);
      const noisy = (part: number): number => part + (bench.vna?.traceNoise ?? 0) * random.normal();
      return { frequencies, s11: { re: actual.re.map(noisy), im: actual.im.map(noisy) } };
    };

    const { cold = 10, hot = 40 } = bench.load ?? {};
    const sensorError = bench.controller?.sensorError ?? 0;
    const coldNoise = readNoise("cold", complexArray(points), cold - sensorError);
    const hotNoise = readNoise("hot", complexArray(points), hot - sensorError);
    const gain = hotNoise.map((tout, index) => (tout - coldNoise[index]) / (hot - cold));
    const ta = coldNoise.map((tout, index) => tout / gain[index] - cold);

    const sources = lines.map((line, index) => {
      const { gainDrift = 0 } = scenario.bench;
      const drift =
        typeof gainDrift === "number" ? gainDrift : draw(gainDrift, stream(gainDrift.key, index));
      const temperature = line.temperature ?? scenario.temperature;
      const actual = lineReflection(line, frequencies, temperature);
      const power = readNoise(`line ${index}`, actual, temperature, powerFromDb(drift));
      return {
        name: line.name,
        temperature,
        reflection: readReflection(`line ${index}`, actual),
        noise: { frequencies, power, unit: "kelvin" as const },
      };
    });
    const measurement = {
      sParameters: readReflection("amplifier", truth.s11),
      matched: { frequencies, gain, ta },
      sources,
    };
    return { truth, measurement, oscillations: [] };
  };
}
