import {
  abs,
  abs2,
  arg,
  type Complex,
  complex,
  conj,
  polar,
  scale,
  sub,
} from "../numeric/complex.js";
import { type ComplexArray, complexAt } from "../numeric/complex-array.js";
import { Z0 } from "../rf/constants.js";
import { parametersFromWaves } from "../rf/noise-parameters.js";
import type { NoiseWaves } from "../rf/noise-waves.js";
import { escapeMarkup } from "./markup.js";
import { COLORS, FONT } from "./plot/theme.js";

/** Half the picture's side, over the radius of the unit circle. */
export const SMITH_REACH = 1.16;
const RADIUS = 200;
/** Normalised resistances and reactances. */
const GRID = [0.2, 0.5, 1, 2, 5];
/** The circles' temperatures, over Tmin. */
const LEVELS = [1.1, 1.5, 2, 3, 5];

interface Circle {
  readonly centre: Complex;
  readonly radius: number;
}

/** The sources for which Te is this temperature: Ta + |Γ|²·Tb + 2·Re(Γ·C) = Te·(1 − |Γ|²). */
export function noiseCircle({ ta, tb, correlation }: NoiseWaves, temperature: number): Circle {
  const centre = scale(conj(correlation), -1 / (tb + temperature));
  return { centre, radius: Math.sqrt(abs2(centre) + (temperature - ta) / (tb + temperature)) };
}

const pixels = (length: number): string => (RADIUS * length).toFixed(1);
const at = ({ re, im }: Complex): string => `transform="translate(${pixels(re)} ${pixels(-im)})"`;
const circle = ({ centre, radius }: Circle): string =>
  `<circle ${at(centre)} r="${pixels(radius)}"/>`;
const label = (place: Complex, text: string, color: string, down = 4): string =>
  `<text ${at(place)} y="${down}" fill="${color}" stroke="white" stroke-width="3.5" stroke-linejoin="round" paint-order="stroke">${text}</text>`;

function grid(): string {
  const resistances = GRID.map((r) => ({ centre: complex(r / (1 + r)), radius: 1 / (1 + r) }));
  const reactances = [...GRID, ...GRID.map((x) => -x)].map((x) => ({
    x,
    rim: complex((x * x - 1) / (x * x + 1), (2 * x) / (x * x + 1)),
  }));
  const arcs = reactances.map(({ x, rim }) => {
    const radius = pixels(1 / Math.abs(x));
    return `M${RADIUS} 0A${radius} ${radius} 0 0 ${x > 0 ? 1 : 0} ${pixels(rim.re)} ${pixels(-rim.im)}`;
  });
  const labels = [
    ...GRID.map((r) => label(complex((r - 1) / (r + 1)), `${r * Z0}`, "#6b727c", 13)),
    ...reactances.map(({ x, rim }) =>
      label(scale(rim, 1.085), `${x > 0 ? "+" : "−"}j${Math.abs(x) * Z0}`, "#6b727c"),
    ),
  ];
  return `<g fill="none" stroke="#d5d9de">${resistances.map(circle).join("")}<path d="M${-RADIUS} 0H${RADIUS}${arcs.join("")}"/><circle r="${RADIUS}" stroke="#545b64"/></g><g font-size="12">${labels.join("")}</g>`;
}

