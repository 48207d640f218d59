export type { Junction } from "./termination.js";
