import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { modelAmplifier } from "../../../src/model/model-amplifier.js";
import { abs, complex, polar } from "../../../src/numeric/complex.js";
import { complexArrayOf } from "../../../src/numeric/complex-array.js";
import { wavesFromParameters } from "../../../src/rf/noise-parameters.js";
import { noiseWaveArraysOf } from "../../../src/rf/noise-waves.js";
import { outputReflection } from "../../../src/rf/stability.js";
import { COVARIANCE_PAIRS } from "../../../src/rf/wave-covariance.js";
import { runMismatch } from "../../../src/study/mismatch/run-mismatch.js";
import { between } from "../../../src/testing/between.js";
import { referenceScenario } from "../../support/reference.js";

const ghz = (...values) => Float64Array.from(values, (value) => value * 1e9);
const GRID = ghz(4, 5, 6, 7, 8);
const WAVES = { ta: 5, tb: 3, correlation: complex(0, -2) };

const result = (changes = {}, wavesAt = () => WAVES, frequencies = GRID) => ({
  frequencies,
  waves: noiseWaveArraysOf(frequencies.length, wavesAt),
  ...changes,
});
const file = (gammaAt, frequencies = GRID) => ({
  reflection: { frequencies, s11: complexArrayOf(frequencies.length, gammaAt) },
});
const costOf = (...args) => runMismatch(...args).costs[0];
const flat = (value) => GRID.map(() => value);
/** The covariance of one error that moves (Ta, Tb, Re C, Im C) together. */
const covarianceOf = (change) => COVARIANCE_PAIRS.map(([i, j]) => flat(change[i] * change[j]));
const twoPort = (s) => ({
  frequencies: GRID,
  ...Object.fromEntries(
    Object.entries(s).map(([name, value]) => [name, complexArrayOf(5, () => value)]),
  ),
});

describe("Te", () => {
  const reflection = fc.tuple(between(0, 0.95), between(-Math.PI, Math.PI));

  it("is least, and Tmin, at Γopt, and lies between the best and the worst phase", () => {
    const parameters = fc.record({
      tmin: between(0.1, 100),
      gammaOpt: reflection,
      rn: between(0.05, 40),
    });
    fc.assert(
      fc.property(parameters, reflection, ({ tmin, gammaOpt, rn }, [size, angle]) => {
        const waves = wavesFromParameters({ tmin, gammaOpt: polar(...gammaOpt), rn });
        const amplifier = result({}, () => waves);
        const teOn = (gamma) =>
          costOf(
            amplifier,
            file(() => gamma),
          ).te[0];
        const te = teOn(polar(size, angle));
        const anyPhase = costOf(amplifier, { magnitude: size });
        expect(teOn(polar(...gammaOpt)) / tmin).toBeCloseTo(1, 6);
        expect(te).toBeGreaterThanOrEqual(tmin * (1 - 1e-9));
        expect(te).toBeGreaterThanOrEqual(anyPhase.best.te[0] * (1 - 1e-9));
        expect(te).toBeLessThanOrEqual(anyPhase.te[0] * (1 + 1e-9));
      }),
    );
  });

  it("is as worked by hand on an impedance, with its penalties", () => {
    // 30 + j40 Ω has Γ = j/2, so Tns = 5 + 3/4 + 2.
    const { tns, te, summary } = costOf(result(), { impedance: complex(30, 40) });
    expect(tns[2]).toBeCloseTo(7.75, 12);
    expect(te[2]).toBeCloseTo(7.75 / 0.75, 12);
    expect(summary.meanTa).toBe(5);
    expect(summary.meanTmin).toBeCloseTo(1 + Math.sqrt(12), 12);
  });

  it("has the uncertainty that the covariance gives, and a bound without it", () => {
    const source = { impedance: complex(30, 40) };
    // Tns moves by 0.1 + 0.4/4 − 0.15.
    const covariance = covarianceOf([0.1, 0.4, 0.3, 0.15]);
    expect(costOf(result({ covariance }), source).uTe[0]).toBeCloseTo(0.05 / 0.75, 12);
    const uncertainties = { ta: flat(0.1), tb: flat(0.4), tc: flat(0.15), phiC: flat(0.15) };
    expect(costOf(result({ uncertainties }), source).uTe[0]).toBeCloseTo(0.35 / 0.75, 12);
    expect(costOf(result(), source).uTe[0]).toBeNaN();
  });

  it("gives way to Tns where the source is active or a pure reactance", () => {
    const { te, tns, flags, summary, active } = costOf(
      result(),
      file((index) => complex(0, 0.8 + index / 10)),
    );
    expect(flags).toEqual(["", "", "active", "active", "active"]);
    expect([te[3], summary.points, active.points]).toEqual([Number.NaN, 2, 3]);
    expect(tns[3]).toBeCloseTo(5 + 3 * 1.21 + 4.4, 12);
    expect(costOf(result(), { impedance: complex(0, 37) }).flags[0]).toBe("active");
  });

  it("keeps a flagged frequency flagged, and out of the summary", () => {
    const amplifier = result({ flags: ["", "misfit", "", "", ""] }, (index) => ({
      ...WAVES,
      ta: index === 1 ? 500 : 5,
    }));
    const { flags, summary } = costOf(amplifier, { magnitude: 0 });
    expect([flags[1], summary.mean, summary.worst]).toEqual(["misfit", 5, 5]);
  });
});