function noiseMarks(waves: NoiseWaves): string {
  const parameters = parametersFromWaves(waves);
  if (!parameters) return "";
  const { tmin, gammaOpt } = parameters;
  // The circles lie far apart on the side away from Γopt. The turn keeps labels off the centre.
  const away = polar(1, arg(gammaOpt) + 0.72 * Math.PI);
  const circles = (tmin > 0 ? LEVELS : []).map((level) => {
    const temperature = Number((level * tmin).toPrecision(2));
    const { centre, radius } = noiseCircle(waves, temperature);
    const edge = complex(centre.re + radius * away.re, centre.im + radius * away.im);
    return { ring: circle({ centre, radius }), text: label(edge, `${temperature} K`, COLORS.blue) };
  });
  const name = `<tspan font-style="italic">Γ</tspan><tspan dy="3" font-size="75%">opt</tspan>`;
  return `<g fill="none" stroke="${COLORS.blue}" stroke-width="1.3">${circles.map(({ ring }) => ring).join("")}</g>${circles.map(({ text }) => text).join("")}<path ${at(gammaOpt)} d="M0 -6L6 0L0 6L-6 0Z" fill="${COLORS.ink}"/>${label(gammaOpt, name, COLORS.ink, -10)}`;
}

/** A source across a band, with a label for each end, or at every phase. */
export type SourcePath =
  | { readonly reflection: ComplexArray; readonly ends: readonly string[] }
  | { readonly magnitude: number };

const MAX_PATH_POINTS = 4000;

/** An active source may lie anywhere, so it is drawn no further out than the picture reaches. */
const inPicture = (point: Complex): Complex => scale(point, Math.min(1, 1.1 / abs(point)));

function pathMarks(path: SourcePath): string {
  const stroke = `fill="none" stroke="${COLORS.orange}" stroke-width="1.5" stroke-linejoin="round"`;
  if ("magnitude" in path) {
    return `<circle r="${pixels(inPicture(complex(path.magnitude)).re)}" ${stroke} stroke-dasharray="6 4"/>`;
  }
  const { reflection, ends } = path;
  const pointAt = (index: number): Complex => inPicture(complexAt(reflection, index));
  const apart = (a: Complex, b: Complex): number => RADIUS * abs(sub(a, b));
  const length = reflection.re.reduce(
    (sum, _, index) => sum + (apart(pointAt(index), pointAt(index + 1)) || 0),
    0,
  );
  const spacing = Math.max(2, length / MAX_PATH_POINTS);
  const steps: string[] = [];
  let last: Complex | undefined;
  for (let index = 0; index < reflection.re.length; index++) {
    const point = pointAt(index);
    if (Number.isNaN(point.re)) last = undefined;
    else if (!last || apart(point, last) > spacing) {
      steps.push(`${last ? "L" : "M"}${pixels(point.re)} ${pixels(-point.im)}`);
      last = point;
    }
  }
  const marks = [0, reflection.re.length - 1]
    .map(pointAt)
    .map((point, end) =>
      Number.isNaN(point.re)
        ? ""
        : `<circle ${at(point)} r="3" fill="${COLORS.orange}"/>${label(point, escapeMarkup(ends[end]), "#8a5f00", -11)}`,
    );
  return `<path d="${steps.join("")}" ${stroke}/>${marks.join("")}`;
}

/** An impedance chart in ohms, with Γopt, circles of equal Te, one source, and its path. */
export function smithChart(
  title: string,
  source?: Complex,
  waves?: NoiseWaves,
  path?: SourcePath,
): string {
  const [half, side] = [pixels(SMITH_REACH), pixels(2 * SMITH_REACH)];
  const marker =
    source &&
    `<circle ${at(inPicture(source))} r="7" fill="none" stroke="${COLORS.vermilion}" stroke-width="3.5"/>${label(inPicture(source), "source", "#a84300", 23)}`;
  return `<svg xmlns="http://www.w3.org/2000/svg" viewBox="-${half} -${half} ${side} ${side}" role="img" font-family="${FONT}" font-size="14" text-anchor="middle"><title>${escapeMarkup(title)}</title><rect x="-${half}" y="-${half}" width="${side}" height="${side}" fill="white"/><text x="-${half}" y="-${half}" dx="8" dy="18" text-anchor="start" fill="${COLORS.ink}">${escapeMarkup(title)}</text>${grid()}${path ? pathMarks(path) : ""}${waves ? noiseMarks(waves) : ""}${marker ?? ""}</svg>`;
}
