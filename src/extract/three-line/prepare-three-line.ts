export { prepareThreeLine } from "../paper/three-line.js";
