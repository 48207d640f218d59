import { attempt, NoisewaveError } from "../errors.js";
import { alignSource } from "../extract/align-source.js";
import { extract } from "../extract/extract.js";
import { AMPLE_CYCLES, MIN_POINTS_PER_CYCLE } from "../extract/paper/envelope-line.js";
import { usualReflection } from "../extract/paper/line-equations.js";
import type { Estimate } from "../extract/types.js";
import { assumptionNote } from "../model/parts.js";
import { abs2, mul, ONE, sub } from "../numeric/complex.js";
import { complexArray, complexAt } from "../numeric/complex-array.js";
import { centre, drawAll } from "../numeric/distribution.js";
import { median } from "../numeric/median.js";
import { createRandom } from "../numeric/random.js";
import { Z0 } from "../rf/constants.js";
import type { Measurement, Source } from "../rf/measurement.js";
import { inputNoise, noiseWavesAt } from "../rf/noise-waves.js";
import { lineReflection } from "../virtual-instruments/line.js";
import type { Line, Scenario, Sweep } from "../virtual-instruments/scenario.js";
import {
  chooseCable,
  cutLine,
  cutTee,
  DEFAULT_CABLE,
  delayPerMetre,
  lineName,
  metres,
} from "./design/cable.js";
import { percent } from "./design/explain.js";
import { roundLength, stepAbove } from "./design/length-study.js";
import { predictDirectly, statedErrors } from "./design/predict.js";
import { STUB_PER_LINE } from "./design/tee.js";
import type { DriftRemedies, DriftRemedy, PredictedErrors } from "./design/types.js";

// Drift shows in the data only if one cooldown holds both a strong reflection and a near match.

const SWITCHED = "switched";
/** A design that loses more of its frequencies is no remedy. */
const MIN_UNFLAGGED = 0.7;

/** The errors that a tee and a switch would reach on this bench. It does not depend on the seed. */
export function driftRemediesOfScenario(scenario: Scenario): DriftRemedies | undefined {
  if (scenario.sweep.points === 1) return undefined;
  const { cable } = chooseCable(scenario);
  const tee = typicalTee(cable, scenario);
  const line = cutLine(cable, centre(tee.length));
  const switched = [
    { ...line, name: lineName(line), cooldown: SWITCHED },
    { name: "load", length: 0, termination: Z0, cooldown: SWITCHED },
  ];
  const errorsWith = (lines: readonly Line[]): PredictedErrors | undefined => {
    const { errors, unflaggedFraction } = predictDirectly({ ...scenario, lines });
    return unflaggedFraction >= MIN_UNFLAGGED ? errors : undefined;
  };
  const assumed = assumptionNote(scenario.amplifier)
    ? ", with the datasheet part's assumed values"
    : "";
  const kind = scenario.bench.switch ? "the bench's" : "an ideal";
  return advise(`These errors are simulated${assumed}`, [
    remedy("tee", describeTee(tee), [tee], errorsWith([tee])),
    remedy(
      "switch",
      `${kind} switch between a line of ${metres(centre(line.length))} and a load`,
      switched,
      errorsWith(switched),
    ),
  ]);
}

/** A source that reflects less is a load, which the gain may need, so a tee does not replace it. */
const MAX_LOAD_REFLECTION = 0.3;

/**
 * The uncertainties that a tee and a switch would reach in this lab. Their readings are predicted
 * from the estimate, and fitted with the measurement's own stated uncertainty and scatter.
 */
export function driftRemediesOfEstimate(
  measurement: Measurement,
  estimate: Estimate,
): DriftRemedies | undefined {
  const { waves, components } = estimate;
  const known = components?.indices.filter((index) => Number.isFinite(waves?.tb[index]));
  const isLoad = (source: Source): boolean =>
    usualReflection(alignSource(measurement, source)) < MAX_LOAD_REFLECTION;
  const loads = measurement.sources.filter(isLoad);
  const replaced = measurement.sources.find((source) => !loads.includes(source));
  if (!waves || !known || known.length < 2 || !replaced) return undefined;

  const frequencies = Float64Array.from(known, (index) => estimate.frequencies[index]);
  const uncertaintyWith = (sources: readonly Source[]): PredictedErrors | undefined => {
    const fitted = attempt(() => {
      const predicted = sources.map((each) =>
        withPredictedNoise(each, measurement, estimate, known),
      );
      return extract({ ...measurement, sources: predicted }, "fit");
    });
    if (fitted instanceof NoisewaveError || !fitted.waves) return undefined;
    const unflagged = fitted.flags.filter((flag) => flag === "").length;
    if (unflagged < MIN_UNFLAGGED * known.length) return undefined;
    return statedErrors(fitted, fitted.waves, () => 1);
  };
  const { temperature } = replaced;
  const sweep = {
    start: frequencies[0],
    stop: frequencies[known.length - 1],
    points: known.length,
  };
  const tee = typicalTee(chooseCable({ lines: [] }).cable, { sweep, temperature });
  const s11 = lineReflection(drawAll(tee, centre), frequencies, temperature);
  const teeSource = { ...replaced, reflection: { frequencies, s11 } };
  const load = {
    name: `${replaced.name} load`,
    temperature,
    reflection: { frequencies, s11: complexArray(known.length) },
    noise: replaced.noise,
  };
  const switched = [...measurement.sources, ...(loads.length > 0 ? [] : [load])].map((source) => ({
    ...source,
    cooldown: SWITCHED,
  }));
  return advise("These uncertainties are simulated", [
    remedy(
      "tee",
      `${describeTee(tee)} of ${DEFAULT_CABLE}`,
      [tee],
      uncertaintyWith([teeSource, ...loads]),
    ),
    remedy(
      "switch",
      `an ideal switch between your sources${loads.length > 0 ? "" : " and a load"}`,
      [],
      uncertaintyWith(switched),
    ),
  ]);
}

