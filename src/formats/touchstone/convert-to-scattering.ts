import { setComplex } from "../../numeric/complex-array.js";
import { isTwoPort, type Network, type SMatrix } from "../../rf/network.js";
import {
  isScattering,
  matrixAt,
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

/** Turns the matrices of a file's rows, in place, into single-ended S-parameters at 50 Ω. */
export function convertToScattering(network: Network, layout: Layout): void {
  const { form, modes } = layout;
  if (!modes && isScattering(form)) return;
  const twoPort = isTwoPort(network);
  for (let index = 0; index < network.frequencies.length; index++) {
    const matrix = matrixAt(network, index);
    const states = modes ? singleEnded(matrix, layout, modes) : portStates(matrix, form);
    const { s11, s21, s12, s22 } = matrixOf(states, SCATTERING);
    setComplex(network.s11, index, s11);
    if (!twoPort) continue;
    setComplex(network.s21, index, s21);
    setComplex(network.s12, index, s12);
    setComplex(network.s22, index, s22);
  }
}
