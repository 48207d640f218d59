import { POINTS_PER_CYCLE } from "./cutting-sheet.js";
import type { LengthStudy } from "./length-study.js";
import { costOf } from "./merit.js";
import type { WorkshopLimits } from "./types.js";

/** The lengths that are tried in each decade, in steps of about a fifth. */
const STEPS = [10, 12, 15, 18, 22, 27, 33, 39, 47, 56, 68, 82];
const FEWEST_CYCLES = 2;
/** Far more than any amplifier has detail for. */
const MOST_CYCLES = 500;
/** After a length that costs this many times the least so far, the next is skipped. */
const POOR = 1.3;
/** The scan ends after this many poor lengths in a row, which is more than any bump is wide. */
const PATIENCE = 5;

/** Round lengths, from too few cycles to too few points in each. */
function roundLengths(study: LengthStudy): number[] {
  const most = Math.min((1.5 * study.scenario.sweep.points) / POINTS_PER_CYCLE, MOST_CYCLES);
  const [shortest, longest] = [FEWEST_CYCLES, most].map((cycles) => cycles / study.cycles(1));
  const lengths: number[] = [];
  for (let power = Math.floor(Math.log10(shortest)) - 1; 10 ** power < longest; power++) {
    lengths.push(...STEPS.map((step) => Number(`${step}e${power}`)));
  }
  return lengths.filter((length) => length >= shortest && length <= longest);
}

/** Predicts lengths from short to long, and returns them. It goes past the limits, to show their cost. */
export function scanLengths(
  study: LengthStudy,
  { minLength, maxLength }: Required<WorkshopLimits>,
  onProgress: (share: number) => void,
): number[] {
  const limits = [minLength, maxLength].filter((length) => length > 0 && length < Infinity);
  const lengths = [...new Set([...roundLengths(study), ...limits])].sort((a, b) => a - b);
  const tried: number[] = [];
  let [least, poor] = [Infinity, 0];
  for (let index = 0; index < lengths.length && poor < PATIENCE; index += poor > 0 ? 2 : 1) {
    const length = lengths[index];
    const cost = costOf(study.at(length));
    tried.push(length);
    if (length >= minLength) least = Math.min(least, cost);
    poor = cost > POOR * least ? poor + 1 : 0;
    onProgress((index + 1) / lengths.length);
  }
  return tried;
}
