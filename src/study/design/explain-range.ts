import { centre } from "../../numeric/distribution.js";
import { formatSi } from "../../numeric/format-si.js";
import type { Scenario } from "../../virtual-instruments/types.js";
import { oscillates } from "./bench-cautions.js";
import { costOf } from "./length-cost.js";
import type { LengthStudy } from "./length-study.js";
import { noiselessCeiling } from "./noiseless-ceiling.js";
import { predict } from "./predict.js";
import type { LengthLimit, RangeEnd } from "./types.js";

type Explanation = Omit<RangeEnd, "length">;

/** An error that may close the range, and the same bench without it. */
interface Suspect {
  readonly limit: LengthLimit;
  readonly reason: string;
  readonly without: (scenario: Scenario) => Scenario | undefined;
}

/** The scan's lengths are at most this factor apart. */
const WIDEST_STEP = 1.52;
const NARROWER = 1000;
/** The first suspect is named if this share of the rise in cost goes with it. */
const LEAST_BLAME = 0.4;

const RECEIVER_REFLECTION: Suspect = {
  limit: "receiver-reflection",
  reason: "the ripple of the receiver's reflection mixes with the line's",
  without: ({ bench, ...scenario }) =>
    bench.receiver?.reflection
      ? { ...scenario, bench: { ...bench, receiver: { ...bench.receiver, reflection: 0 } } }
      : undefined,
};

const LOSS: Suspect = {
  limit: "loss",
  reason: "the line's loss adds too much error",
  without: ({ lines: [line], ...scenario }) =>
    line.loss || line.dielectricLoss
      ? { ...scenario, lines: [{ ...line, loss: 0, dielectricLoss: 0 }] }
      : undefined,
};

const BANDWIDTH: Suspect = {
  limit: "bandwidth",
  reason: "the receiver's noise bandwidth smears the ripple",
  without: ({ bench, ...scenario }) => {
    const { bandwidth, integrationTime } = bench.receiver ?? {};
    if (!bandwidth) return undefined;
    // The radiometer's noise stays as it is.
    const receiver = {
      ...bench.receiver,
      bandwidth: centre(bandwidth) / NARROWER,
      integrationTime: integrationTime && centre(integrationTime) * NARROWER,
    };
    return { ...scenario, bench: { ...bench, receiver } };
  },
};

const NOISE: Suspect = {
  limit: "noise",
  reason: "more of the readings' noise gets into the result",
  without: ({ bench, ...scenario }) => {
    const { jitter, integrationTime, ...receiver } = bench.receiver ?? {};
    return jitter || integrationTime ? { ...scenario, bench: { ...bench, receiver } } : undefined;
  },
};

/** Why nothing was tried beyond `last`, going by a `step` of ±1. */
export function explainScanEnd(study: LengthStudy, last: number, step: number): Explanation {
  return step > 0 && WIDEST_STEP * last > noiselessCeiling(study)
    ? {
        limit: "loss",
        reason: "a longer cable would lose over 3 dB, which only readings with no noise can bear",
      }
    : { limit: "other", reason: "the search ends there" };
}

/** Why `beyond`, the first length past one end of the range, is worse than the `best`. */
export function explainEnd(study: LengthStudy, best: number, beyond: number): Explanation {
  const at = (limit: LengthLimit, reason: string): Explanation => ({
    limit,
    reason: `at ${formatSi(beyond, "m")} ${reason}`,
  });
  const longer = beyond > best;
  if (longer && !study.isSampled(beyond)) {
    const points = study.pointsPerCycle(beyond).toFixed(1);
    return at("sampling", `the sweep has only ${points} points in each cycle of the ripple`);
  }
  if (!study.at(beyond).errors && oscillates(study.scenarioWith(beyond))) {
    return at("oscillation", "the amplifier oscillates");
  }
  const suspects = longer ? [LOSS, BANDWIDTH, RECEIVER_REFLECTION, NOISE] : [RECEIVER_REFLECTION];
  const culprit = suspects.find((suspect) => blameOf(suspect, study, best, beyond) >= LEAST_BLAME);
  if (culprit) return at(culprit.limit, culprit.reason);
  if (longer)
    return at("other", "the bench's other errors have grown; noisewave budget ranks them");
  const cycles = study.cycles(beyond).toFixed(1);
  const flagged = Math.round(100 * (1 - study.at(beyond).trustedShare));
  const result = flagged > 0 ? `and ${flagged} % of the rows are lost` : "too few for the detail";
  return at("cycles", `the line gives only ${cycles} cycles across the band, ${result}`);
}

/** The share of the rise in squared cost that is gone without the suspect. */
function blameOf({ without }: Suspect, study: LengthStudy, best: number, beyond: number): number {
  const [before, after] = [best, beyond].map((length) => {
    const cleared = without(study.scenarioWith(length));
    return costOf(cleared ? predict(cleared, study.budget) : study.at(length));
  });
  if (after === Infinity) return 0;
  const rise = costOf(study.at(beyond)) ** 2 - costOf(study.at(best)) ** 2;
  return rise > 0 ? 1 - (after ** 2 - before ** 2) / rise : 0;
}
