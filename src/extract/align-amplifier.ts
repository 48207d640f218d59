export { alignAmplifier, DENSE_FRACTION as DENSE_SHARE } from "./align-source.js";
