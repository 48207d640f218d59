/** fast-check arbitraries, for properties of your own. */

export { generatedCases } from "./generated-cases.js";
export {
  amplifierArbitrary,
  type BenchConstraints,
  benchArbitrary,
  type LineConstraints,
  lineArbitrary,
  type ScenarioConstraints,
  scenarioArbitrary,
  sweepArbitrary,
  transistorArbitrary,
} from "./scenario-arbitrary.js";
