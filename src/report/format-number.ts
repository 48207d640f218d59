/** What a table shows for a value that is not known. */
export const UNKNOWN = "–";

const MOST_DECIMALS = 6;

const withMinus = (text: string): string => text.replace(/^-(?=[0.]*$)/, "").replaceAll("-", "−");

/** To a number of significant digits, with no exponent at ordinary sizes. */
export function formatNumber(value: number, digits = 3): string {
  if (!Number.isFinite(value)) return UNKNOWN;
  if (value === 0) return "0";
  const size = Math.abs(value);
  if (size < 1e-3 || size >= 1e7) return withMinus(value.toExponential(digits - 1));
  return withMinus(value.toFixed(fixedDecimals(value, digits)));
}

/** All to one decimal place, at which the largest has this many significant digits. */
export function formatColumn(values: readonly number[], digits: number): string[] {
  const largest = values
    .filter(Number.isFinite)
    .reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  const decimals = fixedDecimals(largest, digits);
  return values.map((value) =>
    Number.isFinite(value) ? withMinus(value.toFixed(decimals)) : UNKNOWN,
  );
}

/** The uncertainty to two significant digits, and the value to the same place. */
export function formatWithUncertainty(value: number, uncertainty: number | undefined): string {
  if (!Number.isFinite(value) || !uncertainty || !Number.isFinite(uncertainty)) {
    return formatNumber(value, 4);
  }
  const decimals = fixedDecimals(uncertainty, 2);
  const least = Math.max(uncertainty, 10 ** -decimals);
  return `${withMinus(value.toFixed(decimals))} ± ${least.toFixed(decimals)}`;
}

export const formatCount = (count: number): string =>
  String(count).replace(/\B(?=(\d{3})+$)/g, ",");

/** "1 source", "3 sources". */
export const countOf = (count: number, noun: string): string =>
  `${formatCount(count)} ${noun}${count === 1 ? "" : "s"}`;

function fixedDecimals(value: number, digits: number): number {
  const exponent = Number(value.toExponential(digits - 1).split("e")[1]);
  return Math.min(Math.max(0, digits - 1 - exponent), MOST_DECIMALS);
}
