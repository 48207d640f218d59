import { describe, expect, it } from "vitest";
import { abs2, mul, ONE, scale, sub } from "../../src/numeric/complex.js";
import { complexAt } from "../../src/numeric/complex-array.js";
import { inputNoise, noiseWavesAt } from "../../src/rf/noise-waves.js";
import {
  errorSources,
  scaleSource,
  withOnlySources,
} from "../../src/virtual-instruments/error-sources.js";
import { simulate } from "../../src/virtual-instruments/simulate.js";
import { expectNear } from "../support/close.js";
import { coarse, eachPoint, measure, rms, trueGain } from "./support.js";

/** What a source of this reflection must have sent, in kelvin, to give this Tout. */
function emitted(truth, gamma, tout, index) {
  const loop = abs2(sub(ONE, mul(gamma, complexAt(truth.s11, index))));
  const own = inputNoise(noiseWavesAt(truth.waves, index), gamma);
  return (tout[index] * loop) / trueGain(truth, index) - own;
}

const ratio = (found, wanted) => found.map((value, index) => value / wanted[index]);

describe("a source at one temperature", () => {
  it.each([
    "pad=3 dB",
    "termination=120 ohm",
    "tee={ stub: 190 mm, resistor: 55 ohm, capacitance: 40 fF, temperature: 20 K }",
  ])("emits T·(1 − |Γ|²), with %s", (setting) => {
    const keys = [setting, "loss=2 dB/m", "impedance=53 ohm", "temperature=20 K"];
    const { truth, gamma, tout } = measure(...keys.map((key) => `lines.0.${key}`));
    eachPoint((index) => {
      const source = complexAt(gamma, index);
      expectNear(emitted(truth, source, tout, index), 20 * (1 - abs2(source)), 1e-10);
    });
  });
});

describe("a tee", () => {
  it("of lossless cable emits at its resistor's temperature, which the lab does not know", () => {
    const { truth, gamma, tout, sources } = measure(
      "lines.0.tee={ stub: 190 mm, temperature: 9 K }",
      "lines.0.connector-reflection=-20 dB",
    );
    eachPoint((index) => {
      const source = complexAt(gamma, index);
      expectNear(emitted(truth, source, tout, index), 9 * (1 - abs2(source)), 1e-10);
    });
    expect(sources[0]).toMatchObject({ temperature: 7, temperatureUncertainty: { kelvin: 2 } });
  });

  it("is smeared by the noise bandwidth as the mean of a fine sweep is", () => {
    const tee = ["lines.0.tee={ stub: 1900 mm, temperature: 9 K }", "lines.0.length=800 mm"];
    const band = "sweep={ start: 9.97 GHz, stop: 10.03 GHz, points: 401 }";
    const { tout } = measure(...tee, band);
    const mean = (tout.reduce((a, b) => a + b) - (tout[0] + tout[400]) / 2) / 400;
    const smeared = measure(...tee, band, "bench.receiver.bandwidth=60 MHz").tout[200];
    // The amplifier itself changes a little across the fine sweep.
    expectNear(smeared / mean, 1, 1e-3);
    expect(Math.abs(tout[200] / mean - 1)).toBeGreaterThan(0.02);
  });
});

