import fc, { type Arbitrary } from "fast-check";
import { modelAmplifier } from "../model/model-amplifier.js";
import type { AmplifierDesign, Part, TransistorModel } from "../model/types.js";
import { abs } from "../numeric/complex.js";
import { linspace } from "../numeric/linspace.js";
import { sMatrixAt } from "../rf/network.js";
import { stability } from "../rf/stability.js";
import type { Sweep } from "../virtual-instruments/scenario.js";
import { between, plainRecord } from "./between.js";

type Band = Pick<Sweep, "start" | "stop">;

/** The ranges below are those of InP amplifiers that stop here. Reactances are scaled to other bands. */
const DESIGN_STOP = 20e9;

const MIN_MU = 1.05;
const MIN_GAIN = 10 ** (15 / 20);
const MAX_S11 = 0.8;

const scaled = (low: number, high: number, { stop }: Band): Arbitrary<number> =>
  between((low * DESIGN_STOP) / stop, (high * DESIGN_STOP) / stop);

/** Pospieszalski transistors that have gain up to the top of the band. */
export function transistorArbitrary(band: Band): Arbitrary<TransistorModel> {
  return plainRecord({
    gm: between(0.09, 0.2),
    tau: scaled(0, 300e-15, band),
    cgs: scaled(90e-15, 160e-15, band),
    cgd: scaled(15e-15, 40e-15, band),
    cds: scaled(20e-15, 50e-15, band),
    rgs: between(1, 4),
    rds: between(50, 150),
    rg: between(0.2, 1),
    rs: between(0.2, 1),
    rd: between(0.2, 1),
    td: between(150, 1500),
  });
}

function stageArbitrary(band: Band, sourceInductance: Arbitrary<number>): Arbitrary<Part[]> {
  return fc.tuple(
    plainRecord({ series: plainRecord({ r: between(0.5, 6), l: scaled(100e-12, 500e-12, band) }) }),
    plainRecord({ transistor: plainRecord({ model: fc.constant("fet"), sourceInductance }) }),
    plainRecord({ shunt: plainRecord({ r: between(25, 80), l: scaled(0, 600e-12, band) }) }),
  );
}

function isMeasurable(design: AmplifierDesign, { start, stop }: Band): boolean {
  const amplifier = modelAmplifier(design, linspace(start, stop, 25), 0);
  return amplifier.frequencies.every((_, index) => {
    const s = sMatrixAt(amplifier, index);
    return stability(s).mu > MIN_MU && abs(s.s21) > MIN_GAIN && abs(s.s11) < MAX_S11;
  });
}

/**
 * Amplifiers of two or three stages that the method suits: across the band they are
 * unconditionally stable, with over 15 dB of gain and |S11| under 0.8.
 */
export function amplifierArbitrary(band: Band): Arbitrary<AmplifierDesign> {
  const input: Arbitrary<Part[]> = fc.tuple(
    plainRecord({ line: plainRecord({ z0: between(40, 75), delay: scaled(0, 30e-12, band) }) }),
    plainRecord({ shunt: plainRecord({ r: between(100, 600), l: scaled(0, 5e-9, band) }) }),
  );
  const first = stageArbitrary(band, scaled(30e-12, 120e-12, band));
  const later = fc.array(stageArbitrary(band, scaled(0, 25e-12, band)), {
    minLength: 1,
    maxLength: 2,
  });
  return fc
    .tuple(transistorArbitrary(band), input, first, later)
    .map(([fet, ...parts]) => ({ transistors: { fet }, circuit: parts.flat(2) }))
    .filter((design) => isMeasurable(design, band));
}
