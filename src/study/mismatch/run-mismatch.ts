import { InputError, MethodRefusal, type Warn } from "../../errors.js";
import { abs, abs2, add, conj, mul, scale } from "../../numeric/complex.js";
import { complexAt } from "../../numeric/complex-array.js";
import { formatSi } from "../../numeric/format-si.js";
import { Z0 } from "../../rf/constants.js";
import { isTwoPort, type Network, type SMatrix, sMatrixAt } from "../../rf/network.js";
import { isPhysical, noiseWavesAt } from "../../rf/noise-waves.js";
import { coarseGridFault, describeRange, holdsAll } from "../../rf/resample.js";
import { resampleNoise } from "../../rf/resample-two-port.js";
import { outputReflection } from "../../rf/stability.js";
import {
  bandMean,
  type KnownNoise,
  parameterOn,
  resultOn,
  widthsOf,
  within,
} from "./common-grid.js";
import { reflectionOn, sourceCost } from "./source-cost.js";
import type {
  Isolator,
  Mismatch,
  MismatchOptions,
  MismatchSource,
  NoiseResult,
  ResultComparison,
  SourceCost,
} from "./types.js";

/** An estimate, a modelled amplifier, a parsed result, or a Touchstone file with noise. */
type Given = NoiseResult | (Network & { readonly name?: string });

/** What a mismatched source costs one amplifier, or each of several, which are then compared. */
export function runMismatch(
  given: Given | readonly Given[],
  source: MismatchSource,
  { isolator }: MismatchOptions = {},
): Mismatch {
  checkSource(source, isolator);
  const results = checkedResults([given].flat());
  const warnings: string[] = [];
  const named = { ...source, name: source.name ?? describeSource(source) };
  const costs = results.map((result) => {
    const warn: Warn = (message) => warnings.push(`${result.name}: ${message}`);
    const cost = sourceCost(resultOn(result, gridFor(result, named, warn)), source, isolator);
    if (!cost.summary && !cost.active) {
      throw new MethodRefusal(
        `${result.name}: every frequency from ${describeRange(cost.frequencies)} is flagged (${[...new Set(cost.flags)].join(", ")}), so nothing can be said of this source`,
      );
    }
    if (result.sParameters) warnOfOscillation(result.sParameters, cost, source, warn);
    warnOfValues(result, cost, source, warn);
    return cost;
  });
  const comparison = costs.length > 1 ? compareResults(results, costs, source) : undefined;
  return { source: named, isolator, costs, comparison, warnings };
}

function describeSource(source: MismatchSource): string {
  if ("reflection" in source) return source.reflection.file ?? "the source";
  if ("magnitude" in source) return `|Γ| = ${Number(source.magnitude.toPrecision(3))}`;
  const { re, im } = source.impedance;
  return `${re}${im === 0 ? "" : ` ${im < 0 ? "−" : "+"} j${Math.abs(im)}`} Ω`;
}

function checkSource(source: MismatchSource, isolator?: Isolator): void {
  const isSize = (value: number): boolean => value >= 0 && value < Infinity;
  if ("magnitude" in source && !isSize(source.magnitude)) {
    throw new InputError(`the source's |Γ| is ${source.magnitude}, but must be 0 or more`);
  }
  if (
    "impedance" in source &&
    !isSize(1 / Math.hypot(source.impedance.re + Z0, source.impedance.im))
  ) {
    throw new InputError(`a source of ${describeSource(source)} has no finite reflection`);
  }
  if (!("magnitude" in source || "impedance" in source || "reflection" in source)) {
    throw new InputError("the source needs a reflection, an impedance or a magnitude");
  }
  if (isolator && !(isSize(isolator.lossDb) && isSize(isolator.temperature))) {
    throw new InputError(
      `the isolator has a loss of ${isolator.lossDb} dB at ${isolator.temperature} K, but each must be 0 or more`,
    );
  }
}

function checkedResults(given: readonly Given[]): KnownNoise[] {
  if (given.length === 0) throw new InputError("there is no result; give one or more");
  const names = given.map(
    ({ name }, place) => name ?? (given.length > 1 ? `result ${place + 1}` : "the amplifier"),
  );
  return given.map((each, place) => {
    const isTwin = names.indexOf(names[place]) !== names.lastIndexOf(names[place]);
    const name = isTwin ? `${names[place]} (${place + 1})` : names[place];
    const noise = "noise" in each && !("waves" in each) ? each.noise : undefined;
    const result: NoiseResult = noise
      ? { frequencies: noise.frequencies, waves: resampleNoise(noise, noise.frequencies) }
      : each;
    const { frequencies, waves, flags = Array.from(frequencies, () => "") } = result;
    if (!waves) {
      const cause =
        "rogersBowman" in each
          ? "its readings carried an unknown offset, so it has no Ta, Tb or Tc; Te needs a measurement with a known zero"
          : "it has no noise block; export the file with its noise parameters, or give a result of extract";
      throw new InputError(cause, { file: name });
    }
    const columns = [waves.ta, waves.tb, waves.correlation.re, waves.correlation.im, flags];
    if (columns.some(({ length }) => length !== frequencies.length)) {
      throw new InputError("its waves and flags must have a value at each frequency", {
        file: name,
      });
    }
    if (!waves.tb.some((tb, index) => Number.isFinite(tb + waves.correlation.re[index]))) {
      throw new InputError(
        "it has only Ta, which is the noise on 50 Ω; another source needs Tb and Tc too, so measure with a shorted line as well",
        { file: name },
      );
    }
    const sParameters = result.sParameters ?? ("s11" in each ? each : undefined);
    return { ...result, name, waves, flags, sParameters };
  });
}

