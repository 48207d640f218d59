import fc, { type Arbitrary } from "fast-check";

const STEPS = 1000;

/** Evenly spread between two values. `fc.double` would crowd its draws near zero. */
export function between(low: number, high: number): Arbitrary<number> {
  return fc.integer({ min: 0, max: STEPS }).map((step) => low + ((high - low) * step) / STEPS);
}

/** Evenly spread in the logarithm, between two positive values. */
export function logBetween(low: number, high: number): Arbitrary<number> {
  return between(0, 1).map((fraction) => low * (high / low) ** fraction);
}

/** A plain object with all of these keys. */
export function plainRecord<T>(shape: { [K in keyof T]: Arbitrary<T[K]> }): Arbitrary<T> {
  return fc.record(shape, { noNullPrototype: true }) as Arbitrary<T>;
}
