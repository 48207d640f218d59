/** Flags, warnings and notes, from the fit's residuals. Nothing here changes a value. */

import { MethodRefusal } from "../../errors.js";
import { formatSi } from "../../numeric/format-si.js";
import type { IndexRange } from "../../numeric/index-range.js";
import { median } from "../../numeric/median.js";
import { masked, mean, rms, runsOf } from "../../numeric/sums.js";
import { indicesWithin } from "../align-source.js";
import type { Band, SourceView } from "../types.js";
import { lineAdvice } from "./identifiability.js";
import { NEPERS_PER_DB } from "./inputs.js";
import { GAIN, TA } from "./model.js";
import { valuesOf } from "./normal-equations.js";
import type { Prepared } from "./prepare.js";
import { holesOf, isWithin, type Trace } from "./readings.js";
import { type Fit, keptOf } from "./refine.js";
import { type FlagRule, type Output, whereOf } from "./result.js";
import type { UnstatedError } from "./revealed.js";
import { cableWarnings, listOf, type StrayRipple, strayRipple, upTo } from "./stray-ripple.js";
import { largest, roughness } from "./weights.js";

/** A ripple or other structure below this fraction of the readings is not worth a warning. */
const NEGLIGIBLE = 1e-3;
/** Nor is a ripple below this fraction of the residuals. */
const MIN_RIPPLE = 0.07;
/** Residuals hold structure where they are alike over more than this fraction of the readings. */
const MIN_CORRELATION_LENGTH = 0.005;
/** More outliers than this fraction deserve a warning rather than a note. */
const MANY_OUTLIERS = 0.02;
/** A shorter run of outliers is a carrier: too narrow to be the amplifier's. */
const MIN_RUN = 3;
/** A feature below this fraction of the readings flags nothing. */
const MIN_FEATURE = 5e-3;
/** Weak features are sought from this many readings wide, up to one of so many runs of the sweep. */
const SCAN = { width: 3, runs: 30, clear: 5, hinted: 3 };
/** An amplifier's Tb and correlation seldom hold this many times the fine structure of its Ta. */
const FINER_THAN_TA = 5;
/** Gain drift may move a stuck switch's readings by this fraction. */
const STUCK_TOLERANCE = 0.1;

const kelvin = (value: number): string => formatSi(value, "K", 2);
const seconds = (value: number): string => formatSi(value, "s", 3);

/** In the order in which they give a frequency its flag. */
export function flagRules({ fit, identifiability }: Prepared, output: Output): FlagRule[] {
  const { cycles, subBands } = identifiability;
  const { readings, spans } = fit.problem;
  const short = subBands.filter(({ enoughCycles }) => cycles < enoughCycles);
  const single = subBands.find(({ rank }) => rank === 1);
  // Only an option can bring this about.
  const isTooDense = single !== undefined && spans.waves > Math.max(cycles, single.maxSpans);
  const needed = readings.traces.filter(({ reflective }) => reflective || readings.loadsOnly);
  const range = { start: output.rows.frequencies[0], stop: output.rows.frequencies.at(-1) ?? 0 };
  const holes = needed.map((trace) => holesOf(trace, range));
  return [
    {
      flag: "ill-conditioned",
      where: whereOf(output, (frequency) => isWithin(frequency, short)),
      why: `the sources' phase makes only ${cycles.toFixed(1)} cycles; that is too few to tell Tb from the correlation, so ${lineAdvice(readings)}`,
    },
    {
      flag: "ill-conditioned",
      where: whereOf(output, () => isTooDense),
      why: `${spans.waves} spans are too many for ${cycles.toFixed(1)} cycles of one line; a ripple of the bench can pass as the amplifier's, so use at most ${single?.maxSpans} spans, or add lines of other lengths`,
    },
    {
      flag: "misfit",
      where: whereOf(output, (frequency) => holes.every((own) => isWithin(frequency, own))),
      why: `${listOf(needed.map(({ name }) => name))} ${needed.length > 1 ? "have" : "has"} no readings there; the curves only bridge the gap`,
    },
    ...narrowFeatureRules(fit, output),
  ];
}