/** The result's frequencies inside the source's band, or the source's own where those cannot serve. */
function gridFor(result: KnownNoise, source: Mismatch["source"], warn: Warn): Float64Array {
  if (!("reflection" in source)) return result.frequencies;
  const { frequencies, s11 } = source.reflection;
  const [own, theirs] = [
    within(result.frequencies, frequencies),
    within(frequencies, result.frequencies),
  ];
  if (own.length === 0 && theirs.length === 0) {
    throw new InputError(
      `the bands do not overlap: ${result.name} covers ${describeRange(result.frequencies)}, and ${source.name} covers ${describeRange(frequencies)}; nothing is extrapolated, so check the files and their frequency units`,
    );
  }
  if (theirs.length < frequencies.length && own.length < result.frequencies.length) {
    const overlap = describeRange(own.length > 0 ? own : theirs);
    warn(`It shares only ${overlap} with the source. Nothing is extrapolated beyond that.`);
  }
  if (own.length === 0) return theirs;
  const fault = holdsAll(frequencies, own) ? undefined : coarseGridFault(frequencies, s11);
  if (!fault) return own;
  if (theirs.length === 0) throw new InputError(fault, { file: source.name });
  warn(`Te is given only at the source's own frequencies. To have it between them: ${fault}.`);
  return theirs;
}

/** The greatest |Γout| over the phase of a source: Γ/(1 − S11·Γ) takes a circle to a circle. */
function greatestOutputReflection({ s11, s21, s12, s22 }: SMatrix, magnitude: number): number {
  const reach = scale(mul(s12, s21), magnitude / (1 - magnitude ** 2 * abs2(s11)));
  return abs(add(s22, scale(mul(reach, conj(s11)), magnitude))) + abs(reach);
}

/** The S-parameters may reach beyond the noise, and the pair can oscillate there too. */
function warnOfOscillation(
  network: Network,
  cost: SourceCost,
  source: MismatchSource,
  warn: Warn,
): void {
  const wider = "reflection" in source ? source.reflection.frequencies : network.frequencies;
  const [atInput, atOutput]: number[][] = [[], []];
  for (const grid of [cost.frequencies, wider]) {
    const reflection = reflectionOn(source, grid);
    const s11 = parameterOn(network.frequencies, network.s11, grid);
    const [s21, s12, s22] = isTwoPort(network)
      ? [network.s21, network.s12, network.s22].map((s) =>
          parameterOn(network.frequencies, s, grid),
        )
      : [];
    const twoPort = s21 && { frequencies: grid, s11, s21, s12, s22 };
    grid.forEach((frequency, index) => {
      const gamma = complexAt(reflection, index);
      if (abs(gamma) * abs(complexAt(s11, index)) >= 1) atInput.push(frequency);
      if (!twoPort) return;
      const s = sMatrixAt(twoPort, index);
      const output =
        "magnitude" in source
          ? greatestOutputReflection(s, source.magnitude)
          : abs(outputReflection(s, gamma));
      // A lossless two-port has |Γout| = 1 on a reactance, give or take rounding.
      if (output > 1 + 1e-9) atOutput.push(frequency);
    });
  }
  const where = (frequencies: number[]): string =>
    describeRange(Float64Array.from(frequencies).sort());
  if (atInput.length > 0) {
    warn(
      `The pair may oscillate within ${where(atInput)}, where |Γ·S11| reaches 1. It needs only the wrong phase, and no noise figure holds if it does. Put an isolator or a pad between them.`,
    );
  }
  if (atOutput.length > 0) {
    warn(
      `The pair may oscillate within ${where(atOutput)}, where this source makes |Γout| exceed 1. A mismatched load can then start it. Keep the output well matched, or put an isolator or a pad at the input.`,
    );
  }
}

/** A peak between the result's frequencies is worth a word when it is this much higher. */
const MISSED_PEAK = 1.02;
/** Above this |Γ|, a good VNA's error of 0.005 in it moves Te by 5 % or more. */
const NEARLY_LOSSLESS = 0.9;

