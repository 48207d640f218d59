import type { CaseResult } from "./types.js";

const NAMED = 5;

/** A pass says little where a doubled wave, or a phase of any value, would pass as well. */
export function looseToleranceWarnings(cases: readonly CaseResult[]): string[] {
  const names = cases
    .filter(({ tolerances: { tb, tc, phiC } }) => Math.max(tb, tc) >= 1 || phiC >= Math.PI / 2)
    .map(({ name }) => name);
  if (names.length === 0) return [];
  const more = names.length > NAMED ? ` and ${names.length - NAMED} more` : "";
  return [
    `a tolerance is 100 % or 90° or more in ${names.slice(0, NAMED).join(", ")}${more}, so a pass there says little; lessen the bench's errors, or tighten the tolerances`,
  ];
}
