import fc, { type Arbitrary } from "fast-check";
import { SPEED_OF_LIGHT } from "../rf/constants.js";
import type { BenchSettings, Line, Scenario, Sweep } from "../virtual-instruments/scenario.js";
import { amplifierArbitrary } from "./amplifier-arbitrary.js";
import { between, logBetween, plainRecord } from "./between.js";

/** Bands of one to two and a half octaves that stop between 100 MHz and 50 GHz. */
export function sweepArbitrary(points = 801): Arbitrary<Sweep> {
  return fc.tuple(logBetween(100e6, 50e9), between(2, 5.5)).map(([top, ratio]) => {
    const stop = Number(top.toPrecision(3));
    return { start: Number((stop / ratio).toPrecision(3)), stop, points };
  });
}

export interface LineConstraints {
  readonly name?: string;
  /** The least and the most turns of its phase across the band. By default 8 to 20. */
  readonly cycles?: readonly [number, number];
  /** The most round-trip loss at the top of the band, in dB. By default 0.6. */
  readonly maxLossDb?: number;
}

/** Shorted and open lines that suit a band. */
export function lineArbitrary(
  { start, stop }: Pick<Sweep, "start" | "stop">,
  constraints: LineConstraints = {},
): Arbitrary<Line> {
  const { name = "line", cycles = [8, 20], maxLossDb = 0.6 } = constraints;
  return fc
    .tuple(
      between(...cycles),
      between(0.66, 0.85),
      between(0, maxLossDb),
      fc.constantFrom("short", "open"),
    )
    .map(([turns, velocityFactor, lossDb, termination]) => {
      const length = (turns * velocityFactor * SPEED_OF_LIGHT) / (2 * (stop - start));
      const loss = length > 0 ? lossDb / (2 * length) : 0;
      return { name, length, velocityFactor, loss, lossAt: stop, termination };
    });
}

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

export interface ScenarioConstraints {
  /** By default 801. */
  readonly points?: number;
  /** One entry for each line. By default there is one line. */
  readonly lines?: readonly LineConstraints[];
  readonly bench?: BenchConstraints | "ideal";
}

/** Whole scenarios: a band, a temperature from 4 to 300 K, an amplifier, its lines and a bench. */
export function scenarioArbitrary({
  points,
  lines = [{}],
  bench,
}: ScenarioConstraints = {}): Arbitrary<Scenario> {
  return fc.tuple(sweepArbitrary(points), logBetween(4, 300)).chain(([sweep, temperature]) =>
    plainRecord<Scenario>({
      name: fc.constant("Generated scenario"),
      seed: fc.nat(),
      sweep: fc.constant(sweep),
      temperature: fc.constant(temperature),
      amplifier: amplifierArbitrary(sweep),
      lines: fc.tuple(
        ...lines.map((line, index) => lineArbitrary(sweep, { name: `line-${index + 1}`, ...line })),
      ),
      bench: bench === "ideal" ? fc.constant({}) : benchArbitrary(sweep, temperature, bench),
    }),
  );
}
