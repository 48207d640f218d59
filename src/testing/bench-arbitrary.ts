import type { Arbitrary } from "fast-check";
import type { BenchSettings, Sweep } from "../virtual-instruments/types.js";
import { between, plainRecord } from "./between.js";

/** The largest size of each error. Zero switches it off. */
export interface BenchConstraints {
  /** In dB, either way. By default 0.15. */
  readonly maxGainDriftDb?: number;
  /** |ΓL|. By default 0.18, which is −15 dB. */
  readonly maxReceiverReflection?: number;
  /** By default 0.005. */
  readonly maxJitter?: number;
  /** By default 0.002. */
  readonly maxTraceNoise?: number;
}

/** Benches with errors up to the size of the paper's, for an amplifier at this temperature. */
export function benchArbitrary(
  { start, stop }: Pick<Sweep, "start" | "stop">,
  temperature: number,
  constraints: BenchConstraints = {},
): Arbitrary<BenchSettings> {
  const {
    maxGainDriftDb = 0.15,
    maxReceiverReflection = 0.18,
    maxJitter = 0.005,
    maxTraceNoise = 0.002,
  } = constraints;
  const cold = temperature + 3;
  return plainRecord({
    gainDrift: between(-maxGainDriftDb, maxGainDriftDb),
    load: between(3, 5).map((ratio) => ({ cold, hot: ratio * cold })),
    receiver: plainRecord({
      reflection: between(0, maxReceiverReflection),
      delay: between(8 / (stop - start), 100 / (stop - start)),
      jitter: between(0, maxJitter),
    }),
    vna: plainRecord({ traceNoise: between(0, maxTraceNoise) }),
  });
}
