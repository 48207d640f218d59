import { abs2, add, complex, div, mul, ONE, polar, scale, sub } from "../../src/numeric/complex.js";
import { complexArrayOf } from "../../src/numeric/complex-array.js";
import { linspace } from "../../src/numeric/linspace.js";
import { createRandom } from "../../src/numeric/random.js";

// A 21 cm receiver's calibration, by Rogers and Bowman's own equation, which src does not use.

const START = 50e6;
const STOP = 150e6;
const across = (frequency) => (2 * frequency - START - STOP) / (STOP - START);

/** The receiver's noise waves in kelvin, at a place in the band from −1 to 1, with so many more turns. */
function wavesOf(turns) {
  const correlated = (x) =>
    mul(
      complex(-18 + 25 * Math.sin(1.4 * x + 0.3), 6 + 21 * Math.cos(1.7 * x - 0.8)),
      polar(1, Math.PI * turns * x),
    );
  return {
    tUnc: (x) => 120 + 14 * x + 9 * x * x - 3 * x ** 3,
    tCos: (x) => correlated(x).re,
    tSin: (x) => correlated(x).im,
  };
}

/** A resistor behind a cable whose phase turns `cycles` times across the band. */
export function cable(name, ohms, cycles, temperature = 296) {
  const end = ohms === Infinity ? 1 : (ohms - 50) / (ohms + 50);
  const reflection = (frequency) =>
    polar(
      end * Math.exp(-0.015 * cycles * Math.sqrt(frequency / STOP)),
      (-2 * Math.PI * cycles * frequency) / (STOP - START),
    );
  return { name, temperature, reflection };
}

export const LOADS = [cable("ambient", 50.6, 0.1), cable("hot", 51, 0.2, 372)];

export const openAndShort = (cycles) => [
  ...LOADS,
  cable("open", Infinity, cycles),
  cable("short", 0, cycles),
];

export const TWELVE_SOURCES = [
  ...openAndShort(9),
  ...[25, 100].map((ohms) => cable(`r${ohms}`, ohms, 0.1)),
  ...[27, 36, 69, 91].map((ohms) => cable(`near-${ohms}`, ohms, 2)),
  ...[10, 250].map((ohms) => cable(`far-${ohms}`, ohms, 9)),
];

function calibrated({ temperature, reflection }, s11, frequency, waves) {
  const [gamma, x] = [reflection(frequency), across(frequency)];
  const matching = 1 - abs2(s11);
  const f = div(complex(Math.sqrt(matching)), sub(ONE, mul(gamma, s11)));
  const phased = mul(gamma, f);
  const uncorrelated = temperature * (1 - abs2(gamma)) + waves.tUnc(x) * abs2(gamma);
  return (
    (uncorrelated * abs2(f) + waves.tCos(x) * phased.re + waves.tSin(x) * phased.im) / matching
  );
}

/**
 * `error(source's index, x)` adds kelvin that the model lacks, and `read(kelvin, x)` makes the
 * reading. S11 turns `s11Cycles` times across the band.
 */
export function calibration({
  sources,
  points = 801,
  noise = 0.1,
  seed = 1,
  s11Cycles = 0.6,
  turns = 0,
  error = (_source, _x) => 0,
  read = (kelvin, x) => (kelvin - 299 + 2 * x) / (1100 - 200 * x),
}) {
  const waves = wavesOf(turns);
  const frequencies = linspace(START, STOP, points);
  const s11At = (frequency) =>
    add(complex(0.01), scale(polar(1, -Math.PI * s11Cycles * across(frequency)), 0.08));
  const sampled = (at) => ({
    frequencies,
    s11: complexArrayOf(points, (index) => at(frequencies[index])),
  });
  const measured = sources.map((source, index) => {
    const random = createRandom(seed, source.name);
    const power = frequencies.map((frequency) => {
      const x = across(frequency);
      const kelvin = calibrated(source, s11At(frequency), frequency, waves);
      return read(kelvin + error(index, x) + noise * random.normal(), x);
    });
    const trace = { frequencies, power, unit: "arbitrary" };
    return { ...source, reflection: sampled(source.reflection), noise: trace };
  });
  const truth = Object.fromEntries(
    Object.entries(waves).map(([name, at]) => [name, frequencies.map((f) => at(across(f)))]),
  );
  return {
    truth,
    measurement: { sParameters: sampled(s11At), sources: measured, powerOffset: "unknown" },
  };
}

/** A different error of this rms for each source: six ripples of up to `cycles` across the band. */
export function ripples(kelvin, cycles, seed = 1) {
  const terms = Array.from({ length: 12 }, (_, source) => {
    const random = createRandom(seed, "ripples", source);
    return Array.from({ length: 6 }, () => [cycles * random.uniform(), 7 * random.uniform()]);
  });
  return (source, x) =>
    terms[source].reduce((sum, [turns, phase]) => sum + Math.cos(Math.PI * turns * x + phase), 0) *
    (kelvin / Math.sqrt(3));
}
