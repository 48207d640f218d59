/** From the curves and their errors to an estimate, for the fit and for per-frequency alike. */

import { complexAt } from "../../numeric/complex-array.js";
import { formatSi } from "../../numeric/format-si.js";
import { mean, rms, runsOf } from "../../numeric/sums.js";
import type { RogersBowmanArrays } from "../../rf/rogers-bowman.js";
import { indicesWithin } from "../align-source.js";
import { isBlank, prepareFlagging, type ResultRows, resultRows } from "../result-rows.js";
import { sharedRangeNotes } from "../shared-range.js";
import type { Estimate, ExtractOptions, Flag, Method } from "../types.js";
import {
  type Contribution,
  type Covariance,
  covarianceOf,
  emptyCovariance,
  fillBetween,
  mapArrays,
  nodesOf,
  pairIndex,
  pick,
  quantitiesOf,
  S11_IM,
  S11_RE,
  tabulate,
} from "./components.js";
import { lineAdvice } from "./identifiability.js";
import { type Input, notCovered, QUANTUM_INPUT } from "./inputs.js";
import { C_IM, C_RE, TA, TB } from "./model.js";
import type { Readings, Trace } from "./readings.js";
import { traceNoiseOf } from "./revealed.js";

/** A reason not to trust some frequencies of the result. */
export interface FlagRule {
  readonly flag: Flag;
  /** 1 at each frequency of the shared range where it holds. */
  readonly where: Uint8Array;
  /** The cause and the way out. */
  readonly why: string;
}

/** The result's grid is the first source's, whatever order the fit takes them in. */
export interface Output {
  readonly readings: Readings;
  readonly rows: ResultRows;
  /** The first source's trace. */
  readonly trace: Trace;
  /** Ta, Tb, Re C and Im C, as views into the result. */
  readonly curves: readonly Float64Array[];
}

/** A frequency is flagged where noise and misfit leave a wave uncertain by this fraction of the waves. */
const MAX_UNCERTAINTY = 0.1;
/** Uncertainties vary smoothly, so a longer sweep gets them at this many frequencies. */
const TABLE_POINTS = 2001;
/** An error is not worth a warning below this fraction of a wave, however small the uncertainty. */
const MIN_COST = 2e-3;
const MAX_RANGES_NAMED = 3;
/** More unphysical frequencies than this fraction point to a fault of the measurement. */
const MANY_UNPHYSICAL = 0.05;

export function outputOf(readings: Readings, options: ExtractOptions): Output {
  const { measurement, traces } = readings;
  const rows = resultRows(measurement, options);
  for (const index of indicesWithin(rows.frequencies, readings.gaps)) {
    rows.fixedFlags[index] ||= "no-data";
  }
  const { ta, tb, correlation } = rows.waves;
  const trace = traces.find(({ source }) => source === measurement.sources[0]) ?? traces[0];
  return { readings, rows, trace, curves: [ta, tb, correlation.re, correlation.im] };
}

export function whereOf(
  { rows: { frequencies } }: Output,
  holds: (frequency: number, at: number) => boolean,
): Uint8Array {
  const where = new Uint8Array(frequencies.length);
  for (let at = 0; at < where.length; at++) if (holds(frequencies[at], at)) where[at] = 1;
  return where;
}

/** The first rule that holds at each frequency gives its flag. */
export const flagsOf = ({ rows }: Output, rules: readonly FlagRule[]): Flag[] =>
  rows.fixedFlags.map((_, at) => rules.find(({ where }) => where[at])?.flag ?? "");

/** Gives the function that flags the curves once they are filled in, and blanks what has no value. */
export function flagging({ readings, rows, curves }: Output, flags: readonly Flag[]): () => void {
  const flagRows = prepareFlagging(rows, flags);
  return () => {
    // With an offset Ta is unknown, and sets no bound on the other waves.
    if (readings.unknowns === "gain-and-offset") curves[TA].fill(Infinity);
    flagRows();
    if (readings.loadsOnly) for (const curve of [TB, C_RE, C_IM]) curves[curve].fill(NaN);
  };
}

