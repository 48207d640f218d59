import { attempt, MethodRefusal, NoisewaveError } from "../../errors.js";
import { prepareExtraction } from "../../extract/extract.js";
import { MIN_SHORT_REFLECTION } from "../../extract/paper/line-equations.js";
import { centre } from "../../numeric/distribution.js";
import { errorSources, withoutNoise } from "../../virtual-instruments/error-sources.js";
import { prepareBench } from "../../virtual-instruments/prepare-bench.js";
import type { Scenario } from "../../virtual-instruments/scenario.js";
import { cutOf, metres } from "./cable.js";
import {
  combinedError,
  costOf,
  hasNoisyReadings,
  type LengthStudy,
  MIN_KEPT,
  MISCUT,
  NEGLIGIBLE_ERROR,
  roundLength,
  stepAbove,
} from "./length-study.js";
import { benchCautions } from "./predict.js";
import type { Candidate, LengthLimit, Prediction, RangeEnd, SearchOptions } from "./types.js";

export const percent = (value: number): string => `${Number(value.toPrecision(2))} %`;

/** An error that may close the range, and the same bench without it, if it has it. */
interface Suspect {
  readonly limit: LengthLimit;
  readonly reason: string;
  readonly without: (scenario: Scenario) => Scenario | undefined;
}

/** A bandwidth this many times narrower smears nothing. */
const NARROWER = 1000;
/** The first suspect is named if this fraction of the rise in cost goes with it. */
const MIN_BLAME = 0.4;

const RECEIVER_REFLECTION: Suspect = {
  limit: "receiver-reflection",
  reason: "the ripple of the receiver's reflection mixes with the line's",
  without: ({ bench, ...scenario }) =>
    bench.receiver?.reflection
      ? { ...scenario, bench: { ...bench, receiver: { ...bench.receiver, reflection: 0 } } }
      : undefined,
};

const AGAINST_LONGER: readonly Suspect[] = [
  {
    limit: "loss",
    reason: "the line's loss adds too much error",
    without: ({ lines: [line], ...scenario }) =>
      line.loss || line.dielectricLoss
        ? { ...scenario, lines: [{ ...line, loss: 0, dielectricLoss: 0 }] }
        : undefined,
  },
  {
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
  },
  RECEIVER_REFLECTION,
  {
    limit: "noise",
    reason: "more of the readings' noise gets into the result",
    without: (scenario) => (hasNoisyReadings(scenario) ? withoutNoise(scenario) : undefined),
  },
];

/** Why the range ends at `last`. `beyond` is the next length, if one was tried. */
export function explainEnd(
  study: LengthStudy,
  best: Candidate,
  last: Candidate,
  beyond?: Candidate,
): Omit<RangeEnd, "length"> {
  if (!beyond) {
    return roundLength(stepAbove(last.length) + 2) > study.ceiling
      ? {
          limit: "loss",
          reason: "a longer cable would lose over 3 dB, which only readings with no noise can bear",
        }
      : { limit: "other", reason: "the search ends there" };
  }
  const { length, unflaggedFraction } = beyond;
  const at = (limit: LengthLimit, reason: string): Omit<RangeEnd, "length"> => ({
    limit,
    reason: `at ${metres(length)} ${reason}`,
  });
  const isLonger = length > best.length;
  if (isLonger && !study.isSampled(length)) {
    const points = study.pointsPerCycle(length).toFixed(1);
    return at("sampling", `the sweep has only ${points} points in each cycle of the ripple`);
  }
  if (beyond.oscillates) return at("oscillation", "the amplifier oscillates");
  const suspects = isLonger ? AGAINST_LONGER : study.works(beyond) ? [RECEIVER_REFLECTION] : [];
  const culprit = suspects.find((suspect) => isToBlame(suspect, study, best, beyond));
  if (culprit) return at(culprit.limit, culprit.reason);
  if (isLonger)
    return at("other", "the bench's other errors have grown; noisewave budget ranks them");
  const lost = `and ${Math.round(100 * (1 - unflaggedFraction))} % of the frequencies are lost`;
  const tooFew = study.works(beyond) ? "too few for the amplifier's detail" : "too few to rely on";
  const result = study.works(beyond) || unflaggedFraction >= MIN_KEPT ? tooFew : lost;
  const cycles = study.cycles(length).toFixed(1);
  return at("cycles", `the line gives only ${cycles} cycles across the band, ${result}`);
}

/** Whether enough of the rise in squared cost is gone without the suspect. */
function isToBlame(
  suspect: Suspect,
  study: LengthStudy,
  best: Candidate,
  beyond: Candidate,
): boolean {
  const gained = (candidate: Candidate): number => {
    const cleared = suspect.without(study.scenarioWith(candidate.length));
    return cleared ? costOf(candidate) ** 2 - costOf(study.predict(cleared)) ** 2 : 0;
  };
  const enough = MIN_BLAME * (costOf(beyond) ** 2 - costOf(best) ** 2);
  if (!(enough > 0)) return false;
  const there = gained(beyond);
  return there >= enough && (there === Infinity || there - gained(best) >= enough);
}

