import type { Estimate, Flag } from "../../extract/types.js";
import { formatCount } from "../format-number.js";
import { type Block, list, paragraph, table } from "../page/blocks.js";

const MEANINGS: Readonly<Record<Exclude<Flag, "">, string>> = {
  edge: "Too near an end of the data for the method to follow the ripple.",
  "ill-conditioned": "The sources do not fix the answer here, so noise is greatly magnified.",
  unphysical: "No two-port could have these noise waves.",
  excluded: "In a band that was left out on request.",
  "no-data": "A reading or a file has no value here.",
  misfit: "The fit does not follow the readings here.",
};

/** How many rows each method flagged, and why. */
export function flagBlocks(estimates: readonly Estimate[]): Block[] {
  const rows = estimates.flatMap(({ method, flags }) =>
    Object.entries(MEANINGS).flatMap(([flag, meaning]) => {
      const count = flags.filter((other) => other === flag).length;
      return count > 0 ? [[method, flag, formatCount(count), meaning]] : [];
    }),
  );
  if (rows.length === 0) return [];
  const columns = [
    { title: "Method" },
    { title: "Flag" },
    { title: "Rows", numeric: true },
    { title: "Meaning" },
  ];
  return [table({ columns, rows })];
}

/** Which errors an estimate's uncertainties cover, and which they cannot. */
export function uncertaintyBlocks({ method, uncertainties }: Estimate): Block[] {
  const budget = "The command “noisewave budget” estimates them for a scenario of your bench.";
  if (!uncertainties) {
    return [
      paragraph(
        `The ${method} method gives no uncertainties; the fit does. Its result also carries the bench's systematic errors, such as gain drift between cooldowns. ${budget}`,
      ),
    ];
  }
  return [
    paragraph(
      "The uncertainties cover what shows in the fit's residuals, both noise and misfit, and the freedom that the sources leave in the curves. They cannot cover an error that looks like a different amplifier:",
    ),
    list([
      "Gain drift between cooldowns. A drift by a factor 1 + d moves Tb by about d·(Ta + Tb) and Tc by d·Tc, and one line's readings cannot reveal it.",
      "A systematic error in the gain or in Ta, as from the matched load's temperature sensor.",
      "Calibration errors in S11 and in the sources' reflections, and so in their loss.",
      "A source that is not at its stated temperature.",
      "The receiver's reflection, where its ripple has nearly the delay of a source.",
    ]),
    paragraph(`On a real bench these are often the larger part. ${budget}`),
  ];
}
