import { formatSi } from "../../numeric/format-si.js";
import { sizeOf } from "../../virtual-instruments/scale-uncertain.js";
import type { LengthSearch } from "./annealer.js";
import { blindWidth, gainCurve } from "./gain-curve.js";
import type { Stub } from "./propagation.js";
import type { GainCurve, LineSetDesign } from "./types.js";

/** Careful work holds a length to about this, in metres. */
const CAREFUL_CUT = 1e-4;

type Unwarned = Omit<LineSetDesign, "warnings">;

export function lineSetWarnings(
  design: Unwarned,
  stubs: readonly Stub[],
  search: LengthSearch,
): string[] {
  const { prediction } = design;
  return [
    blindWarning(design, search),
    toleranceWarning(design, stubs, search),
    prediction.errors
      ? undefined
      : `On this bench three-line gives no trusted row with these lines${prediction.refusal ? `: ${prediction.refusal}` : ""}.`,
  ].filter((warning) => warning !== undefined);
}

function blindPercent(curve: GainCurve, { band }: LengthSearch): string {
  return `${Math.ceil(100 * (blindWidth(curve) / (band.stop - band.start) || 1))} %`;
}

function blindWarning(design: Unwarned, search: LengthSearch): string | undefined {
  const { nominal, withinTolerance, gainLimit, limits } = design;
  if (withinTolerance.worst <= gainLimit) return undefined;
  const ways = [
    "more --lines",
    !search.allowOpen && "--allow-open",
    limits.maxLength !== Infinity && "a greater --max-length",
    search.tolerance > 0 && "a tighter --tolerance",
  ].filter(Boolean);
  const where =
    nominal.worst > gainLimit
      ? `over ${blindPercent(nominal, search)} of the band`
      : `somewhere in ${blindPercent(withinTolerance, search)} of the band if the lengths are off by the tolerance`;
  return `No good answer: even the best ${search.count} lines found have a noise gain above ${gainLimit} ${where}, and those rows will be flagged. Try ${ways.join(", ")} or a narrower --band.`;
}

/** The best lengths often stand just short of a blind frequency. */
function toleranceWarning(
  { cuts, withinTolerance, gainLimit }: Unwarned,
  stubs: readonly Stub[],
  { band, tolerance }: LengthSearch,
): string | undefined {
  const stated = sizeOf(cuts[cuts.length - 1].line.lengthError ?? 0, 0);
  const likely = stated || (tolerance > 0 ? 0 : CAREFUL_CUT);
  if (withinTolerance.worst > gainLimit || likely <= tolerance) return undefined;
  if (gainCurve(stubs, band, likely).worst <= gainLimit) return undefined;
  return `These lengths are critical: an error of ${formatSi(likely, "m", 2)}${stated ? ", the size of the scenario's length-error," : ""} can take the noise gain above ${gainLimit}. Give a --tolerance of that size to allow for it.`;
}
