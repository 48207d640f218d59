import { atPlace, InputError } from "../../errors.js";
import { abs2 } from "../../numeric/complex.js";
import { formatSi } from "../../numeric/format-si.js";
import { T0, Z0 } from "../../rf/constants.js";
import type { NoiseBlock } from "../../rf/network.js";
import { temperatureFromFigure } from "../../rf/noise-figure.js";
import { langeN, type NoiseParameters } from "../../rf/noise-parameters.js";
import { complexFromPair } from "../number-pair.js";
import { inRows } from "../rising-rows.js";
import type { ReadOptions } from "../text-lines.js";
import { changeReference } from "./convert-matrix.js";
import type { Layout } from "./layout.js";
import type { Block } from "./row-collector.js";

/** Files round their numbers, so a part on the edge of the possible may overstep it by this share. */
const ROUNDING = 1e-3;

function whyUnphysical(parameters: NoiseParameters): string | undefined {
  const { tmin, gammaOpt, rn } = parameters;
  if (tmin < -1e-6) return "NFmin is below 0 dB";
  if (rn < 0) return "Rn is negative";
  if (abs2(gammaOpt) > 1 + ROUNDING) return "|Γopt| is above 1";
  const bound = 4 * langeN(parameters) * T0;
  if (!(bound < tmin * (1 - ROUNDING) - 1e-6)) return undefined;
  return `4·N·T0/Tmin is ${(bound / tmin).toPrecision(3)}, and must be at least 1; check Rn, which version 1 divides by R and version 2 gives in ohms`;
}

/** What a PNA-X writes without vector correction: Γopt = 0 and Rn = Z0·(F − 1)/4. */
function isStandIn({ tmin, gammaOpt, rn }: NoiseParameters): boolean {
  return abs2(gammaOpt) === 0 && Math.abs((4 * T0 * rn) / Z0 - tmin) < ROUNDING * tmin;
}

/** Γopt and Rn follow the option line's R, whatever [Reference] says. */
export function noiseBlockOf(
  { frequencies, lines, columns: [figure, magnitude, degrees, resistance] }: Block,
  rows: Int32Array,
  { version, options }: Layout,
  { file, warn }: ReadOptions,
): NoiseBlock {
  const [ohms] = options.resistances;
  const parameters = Array.from(rows, (row) => {
    const gammaOpt = changeReference(complexFromPair("MA", magnitude[row], degrees[row]), ohms, Z0);
    const tmin = temperatureFromFigure(figure[row]);
    const rn = version === 1 ? resistance[row] * ohms : resistance[row];
    if (Number.isFinite(tmin + abs2(gammaOpt) + rn)) return { tmin, gammaOpt, rn };
    throw new InputError("the noise row is far out of range; check its numbers", {
      file,
      line: lines[row],
    });
  });
  const doubtful = rows.filter((_, index) => whyUnphysical(parameters[index]));
  if (doubtful.length > 0) {
    const [row] = doubtful;
    const others = doubtful.length > 1 ? ` and ${doubtful.length - 1} more frequencies` : "";
    warn?.(
      atPlace(
        `the noise data is unphysical at ${formatSi(frequencies[row], "Hz")}${others}: ${whyUnphysical(parameters[rows.indexOf(row)])}`,
        { file, line: lines[row] },
      ),
    );
  }
  if (parameters.every(isStandIn)) {
    warn?.(
      atPlace(
        "the noise rows have Γopt = 0 and Tb = 0, as an analyzer writes when it has measured only the 50 Ω noise figure; if so, only Ta is real",
        { file, line: lines[0] },
      ),
    );
  }
  return { frequencies: inRows(frequencies, rows), parameters };
}
