import type { ComplexArray } from "../numeric/complex-array.js";
import { WaveEquations } from "./three-line/wave-equations.js";

/** A row whose noise gain is above this is flagged `ill-conditioned`. */
export const MAX_NOISE_GAIN = 10;

const equations = new WaveEquations();

/**
 * By how much sources of these reflections, all at one frequency, magnify the readings' noise:
 * √trace((AᵀA)⁻¹), where A has the rows (|Γ|², 2·Re Γ, −2·Im Γ). It is Infinity where they do not
 * fix Tb and C. It allocates nothing, so a search may call it freely.
 */
export function noiseGain({ re, im }: ComplexArray): number {
  equations.clear();
  for (let source = 0; source < re.length; source++) {
    equations.add(re[source] * re[source] + im[source] * im[source], re[source], im[source], 0);
  }
  return equations.solve();
}
