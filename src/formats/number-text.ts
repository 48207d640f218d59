/** Significant digits in every file that we write. */
const DIGITS = 12;

export function formatNumber(value: number): string {
  return String(Number.isSafeInteger(value) ? value : Number(value.toPrecision(DIGITS)));
}

/** A finite number with a decimal point, or NaN. Unlike `Number`, it refuses "" and "0x10". */
export function parseNumber(text: string): number {
  let value = Number(text);
  // Fortran writes its exponents with a D, and a word processor's minus is not a hyphen.
  if (Number.isNaN(value)) value = Number(text.replace(/[−–]/g, "-").replace(/(?<=\d)d/i, "e"));
  const isDecimal = Number.isInteger(value) ? !/^\s*($|0[box])/i.test(text) : true;
  return isDecimal && Number.isFinite(value) ? value : Number.NaN;
}

/** value × 10^exponent, without the rounding that would set 4.1 GHz apart from 4100 MHz. */
export function shiftDecimal(value: number, exponent: number): number {
  if (exponent === 0) return value;
  const shifted = value * 10 ** exponent;
  return Number.isInteger(shifted) ? shifted : Number(shifted.toPrecision(15));
}
