import { expect, test } from "vitest";
import { InputError } from "../../../src/errors.js";
import {
  parseShardNumber,
  parseSweep,
  parseTarget,
} from "../../../src/formats/budget/parse-flags.js";

test.each([
  ["k=40 mm..200 mm:3", ["40 mm", "120 mm", "200 mm"]],
  ["k=40..200mm:2", ["40 mm", "200 mm"]],
  ["k=-0.1 dB..0.2 dB:4", ["-0.1 dB", "0 dB", "0.1 dB", "0.2 dB"]],
  ["k=0..1:4", ["0", "0.3333", "0.6667", "1"]],
  ["k=0, 0.05 dB,0.1 dB", ["0 dB", "0.05 dB", "0.1 dB"]],
  ["k=500 us,2 ms", ["500 us", "2 ms"]],
  ["k=short,open", ["short", "open"]],
  ["k=../a.s2p,../b.s2p", ["../a.s2p", "../b.s2p"]],
  ["k={normal: [0 K, 1 K]},null", ["{normal: [0 K, 1 K]}", "null"]],
])("--sweep %s", (written, values) => {
  expect(parseSweep([written])[0].values).toEqual(values);
});

test.each([
  [["k"]],
  [["k="]],
  [["k=1 mm..2 m"]],
  [["k=1...2"]],
  [["k=1..1"]],
  [["k=1..2:1"]],
  [["k=1..2:0.5"]],
  [["k=1,2", "k=3,4"]],
  [["a=1", "b=1", "c=1"]],
  [["a=1..2:100", "b=1..2:100"]],
])("--sweep %j is refused", (written) => {
  expect(() => parseSweep(written)).toThrow(InputError);
});

test("--allow takes per cent, or the quantity's own unit", () => {
  expect(parseTarget("Tb=5 %")).toEqual({ quantity: "tb", limit: 5 });
  expect(parseTarget("phi_c=90deg")).toEqual({ quantity: "phiC", limit: Math.PI / 2 });
  expect(parseTarget("tmin=100 mK")).toEqual({ quantity: "tmin", limit: 0.1, absolute: true });
  expect(parseTarget("Γopt=0.02")).toEqual({ quantity: "gammaOpt", limit: 0.02, absolute: true });
  expect(parseTarget("gamma_opt=5%")).toEqual({ quantity: "gammaOpt", limit: 5 });
  for (const written of ["tb=5", "tb=0%", "rn=0.1 K", "gamma_opt=5", "phi_c=5%", "td=5%", "tb"]) {
    expect(() => parseTarget(written), written).toThrow(InputError);
  }
});

test("--shard counts from 1", () => {
  expect(parseShardNumber("2/8")).toEqual({ index: 2, count: 8 });
  for (const written of ["0/8", "9/8", "2", "1.5/2"]) {
    expect(() => parseShardNumber(written), written).toThrow(InputError);
  }
});
