import { MethodRefusal } from "../../errors.js";
import { formatSi } from "../../numeric/format-si.js";
import { masked } from "../../numeric/sums.js";
import { MOST_SPANS } from "./choose-knots.js";
import type { Readings } from "./readings.js";
import type { Resolution, Stretch } from "./resolution.js";
import type { Spans } from "./types.js";

const GREATEST_NOISE_GAIN = 100;
/** With less than this share of the cycles that it needs, the fit does not even try. */
const LEAST_CYCLES_SHARE = 0.6;
const READINGS_PER_SPAN = 8;
const FEWEST_READINGS = 40;
/** A source counts as a matched load below this |Γ|. */
const MATCHED = 0.2;
/** The line that the advice asks for makes this many turns across the band. */
const GOOD_CYCLES = 10;

/** What would let the sources fix the answer. */
export function lineAdvice({ band }: Readings): string {
  const delay = formatSi(GOOD_CYCLES / (band.stop - band.start), "s", 2);
  return `add a shorted or open line with a round trip of about ${delay}, or lines of other lengths`;
}

/** The most spans that the sources bear. Refuses sources that do not fix the answer. */
export function allowedSpans(readings: Readings, resolution: Resolution): Spans {
  const { sources } = readings;
  const { cycles, noiseGain, stretches } = resolution;
  if (!(noiseGain < GREATEST_NOISE_GAIN)) throw new MethodRefusal(whyNotFixed(readings, cycles));
  const having = (share: number): Stretch[] =>
    stretches.filter(({ enoughCycles }) => cycles >= share * enoughCycles);
  if (having(LEAST_CYCLES_SHARE).length === 0) {
    const needed = Math.min(...stretches.map(({ enoughCycles }) => enoughCycles));
    throw new MethodRefusal(
      `the sources' phase makes ${cycles.toFixed(1)} cycles across the band, and the fit needs ${needed} to tell Tb from the correlation; ${lineAdvice(readings)}`,
    );
  }
  const served = having(1).length > 0 ? having(1) : having(LEAST_CYCLES_SHARE);
  const counts = sources.map(({ frequencies, usable }) => masked(frequencies, usable).length);
  const telling = counts.reduce((sum, count, at) => sum + (sources[at].telling ? count : 0), 0);
  if (telling < FEWEST_READINGS) {
    throw new MethodRefusal(
      `the reflecting sources have ${telling} usable readings, and the fit needs ${FEWEST_READINGS}; measure more points, or exclude less`,
    );
  }
  const waves = Math.min(
    Math.floor(telling / READINGS_PER_SPAN),
    ...served.map(({ mostSpans }) => mostSpans),
  );
  const finest = Math.min(Math.floor(Math.min(...counts) / READINGS_PER_SPAN), MOST_SPANS);
  return { waves, background: hasTwoLoads(readings) ? finest : Math.min(waves, finest) };
}

/** Two matched loads at different temperatures fix the gain and Ta at each frequency. */
function hasTwoLoads({ sources }: Readings): boolean {
  const loads = sources.filter(({ magnitude }) => magnitude < MATCHED);
  return loads.some(({ temperature }) => temperature !== loads[0].temperature);
}

function whyNotFixed(readings: Readings, cycles: number): string {
  if (readings.sources.every(({ magnitude }) => magnitude < MATCHED)) {
    return `every source is nearly matched, so none reflects the amplifier's noise; ${lineAdvice(readings)}`;
  }
  if (readings.unknowns !== "waves" && (cycles >= 1 || !hasTwoLoads(readings))) {
    return "the sources do not tell the gain and Ta from the other waves; add a matched load at two temperatures that are well apart";
  }
  return `the sources' reflections have too few different phases to tell Tb from the correlation; ${lineAdvice(readings)}`;
}
