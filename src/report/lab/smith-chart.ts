export { SMITH_REACH, smithChart } from "../smith-chart.js";
