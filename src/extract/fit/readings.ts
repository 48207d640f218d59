import { MethodRefusal } from "../../errors.js";
import { median } from "../../numeric/median.js";
import { masked, rms } from "../../numeric/sums.js";
import { meanDelay } from "../../rf/delay.js";
import type { Measurement } from "../../rf/measurement.js";
import { type AlignedSource, alignSource } from "../align-source.js";
import type { Band, ExtractOptions } from "../types.js";
import type { Trace, Unknowns } from "./types.js";

/** Fewer readings than this cannot show their own noise. */
const FEWEST_POINTS = 16;
/** With no more sources than this, none of the loads can be spared. */
const CURVES_WITH_GAIN = 5;
/** A source tells of the waves where its |Γ| is at least this share of the largest. */
const TELLING_SHARE = 0.25;
const GREATEST_EMPHASIS = 2;

export interface FitSource extends AlignedSource, Trace {
  /** The rms of |Γ|. */
  readonly magnitude: number;
  /** Its round trip in seconds, or 0 where it hardly reflects. */
  readonly delay: number;
  /** Whether `reflection` has had the ripple taken out of its magnitude. */
  readonly steadied?: boolean;
}

/** A measurement as the fit takes it. */
export interface Readings {
  readonly unknowns: Unknowns;
  /** From the first usable reading to the last. */
  readonly band: Band;
  readonly sources: readonly FitSource[];
}

export function readingsOf(measurement: Measurement, options: ExtractOptions): Readings {
  const unknowns = unknownsOf(measurement);
  const aligned = measurement.sources.map((source) => alignSource(measurement, source, options));
  const magnitudes = aligned.map(({ reflection }) =>
    Math.hypot(rms(reflection.re), rms(reflection.im)),
  );
  const usual = median(aligned.map(({ temperature }) => temperature));
  const contrasts = aligned.map(({ temperature }) => Math.abs(temperature - usual));
  const isTelling = (index: number): boolean =>
    magnitudes[index] >= TELLING_SHARE * Math.max(...magnitudes);
  const isAnchor = (index: number): boolean =>
    index === contrasts.indexOf(Math.max(...contrasts)) ||
    (!isTelling(index) && aligned.length <= CURVES_WITH_GAIN);
  const sources = aligned.map((source, index) => ({
    ...source,
    ...usablePart(source),
    magnitude: magnitudes[index],
    delay: isTelling(index) ? Math.abs(meanDelay(source.frequencies, source.reflection)) : 0,
    emphasis: unknowns === "waves" && source.matched ? emphasisOf(source.matched.gain) : undefined,
    anchorsGain: unknowns !== "waves" && isAnchor(index),
    telling: isTelling(index),
  }));
  const grids = sources.map(({ frequencies, usable }) => masked(frequencies, usable));
  const band = {
    start: Math.min(...grids.map((grid) => grid[0])),
    stop: Math.max(...grids.map((grid) => grid[grid.length - 1])),
  };
  return { unknowns, band, sources };
}

/**
 * Dividing by a noisy G biases Ta and Tns upwards, but G·Ta and G·Tns are linear in the readings.
 * So each reading is weighted by its own G, over that of its neighbours.
 */
function emphasisOf(gain: Float64Array): Float64Array {
  return gain.map((value, at) => {
    const beside = ((gain[at - 1] ?? value) + (gain[at + 1] ?? value)) / 2;
    return Math.min(value / beside, GREATEST_EMPHASIS);
  });
}

function unknownsOf({ matched, powerOffset, sources }: Measurement): Unknowns {
  const inKelvin = sources.filter(({ noise }) => noise.unit === "kelvin");
  if (sources.length === 0) throw new MethodRefusal("the fit needs a source; add one");
  if (inKelvin.length > 0 && inKelvin.length < sources.length) {
    throw new MethodRefusal(
      `the noise of ${inKelvin[0].name} is in kelvin, but not that of every source; give all in one unit`,
    );
  }
  if (matched && inKelvin.length > 0 && !powerOffset) return "waves";
  if (sources.some(({ temperature }) => temperature !== sources[0].temperature)) {
    return powerOffset ? "gain-and-offset" : "gain";
  }
  const otherWay = powerOffset ? "" : ", or give amplifier.matched and the noise as tout_k";
  throw new MethodRefusal(
    `every source is at ${sources[0].temperature} K, so the gain cannot be found; add a matched load at two temperatures${otherWay}`,
  );
}

/**
 * A reading of exactly 0 is a channel that the spectrometer blanked. Those that are not numbers
 * become 0 too, so that a weight of 0 removes them.
 */
function usablePart({ name, power, excluded }: AlignedSource): Pick<FitSource, "power" | "usable"> {
  const finite = power.map((value) => (Number.isFinite(value) ? value : 0));
  const usable = new Uint8Array(power.length).map((_, at) => Number(finite[at] !== 0));
  if (!usable.includes(1)) {
    throw new MethodRefusal(`every reading of ${name} is 0 or missing; check its noise file`);
  }
  for (const index of excluded) usable[index] = 0;
  const { length } = masked(power, usable);
  if (length < FEWEST_POINTS) {
    throw new MethodRefusal(
      `${name} has ${length} usable ${length === 1 ? "reading" : "readings"}, and the fit needs ${FEWEST_POINTS}; measure more points, exclude less, or use the three-line method`,
    );
  }
  return { usable, power: finite };
}