/**
 * Stated errors never flag a frequency, so that stating more costs the user nothing. Switched
 * readings carry the sources' noise, which then sets the scale of their errors.
 */
export function uncertainRules(
  output: Output,
  nodes: Int32Array,
  contributions: readonly Contribution[],
): FlagRule[] {
  const { readings, rows, curves } = output;
  const judged = readings.loadsOnly ? [TA] : [TB, C_RE, C_IM];
  const known = (values: Float64Array): Float64Array =>
    pick(values, nodes).filter(
      (value, at) => !rows.fixedFlags[nodes[at]] && Number.isFinite(value),
    );
  const coldest = Math.min(
    ...readings.traces.map(({ noiseTemperature }) => mean(noiseTemperature)),
  );
  const hasOffset = readings.unknowns === "gain-and-offset";
  const size = Math.hypot(
    ...judged.map((curve) => rms(known(curves[curve]))),
    hasOffset ? coldest / 2 : 0,
  );
  const worstOf = (name: string): Float64Array => {
    const covariance = covarianceOf(
      contributions.filter(({ component }) => component === name),
      nodes.length,
    );
    // Tcos and Tsin are twice C's parts.
    const each = judged.map(
      (curve) => [covariance[pairIndex(curve, curve)], hasOffset && curve !== TB ? 4 : 1] as const,
    );
    const worst = each[0][0].map((_, at) =>
      Math.max(...each.map(([values, factor]) => factor * values[at])),
    );
    return fillBetween(worst, nodes, rows.frequencies);
  };
  const [noise, misfit] = [worstOf("noise"), worstOf("misfit")];
  const isLarge = (at: number): boolean => noise[at] + misfit[at] > (MAX_UNCERTAINTY * size) ** 2;
  const start = `the uncertainty is over ${100 * MAX_UNCERTAINTY} % of the waves`;
  const advice = readings.loadsOnly ? "" : `, or ${lineAdvice(readings)}`;
  return [
    {
      flag: "misfit",
      where: whereOf(output, (_, at) => isLarge(at) && misfit[at] > noise[at]),
      why: `${start}; the model explains the readings too poorly, so see the residuals${advice}`,
    },
    {
      flag: "ill-conditioned",
      where: whereOf(output, (_, at) => isLarge(at) && misfit[at] <= noise[at]),
      why: `${start}; the readings are too few or too noisy, so average longer${advice}`,
    },
  ];
}

/** Whether a contribution is that of one of these unstated inputs. */
export const isOf =
  (inputs: readonly Input[]) =>
  (own: Contribution): boolean =>
    own.component === "misfit" && "label" in own && inputs.some(({ label }) => label === own.label);

/** The largest rms error of a wave from some contributions, where it exceeds that fraction of the others'. */
export function leadingCost(
  { readings, curves }: Output,
  contributions: readonly Contribution[],
  isOwn: (contribution: Contribution) => boolean,
  fraction = 1,
): number | undefined {
  const { length } = contributions.flatMap((own) => ("covariance" in own ? own.covariance : []))[0];
  const [cost, others] = [true, false].map((wanted) =>
    covarianceOf(
      contributions.filter((own) => isOwn(own) === wanted),
      length,
    ),
  );
  const known = (values: Float64Array): Float64Array => values.filter(Number.isFinite);
  const judged = readings.unknowns === "gain-and-offset" ? [TB, C_RE, C_IM] : [TA, TB, C_RE, C_IM];
  const costs = judged.flatMap((curve) => {
    const [own, rest] = [cost, others].map((covariance) =>
      Math.sqrt(mean(known(covariance[pairIndex(curve, curve)]))),
    );
    return own >
      Math.max(
        fraction * rest,
        MIN_COST * rms(known(pick(curves[curve], nodesOf(curves[curve].length, length)))),
      )
      ? own
      : [];
  });
  return costs.length > 0 ? Math.max(...costs) : undefined;
}

