export { withLinesFor } from "./suite.js";
