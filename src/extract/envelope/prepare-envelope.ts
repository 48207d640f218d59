export { prepareEnvelope } from "../paper/envelope.js";