/**
 * Where every reflective source leaves the smooth curves, or every load does, nothing supports the
 * result. A hint of the same in the other kind of source points to the amplifier itself.
 */
function narrowFeatureRules(fit: Fit, output: Output): FlagRule[] {
  const { traces } = fit.problem.readings;
  const maskOf = (bands: Band[]): Uint8Array => {
    const where = new Uint8Array(output.rows.frequencies.length);
    for (const index of indicesWithin(output.rows.frequencies, bands)) where[index] = 1;
    return where;
  };
  const strong = traces.map((_, at) =>
    fit.noise[at].excursions.flatMap((run) => withSkirts(fit, at, run)),
  );
  const inAll = (reflective: boolean, deviations: number): Uint8Array => {
    const own = traces.flatMap((trace, at) =>
      trace.reflective === reflective
        ? maskOf([...strong[at], ...weakFeatures(fit, at, deviations)])
        : [],
    );
    return whereOf(output, (_, at) => own.length > 0 && own.every((mask) => mask[at]));
  };
  // A line's residuals have crests of their own, so a weak feature there proves nothing alone.
  const sure = [inAll(true, Infinity), inAll(false, SCAN.clear)];
  const seen = [inAll(true, SCAN.hinted), inAll(false, SCAN.hinted)];
  const namesOf = (reflective: boolean): string =>
    listOf(traces.filter((trace) => trace.reflective === reflective).map(({ name }) => name));
  const shared = new Uint8Array(sure[0].length);
  for (const { from, to } of runsOf(shared.length, (at) => sure[0][at] + sure[1][at] > 0)) {
    if (seen[0].subarray(from, to).some((set, at) => set && seen[1][from + at]))
      shared.fill(1, from, to);
  }
  return [
    {
      flag: "misfit",
      where: shared,
      why: `the load and the line both show a narrow feature; it is in ${namesOf(false)}, and in ${namesOf(true)}, so look for a resonance of the amplifier or its box, or for interference behind it`,
    },
    ...[true, false].map(
      (reflective, group): FlagRule => ({
        flag: "misfit",
        where: sure[group],
        why: `the readings of ${namesOf(reflective)} fit no smooth amplifier; look for interference or a resonance there`,
      }),
    ),
  ];
}

/**
 * The band around a run of readings in which a resonance matters. Its skirts fall as 1/Δf² from
 * `height` at the run's ends, and go on below one reading's noise until they are down to a curve's.
 */
function bandAround(fit: Fit, trace: number, { from, to }: IndexRange, height: number): Band {
  const { frequencies } = fit.problem.readings.traces[trace];
  const { white, level } = fit.noise[trace];
  const ofCurve = Math.sqrt((white[from] * fit.problem.spans.waves) / frequencies.length);
  const reach =
    ((to - from) / 2) *
    Math.max(1, Math.sqrt(height / Math.max(ofCurve, NEGLIGIBLE * level[from])));
  const [start, stop] = [
    Math.ceil((from + to - 1) / 2 - reach),
    Math.floor((from + to - 1) / 2 + reach),
  ].map((place) => frequencies[Math.min(Math.max(place, 0), frequencies.length - 1)]);
  return { start, stop };
}

/** Whether noise leads a trace's residuals. Where structure does, its crests are no features. */
function isNoisy(fit: Fit, trace: number): boolean {
  const { white, scale, typical } = fit.noise[trace];
  return scale * typical < 3 * Math.sqrt(median(masked(white, keptOf(fit, trace))));
}