describe("the frequencies", () => {
  const matched = (...frequencies) => file(() => complex(0), ghz(...frequencies));
  const rising = (changes) => result(changes, (index) => ({ ...WAVES, ta: 4 + index }));

  it("are the result's inside the source's band, and have no data in its gaps", () => {
    const { frequencies, flags } = costOf(result(), matched(4.9, 5, 5.1, 6.9, 7, 7.1));
    expect([frequencies, flags]).toEqual([ghz(5, 6, 7), ["", "no-data", ""]]);
  });

  it("are the source's where it lies between two of the result's, whose flags it takes", () => {
    expect(costOf(rising(), matched(5.25, 5.5)).te).toEqual(Float64Array.of(5.25, 5.5));
    const flags = ["", "", "edge", "", ""];
    expect(() => runMismatch(rising({ flags }), matched(5.25, 5.5))).toThrow(/is flagged \(edge\)/);
  });

  it("are said to stand alone where the waves cannot be interpolated between them", () => {
    const fine = Float64Array.from({ length: 81 }, (_, index) => 4e9 + index * 5e7);
    const turning = result({}, (index) => ({ ...WAVES, correlation: polar(2, 2 * index) }));
    const { warnings } = runMismatch(
      turning,
      file(() => complex(0.95), fine),
    );
    // 0.001·2·0.95/(1 − 0.95²) is 1.9 %.
    expect(warnings.join()).toMatch(/moves Te by 1\.9 %.*those of 5 frequencies alone/);
  });

  it("do not hide a peak of the source between them", () => {
    const fine = Float64Array.from({ length: 81 }, (_, index) => 4e9 + index * 5e7);
    const source = file((index) => complex(0, 0.5 * Math.sin((Math.PI * index) / 20) ** 2), fine);
    expect(runMismatch(result(), source).warnings.join()).toMatch(
      /Te rises to about 10\.3 K, at 4\.5 GHz/,
    );
  });
});

describe("the gain and the stability", () => {
  const s = { s11: polar(0.5, 1), s21: polar(10, 2), s12: polar(0.04, -0.7), s22: polar(0.5, 0.4) };
  const amplifier = result({ sParameters: twoPort(s) });

  it("are |S21|²/(1 − |S11|²) on a conjugate match, which is the best phase", () => {
    const wanted = 10 * Math.log10(100 / 0.75);
    expect(
      costOf(
        amplifier,
        file(() => polar(0.5, -1)),
      ).gainDb.min[0],
    ).toBeCloseTo(wanted, 10);
    expect(costOf(amplifier, { magnitude: 0.5 }).gainDb.max[0]).toBeCloseTo(wanted, 10);
  });

  it("warn of a magnitude just where a scan of its phase finds |Γout| above 1", () => {
    const outcomes = Array.from({ length: 19 }, (_, step) => {
      const magnitude = 0.5 + step / 40;
      const scan = Array.from({ length: 720 }, (_, half) =>
        abs(outputReflection(s, polar(magnitude, (half * Math.PI) / 360))),
      );
      const isUnstable = Math.max(...scan) > 1;
      expect(/\|Γout\|/.test(runMismatch(amplifier, { magnitude }).warnings.join())).toBe(
        isUnstable,
      );
      return isUnstable;
    });
    expect(new Set(outcomes).size).toBe(2);
  });

  it("warn of an active source from S11 alone", () => {
    const { warnings } = runMismatch(result({ s11: twoPort(s).s11 }), { impedance: complex(-25) });
    expect(warnings.join()).toMatch(/may oscillate within 4 GHz to 8 GHz, where \|Γ·S11\|/);
  });
});

