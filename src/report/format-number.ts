/** What a table shows for a value that is not known. */
export const UNKNOWN = "–";

const withMinus = (text: string): string => text.replace(/^-(?=[0.]*$)/, "").replaceAll("-", "−");

/** To a number of significant digits, with no exponent at ordinary sizes. */
export function formatNumber(value: number, digits = 3): string {
  if (!Number.isFinite(value)) return UNKNOWN;
  if (value === 0) return "0";
  const size = Math.abs(value);
  if (size < 1e-4 || size >= 1e7) return withMinus(value.toExponential(digits - 1));
  return withMinus(value.toFixed(Math.max(0, decimalsFor(value, digits))));
}

/** The uncertainty to two significant digits, and the value to the same place. */
export function formatWithUncertainty(value: number, uncertainty: number | undefined): string {
  if (!Number.isFinite(value) || !uncertainty || !Number.isFinite(uncertainty)) {
    return formatNumber(value, 4);
  }
  const decimals = Math.min(Math.max(0, decimalsFor(uncertainty, 2)), 6);
  const least = Math.max(uncertainty, 10 ** -decimals);
  return `${withMinus(value.toFixed(decimals))} ± ${least.toFixed(decimals)}`;
}

export const formatCount = (count: number): string =>
  String(count).replace(/\B(?=(\d{3})+$)/g, ",");

/** "1 source", "3 sources". */
export const countOf = (count: number, noun: string): string =>
  `${formatCount(count)} ${noun}${count === 1 ? "" : "s"}`;

function decimalsFor(value: number, digits: number): number {
  return digits - 1 - Number(value.toExponential(digits - 1).split("e")[1]);
}