/**
 * A measurement that names no noise law is taken as classical. Where that costs more than the whole
 * uncertainty, the cost counts as misfit.
 */
export function quantumCheck(
  output: Output,
  contributions: readonly Contribution[],
): { counts: (contribution: Contribution) => boolean; warnings: string[] } {
  const cost = leadingCost(output, contributions, isOf([QUANTUM_INPUT]));
  if (cost === undefined) {
    return {
      counts: (own) => !isOf([QUANTUM_INPUT])(own),
      warnings: [],
    };
  }
  return {
    counts: () => true,
    warnings: [
      `The sources are too cold for classical noise. Taking it as classical moves the waves by ${formatSi(cost, "K", 2)} rms, which counts as misfit; set noise-law: callen-welton.`,
    ],
  };
}

/** The warning for a rule, or none where an earlier one has flagged all its frequencies. */
function describeRule(
  { rows }: Output,
  { flag, where, why }: FlagRule,
  earlier: readonly FlagRule[],
): string[] {
  const hertz = (at: number): string => formatSi(rows.frequencies[at], "Hz");
  const holds = (at: number): boolean =>
    where[at] === 1 &&
    (flag === "no-data" || !rows.fixedFlags[at]) &&
    !earlier.some((rule) => rule.where[at]);
  const runs = runsOf(where.length, holds);
  const count = runs.reduce((sum, { from, to }) => sum + to - from, 0);
  if (count === 0) return [];
  const ranges = runs
    .slice(0, MAX_RANGES_NAMED)
    .map(({ from, to }) =>
      to - from === 1 ? `at ${hertz(from)}` : `from ${hertz(from)} to ${hertz(to - 1)}`,
    );
  const more = runs.length > MAX_RANGES_NAMED ? " and elsewhere" : "";
  const subject = count === 1 ? "1 frequency is" : `${count} frequencies are`;
  return [
    `${subject} flagged ${flag}: ${why}. ${count === 1 ? "It is" : "They are"} ${ranges.join(", ")}${more}.`,
  ];
}

function unphysicalWarnings({ readings, rows }: Output): string[] {
  const count = rows.result.flags.filter((flag) => flag === "unphysical").length;
  if (count <= MANY_UNPHYSICAL * rows.frequencies.length) return [];
  const advice =
    readings.unknowns === "gain"
      ? "if the readings carry an offset, as a three-position switch leaves, set power-offset: unknown"
      : "the others may be wrong too, so check the gain's drift, the receiver's own noise, the unit of the readings and the sources' temperatures";
  return [`No amplifier has the waves found at ${count} of the frequencies; ${advice}.`];
}

/** What a method hands over once it has filled in the output's curves. */
export interface Findings
  extends Pick<Estimate, "sources" | "notes" | "warnings" | "fittedInputs"> {
  readonly method: Method;
  readonly rules: readonly FlagRule[];
  /** At the output's frequencies, where the gain was not given. */
  readonly gain?: Float64Array;
  /** All contributions, at these indices of the output's frequencies. */
  readonly contributionsAt: (nodes: Int32Array) => Contribution[];
}

