import { escapeMarkup } from "./markup.js";
import { COLORS, FONT } from "./plot/theme.js";

/** Sizes are text with their unit. What is left out is not labelled, or not drawn. */
export interface BenchSketch {
  readonly temperature?: string;
  readonly length?: string;
  readonly pad?: string;
  /** `short` by default. */
  readonly termination?: string;
  readonly hasTee?: boolean;
  readonly hasSwitch?: boolean;
}

const SOFT = "#545b64";
/** The height at which the signal's path runs. */
const AXIS = 92;

const text = (x: number, y: number, content: string, fill: string = COLORS.ink): string =>
  `<text x="${x}" y="${y}" fill="${fill}">${content}</text>`;
const symbol = (letter: string, subscript: string): string =>
  `<tspan font-style="italic">${letter}</tspan><tspan dy="3" font-size="75%">${subscript}</tspan>`;
const wire = (path: string, stroke: string = COLORS.ink): string =>
  `<path d="${path}" fill="none" stroke="${stroke}" stroke-width="1.6"/>`;
const block = (x: number, y: number, width: number, height: number, fill = "white"): string =>
  `<rect x="${x}" y="${y}" width="${width}" height="${height}" rx="2" fill="${fill}" stroke="${COLORS.ink}" stroke-width="1.3"/>`;
const cable = (from: number, to: number): string => block(from, AXIS - 5, to - from, 10, "#e3c9a4");
const load = (x: number): string => block(x - 5, AXIS + 18, 10, 20) + text(x, AXIS + 53, "50 Ω");

/** A wave's path, which ends in an arrow to the right. */
function wave(path: string, x: number, y: number, color: string): string {
  return `${wire(path, color)}<path d="M${x} ${y}l-8 -4v8z" fill="${color}"/>`;
}

/** The line with what ends it, from the left edge to the amplifier. */
function source({ length, pad, termination = "short", hasTee, hasSwitch }: BenchSketch): string {
  const start = pad ? 66 : 34;
  const [from, to] = [hasTee ? start + 62 : start, hasSwitch ? 208 : 240];
  const end =
    termination === "open"
      ? `<circle cx="28" cy="${AXIS}" r="3" fill="white" stroke="${COLORS.ink}"/>`
      : termination === "short"
        ? `<path d="M28 ${AXIS - 13}v26" stroke="${COLORS.ink}" stroke-width="4"/>`
        : block(23, AXIS - 10, 10, 20);
  const dot = (x: number, y: number): string => `<circle cx="${x}" cy="${y}" r="2.5"/>`;
  const contacts =
    dot(221, AXIS) +
    dot(221, AXIS + 11) +
    dot(240, AXIS) +
    `<path d="M240 ${AXIS}l-19 11" stroke="${SOFT}" stroke-dasharray="3 2"/>`;
  const junction = from - 10;
  const lineLabel = length && to - from > 110 ? `line, ${length}` : (length ?? "line");
  return [
    wire(`M28 ${AXIS}H252`),
    end,
    text(32, AXIS + 28, escapeMarkup(termination.slice(0, 8))),
    cable(from, to),
    text((from + to) / 2, AXIS + 22, escapeMarkup(lineLabel)),
    pad ? block(38, AXIS - 8, 22, 16) + text(49, AXIS - 14, "pad") : "",
    hasTee ? cable(start, junction - 10) + wire(`M${junction} ${AXIS}v18`) + load(junction) : "",
    hasTee ? text(start + 21, AXIS - 10, "stub") : "",
    hasSwitch ? wire(`M221 ${AXIS + 11}v7`) + load(221) + contacts : "",
  ].join("");
}

/** The measurement in one picture, for the lab page and the manual. */
export function benchDrawing(sketch: BenchSketch = {}): string {
  const cold = sketch.temperature ? `cryostat, ${escapeMarkup(sketch.temperature)}` : "cryostat";
  const ripple = `M362 ${AXIS}q4.5 -26 9 0${"t9 0".repeat(7)}`;
  return `<svg xmlns="http://www.w3.org/2000/svg" width="565" height="195" viewBox="0 0 452 156" role="img" font-family="${FONT}" font-size="13" text-anchor="middle">
<title>A line that ends in a reflection sends the amplifier's outgoing noise wave, Tb, back to join the ingoing one, Ta. The receiver sees a ripple.</title>
<rect width="452" height="156" fill="white"/>
<rect x="4" y="4" width="326" height="148" rx="10" fill="#eef6fb" stroke="${COLORS.sky}" stroke-width="1.5"/>
<text x="320" y="22" text-anchor="end" fill="${SOFT}">${cold}</text>
${source(sketch)}
${wave("M246 40H40a10 10 0 0 0 0 20H182", 188, 60, COLORS.vermilion)}<path d="M130 40l8 -4v8z" fill="${COLORS.vermilion}"/>
${text(214, 32, symbol("T", "b"), "#a84300")}${text(120, 32, "out, and back again", "#a84300")}
${wave("M214 60H242", 248, 60, COLORS.blue)}${text(202, 65, "+")}${text(230, 77, symbol("T", "a"), COLORS.blue)}
<path d="M252 ${AXIS - 30}v60l58 -30z" fill="white" stroke="${COLORS.ink}" stroke-width="1.6"/>${text(273, AXIS + 5, "LNA")}
${wire(`M310 ${AXIS}H352`)}${block(352, AXIS - 30, 94, 60)}${wire(ripple, COLORS.blue)}
${text(399, AXIS - 38, "noise receiver")}${text(399, AXIS + 46, "frequency →", SOFT)}
</svg>`;
}