describe("an isolator", () => {
  const isolator = { lossDb: 0.3, temperature: 4 };

  it("gives the Te of a circuit that has one", () => {
    const { amplifier, temperature } = referenceScenario();
    const none = complex(0);
    const network = twoPort({ s11: none, s21: complex(10 ** (-0.3 / 20)), s12: none, s22: none });
    const circuit = [{ touchstone: { network, temperature: 4 } }, ...amplifier.circuit];
    const [bare, behind] = [amplifier, { ...amplifier, circuit }].map((design) =>
      modelAmplifier(design, GRID, temperature, "callen-welton"),
    );
    const source = { impedance: complex(20, 35) };
    const { isolated } = costOf(bare, source, { isolator });
    for (const [index, te] of costOf(behind, source).te.entries())
      expect(isolated.te[index]).toBeCloseTo(te, 8);
  });

  it("breaks even at the |Γ| that it names, at both ends", () => {
    const warm = { isolator: { lossDb: 0.1, temperature: 12 } };
    const { paysBetween } = costOf(result(), { magnitude: 0.1 }, warm).summary.isolated;
    for (const magnitude of paysBetween) {
      const { summary } = costOf(result(), { magnitude }, warm);
      expect(summary.isolated.mean).toBeCloseTo(summary.mean, 10);
    }
    const hot = { isolator: { lossDb: 1, temperature: 290 } };
    expect(costOf(result(), { magnitude: 0.1 }, hot).summary.isolated.paysBetween).toBeUndefined();
  });
});

describe("a comparison", () => {
  it("names a result only where it is lower by over 2u, on the coarser grid", () => {
    const fine = Float64Array.from({ length: 14 }, (_, index) => 3.9e9 + index * 4e8);
    const a = result({ name: "a", covariance: covarianceOf([0.3, 0, 0, 0]) });
    const b = result(
      {
        name: "b",
        covariance: COVARIANCE_PAIRS.map((_, entry) => fine.map(() => (entry ? 0 : 0.16))),
      },
      (index) => ({ ...WAVES, ta: 5 + 0.8 * (fine[index] / 1e9 - 6) }),
      fine,
    );
    const { lowest, differences, wins } = runMismatch([a, b], { magnitude: 0 }).comparison;
    expect(lowest).toEqual(["b", "", "", "", "a"]);
    expect(differences[0].values[4]).toBeCloseTo(1.6, 10);
    expect(differences[0].uncertainties[4]).toBeCloseTo(0.5, 10);
    expect(wins[0]).toEqual({ name: "a", fraction: 0.2, bands: [[8e9, 8e9]] });
  });
});

it.each([
  [
    /bands do not overlap: the amplifier covers 4 GHz/,
    result(),
    file(() => complex(0), ghz(9, 10)),
  ],
  [
    /results' bands do not overlap/,
    [result(), result({}, () => WAVES, ghz(9, 10))],
    { magnitude: 0.1 },
  ],
  [/only Ta/, result({}, () => ({ ...WAVES, tb: Number.NaN })), { magnitude: 0.1 }],
  [/unknown offset/, { frequencies: GRID, rogersBowman: {} }, { magnitude: 0.1 }],
  [/no noise block/, twoPort({ s11: complex(0) }), { magnitude: 0.1 }],
  [/must be 0 or more/, result(), { magnitude: -0.1 }],
  [/no finite reflection/, result(), { impedance: complex(-50) }],
])("refuses with %s", (message, results, source) => {
  expect(() => runMismatch(results, source)).toThrow(message);
});
