import { interpolate } from "../../numeric/interpolate.js";
import type { TemperatureLog } from "../../virtual-instruments/types.js";
import { formatNumber } from "../format-number.js";
import { type Block, figure, table } from "../page/blocks.js";
import { plotSpec } from "../plot/plot-spec.js";
import { COLORS } from "../plot/theme.js";
import type { Panel } from "../plot/types.js";
import type { Figure } from "../render-svg.js";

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

const STAGES = { amplifier: "Amplifier", load: "Matched load" };

function temperatureFigure(logs: readonly TemperatureLog[]): Figure {
  const isLong = logs.some(({ times }) => times[times.length - 1] > 600);
  return {
    name: "temperatures",
    title: "Temperature against time",
    caption:
      "The real temperature of each stage during the matched load's cooldown, whatever its sensor read. A trace that is taken before the load has reached its set-point gives a wrong gain and a wrong Ta.",
    spec: plotSpec({
      x: isLong ? { title: "Time (min)", unit: 60 } : { title: "Time (s)" },
      panels: logs.map(stagePanel),
    }),
  };
}

function stagePanel({
  stage,
  times,
  setPoints,
  temperatures,
  readingTimes,
}: TemperatureLog): Panel {
  const readings = Float64Array.from(readingTimes);
  const line = { kind: "line", x: times } as const;
  return {
    title: STAGES[stage],
    y: { title: "Temperature (K)" },
    height: 140,
    layers: [
      { ...line, y: temperatures, label: "real temperature", color: COLORS.blue, width: 1.3 },
      { ...line, y: setPoints, label: "set-point", color: COLORS.ink, dash: "dashed", width: 1.1 },
      {
        kind: "points",
        x: readings,
        y: interpolate(times, temperatures, readings),
        label: "trace taken",
        color: COLORS.vermilion,
        shape: "diamond",
        size: 9,
      },
    ],
  };
}