describe("a switch", () => {
  const lines = (...cooldowns) =>
    `lines=[${cooldowns.map((name, index) => `{ name: l${index}, length: 80 mm, cooldown: ${name} }`)}]`;

  it("gives the lines of one cooldown one gain and one connection, and the load's no drift", () => {
    const set = [lines("a", "a", "b", "matched"), "bench.connector-repeatability=-40 dB"];
    const steady = measure(...set).sources;
    const drifting = measure(...set, "bench.gain-drift={ normal: [0 dB, 1 dB] }").sources;
    const [first, second, other, matched] = drifting.map(({ noise }) => noise.power);
    expect(second).toEqual(first);
    const [gain, otherGain] = [0, 2].map(
      (line) => drifting[line].noise.power[0] / steady[line].noise.power[0],
    );
    expect(Math.min(Math.abs(gain - 1), Math.abs(gain - otherGain))).toBeGreaterThan(1e-3);
    expect(other).not.toEqual(first);
    expect(matched).toEqual(steady[3].noise.power);
    expect(drifting.map(({ cooldown }) => cooldown)).toEqual(["a", "a", "b", "matched"]);
  });

  it("gives a resistor in the load's cooldown the load's thermometer and connection", () => {
    const { tout, gain, ta } = measure(
      "lines=[{ name: r, length: 0 mm, termination: 50 ohm, cooldown: matched }]",
      "bench={ connector-repeatability: -30 dB, controller: { sensor-error: 0.5 K } }",
    );
    eachPoint((index) => expectNear(tout[index] / gain[index], ta[index] + 7, 1e-10));
  });

  it("attenuates a line and adds its own noise, and the lab states it under through", () => {
    const set = [lines("a"), "lines.0.loss=9 dB/m", "lines.0.temperature=30 K"];
    const { truth, gamma, tout, sources } = measure(...set, "bench.switch.loss=1 dB");
    const passed = 10 ** -0.1;
    eachPoint((index) => {
      const own = complexAt(gamma, index);
      const wanted = passed * 30 * (1 - abs2(own)) + 7 * (1 - passed) * (1 + passed * abs2(own));
      expectNear(emitted(truth, scale(own, passed), tout, index), wanted, 1e-10);
    });
    expect(sources[0].through).toEqual([{ lossDb: 1, temperature: 7 }]);
  });

  it("leaves G and Ta right where its loss is known, and only there", () => {
    const ideal = measure();
    const error = (loss) =>
      rms(
        ratio(measure(lines("matched"), `bench.switch.loss=${loss}`).gain, ideal.gain).map(
          (x) => x - 1,
        ),
      );
    expect(error("1 dB")).toBeLessThan(1e-12);
    expect(error("{ uniform: [0 dB, 2 dB] }")).toBeGreaterThan(1e-3);
  });

  it("makes a new contact at each throw", () => {
    const [first, second] = measure(lines("a", "a"), "bench.switch.repeatability=-40 dB").sources;
    const change = rms(ratio(first.noise.power, second.noise.power).map((x) => x - 1));
    expect(change).toBeGreaterThan(1e-3);
    expect(change).toBeLessThan(0.05);
  });
});

describe("the flaws of a tee and a switch", () => {
  const plain = ["lines.0.tee.stub=190 mm", "lines.0.cooldown=a"];
  const readings = (scenario) => {
    const [{ noise, reflection }] = simulate(scenario).measurement.sources;
    return [...noise.power, ...reflection.s11.re];
  };

  it.each([
    ["lines.0.delay-error", "1 ps", "2 ps"],
    ["lines.0.tee.resistor", "52 ohm", "54 ohm"],
    ["lines.0.tee.inductance", "50 pH", "100 pH"],
    ["lines.0.tee.capacitance", "20 fF", "40 fF"],
    ["lines.0.tee.temperature", "7.5 K", "8 K"],
    ["bench.switch.loss", "0.5 dB", "1 dB"],
    ["bench.switch.repeatability", "0.01", "0.02"],
  ])("can each be switched off and scaled: %s", (key, value, doubled) => {
    const scenario = coarse(...plain, `${key}=${value}`);
    expect(errorSources(scenario).map((source) => source.key)).toEqual([key]);
    expect(readings(withOnlySources(scenario, []))).toEqual(readings(coarse(...plain)));
    expect(readings(scenario)).not.toEqual(readings(coarse(...plain)));
    expect(readings(scaleSource(scenario, key, 2))).toEqual(
      readings(coarse(...plain, `${key}=${doubled}`)),
    );
  });
});

describe("Callen and Welton's law", () => {
  const QUANTUM = [
    "noise-law=callen-welton",
    "temperature=50 mK",
    "bench.load={ cold: 50 mK, hot: 1 K }",
  ];
  const planck = (kelvin, f) => {
    const quantum = 4.799243073e-11 * f;
    return quantum / Math.expm1(quantum / kelvin) + quantum / 2;
  };

  it("holds for a line, and for the load, so that Ta leaves out its half quantum", () => {
    const { truth, gamma, tout, ta, measurement } = measure(...QUANTUM, "lines.0.pad=3 dB");
    eachPoint((index, f) => {
      const source = complexAt(gamma, index);
      expectNear(emitted(truth, source, tout, index), planck(0.05, f) * (1 - abs2(source)), 1e-9);
      expectNear(ta[index], truth.waves.ta[index], 1e-10);
    });
    expect(measurement.noiseLaw).toBe("callen-welton");
    expect(measurement.sources[0].temperature).toBe(0.05);
  });

  it("holds for the amplifier's lossy parts, at whatever temperature its stage really is", () => {
    const pad = "amplifier.circuit=[{ attenuator: { loss: 3 dB } }]";
    const { truth, ta } = measure(
      ...QUANTUM,
      pad,
      "bench.controller.amplifier-sensor-error=-0.2 K",
    );
    eachPoint((index, f) => {
      expectNear(truth.waves.ta[index], (10 ** 0.3 - 1) * planck(0.05, f), 1e-9);
      expectNear(ta[index], (10 ** 0.3 - 1) * planck(0.25, f), 1e-9);
    });
  });
});