/** Drift swamps the rest where it is this fraction of the squared error. */
const SWAMPS = 0.5;

/** What the scenario's bench means for the choice. */
export function benchNotes(study: LengthStudy, choice: Candidate): string[] {
  const chosen = study.scenarioWith(choice.length, choice.stub);
  if (errorSources(chosen).length === 0) {
    return [
      `This bench has no errors, so only the method's own is left, and under ${NEGLIGIBLE_ERROR} % that counts as negligible. Add your line's loss and your receiver to the scenario before you cut.`,
    ];
  }
  const notes = hasNoisyReadings(chosen)
    ? []
    : [
        `The scenario's readings have no noise, so a real bench will do worse, and may want a shorter line. Add your receiver's, as in --set "bench.receiver.jitter=0.5 %", before you cut.`,
      ];
  if (!chosen.bench.gainDrift || choice.stub !== undefined) return notes;
  const rest = combinedError(
    study.predict({ ...chosen, bench: { ...chosen.bench, gainDrift: 0 } }),
  );
  const error = combinedError(choice);
  if (!(1 - (rest / error) ** 2 >= SWAMPS)) return notes;
  return [
    ...notes,
    `Gain drift swamps the rest, and no length lessens it: without it the combined error would be ${percent(rest)}, not ${percent(error)}. A tee reveals it to the fit: try --tee.`,
  ];
}

/** In per cent. A result with a larger error is of little use. */
const POOR_ERROR = 20;
const POOR_FRACTION = 0.7;
/** A budget's own scatter stays well within this factor. */
const DISAGREEMENT = 1.5;

/** `stated` is what the design states of the choice, and `isSafe` tells whether it works however it is miscut. */
export function lengthWarnings(
  study: LengthStudy,
  choice: Candidate,
  stated: Prediction,
  isSafe: boolean,
): string[] {
  const { method = "fit", correctLoss, tolerance = 0, maxLength = Infinity } = study.options;
  const chosen = study.scenarioWith(choice.length, choice.stub);
  const unstable = study.candidates.find(({ oscillates }) => oscillates);
  const [, reflection] = cutOf(study.scenarioWith(choice.length).lines[0], chosen, 0).reflections;
  const error = combinedError(stated);
  const miscut = tolerance > MISCUT * choice.length ? metres(tolerance) : percent(100 * MISCUT);
  return [
    ...benchCautions(chosen),
    unstable &&
      `No length is safe: the amplifier oscillates on a line of ${metres(unstable.length)}. Only its phase keeps it from doing so on this one, so make it stable before you cut anything.`,
    !isSafe &&
      `Cut ${miscut} off, this design may keep under ${percent(100 * MIN_KEPT)} of its frequencies. No safer one was found${maxLength < Infinity ? " within the limits on length" : ""}, so cut with care.`,
    !hasNoisyReadings(chosen) &&
      reflection < MIN_SHORT_REFLECTION &&
      `This line's |Γ| falls to ${reflection.toFixed(2)}, which costs nothing only because the scenario's readings have no noise.`,
    error > POOR_ERROR &&
      error < Infinity &&
      `No length gives a good result on this bench: the combined error is still ${percent(error)}. Run noisewave budget to see what to mend first${method === "envelope" && !correctLoss ? ", or try --method fit, which allows for loss" : ""}.`,
    stated.unflaggedFraction < POOR_FRACTION &&
      `Even with this design, ${method} keeps only ${percent(100 * stated.unflaggedFraction)} of the frequencies. Run noisewave run to see why.`,
    stated.errors &&
      costOf(stated) > DISAGREEMENT * costOf(choice) &&
      `The budget of this design gives a combined error of ${percent(error)}, where ${percent(combinedError(choice))} was computed for it. This bench has a random error that the fit's uncertainty does not cover, so check other lengths with noisewave budget.`,
  ].filter((warning) => typeof warning === "string");
}

/** Refuses for the amplifier's sake, where that is why no candidate serves. */
export function requireStable({ candidates }: LengthStudy): void {
  const unstable = candidates.find(({ oscillates }) => oscillates);
  if (!unstable) return;
  throw new MethodRefusal(
    `the amplifier oscillates on a line of ${metres(unstable.length)}, and no other length serves; make it stable before you cut anything`,
  );
}

const MORE_POINTS = 1.1;

/** From `start` up, the first count of sweep points at which the method leaves a frequency unflagged. */
export function leastWorkingPoints(
  scenario: Scenario,
  { method = "fit", correctLoss }: SearchOptions,
  start: number,
): number {
  const { sweep } = scenario;
  for (let points = start; points < sweep.points; points = Math.ceil(MORE_POINTS * points)) {
    const flags = attempt(() => {
      const { measurement } = prepareBench({ ...scenario, sweep: { ...sweep, points } })(0);
      return prepareExtraction(measurement, method, { correctLoss })(measurement).flags;
    });
    if (!(flags instanceof NoisewaveError) && flags.includes("")) return points;
  }
  return sweep.points;
}
