/** fast-check arbitraries, for properties of your own. */
export { amplifierArbitrary, transistorArbitrary } from "./amplifier-arbitrary.js";
export { generatedCases } from "./generated-cases.js";
export {
  type BenchConstraints,
  benchArbitrary,
  type LineConstraints,
  lineArbitrary,
  type ScenarioConstraints,
  scenarioArbitrary,
  sweepArbitrary,
} from "./scenario-arbitrary.js";
