/** fast-check arbitraries, for properties of your own. */
export { amplifierArbitrary, transistorArbitrary } from "./amplifier-arbitrary.js";
export { type BenchConstraints, benchArbitrary } from "./bench-arbitrary.js";
export { generatedCases } from "./generated-cases.js";
export { type LineConstraints, lineArbitrary } from "./line-arbitrary.js";
export { type ScenarioConstraints, scenarioArbitrary } from "./scenario-arbitrary.js";
export { sweepArbitrary } from "./sweep-arbitrary.js";
