import { formatSi } from "../numeric/format-si.js";

/** A smaller error, as a share of the span, turns the phase of 20 cycles by under a degree. */
const HARMLESS = 1e-4;
/** A shorter list, or one whose step changes less often, may be uneven on purpose. */
const LEAST = { points: 20, changes: 5 };

/** The place value of a frequency's last digit that is not zero. */
function lastDigit(frequency: number): number {
  let place = 1;
  while (place < frequency && frequency % (10 * place) === 0) place *= 10;
  return place;
}

/** The warning for rising frequencies that are an even sweep's, saved with too few digits. */
export function roundedSweepWarning(frequencies: Float64Array): string | undefined {
  const last = frequencies.length - 1;
  if (frequencies.length < LEAST.points) return undefined;
  const span = frequencies[last] - frequencies[0];
  let [worst, changes] = [0, 0];
  for (let row = 1; row < last; row++) {
    const frequency = frequencies[row];
    const error = Math.abs(frequency - frequencies[0] - (span * row) / last);
    if (error > HARMLESS * span && error > Math.min(lastDigit(frequency), span / last))
      return undefined;
    worst = Math.max(worst, error);
    if (frequencies[row + 1] - frequency !== frequency - frequencies[row - 1]) changes++;
  }
  if (worst <= HARMLESS * span || changes < LEAST.changes) return undefined;
  return `the frequencies look like those of an even sweep, rounded by up to ${formatSi(worst, "Hz", 2)} as a spreadsheet does; if so, the ripple's phase is wrong, so save them with all their digits`;
}
