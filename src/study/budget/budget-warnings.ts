import type { Budget, Outcome } from "./types.js";

/** With fewer, under three errors lie beyond each end of a 95 % interval. */
const LEAST_TRIALS_FOR_INTERVAL = 100;
/** The share of unphysical rows from which leaving them out flatters the figures. */
const NOTABLE_SHARE = 0.01;

/** Sentences on what the figures leave out. */
export function budgetWarnings({ total, breakdown, method }: Budget, random: boolean): string[] {
  const { trials, refused, refusal, oscillated, unflaggedRows, flaggedRows } = total;
  const unphysical =
    (flaggedRows.unphysical ?? 0) / (unflaggedRows + (flaggedRows.unphysical ?? 0));
  const hasNoFigure = ({ errors, trials }: Outcome): boolean => !errors && trials > 0;
  const lost = (breakdown?.sources ?? []).filter(hasNoFigure).map(({ key }) => key);
  return [
    refused > 0 &&
      `${refused} of ${trials} trials were refused, and the figures leave them out. The first: ${refusal}`,
    oscillated > 0 &&
      `in ${oscillated} of ${trials} trials the amplifier oscillated on a line, and ${method} had only the other lines`,
    unphysical > NOTABLE_SHARE &&
      `${(100 * unphysical).toFixed(1)} % of the rows came out unphysical. The figures leave them out, and so understate the error`,
    random &&
      trials - refused < LEAST_TRIALS_FOR_INTERVAL &&
      `with under ${LEAST_TRIALS_FOR_INTERVAL} trials the 95 % intervals come out too narrow, and the standard errors are rough; run more trials`,
    breakdown &&
      hasNoFigure(breakdown.method) &&
      `${method} gives no figure on the ideal bench, so the error cannot be shared out`,
    lost.length > 0 &&
      `${method} gives no figure with only ${lost.join(", or only ")}, so the interaction is unknown`,
  ].filter((warning) => typeof warning === "string");
}
