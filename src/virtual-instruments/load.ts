import { InputError, MethodRefusal } from "../errors.js";
import { complexArray } from "../numeric/complex-array.js";
import { centre } from "../numeric/distribution.js";
import { formatSi } from "../numeric/format-si.js";
import type { MatchedResult } from "../rf/measurement.js";
import type { LoadSettings } from "./scenario.js";
import type { Termination } from "./termination.js";
import { SEAMLESS } from "./termination.js";

/** Something of the matched load, at each of its two temperatures. */
export interface ColdAndHot<T> {
  readonly cold: T;
  readonly hot: T;
}

export function matchedLoad(points: number): Termination {
  return { echo: complexArray(points), delay: 0, junction: SEAMLESS };
}

/** The load's two temperatures, with a distribution at its centre. */
export function loadSetPoints({ cold = 10, hot = 40 }: LoadSettings = {}): ColdAndHot<number> {
  const setPoints = { cold: centre(cold), hot: centre(hot) };
  if (setPoints.hot > setPoints.cold) return setPoints;
  throw new InputError(
    `bench.load.hot (${formatSi(setPoints.hot, "K")}) is not above bench.load.cold (${formatSi(setPoints.cold, "K")}); the gain comes from their difference, so set them well apart`,
  );
}

/** The Y-factor method: fills `result` with the G and Ta for which Tout = G·(T + Ta) at both T. */
export function solveYFactor(
  readings: ColdAndHot<Float64Array>,
  temperatures: ColdAndHot<Float64Array>,
  { frequencies, gain, ta }: MatchedResult,
): void {
  const { cold, hot } = readings;
  const { cold: coldKelvin, hot: hotKelvin } = temperatures;
  for (let index = 0; index < gain.length; index++) {
    const low = cold[index];
    const kelvin = coldKelvin[index];
    const slope = (hot[index] - low) / (hotKelvin[index] - kelvin);
    if (!(slope > 0)) throw noGain(frequencies[index]);
    gain[index] = slope;
    ta[index] = low / slope - kelvin;
  }
}

function noGain(frequency: number): MethodRefusal {
  return new MethodRefusal(
    `the hot load reads no higher than the cold one at ${formatSi(frequency, "Hz")}, so the measured gain is not positive; raise bench.load.hot, bench.load.wait or bench.receiver.averages, or keep the sweep to where the amplifier has gain`,
  );
}
