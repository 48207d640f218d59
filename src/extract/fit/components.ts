/** The uncertainty table: each error's covariance, carried to every column by the GUM's linear law. */

import { wrapAngle } from "../../numeric/angle.js";
import { abs, arg, complex } from "../../numeric/complex.js";
import { interpolate } from "../../numeric/interpolate.js";
import { parametersFromWaves } from "../../rf/noise-parameters.js";
import type { NoiseWaveArrays } from "../../rf/noise-waves.js";
import { rogersBowmanFromWaves } from "../../rf/rogers-bowman.js";
import { COVARIANCE_PAIRS, type WaveCovariance } from "../../rf/wave-covariance.js";
import type { Uncertainties, UncertaintyComponent } from "../types.js";
import { C_IM, C_RE, GAIN, TA, TB } from "./model.js";
import type { Readings } from "./readings.js";

/** What a result follows from: the model's curves, with C's phasor put back, and then S11's two parts. */
export const [S11_RE, S11_IM, PRIMARIES] = [5, 6, 7];

/** One array for each primary, at the frequencies of the table. One that is absent is 0. */
export type Primaries = readonly (Float64Array | undefined)[];

/** The lower triangle of the primaries' covariance, row by row. */
export type Covariance = Float64Array[];

export const pairIndex = (a: number, b: number): number =>
  a >= b ? (a * (a + 1)) / 2 + b : (b * (b + 1)) / 2 + a;

export const emptyCovariance = (length: number): Covariance =>
  Array.from({ length: pairIndex(PRIMARIES, 0) }, () => new Float64Array(length));

/** The signed error that one input causes, or the covariance that many small ones do. */
export type Contribution = { readonly component: UncertaintyComponent["name"] } & (
  | { readonly label: string; readonly change: Primaries }
  | { readonly covariance: Covariance }
);

type Name = keyof Uncertainties;

const ANGLES: readonly Name[] = ["phiC", "gammaOptAngle"];
/** The standard deviation of an angle of which nothing is known. */
const UNKNOWN_ANGLE = Math.PI / Math.sqrt(3);
/** Slopes are taken over this fraction of the waves' size, or of a reflection of 1. */
const STEP = 1e-7;

/** With an offset the curves are Tunc and C + S11·Ta: an amplifier's waves, were its Ta 0. */
export function quantitiesOf(
  { unknowns, loadsOnly }: Pick<Readings, "unknowns" | "loadsOnly">,
  primaries: ArrayLike<number>,
): Partial<Record<Name, number>> {
  const ta = primaries[TA];
  const tb = primaries[TB];
  if (loadsOnly) return { ta };
  const correlation = complex(primaries[C_RE], primaries[C_IM]);
  const s11 = complex(primaries[S11_RE], primaries[S11_IM]);
  if (unknowns === "gain-and-offset") {
    const { tCos, tSin } = rogersBowmanFromWaves({ ta: 0, tb: 0, correlation }, s11);
    return { tUnc: tb, tCos, tSin };
  }
  const parameters = parametersFromWaves({ ta, tb, correlation });
  const { tUnc, tCos, tSin } = rogersBowmanFromWaves({ ta, tb, correlation }, s11);
  return {
    ta,
    tb,
    tc: abs(correlation),
    phiC: arg(correlation),
    tmin: parameters?.tmin ?? NaN,
    gammaOptMagnitude: parameters ? abs(parameters.gammaOpt) : NaN,
    gammaOptAngle: parameters ? arg(parameters.gammaOpt) : NaN,
    rn: parameters?.rn ?? NaN,
    tUnc,
    tCos,
    tSin,
  };
}

/** For each quantity, its slope by each primary that it depends on. */
function slopesOf(readings: Readings, values: readonly Float64Array[]): Map<Name, Primaries> {
  const { length } = values[0];
  const names = Object.keys(quantitiesOf(readings, [1, 1, 0, 0, 0, 0, 0])) as Name[];
  const slopes = names.map(() => values.map(() => new Float64Array(length)));
  const point = new Float64Array(PRIMARIES);
  for (let at = 0; at < length; at++) {
    for (let primary = 0; primary < PRIMARIES; primary++) point[primary] = values[primary][at];
    const base = quantitiesOf(readings, point);
    const size = Math.abs(point[0]) + Math.abs(point[1]) || 1;
    for (let primary = 0; primary < PRIMARIES; primary++) {
      if (primary === GAIN) continue;
      const step = primary < GAIN ? STEP * size : STEP;
      point[primary] += step;
      const moved = quantitiesOf(readings, point);
      point[primary] = values[primary][at];
      let index = 0;
      for (const name in moved) {
        // Only an angle that crosses its cut changes by anything near 2π.
        const change = wrapAngle((moved[name as Name] ?? NaN) - (base[name as Name] ?? NaN));
        slopes[index++][primary][at] = change / step;
      }
    }
  }
  const used = (slope: Float64Array): Float64Array | undefined =>
    slope.some((value) => Math.abs(value) > 0) ? slope : undefined;
  return new Map(names.map((name, at) => [name, slopes[at].map(used)]));
}