/** A run of outliers with sharp edges is interference, which the curves bridge unless it is wide. */
function withSkirts(fit: Fit, trace: number, run: IndexRange): Band[] {
  const { from, to } = run;
  const { residuals } = fit.equations[trace];
  const { white, level, robust } = fit.noise[trace];
  const peak = largest(residuals, from, to);
  if (to - from < MIN_RUN || peak < MIN_FEATURE * level[from]) return [];
  // A run that the fit kept is smooth.
  if (robust[from] > 0)
    return isNoisy(fit, trace) ? [bandAround(fit, trace, run, 4 * Math.sqrt(white[from]))] : [];
  const [middle, half] = [(from + to - 1) / 2, (to - from) / 2];
  let [sum, norm] = [0, 0];
  for (
    let at = Math.max(0, from - (to - from));
    at < Math.min(robust.length, 2 * to - from);
    at++
  ) {
    const shape = robust[at] > 0 ? (half / (at - middle)) ** 2 : 0;
    sum += shape && shape * residuals[at];
    norm += shape * shape;
  }
  const height = (sum / norm) * Math.sign(residuals[Math.floor(middle)]);
  // The run ends at 4.7 standard deviations, and skirts would start near there.
  if (height > Math.max(2, 3 / Math.sqrt(norm)) * Math.sqrt(white[from]))
    return [bandAround(fit, trace, run, height)];
  return to - from > robust.length / fit.problem.spans.waves
    ? [bandAround(fit, trace, run, 0)]
    : [];
}

/** Runs whose mean residual stands out from that of other runs of their length: a scan statistic. */
function weakFeatures(fit: Fit, trace: number, deviations: number): Band[] {
  if (deviations === Infinity || !isNoisy(fit, trace)) return [];
  const { residuals } = fit.equations[trace];
  const { robust, white, level } = fit.noise[trace];
  const kept = new Int32Array(robust.length);
  const sums = new Float64Array(robust.length + 1);
  let count = 0;
  for (let at = 0; at < robust.length; at++) {
    if (!(robust[at] > 0)) continue;
    kept[count] = at;
    sums[count + 1] = sums[count++] + residuals[at] / Math.sqrt(white[at]);
  }
  const bands: Band[] = [];
  for (let width = SCAN.width; width < count / SCAN.runs; width *= 3) {
    const means = new Float64Array(count + 1 - width);
    for (let at = 0; at < means.length; at++)
      means[at] = Math.abs(sums[at + width] - sums[at]) / width;
    const limit = deviations * Math.max(median(means) / 0.6745, width ** -0.5);
    for (const run of runsOf(means.length, (at) => means[at] > limit)) {
      const [from, to] = [kept[run.from], kept[run.to + width - 2] + 1];
      const height = limit * Math.sqrt(white[from]);
      if (height > NEGLIGIBLE * level[from])
        bands.push(bandAround(fit, trace, { from, to }, height / 3));
    }
  }
  return bands;
}

/** A switch that stuck at the load gives readings with no trace of the line's reflection. */
export function refuseStuckSwitch(fit: Fit): void {
  const { problem, coefficients } = fit;
  const { traces, unknowns, band } = problem.readings;
  if (unknowns === "gain-and-offset") return;
  const loads = traces.filter(({ source, reflective }) => source && !reflective);
  traces.forEach((trace, at) => {
    if (!trace.reflective || trace.delay * (band.stop - band.start) < 1) return;
    const [ta, logGain] = [TA, GAIN].map((curve) =>
      valuesOf(problem.layout, coefficients, curve, trace.frequencies),
    );
    const emitted = masked(
      trace.power.map((power, index) => {
        const gain = Math.exp(logGain[index]) * (trace.gain?.[index] ?? 1);
        return power / gain - (trace.receiverNoise?.[index] ?? 0) - (trace.matchedTa ?? ta)[index];
      }),
      keptOf(fit, at),
    );
    const [found, size] = [median(emitted), Math.abs(median(emitted) + median(ta))];
    const scatter = rms(emitted.map((value) => value - found));
    const isFlat = scatter < Math.hypot(1.5 * rms(roughness(emitted)), 0.02 * size);
    const isAt = ({ noiseTemperature }: Trace): boolean =>
      Math.abs(found - mean(noiseTemperature)) < STUCK_TOLERANCE * size;
    if (
      !isFlat ||
      (loads.length > 0 && ![trace, ...loads].some(isAt)) ||
      !ripplesOnALine(fit, at, scatter)
    )
      return;
    throw new MethodRefusal(
      `the readings of ${trace.name} equal G·(Ta + Ts) with Ts = ${formatSi(found, "K", 3)}, as a matched load's do, and show nothing of its reflection; check for a stuck switch or a wrong file`,
    );
  });
}

