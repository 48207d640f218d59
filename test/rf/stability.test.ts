import fc from "fast-check";
import { expect, it } from "vitest";
import { abs, complex, polar } from "../../src/numeric/complex.js";
import { inputReflection, stability } from "../../src/rf/stability.js";
import { between, plainRecord } from "../../src/testing/between.js";
import { expectNear } from "../support/close.js";

it("gives a matched pad K = (1 + g²)/2g and μ = 1/g, for a power gain g", () => {
  const { k, mu } = stability({
    s11: complex(0),
    s21: complex(0.5),
    s12: complex(0.5),
    s22: complex(0),
  });
  expectNear(k, 2.125, 1e-12);
  expectNear(mu, 4, 1e-12);
});

it("has μ > 1 exactly where no lossless load makes |Γin| reach 1", () => {
  const upTo = (most) =>
    fc.tuple(between(0, most), between(-3, 3)).map(([size, angle]) => polar(size, angle));
  fc.assert(
    fc.property(
      plainRecord({ s11: upTo(0.9), s21: upTo(10), s12: upTo(0.1), s22: upTo(0.9) }),
      (s) => {
        const sizes = Array.from({ length: 720 }, (_, step) =>
          abs(inputReflection(s, polar(1, (step * Math.PI) / 360))),
        );
        const worst = Math.max(...sizes);
        fc.pre(Math.abs(worst - 1) > 0.01);
        expect(stability(s).mu > 1).toBe(worst < 1);
      },
    ),
  );
});