/** The sum of the covariances, and of the outer products of the signed errors. */
export function covarianceOf(contributions: readonly Contribution[], length: number): Covariance {
  const total = emptyCovariance(length);
  for (const contribution of contributions) {
    for (let a = 0, pair = 0; a < PRIMARIES; a++) {
      for (let b = 0; b <= a; b++, pair++) {
        const sum = total[pair];
        if ("covariance" in contribution) {
          const own = contribution.covariance[pair];
          for (let at = 0; at < length; at++) sum[at] += own[at];
          continue;
        }
        const [x, y] = [contribution.change[a], contribution.change[b]];
        if (x && y) for (let at = 0; at < length; at++) sum[at] += x[at] * y[at];
      }
    }
  }
  return total;
}

function variancesAlong(covariance: Covariance, slopes: Primaries): Float64Array {
  const variances = new Float64Array(covariance[0].length);
  for (let a = 0; a < PRIMARIES; a++) {
    for (let b = 0; b <= a; b++) {
      const [x, y, entry, count] = [
        slopes[a],
        slopes[b],
        covariance[pairIndex(a, b)],
        a === b ? 1 : 2,
      ];
      if (!x || !y) continue;
      for (let at = 0; at < entry.length; at++) variances[at] += count * x[at] * y[at] * entry[at];
    }
  }
  for (let at = 0; at < variances.length; at++) variances[at] = Math.max(variances[at], 0);
  return variances;
}

export interface Table {
  readonly combined: Omit<UncertaintyComponent, "name" | "effects">;
  readonly components: UncertaintyComponent[];
}

/** `values` are the primaries. The gain's uncertainty comes as a fraction of it. */
export function tabulate(
  readings: Readings,
  values: readonly Float64Array[],
  contributions: readonly Contribution[],
): Table {
  const { length } = values[0];
  const slopes = [...slopesOf(readings, values)];
  const names = [
    ...new Set(["noise", "misfit", ...contributions.map(({ component }) => component)] as const),
  ];
  const covariances = names.map((name) =>
    covarianceOf(
      contributions.filter(({ component }) => component === name),
      length,
    ),
  );
  const total = covarianceOf(
    covariances.map((covariance) => ({ component: "noise", covariance })),
    length,
  );
  // Where an angle is unknown, its components shrink together, so that their squares still sum.
  const limits = slopes.map(([name, own]) =>
    ANGLES.includes(name)
      ? variancesAlong(total, own).map((variance) => Math.min(1, UNKNOWN_ANGLE ** 2 / variance))
      : undefined,
  );
  const row = (covariance: Covariance): Table["combined"] => ({
    uncertainties: Object.fromEntries(
      slopes.map(([name, own], at) => {
        const [values, limit] = [variancesAlong(covariance, own), limits[at]];
        for (let index = 0; index < length; index++) {
          values[index] = Math.sqrt(limit ? values[index] * limit[index] : values[index]);
        }
        return [name, values];
      }),
    ),
    gain:
      readings.unknowns === "waves" ? undefined : covariance[pairIndex(GAIN, GAIN)].map(Math.sqrt),
    covariance: waveCovariance(readings, covariance),
  });
  const components = names.map((name, at) => ({
    name,
    ...row(covariances[at]),
    effects: contributions.flatMap((own) =>
      own.component === name && "change" in own && name !== "noise" && name !== "misfit"
        ? { label: own.label, change: wavesOf(readings, own.change, length) }
        : [],
    ),
  }));
  return { combined: row(total), components };
}

function waveCovariance(readings: Readings, covariance: Covariance): WaveCovariance | undefined {
  if (readings.unknowns === "gain-and-offset") return undefined;
  return COVARIANCE_PAIRS.map(([a, b]) => {
    const entry = covariance[pairIndex(a, b)].slice();
    return readings.loadsOnly && b > 0 ? entry.fill(NaN) : entry;
  });
}

function wavesOf({ loadsOnly }: Readings, change: Primaries, length: number): NoiseWaveArrays {
  const [ta, tb, re, im] = [0, 1, 2, 3].map((at) =>
    at > 0 && loadsOnly
      ? new Float64Array(length).fill(NaN)
      : (change[at] ?? new Float64Array(length)),
  );
  return { ta, tb, correlation: { re, im } };
}

/** A row of the table on another grid, with every array passed through `finish`. */
export function mapArrays<Row extends Table["combined"]>(
  row: Row,
  change: (values: Float64Array) => Float64Array,
): Row {
  return {
    ...row,
    uncertainties: Object.fromEntries(
      Object.entries(row.uncertainties).map(([name, values]) => [name, change(values)]),
    ),
    gain: row.gain && change(row.gain),
    covariance: row.covariance?.map(change),
  };
}

/** Evenly chosen indices of a grid, with both ends. */
export function nodesOf(length: number, most: number): Int32Array {
  const count = Math.min(length, most);
  return new Int32Array(count).map((_, at) => Math.round((at * (length - 1)) / (count - 1)) || 0);
}

export const pick = (values: Float64Array, indices: Int32Array): Float64Array =>
  indices.length === values.length &&
  indices[indices.length - 1] - indices[0] === indices.length - 1
    ? values.slice()
    : Float64Array.from(indices, (index) => values[index]);

/** Values at some of a grid's indices, on straight lines between them. */
export const fillBetween = (
  values: Float64Array,
  indices: Int32Array,
  grid: Float64Array,
): Float64Array =>
  indices.length === grid.length ? values.slice() : interpolate(pick(grid, indices), values, grid);