function warnOfValues(
  result: KnownNoise,
  cost: SourceCost,
  source: MismatchSource,
  warn: Warn,
): void {
  const impossible = cost.frequencies.filter(
    (_, index) => !cost.flags[index] && !isPhysical(noiseWavesAt(cost.waves, index)),
  );
  if (impossible.length > 0) {
    warn(
      `No two-port could have its noise at ${impossible.length} of its frequencies, within ${describeRange(impossible)}. There Tc² exceeds Ta·Tb, as when Rn is too small for Tmin. Te is given as the data have it.`,
    );
  }
  if (!("reflection" in source) || !cost.summary) return;
  const largest = cost.flags.reduce(
    (most, flag, index) => (flag ? most : Math.max(most, abs(complexAt(cost.reflection, index)))),
    0,
  );
  if (largest > NEARLY_LOSSLESS) {
    warn(
      `The source's |Γ| reaches ${largest.toFixed(3)}, where an error of 0.001 in it moves Te by ${((0.2 * largest) / (1 - largest ** 2)).toPrecision(2)} %. The stated uncertainty leaves that out. Tns has no such sensitivity.`,
    );
  }
  const finer = within(source.reflection.frequencies, result.frequencies);
  if (finer.length <= cost.frequencies.length) return;
  const between = sourceCost(resultOn(result, finer), source).summary;
  if (!between || between.points < finer.length / 2) {
    warn(
      `The mean and the worst Te are those of ${cost.summary.points} frequencies alone. The source has many more, but between these the noise waves are flagged, or too far apart to be interpolated.`,
    );
  } else if (between.worst > MISSED_PEAK * cost.summary.worst) {
    warn(
      `Between its own frequencies Te rises to about ${between.worst.toPrecision(3)} K, at ${formatSi(finer[between.index], "Hz")}. The source changes faster than the result is sampled, and that figure comes from interpolated noise waves.`,
    );
  }
}

/** One result is lower than another where they differ by this many standard uncertainties. */
const COVERAGE = 2;

/** A result that states no uncertainty can only be taken at its word. NaN where neither does. */
const combined = (a: number, b: number): number => (Number.isNaN(a) ? b : Math.hypot(a, b || 0));

/** The fewest frequencies in the common band, so that only the finer results are interpolated. */
function commonGrid(costs: readonly SourceCost[]): Float64Array {
  const ranges = costs.map(({ frequencies }) => frequencies);
  const [grid] = ranges
    .map((frequencies) => within(frequencies, ...ranges))
    .filter(({ length }) => length > 0)
    .sort((a, b) => a.length - b.length);
  if (grid) return grid;
  const bands = costs.map(
    ({ name, frequencies }) => `${name} covers ${describeRange(frequencies)}`,
  );
  throw new MethodRefusal(
    `the results' bands do not overlap, so they cannot be compared: ${bands.join(", and ")}; give them one at a time`,
  );
}

function bandsOf(grid: Float64Array, holds: (index: number) => boolean): [number, number][] {
  const bands: [number, number][] = [];
  grid.forEach((frequency, index) => {
    if (!holds(index)) return;
    if (index > 0 && holds(index - 1)) bands[bands.length - 1][1] = frequency;
    else bands.push([frequency, frequency]);
  });
  return bands;
}

/** `costs` are those of `results`, each on its own grid. Their errors are taken as independent. */
function compareResults(
  results: readonly KnownNoise[],
  costs: readonly SourceCost[],
  source: MismatchSource,
): ResultComparison {
  const frequencies = commonGrid(costs);
  const common = results.map((result) => sourceCost(resultOn(result, frequencies), source));
  const quantity = common.some(({ summary }) => summary) ? "te" : "tns";
  const curves = common.map((cost) => ({
    name: cost.name,
    values: cost[quantity].map((value, index) =>
      cost.flags[index] === (quantity === "te" ? "" : "active") ? value : Number.NaN,
    ),
    u: quantity === "te" ? cost.uTe : cost.uTns,
  }));
  const weights = widthsOf(frequencies).map((width, index) =>
    curves.every(({ values }) => Number.isFinite(values[index])) ? width : 0,
  );
  if (!weights.some(Boolean)) {
    throw new MethodRefusal(
      "no frequency is trusted in all the results, so they cannot be compared; give them one at a time",
    );
  }

  const [first, ...others] = curves;
  const differences = others.map(({ name, values, u }) => {
    const difference = values.map((value, index) => value - first.values[index]);
    const uncertainties = difference.map((value, index) =>
      Number.isNaN(value) ? value : combined(u[index], first.u[index]),
    );
    const [mean, uMean] = [bandMean(difference, weights), bandMean(uncertainties, weights)];
    return { name, values: difference, uncertainties, mean, uMean };
  });
  const lowest = Array.from(frequencies, (_, index) => {
    const beats = (one: typeof first, other: typeof first): boolean =>
      other.values[index] - one.values[index] >
      COVERAGE * (combined(one.u[index], other.u[index]) || 0);
    return (
      curves.find((one) => curves.every((other) => other === one || beats(one, other)))?.name ?? ""
    );
  });
  const wins = curves.map(({ name }) => ({
    name,
    fraction: bandMean(
      Float64Array.from(lowest, (winner) => Number(winner === name)),
      weights,
    ),
    bands: bandsOf(frequencies, (index) => lowest[index] === name),
  }));
  return { frequencies, quantity, differences, lowest, wins };
}
