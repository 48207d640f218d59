import { powerToDb } from "../../../numeric/decibel.js";
import { BOLTZMANN, T0 } from "../../../rf/constants.js";
import type { SMatrix } from "../../../rf/network.js";
import type { NoiseQuantity } from "../../live/sweep-noise.js";
import { ScpiError } from "../scpi-error.js";

export interface SParameter {
  readonly name: string;
  readonly element: keyof SMatrix;
}

export interface NoiseParameter extends NoiseQuantity {
  readonly name: string;
  /** The value that the trace holds for this noise temperature. */
  readonly linear: (kelvin: number) => number;
  /** What the logarithmic format adds to 10·log10 of that value. */
  readonly offsetDb: number;
}

export type TraceParameter = SParameter | NoiseParameter;

export const isNoise = (parameter: TraceParameter): parameter is NoiseParameter =>
  "plane" in parameter;

const KELVIN = { linear: (kelvin: number): number => kelvin, offsetDb: 0 };
const OUTPUT_SCALES = {
  RNP: { linear: (kelvin: number): number => kelvin / T0, offsetDb: 0 },
  NPD: { ...KELVIN, offsetDb: powerToDb(1000 * BOLTZMANN) },
};

const PARAMETERS: readonly TraceParameter[] = [
  ...(["s11", "s21", "s12", "s22"] as const).map((element) => ({
    name: element.toUpperCase(),
    element,
  })),
  { name: "NF", plane: "input", linear: (kelvin) => 1 + kelvin / T0, offsetDb: 0 },
  { name: "T-Eff", plane: "input", ...KELVIN },
  ...["DUT", "SYS"].flatMap((scope) =>
    Object.entries(OUTPUT_SCALES).flatMap(([unit, scale]): NoiseParameter[] => {
      const common = { ...scale, withReceiver: scope === "SYS" };
      return [
        { ...common, name: `${scope}${unit}`, plane: "available" },
        { ...common, name: `${scope}${unit}I`, plane: "incident" },
      ];
    }),
  ),
];

/** `S2_1` is another spelling of `S21`. */
export function traceParameter(name: string): TraceParameter {
  const wanted = name.toUpperCase().replace(/^S(\d)_(\d)$/, "S$1$2");
  const found = PARAMETERS.find((parameter) => parameter.name.toUpperCase() === wanted);
  if (found) return found;
  throw new ScpiError("illegalValue");
}
