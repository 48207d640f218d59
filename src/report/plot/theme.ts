import type { Config } from "vega-lite";
import type { Dash } from "./types.js";

/** Okabe and Ito's colours, which stay apart under the common kinds of colour blindness. */
export const COLORS = {
  blue: "#0072b2",
  vermilion: "#d55e00",
  green: "#009e73",
  purple: "#cc79a7",
  orange: "#e69f00",
  sky: "#56b4e9",
  ink: "#1b1f24",
  grey: "#8a9099",
} as const;

const SERIES_COLORS = [
  COLORS.blue,
  COLORS.vermilion,
  COLORS.green,
  COLORS.purple,
  COLORS.orange,
  COLORS.sky,
  COLORS.grey,
];
const SERIES_DASHES: readonly Dash[] = ["solid", "dashed", "dash-dot", "dotted"];

/** The look of one of several curves. Neighbours differ by more than colour. */
export const seriesLook = (place: number): { color: string; dash: Dash } => ({
  color: SERIES_COLORS[place % SERIES_COLORS.length],
  dash: SERIES_DASHES[place % SERIES_DASHES.length],
});

/** Stroke and gap lengths in pixels. */
export const DASHES: Readonly<Record<Dash, number[]>> = {
  solid: [],
  dashed: [6, 4],
  dotted: [1, 3.5],
  "dash-dot": [9, 4, 1, 4],
};

export const FONT = "Helvetica, Arial, 'Liberation Sans', sans-serif";
export const FONT_SIZE = 12;
export const SHADE_OPACITY = 0.22;

const FRAME = "#545b64";

/** The `config` of every figure. */
export const THEME: Config = {
  font: FONT,
  background: "white",
  padding: 6,
  // A description of every point would triple the time and the size; the caption describes it.
  aria: false,
  view: { stroke: FRAME },
  concat: { spacing: 10 },
  title: { anchor: "start", frame: "group", fontSize: FONT_SIZE, color: COLORS.ink, offset: 5 },
  axis: {
    domain: false,
    gridColor: "#e6e8eb",
    gridWidth: 0.6,
    tickColor: FRAME,
    tickSize: 4,
    labelColor: COLORS.ink,
    labelFontSize: FONT_SIZE,
    labelPadding: 3,
    labelFlush: false,
    labelLimit: 0,
    labelSeparation: 3,
    titleColor: COLORS.ink,
    titleFontSize: FONT_SIZE + 1,
    titleFontWeight: "normal",
    titlePadding: 7,
  },
  axisY: { titlePadding: 10 },
  legend: {
    orient: "top",
    direction: "horizontal",
    offset: 6,
    columnPadding: 14,
    labelColor: COLORS.ink,
    labelFontSize: FONT_SIZE,
  },
};