/** Whether S11 alone would make a line's readings ripple by more than this, in kelvin. */
function ripplesOnALine({ problem, noise }: Fit, trace: number, scatter: number): boolean {
  const { s11, magnitude, usable } = problem.readings.traces[trace];
  const level = mean(masked(noise[trace].level, usable));
  return Math.SQRT2 * magnitude * Math.hypot(rms(s11.re), rms(s11.im)) * level > 2 * scatter;
}

interface SourceReport {
  readonly view: SourceView;
  readonly notes: readonly string[];
  readonly warnings: readonly string[];
  readonly ripple?: StrayRipple;
  /** The rms, in kelvin, of what neither that ripple nor noise explains, where it matters. */
  readonly structure?: number;
}

/** Tns as measured and its residual, from the prediction that the problem holds. */
function describeSource(fit: Fit, at: number): SourceReport {
  const { name, frequencies, usable, delay, cycleAveraged } = fit.problem.readings.traces[at];
  const { residuals } = fit.equations[at];
  const { level: predicted, columns } = fit.problem.predictions[at];
  const kept = keptOf(fit, at);
  const [size, level] = [residuals, fit.noise[at].level].map((values) => rms(masked(values, kept)));
  const noise = Math.sqrt(mean(masked(fit.noise[at].white, kept)));
  const ripple = strayRipple(fit, at, kept, Math.max(NEGLIGIBLE * level, MIN_RIPPLE * size));
  const structure = Math.sqrt(size ** 2 - noise ** 2 - (ripple?.amplitude ?? 0) ** 2 / 2);
  const rejected: number[] = [];
  for (let index = kept.indexOf(0); index >= 0; index = kept.indexOf(0, index + 1))
    rejected.push(index);
  const isAlike =
    fit.misfits[at] * level ** 2 >
    MIN_CORRELATION_LENGTH * (kept.length - rejected.length) * size ** 2;

  const outliers = rejected.filter((index) => usable[index]).length;
  const isMany = outliers > MANY_OUTLIERS * kept.length;
  const leftOut = `${outliers} of the readings of ${name} stood out and were left out`;
  const notes = [
    `The residuals of ${name} are ${kelvin(size)} rms, where its noise is ${kelvin(noise)}.`,
  ];
  if (outliers > 0 && !isMany) notes.push(`${leftOut}.`);
  if (ripple) {
    notes.push(
      `The residuals of ${name} ripple at a delay of ${seconds(ripple.delay)}, which may include the ${seconds(delay + fit.problem.delay)} of the source and the amplifier.`,
    );
  }
  if (cycleAveraged) {
    notes.push(
      `The magnitude of the reflection of ${name} was smoothed: it ripples as an error of the VNA's calibration makes it, and its noise does not bear that ripple out.`,
    );
  }
  const whole = fit.problem.readings.unknowns === "gain-and-offset" ? columns[GAIN] : predicted;
  const tns = residuals.map((residual, index) => residual + whole[index]);
  return {
    view: {
      name,
      frequencies,
      tns,
      residuals: residuals.slice(),
      rejected,
      strayDelay: ripple?.delay,
    },
    notes,
    warnings: isMany ? [`${leftOut}; look for interference, and exclude its band.`] : [],
    ripple,
    structure: isAlike && structure > NEGLIGIBLE * level ? structure : undefined,
  };
}

/** What the fit chose and saw, with the sources in the measurement's own order, and what the residuals hint at. */
export function describeFit(
  prepared: Prepared,
  unstated: readonly UnstatedError[],
): { sources: SourceView[]; notes: string[]; warnings: string[]; hints: string[] } {
  const { fit } = prepared;
  const { traces, measurement, band } = fit.problem.readings;
  const reports = measurement.sources.map((own) =>
    describeSource(
      fit,
      traces.findIndex(({ source }) => source === own),
    ),
  );
  const ripples = reports.flatMap(({ ripple }) => ripple ?? []);
  return {
    sources: reports.map(({ view }) => view),
    notes: [...choiceNotes(prepared), ...reports.flatMap(({ notes }) => notes)],
    warnings: [...unstatedWarnings(fit, unstated), ...reports.flatMap(({ warnings }) => warnings)],
    hints: [
      ...fineStructureWarnings(prepared),
      ...(unstated.some(({ kind }) => kind === "delay")
        ? []
        : cableWarnings(ripples, band.stop - band.start)),
      ...(unstated.length > 0 ? [] : structureWarnings(reports)),
    ],
  };
}

