import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { modelAmplifier } from "../../src/model/model-amplifier.js";
import { abs2, add, complex, div, mul, ONE, polar, scale, sub } from "../../src/numeric/complex.js";
import { complexAt } from "../../src/numeric/complex-array.js";
import { chainFromWaves, wavesFromChain } from "../../src/rf/chain-noise.js";
import { parametersFromWaves, wavesFromParameters } from "../../src/rf/noise-parameters.js";
import {
  inputNoise,
  isPhysical,
  noiseTemperature,
  noiseTemperatureRange,
  noiseWavesAt,
} from "../../src/rf/noise-waves.js";
import { rogersBowmanFromWaves, wavesFromRogersBowman } from "../../src/rf/rogers-bowman.js";
import { between } from "../../src/testing/between.js";
import { amplifierArbitrary } from "../../src/testing/index.js";
import { BAND } from "../support/circuits.js";
import { expectNear, expectSameWaves } from "../support/close.js";

const operatingPoint = fc
  .tuple(amplifierArbitrary(BAND), between(BAND.start, BAND.stop), between(4, 300))
  .map(([design, hertz, kelvin]) => {
    const amplifier = modelAmplifier(design, Float64Array.of(hertz), kelvin);
    return { waves: noiseWavesAt(amplifier.waves, 0), s11: complexAt(amplifier.s11, 0) };
  });
const reflection = fc
  .tuple(between(0, 0.95), between(-Math.PI, Math.PI))
  .map(([size, angle]) => polar(size, angle));

describe("noise representations", () => {
  it("round-trip from noise waves", () => {
    fc.assert(
      fc.property(operatingPoint, ({ waves, s11 }) => {
        expect(isPhysical(waves)).toBe(true);
        expectSameWaves(wavesFromParameters(parametersFromWaves(waves)), waves, 1e-12);
        expectSameWaves(wavesFromChain(chainFromWaves(waves)), waves, 1e-12);
        expectSameWaves(
          wavesFromRogersBowman(rogersBowmanFromWaves(waves, s11), s11, waves.ta),
          waves,
          1e-12,
        );
      }),
    );
  });

  it("round-trip from noise parameters where |Γopt| < 1", () => {
    fc.assert(
      fc.property(between(0.5, 300), reflection, between(0.1, 100), (tmin, gammaOpt, rn) => {
        const back = parametersFromWaves(wavesFromParameters({ tmin, gammaOpt, rn }));
        expectNear(back.tmin / tmin, 1, 1e-7);
        expectNear(back.gammaOpt, gammaOpt, 1e-10);
        expectNear(back.rn / rn, 1, 1e-9);
      }),
    );
  });

  it("give the textbook's noise temperature for any source", () => {
    fc.assert(
      fc.property(operatingPoint, reflection, ({ waves }, source) => {
        const { tmin, gammaOpt, rn } = parametersFromWaves(waves);
        const excess =
          (4 * 290 * (rn / 50) * abs2(sub(source, gammaOpt))) /
          (abs2(add(ONE, gammaOpt)) * (1 - abs2(source)));
        expectNear(noiseTemperature(waves, source) / (tmin + excess), 1, 1e-10);
      }),
    );
  });

  it("give Rogers and Bowman's own equation for any source", () => {
    fc.assert(
      fc.property(operatingPoint, reflection, ({ waves, s11 }, source) => {
        const { tUnc, tCos, tSin } = rogersBowmanFromWaves(waves, s11);
        const loop = sub(ONE, mul(source, s11));
        const turned = scale(div(source, loop), Math.sqrt(1 - abs2(s11)));
        const theirs =
          (tUnc * abs2(turned) + tCos * turned.re + tSin * turned.im) / (1 - abs2(s11));
        expectNear(inputNoise(waves, source) / abs2(loop), waves.ta + theirs, 1e-9 * waves.ta);
      }),
    );
  });

  it("bracket the noise temperature over the source's phase", () => {
    const waves = { ta: 3, tb: 2.5, correlation: polar(1.5, 1) };
    const { best, worst } = noiseTemperatureRange(waves, 0.5);
    expectNear(best, noiseTemperature(waves, polar(0.5, Math.PI - 1)), 1e-12);
    expectNear(worst, noiseTemperature(waves, polar(0.5, -1)), 1e-12);
  });

  it("have no noise parameters where 2·Tc > Ta + Tb", () => {
    expect(parametersFromWaves({ ta: 1, tb: 1, correlation: complex(1.1) })).toBeUndefined();
  });
});
