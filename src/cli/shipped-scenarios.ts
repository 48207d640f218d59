export { shippedScenarioNames, shippedScenarioPath } from "../node/package.js";
