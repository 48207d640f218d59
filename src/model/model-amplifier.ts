import { InputError } from "../errors.js";
import { abs2, type Complex, div, ONE } from "../numeric/complex.js";
import { complexArray, setComplex } from "../numeric/complex-array.js";
import { centre, type Drawn, drawAll } from "../numeric/distribution.js";
import { formatSi } from "../numeric/format-si.js";
import { wavesFromChain } from "../rf/chain-noise.js";
import { Z0 } from "../rf/constants.js";
import { emittedTemperature, type NoiseLaw } from "../rf/noise-law.js";
import { type Amplifier, noiseWaveArraysOf } from "../rf/noise-waves.js";
import { type Chain, cascade, scatteringFromChain } from "./chain.js";
import { datasheetPart } from "./datasheet.js";
import {
  branchImpedance,
  seriesImpedance,
  shuntAdmittance,
  transmissionLine,
  uniformLine,
  withBridge,
} from "./elements.js";
import { touchstonePart } from "./touchstone-part.js";
import { transistor } from "./transistor.js";
import type { AmplifierDesign, Branch, Part } from "./types.js";

/**
 * An amplifier's S-parameters and noise waves. `temperature` holds for every part that gives none
 * of its own, and a value that is a distribution counts as its centre. `noiseLaw` applies to every
 * physical temperature, and not to `tg`, `td` or a stated noise.
 */
export function modelAmplifier(
  design: AmplifierDesign,
  frequencies: Float64Array,
  temperature: number,
  noiseLaw?: NoiseLaw,
): Amplifier {
  const { circuit, transistors } = drawAll(design, centre);
  const chainAt = sweepCircuit(circuit, { frequencies, temperature, noiseLaw, transistors });
  const points = frequencies.length;
  const [s11, s21, s12, s22] = Array.from({ length: 4 }, () => complexArray(points));
  const waves = noiseWaveArraysOf(points, (index) => {
    const chain = chainAt(index);
    const s = scatteringFromChain(chain);
    const here = wavesFromChain(chain.noise);
    if (!(abs2(s.s21) > 0 && Number.isFinite(abs2(s.s11) + abs2(s.s21) + here.ta + here.tb))) {
      throw new InputError(
        `amplifier.circuit has no finite gain at ${formatSi(frequencies[index], "Hz")}; look for a shunt part of 0 ohm, a lossless resonance, or a value with the wrong prefix`,
      );
    }
    setComplex(s11, index, s.s11);
    setComplex(s21, index, s.s21);
    setComplex(s12, index, s.s12);
    setComplex(s22, index, s.s22);
    return here;
  });
  return { frequencies, s11, s21, s12, s22, waves };
}

interface CircuitContext {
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
  if ("datasheet" in part) return datasheetPart(part.datasheet, frequencies);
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

function sweepCircuit(parts: readonly Drawn<Part>[], context: CircuitContext): Swept {
  const swept = parts.map((part) => sweepPart(part, context));
  return (index) => cascade(swept.map((part) => part(index)));
}
