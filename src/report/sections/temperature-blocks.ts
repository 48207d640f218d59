import { interpolate } from "../../numeric/interpolate.js";
import type { TemperatureLog } from "../../virtual-instruments/types.js";
import { STAGES, temperatureFigure } from "../figures/temperature-figure.js";
import { formatNumber } from "../format-number.js";
import { type Block, figure, table } from "../page/blocks.js";

/** The figure, and the millikelvins at each trace that it is too coarse to show. */
export function temperatureBlocks(logs: readonly TemperatureLog[]): Block[] {
  if (logs.length === 0) return [];
  const titles = ["Stage", "Trace at (s)", "Set-point (K)", "Real (K)", "Difference (mK)"];
  const columns = titles.map((title, place) => ({ title, numeric: place > 0 }));
  return [figure(temperatureFigure(logs)), table({ columns, rows: logs.flatMap(readingRows) })];
}

function readingRows(log: TemperatureLog): string[][] {
  const readings = Float64Array.from(log.readingTimes);
  const wanted = interpolate(log.times, log.setPoints, readings);
  const real = interpolate(log.times, log.temperatures, readings);
  return log.readingTimes.map((time, place) => [
    STAGES[log.stage],
    formatNumber(time),
    wanted[place].toFixed(3),
    real[place].toFixed(3),
    formatNumber(Math.round(1e4 * (real[place] - wanted[place])) / 10, 2),
  ]);
}
