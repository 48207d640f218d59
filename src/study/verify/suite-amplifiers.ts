import type { AmplifierDesign, Part } from "../../model/types.js";
import type { Scenario } from "../../virtual-instruments/types.js";

/** An amplifier, where it works, and a name for both. */
export type SuiteAmplifier = Pick<Scenario, "name" | "sweep" | "temperature" | "amplifier">;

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
export const SUITE_AMPLIFIERS: readonly SuiteAmplifier[] = [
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
