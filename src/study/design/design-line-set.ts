import { InputError, MethodRefusal } from "../../errors.js";
import { MAX_NOISE_AMPLIFICATION } from "../../extract/noise-amplification.js";
import { LIMITS } from "../../limits.js";
import { centre } from "../../numeric/distribution.js";
import { formatSi } from "../../numeric/format-si.js";
import type { Line, Scenario } from "../../virtual-instruments/types.js";
import { amplifierDelay } from "./amplifier-delay.js";
import type { LengthSearch } from "./annealer.js";
import { benchCautions } from "./bench-cautions.js";
import { checkLimits } from "./check-limits.js";
import { cutOf } from "./cut-of.js";
import { blindWidth, gainCurve } from "./gain-curve.js";
import { lineSetWarnings } from "./line-set-warnings.js";
import { budgetOptions, predictClosely } from "./predict.js";
import { halfPowerLength, nepersPerMetre, propagationOf, type Stub } from "./propagation.js";
import { searchLengths } from "./search-lengths.js";
import { cutLine, lineName } from "./stock.js";
import type { GainCurve, LineSetDesign, LineSetOptions } from "./types.js";

const LEAST_LINES = 3;

/** The lines for `three-line` whose worst noise gain over the sweep's band is least. */
export function designLineSet(scenario: Scenario, options: LineSetOptions): LineSetDesign {
  const { stock, onProgress } = options;
  const budget = budgetOptions(scenario, "three-line", options);
  const search = searchOf(scenario, options);
  const stubs = bestStubs(search, (share) => onProgress?.(0.9 * share));
  const nominal = gainCurve(stubs, search.band);
  requireSight(nominal, search);
  const lines = linesOf(stubs, stock);
  const delay = amplifierDelay(scenario);
  const predictFor = (these: readonly Line[]): LineSetDesign["prediction"] =>
    predictClosely({ ...scenario, lines: these }, budget);
  const design = {
    method: "three-line",
    scenario,
    limits: checkLimits(options),
    cuts: lines.map((line) => cutOf(line, scenario, delay)),
    prediction: predictFor(lines),
    nominal,
    withinTolerance:
      search.tolerance > 0 ? gainCurve(stubs, search.band, search.tolerance) : nominal,
    gainLimit: MAX_NOISE_AMPLIFICATION,
    own:
      scenario.lines.length < LEAST_LINES
        ? undefined
        : {
            curve: gainCurve(ownStubs(scenario), search.band),
            prediction: predictFor(scenario.lines),
          },
    notes: [
      `No ${search.count} lines can have a noise gain below ${Math.sqrt(2 / search.count).toFixed(2)}, and three-line flags a row above ${MAX_NOISE_AMPLIFICATION}.`,
    ],
  } as const;
  const warnings = [
    ...benchCautions({ ...scenario, lines }),
    ...lineSetWarnings(design, stubs, search),
  ];
  onProgress?.(1);
  return { ...design, warnings };
}

/**
 * Where every set is blind somewhere, the least worst gain may belong to long lines whose loss only
 * blunts their many peaks. The best lossless set is then blind over less of the band.
 */
function bestStubs(search: LengthSearch, onProgress: (share: number) => void): Stub[] {
  const { band, propagation } = search;
  const found = searchLengths(search, onProgress);
  const blind = blindWidth(gainCurve(found, band));
  if (blind === 0 || nepersPerMetre(propagation, band.stop) === 0) return found;
  const lossless = { ...propagation, conductorLoss: 0, dielectricLoss: 0 };
  const other = searchLengths({ ...search, propagation: lossless }).map((stub) => ({
    ...stub,
    propagation,
  }));
  return blindWidth(gainCurve(other, band)) < blind ? other : found;
}

function requireSight({ gains }: GainCurve, search: LengthSearch): void {
  if (gains.some((gain) => gain <= MAX_NOISE_AMPLIFICATION)) return;
  const { count, band, propagation, minLength, maxLength, tolerance } = search;
  const turn = 1 / (band.stop * propagation.delay);
  const way =
    tolerance > 0 && maxLength - minLength > turn
      ? `a --tolerance of ${formatSi(tolerance, "m")} is too loose where ${formatSi(turn, "m", 2)} turns the phase once; tighten it, or use one long line`
      : `allow lengths that differ by ${formatSi(turn, "m", 2)} or more, or use --allow-open`;
  throw new MethodRefusal(
    `the best ${count} lines within these limits have a noise gain of over ${MAX_NOISE_AMPLIFICATION} at every frequency; ${way}`,
  );
}

function searchOf(scenario: Scenario, options: LineSetOptions): LengthSearch {
  const { stock, count = LEAST_LINES, allowOpen = false } = options;
  if (!Number.isInteger(count) || count < LEAST_LINES || count > LIMITS.sources) {
    throw new InputError(
      `--lines is ${count}, but three-line takes a whole number from ${LEAST_LINES} to ${LIMITS.sources}`,
    );
  }
  const limits = checkLimits(options);
  const { start, stop } = scenario.sweep;
  const propagation = propagationOf(stock, scenario);
  const stillShort = halfPowerLength(propagation, stop);
  if (limits.minLength >= stillShort) {
    throw new MethodRefusal(
      `past ${formatSi(stillShort, "m", 3)} this cable loses over 3 dB at ${formatSi(stop, "Hz")}, and three-line cannot take it for a short; lower --min-length, or use a cable of less loss`,
    );
  }
  const maxLength = Math.min(limits.maxLength, stillShort);
  return { ...limits, maxLength, band: { start, stop }, propagation, count, allowOpen };
}

function linesOf(stubs: readonly Stub[], stock: Line): Line[] {
  const lines = stubs.map(({ length, open }, place) =>
    cutLine(
      { ...stock, termination: open ? "open" : "short" },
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

function ownStubs(scenario: Scenario): Stub[] {
  return scenario.lines.map((line) => ({
    propagation: propagationOf(line, scenario),
    length: centre(line.length),
    open: line.termination === "open",
  }));
}
