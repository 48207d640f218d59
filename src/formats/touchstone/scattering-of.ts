import type { SMatrix } from "../../rf/network.js";
import {
  isScattering,
  matrixOf,
  mix,
  type PortState,
  portStates,
  SCATTERING,
} from "./convert-matrix.js";
import type { Layout } from "./layout.js";

/** By Vd = V₊ − V₋, Vc = (V₊ + V₋)/2, Id = (I₊ − I₋)/2 and Ic = I₊ + I₋ (Touchstone 2, appendix A). */
function singleEnded(matrix: SMatrix, { form }: Layout, modes: readonly string[]): PortState[] {
  if (modes[0].startsWith("S")) {
    const [first, second] = form.references;
    return modes[0] === "S1"
      ? portStates(matrix, form)
      : portStates(matrix, { ...form, references: [second, first] }).reverse();
  }
  const differentialFirst = modes[0].startsWith("D");
  const ohms = form.references[0];
  const references = differentialFirst
    ? ([2 * ohms, ohms / 2] as const)
    : ([ohms / 2, 2 * ohms] as const);
  const states = portStates(matrix, { ...form, references });
  const [differential, common] = differentialFirst ? states : states.toReversed();
  const signs = modes[0].endsWith("1,2") ? [1, -1] : [-1, 1];
  return signs.map((sign) => ({
    voltage: mix(1, common.voltage, sign / 2, differential.voltage),
    current: mix(1 / 2, common.current, sign, differential.current),
  }));
}

/** A row's matrix as single-ended S-parameters referred to 50 Ω. */
export function scatteringOf(matrix: SMatrix, layout: Layout): SMatrix {
  const { form, modes } = layout;
  if (modes) return matrixOf(singleEnded(matrix, layout, modes), SCATTERING);
  return isScattering(form) ? matrix : matrixOf(portStates(matrix, form), SCATTERING);
}
