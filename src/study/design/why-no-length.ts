import { AMPLE_CYCLES } from "../../extract/paper/envelope-line.js";
import { formatSi } from "../../numeric/format-si.js";
import type { Choice } from "./choose-length.js";
import type { LengthStudy } from "./length-study.js";

const metres = (length: number): string => formatSi(length, "m");

/** `unlimited` is what the choice would be with no least or greatest length. */
export function whyNoLength(
  study: LengthStudy,
  allowed: readonly number[],
  unlimited: Choice | undefined,
  tolerance: number,
): string {
  const { curve, scenario } = study;
  const { method } = study.budget;
  if (unlimited && !allowed.includes(unlimited.length)) {
    return `no line between --min-length and --max-length gives ${method} a result that can be trusted; one of ${metres(unlimited.length)} would, so widen the limits, or use --method three-line, which takes short lines`;
  }
  const sampled = curve.filter(({ length }) => study.isSampled(length));
  if (tolerance > 0 && sampled.some(({ errors }) => errors)) {
    return `no line serves ${method} across a --tolerance of ${metres(tolerance)}; tighten it`;
  }
  if (sampled.length === 0) {
    return `a sweep of ${scenario.sweep.points} points cannot follow the ripple of any line that is long enough for ${method}; sweep more points, or use --method three-line`;
  }
  const { length, refusal = "every row is flagged" } =
    sampled.find((point) => study.cycles(point.length) >= AMPLE_CYCLES) ??
    sampled[sampled.length - 1];
  return `no line from ${metres(curve[0].length)} to ${metres(curve[curve.length - 1].length)} gives ${method} a row that can be trusted on this bench, so try --method three-line. At ${metres(length)}: ${refusal}`;
}
