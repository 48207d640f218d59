import { describe, expect, it } from "vitest";
import { MethodRefusal } from "../../src/errors.js";
import { abs2, mul, ONE, polar, sub } from "../../src/numeric/complex.js";
import { complexAt } from "../../src/numeric/complex-array.js";
import { sMatrixAt } from "../../src/rf/network.js";
import { inputNoise, noiseWavesAt } from "../../src/rf/noise-waves.js";
import { inputReflection } from "../../src/rf/stability.js";
import { noiseInBand, receiverInput } from "../../src/virtual-instruments/pna-x/noise-receiver.js";
import { SEAMLESS } from "../../src/virtual-instruments/termination.js";
import { expectNear } from "../support/close.js";
import { coarse, eachPoint, measure, rms, trueGain } from "./support.js";

const ideal = measure();
const MISMATCH = "bench.receiver={ reflection: -15 dB, delay: 3.1 ns }";
const loadAt = (frequency) => polar(10 ** (-15 / 20), -2 * Math.PI * frequency * 3.1e-9);
const standingWave = (s, frequency) => 1 / abs2(sub(ONE, mul(loadAt(frequency), s.s22)));

describe("a mismatched receiver", () => {
  it("moves Γin and adds a standing wave, to the noise of the amplifier and of a lossy line", () => {
    const { truth, tout, gamma } = measure(
      MISMATCH,
      "lines.0.loss=3 dB/m",
      "lines.0.temperature=20 K",
    );
    eachPoint((index, frequency) => {
      const [s, source] = [sMatrixAt(truth, index), complexAt(gamma, index)];
      const atInput =
        inputNoise(noiseWavesAt(truth.waves, index), source) + 20 * (1 - abs2(source));
      const mismatch = abs2(sub(ONE, mul(source, inputReflection(s, loadAt(frequency)))));
      const wanted = (abs2(s.s21) * standingWave(s, frequency) * atInput) / mismatch;
      expectNear(tout[index] / wanted, 1, 1e-12);
    });
  });

  it("is in G read through it, and not in G taken as |S21|²; Ta is right either way", () => {
    const [through, fromS21] = [measure(MISMATCH), measure(MISMATCH, "bench.gain-from=s21")];
    eachPoint((index, frequency) => {
      const s = sMatrixAt(ideal.truth, index);
      expectNear(through.gain[index] / abs2(s.s21), standingWave(s, frequency), 1e-12);
      expectNear(fromS21.gain[index] / abs2(s.s21), 1, 1e-12);
      for (const { ta } of [through, fromS21])
        expectNear(ta[index], ideal.truth.waves.ta[index], 1e-12);
    });
  });
});

describe("the receiver's own noise", () => {
  it("is subtracted, but for its error, which goes into Ta divided by the gain", () => {
    const found = measure(
      "bench.receiver={ noise-temperature: 1500 K, noise-temperature-error: 30 K }",
    );
    eachPoint((index) => {
      expectNear(found.tout[index], ideal.tout[index] - 30, 1e-9);
      expectNear(found.ta[index], ideal.ta[index] - 30 / trueGain(ideal.truth, index), 1e-12);
    });
  });

  const clean = measure("sweep.points=4001").tout;
  it.each([
    ["jitter: 0.5 %", 0, 0.005],
    ["jitter: 2 %, averages: 16, noise-temperature: 9000 K", 9000, 0.005],
    [
      "bandwidth: 4 MHz, integration-time: 1 ms, averages: 10, noise-temperature: 9000 K",
      9000,
      0.005,
    ],
    ["bandwidth: 1 MHz, integration-time: 62.5 ms, jitter: 0.3 %", 0, 0.005],
  ])("scatters with Tout by the radiometer equation: %s", (keys, own, wanted) => {
    const { tout } = measure("sweep.points=4001", `bench.receiver={ ${keys} }`);
    const found = rms(tout.map((value, index) => (value - clean[index]) / (clean[index] + own)));
    expectNear(found / wanted, 1, 4 / Math.sqrt(2 * 4001));
  });

  it("stops the run where it swamps the gain, and warns where it exceeds Tout", () => {
    const loud = "bench.receiver.noise-temperature=1e7 K";
    expect(() => measure(loud, "bench.receiver.jitter=1 %")).toThrow(MethodRefusal);
    expect(measure(loud).warnings).toEqual([expect.stringContaining("needs more gain")]);
    const negative = measure("bench.receiver.noise-temperature-error=1e4 K");
    expect(negative.warnings).toEqual([expect.stringContaining("negative")]);
  });
});

describe("the noise bandwidth", () => {
  const one = (re) => ({ re: Float64Array.of(re), im: Float64Array.of(0) });
  const frequencies = Float64Array.of(1e9);
  const waves = { ta: Float64Array.of(3), tb: Float64Array.of(2), correlation: one(1) };
  const matched = { frequencies, s11: one(0), s21: one(1), s12: one(0), s22: one(0), waves };

  it.each([0.003, 0.3, 1, 2.5])("shrinks the ripple by sinc(B·τ), at B·τ = %d", (cycles) => {
    const line = { echo: one(1), delay: cycles / 4e6, junction: SEAMLESS };
    const [tout] = noiseInBand(matched, line, 7, receiverInput(frequencies), 4e6);
    expectNear(tout, 5 + (2 * Math.sin(Math.PI * cycles)) / (Math.PI * cycles), 2e-5);
  });

  it("leaves the mean of a whole cycle, G·(Ta + Tb + 2·Re(C·S11*))/(1 − |S11|²)", () => {
    const line = "lines.0={ name: long, length: 6.245676208333 m }";
    const { truth, tout } = measure(line, "bench.receiver.bandwidth=24 MHz");
    eachPoint((index) => {
      const { ta, tb, correlation } = noiseWavesAt(truth.waves, index);
      const s11 = complexAt(truth.s11, index);
      const mean = ta + tb + 2 * (correlation.re * s11.re + correlation.im * s11.im);
      expectNear((tout[index] * (1 - abs2(s11))) / trueGain(truth, index), mean, 1e-4);
    });
  });

  it("is refused where it would leave no ripple, and is needed by an integration time", () => {
    expect(() => measure("bench.receiver.bandwidth=1 THz")).toThrow(/spans over 100 cycles/);
    expect(() => coarse("bench.receiver.integration-time=1 ms")).toThrow(/no bandwidth/);
  });
});
