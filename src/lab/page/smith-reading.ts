import { toDegrees } from "../../numeric/angle.js";
import { abs, arg, type Complex } from "../../numeric/complex.js";
import { formatNumber } from "../../report/format-number.js";
import { parametersFromWaves } from "../../rf/noise-parameters.js";
import { type NoiseWaves, noiseTemperature } from "../../rf/noise-waves.js";
import { element, prose } from "./dom.js";

const kelvin = (value: number): string => `${formatNumber(value, 4)} K`;

const polarText = (reflection: Complex): string =>
  `${abs(reflection).toFixed(3)} at ${toDegrees(arg(reflection)).toFixed(1).replace("-", "−")}°`;

/** The noise temperature with this source, and what to compare it with. */
export function smithReading(waves: NoiseWaves, source: Complex): HTMLElement[] {
  const te = noiseTemperature(waves, source);
  const best = parametersFromWaves(waves);
  const rows = [
    ["Source's Γ", polarText(source)],
    ["With 50 Ω", kelvin(waves.ta)],
    ...(best
      ? [
          ["Tmin", `${kelvin(best.tmin)}, which is ${Math.abs(te - best.tmin).toFixed(3)} K less`],
          ["Γopt", polarText(best.gammaOpt)],
        ]
      : []),
  ];
  const terms = rows.flatMap(([term, value]) => [
    element("dt", {}, prose(term)),
    element("dd", {}, value),
  ]);
  return [
    element("p", { className: "headline" }, prose(`Te = ${kelvin(te)}`)),
    element("dl", {}, ...terms),
  ];
}
