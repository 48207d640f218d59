/** The library's entry. It reads and writes text, never files, so it also runs in a browser. */

export { InputError, MethodRefusal, NoisewaveError, type Warn } from "./errors.js";
export { extract } from "./extract/extract.js";
export type { Band, Estimate, ExtractOptions, Flag, Method } from "./extract/types.js";
export { decodeText } from "./formats/decode-text.js";
export type { NamedFile, OutputFiles, ReadFile } from "./formats/files.js";
export { measurementFiles } from "./formats/measurement/measurement-files.js";
export { parseMeasurement } from "./formats/measurement/parse-measurement.js";
export { parseScenario, type ScenarioOptions } from "./formats/scenario/parse-scenario.js";
export { formatEstimateTable, formatTruthTable } from "./formats/table/result-table.js";
export { formatTouchstone } from "./formats/touchstone/format-touchstone.js";
export { parseTouchstone } from "./formats/touchstone/parse-touchstone.js";
export { modelAmplifier } from "./model/model-amplifier.js";
export type { AmplifierDesign, Part, TransistorModel } from "./model/types.js";
export type { Complex } from "./numeric/complex.js";
export type { ComplexArray } from "./numeric/complex-array.js";
export type { Amplifier } from "./rf/amplifier.js";
export { type ChainNoise, chainFromWaves, wavesFromChain } from "./rf/chain-noise.js";
export type { Measurement, Source } from "./rf/measurement.js";
export { type Network, type OnePort, type SMatrix, sMatrixAt, type TwoPort } from "./rf/network.js";
export {
  type NoiseParameters,
  parametersFromWaves,
  wavesFromParameters,
} from "./rf/noise-parameters.js";
export {
  inputNoise,
  type NoiseWaveArrays,
  type NoiseWaves,
  noiseTemperature,
  noiseWavesAt,
} from "./rf/noise-waves.js";
export {
  type RogersBowmanWaves,
  rogersBowmanFromWaves,
  wavesFromRogersBowman,
} from "./rf/rogers-bowman.js";
export { type Stability, stability } from "./rf/stability.js";
export { runBudget } from "./study/budget/run-budget.js";
export type { Budget, BudgetOptions } from "./study/budget/types.js";
export { compare } from "./study/compare.js";
export { type RunOptions, runScenario } from "./study/run-scenario.js";
export type { Comparison, Run } from "./study/types.js";
export { simulate } from "./virtual-instruments/simulate.js";
export { sweepFrequencies } from "./virtual-instruments/sweep-frequencies.js";
export type {
  BenchSettings,
  Line,
  Scenario,
  Simulation,
  Sweep,
} from "./virtual-instruments/types.js";
