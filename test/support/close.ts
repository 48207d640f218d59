import { expect } from "vitest";

/** Holds a real or complex number to within `tolerance` of another, in absolute terms. */
export function expectNear(found, wanted, tolerance) {
  const [a, b] = [found, wanted].map((value) =>
    typeof value === "number" ? { re: value, im: 0 } : value,
  );
  const miss = Math.hypot(a.re - b.re, a.im - b.im);
  expect(miss, `${JSON.stringify(found)} should be ${JSON.stringify(wanted)}`).toBeLessThanOrEqual(
    tolerance,
  );
}

/** Holds noise waves to within a share of their own size. */
export function expectSameWaves(found, wanted, share) {
  const tolerance = share * (wanted.ta + wanted.tb);
  expectNear(found.ta, wanted.ta, tolerance);
  expectNear(found.tb, wanted.tb, tolerance);
  expectNear(found.correlation, wanted.correlation, tolerance);
}
