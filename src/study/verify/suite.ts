/** The built-in cases: four amplifiers, on benches with each error alone and with all. */
import type { AmplifierDesign, Part } from "../../model/types.js";
import { centre } from "../../numeric/distribution.js";
import { SPEED_OF_LIGHT } from "../../rf/constants.js";
import type { BenchSettings, Line, Scenario, Sweep } from "../../virtual-instruments/scenario.js";
import type { ExtractorKind, VerifyCase } from "./types.js";

/** An amplifier, where it works, and a name for both. */
type SuiteAmplifier = Pick<Scenario, "name" | "sweep" | "temperature" | "amplifier">;

/** Reactances are those of an amplifier that stops at 20 GHz, and are scaled to its band. */
interface Recipe {
  readonly stages: number;
  readonly td: number;
  readonly input: { readonly z0: number; readonly delay: number };
  readonly gateInductance: number;
  readonly sourceInductance: number;
}

function design(stop: number, recipe: Recipe): AmplifierDesign {
  const { stages, td, input, gateInductance, sourceInductance } = recipe;
  const scale = 20e9 / stop;
  const stage = (gate: number, source: number): Part[] => [
    { series: { r: 2, l: gate * scale } },
    { transistor: { model: "fet", sourceInductance: source * scale } },
    { shunt: { r: 40, l: 250e-12 * scale } },
  ];
  const capacitances = { cgs: 120e-15 * scale, cgd: 25e-15 * scale, cds: 35e-15 * scale };
  return {
    transistors: { fet: { gm: 0.15, ...capacitances, rgs: 2, rds: 80, rg: 0.5, rs: 0.5, td } },
    circuit: [
      { line: { z0: input.z0, delay: input.delay * scale } },
      { shunt: { r: 200, l: 1e-9 * scale } },
      ...stage(gateInductance, sourceInductance),
      ...Array.from({ length: stages - 1 }, () => stage(200e-12, 15e-12)).flat(),
    ],
  };
}

function inBand(
  name: string,
  band: readonly number[],
  temperature: number,
  recipe: Recipe,
): SuiteAmplifier {
  const [start, stop, points] = band;
  return { name, sweep: { start, stop, points }, temperature, amplifier: design(stop, recipe) };
}

/** Each is unconditionally stable, and mismatched enough for |1 − Γ·S11|² to matter. */
const SUITE_AMPLIFIERS: readonly SuiteAmplifier[] = [
  inBand("4-20ghz", [4e9, 20e9, 1601], 7, {
    stages: 3,
    td: 400,
    input: { z0: 60, delay: 12e-12 },
    gateInductance: 300e-12,
    sourceInductance: 90e-12,
  }),
  inBand("1-2ghz", [1e9, 2e9, 1201], 15, {
    stages: 2,
    td: 250,
    input: { z0: 45, delay: 25e-12 },
    gateInductance: 450e-12,
    sourceInductance: 60e-12,
  }),
  inBand("26-40ghz", [26e9, 40e9, 1001], 20, {
    stages: 3,
    td: 900,
    input: { z0: 70, delay: 5e-12 },
    gateInductance: 150e-12,
    sourceInductance: 110e-12,
  }),
  inBand("50-200mhz", [50e6, 200e6, 1401], 295, {
    stages: 2,
    td: 2500,
    input: { z0: 50, delay: 18e-12 },
    gateInductance: 250e-12,
    sourceInductance: 75e-12,
  }),
];

/** So many that even a plain method, such as one that joins the peaks, has little error of its own. */
const CYCLES = 36;
const VELOCITY_FACTOR = 0.77;

interface Errors {
  readonly bench?: BenchSettings;
  /** The line's round trip at the top of the band, in dB. */
  readonly lossDb?: number;
}

/** Each of about the size that the paper reports, or that a careful lab has. */
function errorsIn({ start, stop }: Sweep): Record<string, Errors> {
  // Well away from the line's own delay, at which one line cannot tell the two ripples apart.
  const mismatch = { reflection: 0.18, delay: (2.8 * CYCLES) / (stop - start) };
  const alone = {
    "line-loss": { lossDb: 0.25 },
    "gain-drift": { bench: { gainDrift: 0.15 } },
    "receiver-mismatch": { bench: { receiver: mismatch } },
    jitter: { bench: { receiver: { jitter: 0.003 } } },
    "trace-noise": { bench: { vna: { traceNoise: 0.002 } } },
    calibration: { bench: { vna: { standards: { loadReflection: 0.005 } } } },
    connectors: { bench: { connectorRepeatability: 0.003 } },
    "load-sensor": { bench: { controller: { sensorError: 0.05 } } },
  };
  const bench = {
    ...alone["gain-drift"].bench,
    ...alone.connectors.bench,
    ...alone["load-sensor"].bench,
    receiver: { ...mismatch, ...alone.jitter.bench.receiver },
    vna: { ...alone["trace-noise"].bench.vna, ...alone.calibration.bench.vna },
  };
  return { ideal: {}, ...alone, "all-errors": { ...alone["line-loss"], bench } };
}

function casesOf(amplifier: SuiteAmplifier, seed: number, only?: readonly string[]): VerifyCase[] {
  const { sweep, temperature } = amplifier;
  const length = (CYCLES * VELOCITY_FACTOR * SPEED_OF_LIGHT) / (2 * (sweep.stop - sweep.start));
  const line = { name: "line-1", length, velocityFactor: VELOCITY_FACTOR, lossAt: sweep.stop };
  const cold = temperature > 77 ? 77 : temperature + 3;
  const load = { cold, hot: 4 * cold };
  return Object.entries(errorsIn(sweep))
    .filter(([errors]) => only?.includes(errors) ?? true)
    .map(([errors, { bench, lossDb = 0 }]) => {
      const name = `${amplifier.name}-${errors}`;
      const lines = [{ ...line, loss: lossDb / (2 * length) }];
      return { name, scenario: { ...amplifier, name, seed, lines, bench: { ...bench, load } } };
    });
}

/** One amplifier with each error alone, and every amplifier with none and with all. */
export function builtInSuite(kind: ExtractorKind = {}, seed = 1): VerifyCase[] {
  const [first, ...others] = SUITE_AMPLIFIERS;
  const cases = [
    ...casesOf(first, seed),
    ...others.flatMap((amplifier) =>
      casesOf(amplifier, seed, ["ideal", "line-loss", "all-errors"]),
    ),
  ];
  return withLinesFor(cases, kind);
}

/**
 * Adds two lines like the first, one half a turn from it and one a quarter turn at the band's
 * middle. Each then serves a one-line method, and the three together have no singular frequency.
 */
function withThreeLines(scenario: Scenario): Scenario {
  const [first] = scenario.lines;
  const { start, stop } = scenario.sweep;
  const speed = centre(first.velocityFactor ?? 1) * SPEED_OF_LIGHT;
  const eighthWave = speed / (4 * (start + stop));
  const lines: Line[] = [
    first,
    { ...first, name: "line-2", termination: first.termination === "open" ? "short" : "open" },
    { ...first, name: "line-3", length: centre(first.length) + eighthWave },
  ];
  return { ...scenario, lines };
}

/** Gives cases of one line the lines that an extractor needs. A fit gets one and three by turns. */
export function withLinesFor(
  cases: readonly VerifyCase[],
  { method }: ExtractorKind,
): VerifyCase[] {
  return cases.map(({ name, scenario }, index) => {
    const single = method === "envelope" || (method === "fit" && index % 2 === 0);
    return { name, scenario: single ? scenario : withThreeLines(scenario) };
  });
}
