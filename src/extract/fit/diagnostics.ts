/** Flags, warnings and notes, from the fit's residuals. Nothing here changes a value. */

import { MethodRefusal } from "../../errors.js";
import { formatSi } from "../../numeric/format-si.js";
import { indexRange } from "../../numeric/index-range.js";
import { linspace } from "../../numeric/linspace.js";
import { median } from "../../numeric/median.js";
import { valuesOf } from "../../numeric/normal-equations.js";
import { masked, mean, rms } from "../../numeric/sums.js";
import { indicesWithin } from "../align-source.js";
import type { SourceView } from "../types.js";
import { lineAdvice, MIN_CYCLES_FRACTION } from "./identifiability.js";
import { NEPERS_PER_DB } from "./inputs.js";
import { GAIN, TA } from "./model.js";
import { type Feature, NEGLIGIBLE } from "./narrow-features.js";
import { MANY_OUTLIERS } from "./outliers.js";
import type { Prepared } from "./prepare.js";
import { holesOf, isWithin, type Readings, type Trace } from "./readings.js";
import type { Fit } from "./refine.js";
import { type FlagRule, type Output, whereOf } from "./result.js";
import { cableWarnings, listOf, type StrayRipple, strayRipple, upTo } from "./stray-ripple.js";
import type { UnstatedError } from "./unstated.js";

/** Nor is a ripple below this fraction of the residuals. */
const MIN_RIPPLE = 0.07;
/** Residuals hold structure where they are alike over more than this fraction of the readings. */
const MIN_CORRELATION_LENGTH = 0.005;
/** An amplifier's Tb and correlation seldom hold this many times the fine structure of its Ta. */
const FINER_THAN_TA = 5;
/** The start rests on the lower quartile, so more than this fraction of a span must be sound. */
const MIN_SOUND = 0.3;
/** Gain drift may move a stuck switch's readings by this fraction. */
const STUCK_TOLERANCE = 0.1;

const kelvin = (value: number): string => formatSi(value, "K", 2);
const seconds = (value: number): string => formatSi(value, "s", 3);

/** In the order in which they give a frequency its flag. */
export function flagRules(
  { fit, identifiability, features }: Prepared,
  output: Output,
): FlagRule[] {
  const { cycles, subBands } = identifiability;
  const { readings, spans, delay } = fit.problem;
  // A correlation whose phase rises with frequency takes cycles from the ripple.
  const ofRipple = cycles + Math.min(delay, 0) * (readings.band.stop - readings.band.start);
  const short = subBands.filter(
    ({ enoughCycles }) =>
      Math.min(cycles, ofRipple / MIN_CYCLES_FRACTION) < enoughCycles && enoughCycles > 0,
  );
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
      why: `the ripple makes only ${ofRipple.toFixed(1)} cycles; that is too few to tell Tb from the correlation, so ${lineAdvice(readings)}`,
    },
    {
      flag: "ill-conditioned",
      where: whereOf(output, () => isTooDense),
      why: `${spans.waves} spans are too many for ${cycles.toFixed(1)} cycles of one line; a ripple of the bench can pass as the amplifier's, so use at most ${single?.maxSpans} spans, or add lines of other lengths`,
    },
    ...featureRules(readings, features, output),
    {
      flag: "misfit",
      where: whereOf(output, (frequency) => holes.every((own) => isWithin(frequency, own))),
      why: `${listOf(needed.map(({ name }) => name))} ${needed.length > 1 ? "have" : "has"} no readings there; the curves only bridge the gap`,
    },
    {
      flag: "misfit",
      where: swamped(fit, output),
      why: "interference takes most of the readings, and the rest may hold it too; exclude that band",
    },
  ];
}

/** Where every line, or every load, has lost most of a span's readings: the robust loss breaks down there. */
function swamped({ problem, noise }: Fit, output: Output): Uint8Array {
  const { traces, band } = problem.readings;
  const width = (band.stop - band.start) / Math.min(problem.spans.waves, 8);
  const isSwamped = (at: number, frequency: number): boolean => {
    const { frequencies, usable } = traces[at];
    const start = Math.min(Math.max(frequency - width / 2, band.start), band.stop - width);
    const { from, to } = indexRange(frequencies, start, start + width);
    return mean(noise[at].kept.subarray(from, to)) < MIN_SOUND * mean(usable.subarray(from, to));
  };
  const groups = [true, false]
    .map((kind) => [...traces.keys()].filter((at) => traces[at].reflective === kind))
    .filter((group) => group.length > 0 && group.every((at) => noise[at].crowding));
  const probes = linspace(band.start, band.stop, 129);
  const step = probes[1] - probes[0];
  const lost = probes.map((frequency) =>
    Number(groups.some((group) => group.every((at) => isSwamped(at, frequency)))),
  );
  return whereOf(output, (frequency) => lost[Math.round((frequency - band.start) / step)] === 1);
}

function featureRules(
  { traces }: Readings,
  features: readonly Feature[],
  output: Output,
): FlagRule[] {
  const inAll = (kind: boolean): string =>
    `the readings of ${listOf(traces.filter(({ reflective }) => reflective === kind).map(({ name }) => name))} fit no smooth amplifier; look for interference or a resonance there`;
  const reasons = {
    both: "the load and the line both show a narrow feature; look for a resonance of the amplifier or its box, or for interference behind it",
    lines: inAll(true),
    loads: inAll(false),
  };
  return Object.entries(reasons).map(([scope, why]) => {
    const where = new Uint8Array(output.rows.frequencies.length);
    const own = features.filter((feature) => feature.scope === scope);
    for (const index of indicesWithin(output.rows.frequencies, own)) where[index] = 1;
    return { flag: "misfit", where, why };
  });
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
      fit.noise[at].kept,
    );
    const [found, size] = [median(emitted), Math.abs(median(emitted) + median(ta))];
    const scatter = rms(emitted.map((value) => value - found));
    const isFlat =
      scatter <
      Math.hypot(
        1.5 * Math.sqrt(mean(masked(fit.noise[at].white, fit.noise[at].kept))),
        0.02 * size,
      );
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
  const { kept } = fit.noise[at];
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
