export { measuredTwoPort } from "./run-extraction.js";
