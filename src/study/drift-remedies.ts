import { attempt, NoisewaveError } from "../errors.js";
import { alignAmplifier, alignSource } from "../extract/align-source.js";
import { prepareFit } from "../extract/fit/fit.js";
import { AMPLE_CYCLES, MIN_POINTS_PER_CYCLE } from "../extract/paper/envelope-line.js";
import { usualReflection } from "../extract/paper/line-equations.js";
import type { Estimate } from "../extract/types.js";
import { assumptionNote } from "../model/parts.js";
import { abs2, mul, ONE, sub } from "../numeric/complex.js";
import { complexArray, complexAt } from "../numeric/complex-array.js";
import { centre, drawAll } from "../numeric/distribution.js";
import { median, NORMAL_MEDIAN } from "../numeric/median.js";
import { createRandom } from "../numeric/random.js";
import { finite } from "../numeric/sums.js";
import { Z0 } from "../rf/constants.js";
import type { Measurement, Source } from "../rf/measurement.js";
import { isTwoPort, type OnePort } from "../rf/network.js";
import {
  inputNoise,
  type NoiseWaveArrays,
  noiseWaveArraysOf,
  noiseWavesAt,
} from "../rf/noise-waves.js";
import { resampleReflection } from "../rf/resample.js";
import { resampleTwoPort } from "../rf/resample-two-port.js";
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
/** A longer sweep is thinned to this, with its noise lowered to match. */
const MAX_POINTS = 801;

/**
 * The uncertainties that a tee and a switch would reach in this lab. Their readings are predicted
 * from the estimate, and fitted with the measurement's own stated uncertainty and scatter.
 */
export function driftRemediesOfEstimate(
  measurement: Measurement,
  estimate: Estimate,
): DriftRemedies | undefined {
  const lab = labOf(measurement, estimate);
  if (!lab) return undefined;
  const { frequencies } = lab;
  const { sources } = lab.measurement;
  const loads = sources.filter(
    (source) => usualReflection(alignSource(lab.measurement, source)) < MAX_LOAD_REFLECTION,
  );
  const replaced = sources.find((source) => !loads.includes(source));
  if (!replaced) return undefined;

  const { name, temperature, noise } = replaced;
  const points = frequencies.length;
  const sweep = { start: frequencies[0], stop: frequencies[points - 1], points };
  const tee = typicalTee(chooseCable({ lines: [] }).cable, { sweep, temperature });
  const s11 = lineReflection(drawAll(tee, centre), frequencies, temperature);
  const teed = [{ ...replaced, reflection: { frequencies, s11 } }, ...loads];
  const reflection = { frequencies, s11: complexArray(points) };
  const added = loads.length > 0 ? [] : [{ name: `${name} load`, temperature, reflection, noise }];
  const switched = [...sources, ...added].map((source) => ({ ...source, cooldown: SWITCHED }));
  const between = `between your sources${added.length > 0 ? " and a load" : ""}`;
  return advise("These uncertainties are simulated", [
    remedy("tee", `${describeTee(tee)} of ${DEFAULT_CABLE}`, [tee], uncertaintyWith(teed, lab)),
    remedy("switch", `an ideal switch ${between}`, [], uncertaintyWith(switched, lab)),
  ]);
}

/** A measurement and what was found from it, all on one short grid. */
interface Lab {
  readonly frequencies: Float64Array;
  readonly measurement: Measurement;
  readonly waves: NoiseWaveArrays;
  readonly gain: Float64Array;
  /** Of one reading, as a fraction of it. */
  readonly scatter: number;
}

function labOf(measurement: Measurement, estimate: Estimate): Lab | undefined {
  const found = estimate.waves;
  const known = [...estimate.frequencies.keys()].filter((at) => Number.isFinite(found?.tb[at]));
  if (!found || known.length < 2) return undefined;
  const stride = Math.ceil(known.length / MAX_POINTS);
  const indices = known.filter((_, place) => place % stride === 0);
  const pick = (values: Float64Array): Float64Array =>
    Float64Array.from(indices, (at) => values[at]);
  const frequencies = pick(estimate.frequencies);
  const waves = noiseWaveArraysOf(indices.length, (place) => noiseWavesAt(found, indices[place]));

  const onGrid = (port: OnePort): OnePort => ({
    frequencies,
    s11: resampleReflection(port, frequencies),
  });
  const { sParameters: network } = measurement;
  const sParameters = isTwoPort(network) ? resampleTwoPort(network, frequencies) : onGrid(network);
  const { matched } = alignAmplifier({ ...measurement, sParameters }, frequencies);
  const gain = matched?.gain ?? (estimate.gain && pick(estimate.gain.values));
  if (!gain) return undefined;
  const sources = measurement.sources.map((source) => {
    const level = median(source.noise.power);
    const noise = { ...source.noise, frequencies, power: frequencies.map(() => level) };
    return { ...source, reflection: onGrid(source.reflection), noise };
  });
  const quieter = 1 / Math.sqrt(stride);
  const ta = waves.ta.map(
    (smooth, at) => smooth + quieter * ((matched?.ta[at] ?? smooth) - smooth),
  );
  return {
    frequencies,
    measurement: {
      ...measurement,
      sParameters,
      sources,
      matched: matched && { frequencies, gain, ta },
    },
    waves,
    gain,
    scatter: quieter * median(estimate.sources.map(relativeScatter)),
  };
}

function uncertaintyWith(sources: readonly Source[], lab: Lab): PredictedErrors | undefined {
  const fitted = attempt(() => {
    const read = sources.map((source) => withPredictedNoise(source, lab));
    return prepareFit({ ...lab.measurement, sources: read }).estimate();
  });
  if (fitted instanceof NoisewaveError) return undefined;
  const unflagged = fitted.flags.filter((flag) => flag === "").length;
  if (unflagged < MIN_UNFLAGGED * lab.frequencies.length) return undefined;
  return statedErrors(fitted, lab.waves, () => 1);
}

function withPredictedNoise(source: Source, { measurement, waves, gain, scatter }: Lab): Source {
  const reading = (power: Float64Array): Source => ({
    ...source,
    noise: { ...source.noise, power },
  });
  // The receiver's corrections are linear, so two readings tell how to undo them.
  const once = alignSource(measurement, source);
  const twice = alignSource(measurement, reading(source.noise.power.map((level) => 2 * level)));
  const random = createRandom(1, "drift remedy", source.name);
  return reading(
    source.noise.power.map((level, at) => {
      const gamma = complexAt(once.reflection, at);
      const input =
        inputNoise(noiseWavesAt(waves, at), gamma) + once.noiseTemperature[at] * (1 - abs2(gamma));
      const output = (gain[at] * input) / abs2(sub(ONE, mul(gamma, complexAt(once.s11, at))));
      const noisy = output * (1 + scatter * random.normal());
      return level * (1 + (noisy - once.power[at]) / (twice.power[at] - once.power[at]));
    }),
  );
}

function relativeScatter({ residuals, tns }: Estimate["sources"][number]): number {
  if (!residuals) return 0;
  const fractions = residuals.slice();
  for (let at = 0; at < tns.length; at++) fractions[at] = Math.abs(fractions[at] / tns[at]);
  return median(finite(fractions)) / NORMAL_MEDIAN;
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
