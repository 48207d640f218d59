import { formatSi } from "../../numeric/format-si.js";
import { masked, rms, runsOf } from "../../numeric/sums.js";
import type { Flag, Uncertainties } from "../types.js";
import { lineAdvice } from "./allowed-spans.js";
import type { MeasurementFit } from "./fit-measurement.js";
import { misfitShare } from "./misfit.js";
import { curvesOn } from "./spline-space.js";

/** A row is flagged where a wave's standard uncertainty is above this share of the waves' size. */
const GREATEST_UNCERTAINTY = 0.1;

const MOST_RANGES_NAMED = 3;

/** A reason not to trust some of the first source's rows in the shared range. */
export interface Doubt {
  readonly flag: Flag;
  readonly holdsAt: (row: number) => boolean;
  /** The cause and the way out. */
  readonly why: string;
}

/** In the order in which they give a row its flag. */
export function doubtsOf(fit: MeasurementFit, uncertainties: Uncertainties): Doubt[] {
  const excluded = new Set(fit.readings.sources[0].excluded);
  return [
    tooFewCycles(fit),
    knotsTooDense(fit),
    readingsLost(fit),
    tooUncertain(fit, uncertainties),
  ].map((doubt) => ({ ...doubt, holdsAt: (row) => !excluded.has(row) && doubt.holdsAt(row) }));
}

export function flagAt(doubts: readonly Doubt[], row: number): Flag {
  return doubts.find(({ holdsAt }) => holdsAt(row))?.flag ?? "";
}

/** The warning for a doubt, or none where it holds nowhere. */
export function describeDoubt({ flag, holdsAt, why }: Doubt, frequencies: Float64Array): string[] {
  const hertz = (row: number): string => formatSi(frequencies[row], "Hz");
  const ranges = runsOf(frequencies.length, holdsAt).map(({ from, to }) =>
    to - from === 1 ? `at ${hertz(from)}` : `from ${hertz(from)} to ${hertz(to - 1)}`,
  );
  if (ranges.length === 0) return [];
  const more = ranges.length > MOST_RANGES_NAMED ? " and elsewhere" : "";
  return [
    `The rows ${ranges.slice(0, MOST_RANGES_NAMED).join(", ")}${more} are flagged ${flag}: ${why}.`,
  ];
}

function tooFewCycles({ readings, resolution: { cycles, stretches } }: MeasurementFit): Doubt {
  const { frequencies } = readings.sources[0];
  const short = stretches.filter(({ enoughCycles }) => cycles < enoughCycles);
  return {
    flag: "ill-conditioned",
    holdsAt: (row) =>
      short.some(({ start, stop }) => frequencies[row] >= start && frequencies[row] < stop),
    why: `the sources' phase makes only ${cycles.toFixed(1)} cycles across the band, too few to tell Tb from the correlation; ${lineAdvice(readings)}`,
  };
}

/** Only an option can bring this about. */
function knotsTooDense({ resolution: { cycles, stretches }, sources }: MeasurementFit): Doubt {
  const { waves } = sources.solution.space.spans;
  const single = stretches.find(({ rank }) => rank === 1);
  return {
    flag: "ill-conditioned",
    holdsAt: () => single !== undefined && waves > Math.max(cycles, single.mostSpans),
    why: `with ${waves} spans on ${cycles.toFixed(1)} cycles of one line, a ripple of the bench can pass as the amplifier's; use at most ${single?.mostSpans} spans, or add lines of other lengths`,
  };
}

/** Across a gap of more than a span, the curves are no longer tied to the readings. */
function readingsLost({ readings: { band, sources }, sources: fit }: MeasurementFit): Doubt {
  const { frequencies } = sources[0];
  const reach = (band.stop - band.start) / fit.solution.space.spans.waves / 2;
  const isNear = new Uint8Array(frequencies.length);
  sources.forEach((source, trace) => {
    if (!source.telling) return;
    const kept = masked(source.frequencies, fit.noise[trace].kept);
    for (let row = 0, next = 0; row < frequencies.length; row++) {
      while (kept[next] < frequencies[row] - reach) next++;
      if (kept[next] <= frequencies[row] + reach) isNear[row] = 1;
    }
  });
  return {
    flag: "misfit",
    holdsAt: (row) => isNear[row] === 0,
    why: "the readings near them are missing, or fit no smooth amplifier and were left out; look for interference or a resonance there",
  };
}

/** The rms size of the waves. Switched readings carry the sources' noise, which sets their errors. */
function sizeOfNoise({ readings: { unknowns, sources }, sources: fit }: MeasurementFit): number {
  const { frequencies, usable } = sources[0];
  const waves = curvesOn(fit.solution, frequencies).slice(0, 3);
  const size = Math.hypot(...waves.map((curve) => rms(masked(curve, usable))));
  const coldest = Math.min(...sources.map(({ temperature }) => temperature));
  return unknowns === "gain-and-offset" ? Math.hypot(size, coldest / 2) : size;
}

function tooUncertain(fit: MeasurementFit, uncertainties: Uncertainties): Doubt {
  const { tb, tc, tUnc, tCos, tSin } = uncertainties;

  const size = sizeOfNoise(fit);
  const judged = (tb ? [tb, tc] : [tUnc, tCos, tSin]).filter((values) => values !== undefined);
  const isMisfit = misfitShare(fit.sources) > 0.5;
  const denser = fit.coarse ? "measure the matched load on the sources' grid, " : "";
  const cause = isMisfit
    ? `the model explains the readings too poorly; see the residuals, ${denser}or ${lineAdvice(fit.readings)}`
    : `the readings are too few or too noisy; average longer, ${denser}or ${lineAdvice(fit.readings)}`;
  return {
    flag: isMisfit ? "misfit" : "ill-conditioned",
    holdsAt: (row) => judged.some((values) => !(values[row] <= GREATEST_UNCERTAINTY * size)),
    why: `their uncertainty is above ${100 * GREATEST_UNCERTAINTY} % of the waves, because ${cause}`,
  };
}
