import alea from "seedrandom/lib/alea.js";
import { describe, expect, it } from "vitest";
import { createRandom } from "../../src/numeric/random.js";
import { expectNear } from "../support/close.js";

describe("a random stream", () => {
  it("gives the very numbers of seedrandom's alea", () => {
    const [ours, theirs] = [createRandom(7, 3, "jitter").uniform, alea("7/3/jitter")];
    const take = (next) => Array.from({ length: 10_000 }, () => next());
    expect(take(ours)).toEqual(take(theirs));
  });

  it("has the normal distribution's tails, on both sides", () => {
    const values = new Float64Array(4_000_000);
    const errors = { gain: 1, offset: 0, sd: 1, sdPerUnit: 0 };
    createRandom(1).fillReadings(values, new Float64Array(values.length), errors);
    // The last is past the start of the ziggurat's tail.
    const tails = [
      [0, 0.5],
      [0.1, 0.460172],
      [1, 0.158655],
      [2, 0.0227501],
      [3, 1.3499e-3],
      [4.1, 2.0658e-5],
    ];
    for (const [limit, share] of tails) {
      const wanted = share * values.length;
      let [above, below] = [0, 0];
      for (const value of values) {
        if (value > limit) above++;
        if (value < -limit) below++;
      }
      for (const count of [above, below])
        expectNear(count, wanted, 4 * Math.sqrt(wanted * (1 - share)));
    }
  });

  it("is unrelated to that of the next trial, from its first draw", () => {
    const first = Array.from({ length: 20_001 }, (_, trial) =>
      createRandom(1, trial, "x").normal(),
    );
    const mean = (term) =>
      first.slice(1).reduce((sum, x, index) => sum + term(x, first[index]), 0) / 20_000;
    expectNear(
      mean((x) => x * x),
      1,
      0.04,
    );
    expectNear(
      mean((x, before) => x * before),
      0,
      0.03,
    );
  });
});