function choiceNotes({ fit, identifiability, loadNoise }: Prepared): string[] {
  const { readings, spans, delay } = fit.problem;
  const notes = [];
  if (!readings.loadsOnly) {
    const [ofTb, ofC] = fit.smoothing.map((weight) => Number(weight.toPrecision(2)));
    notes.push(
      `The waves are cubic splines of ${spans.waves} spans with a smoothing of ${ofTb === ofC ? ofTb : `${ofTb} for Tb and ${ofC} for C`}. The sources' phase makes ${identifiability.cycles.toFixed(1)} cycles, and a delay of ${seconds(delay)} was taken out of the correlation.`,
    );
  }
  if (loadNoise) {
    notes.push(
      `The gain ripples, so the loads give it at each frequency. Ta has ${spans.background} spans.`,
    );
  } else if (readings.unknowns !== "waves") {
    const what = readings.unknowns === "gain" ? "Ta" : "the offset";
    notes.push(`The gain and ${what} were fitted too, with ${spans.background} spans.`);
  }
  return notes;
}

function unstatedWarnings(fit: Fit, unstated: readonly UnstatedError[]): string[] {
  const { measurement } = fit.problem.readings;
  const [delay, offset, drift] = ["delay", "offset", "gain-drift"].map((wanted) =>
    unstated.find(({ kind }) => kind === wanted),
  );
  const warnings = [];
  if (delay) {
    const sizes = delay.values.map(Math.abs);
    const largest = sizes.indexOf(Math.max(...sizes));
    const picoseconds = Number((1e12 * sizes[largest]).toPrecision(2));
    const action = measurement.uncertainty?.delay
      ? "Raise uncertainty.delay"
      : "State uncertainty.delay, and the fit corrects it";
    warnings.push(
      `The delay of ${delay.inputs[largest].parameter?.name} differs by about ${picoseconds} ps between its reflection and its noise. That turns φc, and counts as misfit. ${action}.`,
    );
  }
  const causes = [
    drift &&
      `the gain's drift between cooldowns, of about ${Number((drift.size / NEPERS_PER_DB).toPrecision(2))} dB (uncertainty.gain-drift)`,
    offset &&
      `errors of about ${kelvin(offset.size)} in the sources' temperatures (temperature-uncertainty)`,
  ].filter((cause) => cause !== undefined);
  if (causes.length > 0) {
    warnings.push(
      `The sources disagree by more than the stated errors allow. The residuals of ${listOf(measurement.sources.map(({ name }) => name))} show it, and it counts as misfit; look for ${causes.join(", or for ")}.`,
    );
  }
  return warnings;
}

function fineStructureWarnings({ fit, fineStructure: { waves, background } }: Prepared): string[] {
  const isFiner = waves > FINER_THAN_TA * Math.max(background, NEGLIGIBLE);
  if (fit.problem.readings.unknowns !== "waves" || !isFiner) return [];
  return [
    `Tb and the correlation hold finer structure than Ta. A ripple of the bench that is in every source passes as the amplifier's; check the receiver's match, and that G was read through the same receiver.`,
  ];
}

function structureWarnings(reports: readonly SourceReport[]): string[] {
  const showing = reports.filter(({ structure }) => structure !== undefined);
  if (showing.length === 0) return [];
  const names = listOf(showing.map(({ view }) => view.name));
  const size = upTo(showing.map(({ structure = 0 }) => structure));
  const drift =
    reports.length > 1 ? "the gain's drift between the sources, their temperatures, " : "";
  return [
    `The residuals of ${names} hold ${size} rms of structure that points to no cable; check ${drift}the VNA's calibration, the match just behind the amplifier, and whether a file was smoothed or rounded. If those are sound, the amplifier has finer structure than the sources resolve, and needs more or longer lines.`,
  ];
}