/** The source as it would read at the `known` frequencies, with the scatter that the fit saw. */
function withPredictedNoise(
  source: Source,
  measurement: Measurement,
  { frequencies: all, waves, gain, sources: views }: Estimate,
  known: Int32Array,
): Source {
  const frequencies = Float64Array.from(known, (index) => all[index]);
  const reading = (power: Float64Array): Source => ({
    ...source,
    noise: { ...source.noise, frequencies, power },
  });
  // The receiver's corrections are linear, so two readings tell how to undo them.
  const unit = median(source.noise.power);
  const [once, twice] = [unit, 2 * unit].map((level) =>
    alignSource(measurement, reading(frequencies.map(() => level))),
  );
  const scatter = median(views.map(relativeScatter)) * Math.sqrt(known.length / all.length);
  const random = createRandom(1, "drift remedy", source.name);
  return reading(
    frequencies.map((_, place) => {
      const index = known[place];
      const gamma = complexAt(once.reflection, place);
      const input =
        (waves ? inputNoise(noiseWavesAt(waves, index), gamma) : 0) +
        once.noiseTemperature[place] * (1 - abs2(gamma));
      const output =
        ((once.matched?.gain[place] ?? gain?.values[index] ?? 1) * input) /
        abs2(sub(ONE, mul(gamma, complexAt(once.s11, place))));
      const corrected = output * (1 + scatter * random.normal());
      const slope = (twice.power[place] - once.power[place]) / unit;
      return unit + (corrected - once.power[place]) / slope;
    }),
  );
}

/** The median absolute deviation of normal noise is this many standard deviations. */
const MAD_OF_NORMAL = 0.6745;

function relativeScatter({ residuals, tns }: Estimate["sources"][number]): number {
  const fractions = (residuals ?? tns.map(() => 0)).map((value, at) => Math.abs(value / tns[at]));
  return median(fractions.filter(Number.isFinite)) / MAD_OF_NORMAL;
}

/** A tee of round lengths with ample cycles, as far as the sweep can follow them. */
function typicalTee(cable: Line, bench: { sweep: Sweep; temperature: number }): Line {
  const { start, stop, points } = bench.sweep;
  const cycles = Math.min(AMPLE_CYCLES, points / (2 * MIN_POINTS_PER_CYCLE * STUB_PER_LINE));
  const length = roundLength(stepAbove(cycles / (delayPerMetre(cable, bench) * (stop - start))));
  const tee = cutTee(cable, length, roundLength(stepAbove(STUB_PER_LINE * length)));
  return { ...tee, name: lineName(tee) };
}

const describeTee = ({ length, tee }: Line): string =>
  `a tee with a line of ${metres(centre(length))} and a stub of ${metres(centre(tee?.stub ?? 0))}`;

function remedy(
  kind: DriftRemedy["kind"],
  description: string,
  lines: readonly Line[],
  errors: PredictedErrors | undefined,
): DriftRemedy[] {
  if (!errors) return [];
  return [{ kind, description, tbPercent: errors.tbPercent, tcPercent: errors.tcPercent, lines }];
}

function advise(caveat: string, found: readonly DriftRemedy[][]): DriftRemedies | undefined {
  const remedies = found.flat();
  if (remedies.length === 0) return undefined;
  const ways = remedies.map(
    ({ description, tbPercent, tcPercent }) =>
      `${description} would give ${percent(tbPercent)} in Tb and ${percent(tcPercent)} in Tc`,
  );
  return {
    remedies,
    advice: `The fit can cancel gain drift: ${ways.join(", and ")}. ${caveat}; noisewave design --tee finds the best tee.`,
  };
}
