import { MIN_POINTS_PER_CYCLE } from "../../extract/paper/envelope-line.js";
import { costOf } from "./length-cost.js";
import type { LengthStudy } from "./length-study.js";
import { noiselessCeiling } from "./noiseless-ceiling.js";
import type { WorkshopLimits } from "./types.js";

/** The lengths that are tried in each decade, in steps of about a fifth. */
const STEPS = [10, 12, 15, 18, 22, 27, 33, 39, 47, 56, 68, 82];
const FEWEST_CYCLES = 2;
/** Far more than any amplifier has detail for. */
const MOST_CYCLES = 500;
/** A length is progress if it costs less than this times the least so far, on this share of rows. */
const PROGRESS = { cost: 0.99, share: 0.8 };
/** After this many lengths with no progress, only every second one is tried. */
const STALLED = 5;
/** The scan ends after so many lengths in a row that cost so much more. No bump is that wide. */
const POOR = { cost: 1.3, lengths: 5 };

/** Round lengths, from too few cycles to too few points in each or too much loss. */
function roundLengths(study: LengthStudy): number[] {
  const most = Math.min((1.5 * study.scenario.sweep.points) / MIN_POINTS_PER_CYCLE, MOST_CYCLES);
  const shortest = FEWEST_CYCLES / study.cycles(1);
  const longest = Math.min(most / study.cycles(1), noiselessCeiling(study));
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
  const limits = [
    ...(minLength > 0 ? [minLength] : []),
    ...(maxLength > 0 && maxLength < noiselessCeiling(study) ? [maxLength] : []),
  ];
  const lengths = [...new Set([...roundLengths(study), ...limits])].sort((a, b) => a - b);
  const tried = new Set<number>();
  let [least, stalled, poor] = [Infinity, 0, 0];
  let index = 0;
  while (index < lengths.length && poor < POOR.lengths) {
    const prediction = study.at(lengths[index]);
    const cost = costOf(prediction);
    const counts = lengths[index] >= minLength && prediction.trustedShare >= PROGRESS.share;
    if (counts && cost < PROGRESS.cost * least) {
      [least, stalled] = [cost, 0];
      // The length before may have been skipped.
      tried.add(study.at(lengths[Math.max(index - 1, 0)]).length);
    } else if (least < Infinity) stalled++;
    poor = cost > POOR.cost * least ? poor + 1 : 0;
    tried.add(lengths[index]);
    onProgress((index + 1) / lengths.length);
    index += stalled >= STALLED && !limits.includes(lengths[index + 1]) ? 2 : 1;
  }
  return [...tried];
}
