import { InputError } from "../../errors.js";
import { linspace } from "../../numeric/linspace.js";
import type { SweepAxis } from "../../study/budget/types.js";
import { formatNumber } from "../number-text.js";

const DEFAULT_POINTS = 9;
const MOST_POINTS = 1000;
const MOST_KEYS = 2;
const EXAMPLES =
  '--sweep "lines.0.length=40 mm..200 mm:9" or --sweep "bench.gain-drift=0 dB,0.05 dB,0.1 dB"';
const QUANTITY = /^([+-]?(?:\d+(?:\.\d+)?|\.\d+)(?:[eE][+-]?\d+)?)\s*([^\d\s.,:][^\s,:]*)?$/;

/** The numbers of values that are all in one unit. Only the last need have the unit written. */
function inOneUnit(values: readonly string[]): SweepAxis["numeric"] {
  const matches = values.map((value) => QUANTITY.exec(value.replace(/^[−–]/, "-")));
  const unit = matches.find((match) => match?.[2])?.[2] ?? "";
  const numbers = matches.map((match) =>
    match && (match[2] ?? unit) === unit ? Number(match[1]) : Number.NaN,
  );
  return numbers.every(Number.isFinite) ? { unit, values: numbers } : undefined;
}

/** Splits at the commas that are outside brackets, so that a value may be a distribution. */
function splitList(list: string): string[] {
  const values = [""];
  let depth = 0;
  for (const character of list) {
    if ("[{".includes(character)) depth++;
    if ("]}".includes(character)) depth--;
    if (character === "," && depth === 0) values.push("");
    else values[values.length - 1] += character;
  }
  return values.map((value) => value.trim());
}

function parseAxis(written: string): SweepAxis {
  const fault = (cause: string): InputError =>
    new InputError(`--sweep "${written}" ${cause}; write, for example, ${EXAMPLES}`);
  const split = written.indexOf("=");
  if (split < 1) throw fault("is not KEY=VALUES");
  const [key, text] = [written.slice(0, split).trim(), written.slice(split + 1)];
  const axisOf = (numeric: NonNullable<SweepAxis["numeric"]>): SweepAxis => ({
    key,
    values: numeric.values.map((value) => `${formatNumber(value)} ${numeric.unit}`.trim()),
    numeric,
  });

  if (!/\.\.(?![/\\])/.test(text)) {
    const values = splitList(text);
    if (values.includes("")) throw fault("has an empty value");
    const numeric = inOneUnit(values);
    return numeric ? axisOf(numeric) : { key, values };
  }
  const [range, count = DEFAULT_POINTS, ...rest] = text.split(":");
  const ends = inOneUnit(range.split("..").map((end) => end.trim()));
  if (ends?.values.length !== 2 || range.includes("...")) throw fault("needs two ends in one unit");
  const points = Number(count);
  if (!(Number.isInteger(points) && points >= 2 && points <= MOST_POINTS) || rest.length > 0) {
    throw fault(`needs from 2 to ${MOST_POINTS} points after its colon`);
  }
  const [start, stop] = ends.values;
  if (start === stop) throw fault("needs two different ends");
  // The points between the ends are rounded to a thousandth of a step, so that they read well.
  const grain = 10 ** Math.floor(Math.log10(Math.abs(stop - start) / (points - 1)) - 3);
  const tidy = (value: number, index: number): number =>
    Number(formatNumber(index % (points - 1) === 0 ? value : grain * Math.round(value / grain)));
  return axisOf({ unit: ends.unit, values: Array.from(linspace(start, stop, points), tidy) });
}

/** Reads the values of `--sweep`: each is `KEY=FROM..TO:POINTS` or `KEY=A,B,C`. */
export function parseSweep(written: readonly string[]): SweepAxis[] {
  const axes = written.map(parseAxis);
  if (axes.length > MOST_KEYS || new Set(axes.map(({ key }) => key)).size < axes.length) {
    throw new InputError("--sweep takes one key, or two different ones; fix any others with --set");
  }
  const points = axes.reduce((product, { values }) => product * values.length, 1);
  if (points > MOST_POINTS) {
    throw new InputError(
      `--sweep has ${points} points, over the limit of ${MOST_POINTS}; use fewer`,
    );
  }
  return axes;
}