export function estimateOf(output: Output, findings: Findings): Estimate {
  const { readings, rows, trace, curves } = output;
  const { measurement } = readings;
  const { method, rules, gain, sources, notes, fittedInputs } = findings;
  const { frequencies } = measurement.sources[0].noise;
  const indices = nodesOf(frequencies.length, TABLE_POINTS);
  const nodes = indices.map((index) =>
    Math.min(Math.max(index - rows.offset, 0), rows.frequencies.length - 1),
  );
  const primaries = [...curves, curves[TA], trace.s11.re, trace.s11.im].map((values) =>
    pick(values, nodes),
  );
  const { combined, components } = tabulate(readings, primaries, [
    ...findings.contributionsAt(nodes),
    { component: "noise", covariance: noiseOfS11(trace, nodes.length) },
  ]);

  flagging(output, flagsOf(output, rules))();
  const { flags, waves } = rows.result;
  const blanks = [...flags.keys()].filter((index) => isBlank(flags[index]));
  const blankNodes = [...indices.keys()].filter((at) => isBlank(flags[indices[at]]));
  const blanked = (values: Float64Array, where = blanks): Float64Array => {
    for (const index of where) values[index] = NaN;
    return values;
  };
  const onAll = (values: Float64Array): Float64Array => {
    const all = new Float64Array(frequencies.length).fill(NaN);
    all.set(values, rows.offset);
    return all;
  };
  const whole = mapArrays(combined, (values) => blanked(fillBetween(values, indices, frequencies)));
  const gains = gain && blanked(onAll(gain));
  const onTable = components.map((component) => {
    const own = mapArrays(component, (values) => blanked(values, blankNodes));
    return {
      ...own,
      gain: own.gain?.map((fraction, at) => fraction * (gains?.[indices[at]] ?? NaN)),
    };
  });
  const gapRules = readings.gaps.map(
    ({ start, stop, why }): FlagRule => ({
      flag: "no-data",
      where: whereOf(output, (frequency) => frequency >= start && frequency <= stop),
      why,
    }),
  );
  const s11 = { re: onAll(trace.s11.re), im: onAll(trace.s11.im) };
  return {
    method,
    frequencies,
    flags,
    s11,
    ...(readings.unknowns === "gain-and-offset"
      ? { rogersBowman: leavingWaves(output, s11) }
      : { waves }),
    uncertainties: whole.uncertainties,
    covariance: whole.covariance,
    components: { indices, components: onTable, notCovered: notCovered(readings) },
    fittedInputs,
    gain: gains &&
      whole.gain && {
        unit: readings.inKelvin ? "ratio" : "reading-per-kelvin",
        values: gains,
        uncertainty: whole.gain.map((fraction, index) => fraction * gains[index]),
      },
    noiseLaw: measurement.noiseLaw,
    sources,
    notes: [...sharedRangeNotes(measurement), ...notes, ...measurementNotes(readings)],
    warnings: [
      ...[...gapRules, ...rules].flatMap((rule, at, all) =>
        describeRule(output, rule, all.slice(0, at)),
      ),
      ...unphysicalWarnings(output),
      ...findings.warnings,
    ],
  };
}

/** Tunc, Tcos and Tsin take S11 at their own frequency, with its trace noise. */
function noiseOfS11({ frequencies, s11 }: Trace, length: number): Covariance {
  const covariance = emptyCovariance(length);
  // Between spot frequencies S11 itself changes by more than any trace noise.
  const noise =
    frequencies.length < 100 ? 0 : traceNoiseOf({ frequencies, reflection: s11, delay: 0 });
  for (const part of [S11_RE, S11_IM]) covariance[pairIndex(part, part)].fill(noise ** 2);
  return covariance;
}

function leavingWaves({ readings, rows }: Output, s11: Estimate["s11"]): RogersBowmanArrays {
  const { tb, correlation } = rows.result.waves;
  const found = Array.from(tb, (tUnc, at) => {
    const [{ re, im }, own] = [complexAt(correlation, at), complexAt(s11, at)];
    return quantitiesOf(readings, [0, tUnc, re, im, 0, own.re, own.im]);
  });
  const column = (name: keyof RogersBowmanArrays): Float64Array =>
    Float64Array.from(found, (waves) => waves[name] ?? NaN);
  return { tUnc: column("tUnc"), tCos: column("tCos"), tSin: column("tSin") };
}

function measurementNotes({ measurement, unknowns, loadsOnly, inKelvin }: Readings): string[] {
  const notes = [];
  if (loadsOnly) {
    notes.push(
      "Every source is nearly matched, so only Ta and the gain can be known. A shorted or open line would give the other waves.",
    );
  }
  if (measurement.matched && unknowns !== "waves") {
    const why = inKelvin ? "carry an unknown offset" : "are not Tout in kelvin";
    notes.push(`The matched result was not used, as the readings ${why}.`);
  }
  return notes;
}
