import { InputError } from "../errors.js";
import { type Complex, div, ONE } from "../numeric/complex.js";
import type { Drawn } from "../numeric/distribution.js";
import { Z0 } from "../rf/constants.js";
import { emittedTemperature, type NoiseLaw } from "../rf/noise-law.js";
import { type Chain, cascade } from "./chain.js";
import { branchImpedance, seriesImpedance, shuntAdmittance, withBridge } from "./lumped.js";
import { touchstonePart } from "./touchstone-part.js";
import { transistor } from "./transistor.js";
import { transmissionLine, uniformLine } from "./transmission-line.js";
import type { AmplifierDesign, Branch, Part } from "./types.js";

export interface CircuitContext {
  readonly frequencies: Float64Array;
  /** The physical temperature of every part that gives none of its own. */
  readonly temperature: number;
  readonly noiseLaw?: NoiseLaw;
  readonly transistors: Drawn<AmplifierDesign>["transistors"];
}

/** A two-port at each index of the grid. */
type Swept = (index: number) => Chain;

function sweepPart(part: Drawn<Part>, context: CircuitContext): Swept {
  const { frequencies, transistors = {} } = context;
  const [settings] = Object.values(part);
  const physical: number = settings.temperature ?? context.temperature;
  const temperature = (index: number): number =>
    emittedTemperature(physical, frequencies[index], context.noiseLaw);
  const omega = (index: number): number => 2 * Math.PI * frequencies[index];
  const impedance = (branch: Drawn<Branch>, index: number): Complex =>
    branchImpedance(branch, omega(index));

  if ("series" in part)
    return (index) => seriesImpedance(impedance(part.series, index), temperature(index));
  if ("shunt" in part)
    return (index) => shuntAdmittance(div(ONE, impedance(part.shunt, index)), temperature(index));
  if ("line" in part)
    return (index) => transmissionLine(part.line, temperature(index), frequencies[index]);
  if ("attenuator" in part)
    return (index) => uniformLine(Z0, part.attenuator.loss, 0, temperature(index));
  if ("touchstone" in part)
    return touchstonePart(part.touchstone.network, temperature, frequencies);
  if ("feedback" in part) {
    const inner = sweepCircuit(part.feedback.around, context);
    return (index) => withBridge(inner(index), impedance(part.feedback, index), temperature(index));
  }
  const { model, sourceInductance = 0 } = part.transistor;
  if (!Object.hasOwn(transistors, model)) {
    throw new InputError(`amplifier.transistors has no model "${model}"`);
  }
  return (index) =>
    transistor(transistors[model], sourceInductance, temperature(index), omega(index));
}

export function sweepCircuit(parts: readonly Drawn<Part>[], context: CircuitContext): Swept {
  const swept = parts.map((part) => sweepPart(part, context));
  return (index) => cascade(swept.map((part) => part(index)));
}
