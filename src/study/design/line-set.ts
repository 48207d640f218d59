import { InputError, MethodRefusal } from "../../errors.js";
import { MAX_NOISE_AMPLIFICATION } from "../../extract/noise-amplification.js";
import { LIMITS } from "../../limits.js";
import { centre } from "../../numeric/distribution.js";
import { formatSi } from "../../numeric/format-si.js";
import { sizeOf } from "../../virtual-instruments/scale-uncertain.js";
import type { Line, Scenario } from "../../virtual-instruments/scenario.js";
import { amplificationCurve, singularWidth } from "./amplification-curve.js";
import {
  amplifierDelay,
  cutLine,
  cutOf,
  halfPowerLength,
  type IdealLine,
  lineName,
  nepersPerMetre,
  propagationOf,
} from "./cable.js";
import { type LengthSearch, searchLengths } from "./line-set-search.js";
import { benchCautions, predictByBudget } from "./predict.js";
import type { AmplificationCurve, LineSetDesign, LineSetOptions, Prediction } from "./types.js";

const MIN_LINES = 3;

/** The lines whose worst noise amplification over the sweep's band is least. */
export function designLineSet(scenario: Scenario, options: LineSetOptions): LineSetDesign {
  const { cable, method = "three-line", onProgress } = options;
  const search = searchOf(scenario, options);
  const { band, count, minLength, tolerance } = search;
  const ideal = bestLines(search, (fraction) => onProgress?.(0.9 * fraction));
  const nominal = amplificationCurve(ideal, band);
  requireRegular(nominal, search);
  const lines = linesOf(ideal, cable);
  const delay = amplifierDelay(scenario);
  const predictFor = (these: readonly Line[]): Prediction =>
    predictByBudget({ ...scenario, lines: these }, { ...options, method });
  const own = ownLines(scenario);
  const design = {
    kind: "set",
    method,
    scenario,
    limits: { minLength, maxLength: options.maxLength ?? Infinity, tolerance },
    cuts: lines.map((line) => cutOf(line, scenario, delay)),
    lines,
    prediction: predictFor(lines),
    nominal,
    withinTolerance: tolerance > 0 ? amplificationCurve(ideal, band, tolerance) : nominal,
    limit: MAX_NOISE_AMPLIFICATION,
    own:
      own.length < MIN_LINES
        ? undefined
        : { curve: amplificationCurve(own, band), prediction: predictFor(scenario.lines) },
    notes: [
      `No ${count} lines can have a noise amplification below ${Math.sqrt(2 / count).toFixed(2)}, and three-line flags a frequency above ${MAX_NOISE_AMPLIFICATION}.`,
    ],
  } as const;
  const warnings = [
    ...benchCautions({ ...scenario, lines }),
    ...setWarnings(design, ideal, search),
  ];
  return { ...design, warnings };
}

/**
 * Where every set is singular somewhere, the least peak may belong to long lines whose loss only
 * blunts their many peaks. The best lossless set is then singular over less of the band.
 */
function bestLines(search: LengthSearch, onProgress: (fraction: number) => void): IdealLine[] {
  const { band, propagation } = search;
  const found = searchLengths(search, onProgress);
  const singular = singularWidth(amplificationCurve(found, band));
  if (singular === 0 || nepersPerMetre(propagation, band.stop) === 0) return found;
  const lossless = { ...propagation, conductorLoss: 0, dielectricLoss: 0 };
  const other = searchLengths({ ...search, propagation: lossless }).map((each) => ({
    ...each,
    propagation,
  }));
  return singularWidth(amplificationCurve(other, band)) < singular ? other : found;
}

function requireRegular({ values }: AmplificationCurve, search: LengthSearch): void {
  if (values.some((amplification) => amplification <= MAX_NOISE_AMPLIFICATION)) return;
  const { count, band, propagation, minLength, maxLength, tolerance } = search;
  const turn = 1 / (band.stop * propagation.delay);
  const way =
    tolerance > 0 && maxLength - minLength > turn
      ? `a --tolerance of ${formatSi(tolerance, "m")} is too loose where ${formatSi(turn, "m", 2)} turns the phase once; tighten it, or use one long line`
      : `allow lengths that differ by ${formatSi(turn, "m", 2)} or more, or use --allow-open`;
  throw new MethodRefusal(
    `the best ${count} lines within these limits have a noise amplification of over ${MAX_NOISE_AMPLIFICATION} at every frequency; ${way}`,
  );
}

