import { MIN_SHORT_REFLECTION } from "../../extract/paper/line-equations.js";
import { formatSi } from "../../numeric/format-si.js";
import { errorSources } from "../../virtual-instruments/error-sources.js";
import { oscillates } from "./bench-cautions.js";
import { type Choice, NEARLY_AS_GOOD, toleranceEnds } from "./choose-length.js";
import { cutOf } from "./cut-of.js";
import { combinedError, isUsable, NEGLIGIBLE_ERROR } from "./length-cost.js";
import type { LengthStudy } from "./length-study.js";
import { hasNoisyReadings } from "./noiseless-ceiling.js";
import { predict } from "./predict.js";

/** In per cent. A result with a larger error is of little use. */
const POOR_ERROR = 20;
const POOR_SHARE = 0.7;
/** Drift swamps the rest where it is this share of the squared error. */
const SWAMPS = 0.75;

const metres = (length: number): string => formatSi(length, "m");
const percent = (value: number): string => `${Number(value.toPrecision(2))} %`;

export function oneLineNotes(study: LengthStudy, { length }: Choice, tolerance: number): string[] {
  const error = combinedError(study.at(length));
  const across = toleranceEnds(length, tolerance).map((end) => combinedError(study.at(end)));
  return [
    tolerance > 0 &&
      `The combined error is ${percent(error)}, and at most ${percent(Math.max(error, ...across))} at the ends of the tolerance of ±${metres(tolerance)}.`,
    idealBenchNote(study, length),
    driftNote(study, length),
  ].filter((note) => typeof note === "string");
}

function idealBenchNote(study: LengthStudy, length: number): string | undefined {
  if (errorSources(study.scenarioWith(length)).length === 0) {
    return `This bench has no errors, so only the method's own is left, and under ${NEGLIGIBLE_ERROR} % that counts as negligible. Add your line's loss and your receiver to the scenario before you cut.`;
  }
  if (hasNoisyReadings(study.scenario)) return undefined;
  return `The scenario's readings have no noise, so a real bench will do worse, and may want a shorter line. Add your receiver's, as in --set "bench.receiver.jitter=0.5 %", before you cut.`;
}

function driftNote(study: LengthStudy, length: number): string | undefined {
  const { bench, ...scenario } = study.scenarioWith(length);
  if (!bench.gainDrift) return undefined;
  const steady = { ...scenario, bench: { ...bench, gainDrift: 0 } };
  const rest = combinedError(predict(steady, study.budget));
  const error = combinedError(study.at(length));
  if (!(1 - (rest / error) ** 2 >= SWAMPS)) return undefined;
  return `Gain drift swamps the rest, and no length lessens it: without it the combined error would be ${percent(rest)}, not ${percent(error)}. So the length matters little, and this is the shortest that is as good as any.`;
}

/** `unlimited` is what the choice would be with no least or greatest length. */
export function oneLineWarnings(study: LengthStudy, choice: Choice, unlimited?: Choice): string[] {
  const prediction = study.at(choice.length);
  const error = combinedError(prediction);
  const { method, extractOptions } = study.budget;
  const ignoresLoss = method === "envelope" && !extractOptions?.correctLoss;
  return [
    oscillationWarning(study),
    noiselessWarning(study, choice),
    unlimited &&
      (choice.cost > NEARLY_AS_GOOD * unlimited.cost || !isUsable(prediction, study.curve)) &&
      `The limits on length leave no line that is nearly as good as one of ${metres(unlimited.length)}, which has a combined error of ${describe(study, unlimited)}, against ${describe(study, choice)} here.`,
    error > POOR_ERROR &&
      `No length gives a good result on this bench: the combined error is still ${percent(error)}. Run noisewave budget to see what to mend first${ignoresLoss ? ", or try --method fit, which allows for loss" : ""}.`,
    prediction.trustedShare < POOR_SHARE &&
      `Even with this line, ${method} trusts only ${percent(100 * prediction.trustedShare)} of the rows. Run noisewave run to see why.`,
  ].filter((warning) => typeof warning === "string");
}

function oscillationWarning(study: LengthStudy): string | undefined {
  const refused = study.curve.filter(({ errors }) => !errors);
  const found = refused.find(({ length }) => oscillates(study.scenarioWith(length)));
  return (
    found &&
    `No length is safe: the amplifier oscillates on a line of ${metres(found.length)}, and only its phase keeps it from doing so on this one. Make it stable before you cut anything.`
  );
}

/** With no noise on the readings, even a faint ripple is read exactly. */
function noiselessWarning(study: LengthStudy, { length }: Choice): string | undefined {
  if (hasNoisyReadings(study.scenario)) return undefined;
  const { lines } = study.scenarioWith(length);
  const [, reflection] = cutOf(lines[0], study.scenario, 0).reflections;
  if (reflection >= MIN_SHORT_REFLECTION) return undefined;
  return `This line's |Γ| falls to ${reflection.toFixed(2)}, which costs nothing only because the scenario's readings have no noise.`;
}

function describe(study: LengthStudy, { length }: Choice): string {
  const prediction = study.at(length);
  return `${percent(combinedError(prediction))} on ${percent(100 * prediction.trustedShare)} of the rows`;
}
