import { expect, it } from "vitest";
import { abs2, add, ONE, polar, sub } from "../../src/numeric/complex.js";
import { noiseCircle } from "../../src/report/smith-chart.js";
import { wavesFromParameters } from "../../src/rf/noise-parameters.js";

it("draws noise circles on which the textbook's formula gives their temperature", () => {
  const [tmin, rn, gammaOpt] = [2.3, 0.4, polar(0.48, 1.5)];
  const { centre, radius } = noiseCircle(wavesFromParameters({ tmin, rn, gammaOpt }), 7);
  for (const angle of [0, 1, 2.5, 4]) {
    const source = add(centre, polar(radius, angle));
    const excess = abs2(sub(source, gammaOpt)) / (1 - abs2(source)) / abs2(add(ONE, gammaOpt));
    expect(tmin + ((4 * 290 * rn) / 50) * excess).toBeCloseTo(7, 10);
  }
});