function searchOf(scenario: Scenario, options: LineSetOptions): LengthSearch {
  const { cable, count = MIN_LINES, allowOpen = false } = options;
  if (!Number.isInteger(count) || count < MIN_LINES || count > LIMITS.sources) {
    throw new InputError(
      `--lines is ${count}, but a set takes a whole number from ${MIN_LINES} to ${LIMITS.sources}`,
    );
  }
  const { minLength = 0, tolerance = 0 } = options;
  const { start, stop } = scenario.sweep;
  const propagation = propagationOf(cable, scenario);
  const stillShort = halfPowerLength(propagation, stop);
  if (minLength >= stillShort) {
    throw new MethodRefusal(
      `past ${formatSi(stillShort, "m", 3)} this cable loses over 3 dB at ${formatSi(stop, "Hz")}, and three-line cannot take it for a short; lower --min-length, or use a cable of less loss`,
    );
  }
  const maxLength = Math.min(options.maxLength ?? Infinity, stillShort);
  return { minLength, maxLength, tolerance, band: { start, stop }, propagation, count, allowOpen };
}

function linesOf(ideal: readonly IdealLine[], cable: Line): Line[] {
  const lines = ideal.map(({ length, open }, place) =>
    cutLine(
      { ...cable, termination: open ? "open" : "short" },
      Number(length.toPrecision(12)),
      place,
    ),
  );
  const names = lines.map(lineName);
  return lines.map((line, place) => {
    const repeated = names.indexOf(names[place]) < place;
    return { ...line, name: repeated ? `${names[place]}-${place + 1}` : names[place] };
  });
}

/** The scenario's plain shorted and open lines. */
function ownLines(scenario: Scenario): IdealLine[] {
  const isPlain = ({ tee, pad, termination = "short" }: Line): boolean =>
    !tee && !pad && typeof termination === "string";
  return scenario.lines.filter(isPlain).map((line) => ({
    propagation: propagationOf(line, scenario),
    length: centre(line.length),
    open: line.termination === "open",
  }));
}

/** Careful work holds a length to about this, in metres. */
const CAREFUL_CUT = 1e-4;

type Unwarned = Omit<LineSetDesign, "warnings">;

function setWarnings(
  design: Unwarned,
  lines: readonly IdealLine[],
  search: LengthSearch,
): string[] {
  const { prediction } = design;
  return [
    singularWarning(design, search),
    toleranceWarning(design, lines, search),
    prediction.errors
      ? undefined
      : `On this bench ${design.method} flags every frequency with these lines${prediction.refusal ? `: ${prediction.refusal}` : ""}.`,
  ].filter((warning) => warning !== undefined);
}

function singularPercent(curve: AmplificationCurve, { band }: LengthSearch): string {
  return `${Math.ceil(100 * (singularWidth(curve) / (band.stop - band.start) || 1))} %`;
}

function singularWarning(design: Unwarned, search: LengthSearch): string | undefined {
  const { nominal, withinTolerance, limit, limits } = design;
  if (withinTolerance.worst <= limit) return undefined;
  const ways = [
    "more --lines",
    !search.allowOpen && "--allow-open",
    limits.maxLength !== Infinity && "a greater --max-length",
    search.tolerance > 0 && "a tighter --tolerance",
  ].filter(Boolean);
  const where =
    nominal.worst > limit
      ? `over ${singularPercent(nominal, search)} of the band`
      : `somewhere in ${singularPercent(withinTolerance, search)} of the band if the lengths are off by the tolerance`;
  return `No good answer: even the best ${search.count} lines found have a noise amplification above ${limit} ${where}, and those frequencies will be flagged. Try ${ways.join(", ")} or a narrower --band.`;
}

/** The best lengths often stand just short of a singular frequency. */
function toleranceWarning(
  { cuts, withinTolerance, limit }: Unwarned,
  lines: readonly IdealLine[],
  { band, tolerance }: LengthSearch,
): string | undefined {
  const stated = sizeOf(cuts[cuts.length - 1].line.lengthError ?? 0, 0);
  const likely = stated || (tolerance > 0 ? 0 : CAREFUL_CUT);
  if (withinTolerance.worst > limit || likely <= tolerance) return undefined;
  if (amplificationCurve(lines, band, likely).worst <= limit) return undefined;
  return `These lengths are critical: an error of ${formatSi(likely, "m", 2)}${stated ? ", the size of the scenario's length-error," : ""} can take the noise amplification above ${limit}. Give a --tolerance of that size to allow for it.`;
}
