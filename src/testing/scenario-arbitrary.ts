import fc, { type Arbitrary } from "fast-check";
import { modelAmplifier } from "../model/model-amplifier.js";
import type { AmplifierDesign, Part, TransistorModel } from "../model/types.js";
import { abs } from "../numeric/complex.js";
import { linspace } from "../numeric/linspace.js";
import { SPEED_OF_LIGHT } from "../rf/constants.js";
import { sMatrixAt } from "../rf/network.js";
import { stability } from "../rf/stability.js";
import type { BenchSettings, Line, Scenario, Sweep } from "../virtual-instruments/scenario.js";
import { between, logBetween, plainRecord } from "./between.js";

type Band = Pick<Sweep, "start" | "stop">;

/** The ranges below are those of InP amplifiers that stop here. Reactances are scaled to other bands. */
const DESIGN_STOP = 20e9;

const MIN_MU = 1.05;
const MIN_GAIN = 10 ** (15 / 20);
const MAX_S11 = 0.8;

const scaled = (low: number, high: number, { stop }: Band): Arbitrary<number> =>
  between((low * DESIGN_STOP) / stop, (high * DESIGN_STOP) / stop);

/** Pospieszalski transistors that have gain up to the top of the band. */
export function transistorArbitrary(band: Band): Arbitrary<TransistorModel> {
  return plainRecord({
    gm: between(0.09, 0.2),
    tau: scaled(0, 300e-15, band),
    cgs: scaled(90e-15, 160e-15, band),
    cgd: scaled(15e-15, 40e-15, band),
    cds: scaled(20e-15, 50e-15, band),
    rgs: between(1, 4),
    rds: between(50, 150),
    rg: between(0.2, 1),
    rs: between(0.2, 1),
    rd: between(0.2, 1),
    td: between(150, 1500),
  });
}

function stageArbitrary(band: Band, sourceInductance: Arbitrary<number>): Arbitrary<Part[]> {
  return fc.tuple(
    plainRecord({ series: plainRecord({ r: between(0.5, 6), l: scaled(100e-12, 500e-12, band) }) }),
    plainRecord({ transistor: plainRecord({ model: fc.constant("fet"), sourceInductance }) }),
    plainRecord({ shunt: plainRecord({ r: between(25, 80), l: scaled(0, 600e-12, band) }) }),
  );
}

function isMeasurable(design: AmplifierDesign, { start, stop }: Band): boolean {
  const amplifier = modelAmplifier(design, linspace(start, stop, 25), 0);
  return amplifier.frequencies.every((_, index) => {
    const s = sMatrixAt(amplifier, index);
    return stability(s).mu > MIN_MU && abs(s.s21) > MIN_GAIN && abs(s.s11) < MAX_S11;
  });
}

/**
 * Amplifiers of two or three stages that the method suits: across the band they are
 * unconditionally stable, with over 15 dB of gain and |S11| under 0.8.
 */
export function amplifierArbitrary(band: Band): Arbitrary<AmplifierDesign> {
  const input: Arbitrary<Part[]> = fc.tuple(
    plainRecord({ line: plainRecord({ z0: between(40, 75), delay: scaled(0, 30e-12, band) }) }),
    plainRecord({ shunt: plainRecord({ r: between(100, 600), l: scaled(0, 5e-9, band) }) }),
  );
  const first = stageArbitrary(band, scaled(30e-12, 120e-12, band));
  const later = fc.array(stageArbitrary(band, scaled(0, 25e-12, band)), {
    minLength: 1,
    maxLength: 2,
  });
  return fc
    .tuple(transistorArbitrary(band), input, first, later)
    .map(([fet, ...parts]) => ({ transistors: { fet }, circuit: parts.flat(2) }))
    .filter((design) => isMeasurable(design, band));
}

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
