import { type ComplexArray, complexArray } from "../../numeric/complex-array.js";
import { mean, rms } from "../../numeric/sums.js";
import type { AlignedSource } from "../align-source.js";
import { roughness } from "./white-noise.js";

// A VNA's residual directivity and source match make a line's |Γ| ripple in time with its phase.
// The fit would take the thermal noise of that false loss for correlation.

const FEWEST_CYCLES = 4;
/** A lossless connector of −26 dB ripples the loss by this share. */
const USUAL_SHARE = 0.1;
/** A smaller ripple of |Γ|² moves C by under 0.1 % of the line's temperature. */
const LEAST_RIPPLE = 2e-3;

type Line = Pick<AlignedSource, "frequencies" | "reflection">;

const lossOf = ({ re, im }: ComplexArray): Float64Array =>
  re.map((value, index) => 1 - value * value - im[index] * im[index]);

/** Whether the loss of a line with this round trip ripples by more than a good connector explains. */
export function lossRipples(line: Line, delay: number): boolean {
  const { frequencies, reflection } = line;
  if (delay * (frequencies[frequencies.length - 1] - frequencies[0]) < FEWEST_CYCLES) return false;
  const steady = lossOf(withSteadyLoss(line, delay));
  const ripple = lossOf(reflection).map((loss, index) => loss - steady[index]);
  const noise = mean(roughness(ripple));
  const amplitude = Math.sqrt(2 * (rms(ripple) ** 2 - noise));
  return amplitude > Math.max(Math.sqrt(noise), USUAL_SHARE * mean(steady), LEAST_RIPPLE);
}

/** Γ with its own phase, and the mean |Γ|² of the nearest whole cycle. */
export function withSteadyLoss(
  { frequencies, reflection: { re, im } }: Line,
  delay: number,
): ComplexArray {
  const result = complexArray(frequencies.length);
  const period = 1 / delay;
  const lastStart = frequencies[frequencies.length - 1] - period;
  const reflected = (index: number): number => re[index] * re[index] + im[index] * im[index];
  for (let index = 0, from = 0, to = 0, sum = 0; index < re.length; index++) {
    const start = Math.max(Math.min(frequencies[index] - period / 2, lastStart), frequencies[0]);
    while (to < re.length && frequencies[to] <= start + period) sum += reflected(to++);
    while (frequencies[from] < start) sum -= reflected(from++);
    const factor = Math.sqrt(sum / ((to - from) * reflected(index))) || 1;
    result.re[index] = factor * re[index];
    result.im[index] = factor * im[index];
  }
  return result;
}
