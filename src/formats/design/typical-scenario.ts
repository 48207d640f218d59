import type { Band } from "../../extract/types.js";
import { polar } from "../../numeric/complex.js";
import { type ComplexArray, complexArrayOf } from "../../numeric/complex-array.js";
import { amplitudeFromDb } from "../../numeric/decibel.js";
import { formatSi } from "../../numeric/format-si.js";
import { linspace } from "../../numeric/linspace.js";
import type { TwoPort } from "../../rf/network.js";
import { noiseBlockFromWaves } from "../../rf/noise-block.js";
import { noiseWaveArraysOf } from "../../rf/noise-waves.js";
import type { Scenario } from "../../virtual-instruments/scenario.js";
import type { OutputFiles } from "../files.js";
import { formatNumber } from "../number-text.js";
import { parseScenario, type ScenarioOptions } from "../scenario/parse-scenario.js";
import { formatTouchstone } from "../touchstone/format-touchstone.js";

const AMPLIFIER_FILE = "assumed-amplifier.s2p";
const SCENARIO_FILE = "assumed-scenario.yaml";
const POINTS = 1601;
const WIDEST_BANDWIDTH = 4e6;

/** Good cryogenic amplifiers have a few times the quantum limit of 0.048 K/GHz, above a floor. */
const typicalTa = ({ stop }: Band): number => 1.5 + 1e-10 * stop;

/** Its detail scales with the top of the band, and at 20 GHz is about that of a three-stage LNA. */
function typicalAmplifier(band: Band): TwoPort {
  const frequencies = linspace(band.start, band.stop, 401);
  const phase = (index: number, turns: number): number =>
    (-2 * Math.PI * turns * frequencies[index]) / band.stop;
  const turning = (db: number, turns: number): ComplexArray =>
    complexArrayOf(frequencies.length, (index) => polar(amplitudeFromDb(db), phase(index, turns)));
  const ta = typicalTa(band);
  const waves = noiseWaveArraysOf(frequencies.length, (index) => ({
    ta: ta * (1 + 0.07 * Math.cos(phase(index, 2))),
    tb: ta * (0.8 + 0.1 * Math.sin(phase(index, 2.5))),
    correlation: polar(ta * (0.2 + 0.1 * Math.cos(phase(index, 1.7))), phase(index, 2.5)),
  }));
  const [s11, s21, s12, s22] = [
    turning(-12, 2.5),
    turning(32, 4),
    turning(-55, 3),
    turning(-15, 1),
  ];
  return { frequencies, s11, s21, s12, s22, noise: noiseBlockFromWaves(frequencies, waves) };
}

export interface TypicalScenario {
  readonly scenario: Scenario;
  /** Sentences on what was assumed. */
  readonly notes: readonly string[];
  /** The scenario and its amplifier, for the other commands. Overrides are not in them. */
  readonly files: OutputFiles;
}

/** A typical cryogenic amplifier and bench for a band, with no lines. */
export function typicalScenario(
  band: Band,
  options: Pick<ScenarioOptions, "overrides" | "warn"> = {},
): TypicalScenario {
  const step = (band.stop - band.start) / (POINTS - 1);
  const bandwidth = formatSi(Math.min(Math.max(step, 1), WIDEST_BANDWIDTH), "Hz", 2);
  const text = `version: 1
name: A typical amplifier from ${formatSi(band.start, "Hz")} to ${formatSi(band.stop, "Hz")}
sweep: { start: ${formatNumber(band.start)} Hz, stop: ${formatNumber(band.stop)} Hz, points: ${POINTS} }
temperature: 7 K
amplifier:
  circuit:
    - touchstone: { file: ${AMPLIFIER_FILE} }
bench:
  gain-drift: { normal: [0 dB, 0.05 dB] }
  receiver: { jitter: 0.5 %, bandwidth: ${bandwidth} }
  vna: { trace-noise: 0.001 }
`;
  const comments = ["A typical cryogenic amplifier, made up by noisewave design"];
  const amplifier = formatTouchstone(typicalAmplifier(band), { comments });
  const bytes = new TextEncoder().encode(amplifier);
  const changed = options.overrides?.length ? ", before the changes by --set" : "";
  return {
    scenario: parseScenario(text, {
      ...options,
      file: SCENARIO_FILE,
      readFile: () => ({ name: AMPLIFIER_FILE, bytes }),
    }),
    notes: [
      `No scenario was given, so a typical amplifier is assumed: 32 dB of gain at 7 K, |S11| of -12 dB, Ta about ${typicalTa(band).toFixed(1)} K, Tb about 0.8 of Ta, and Tc 0.1 to 0.3 of it.`,
      `The bench is assumed too${changed}: ${POINTS} points, a gain drift of 0.05 dB rms, a matched receiver with 0.5 % jitter in ${bandwidth}, and a trace noise of 0.001. Both are in ${SCENARIO_FILE}.`,
    ],
    files: new Map([
      [SCENARIO_FILE, text],
      [AMPLIFIER_FILE, amplifier],
    ]),
  };
}
