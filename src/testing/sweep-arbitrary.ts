import fc, { type Arbitrary } from "fast-check";
import type { Sweep } from "../virtual-instruments/types.js";
import { between, logBetween } from "./between.js";

/** Bands of one to two and a half octaves that stop between 100 MHz and 50 GHz. */
export function sweepArbitrary(points = 801): Arbitrary<Sweep> {
  return fc.tuple(logBetween(100e6, 50e9), between(2, 5.5)).map(([top, ratio]) => {
    const stop = Number(top.toPrecision(3));
    return { start: Number((stop / ratio).toPrecision(3)), stop, points };
  });
}
