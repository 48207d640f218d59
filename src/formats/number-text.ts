/** Significant digits in every file that we write. */
export const DIGITS = 12;
/** SCPI instruments send 9.9E37 for infinity and 9.91E37 for no value. */
export const SCPI_INFINITY = 9.89e37;
/** Those that a double holds exactly. */
export const POWERS_OF_TEN = Float64Array.from({ length: 23 }, (_, power) => Number(`1e${power}`));
const [MINUS, POINT, ZERO] = [..."-.0"].map((character) => character.charCodeAt(0));

export function formatNumber(value: number): string {
  return String(Number.isSafeInteger(value) ? value : Number(value.toPrecision(DIGITS)));
}

/**
 * A number such as -12.5, several times as fast as `Number`, and with the same result: it is the
 * quotient of two exact doubles (Clinger 1990). NaN for any other text, and for too many digits.
 */
function parsePlainDecimal(text: string): number {
  const start = text.charCodeAt(0) === MINUS ? 1 : 0;
  let digits = 0;
  let point = -1;
  for (let index = start; index < text.length; index++) {
    const code = text.charCodeAt(index);
    if (code >= ZERO && code <= ZERO + 9) digits = 10 * digits + (code - ZERO);
    else if (code === POINT && point < 0 && index > start) point = index;
    else return Number.NaN;
  }
  const decimals = point < 0 ? 0 : text.length - 1 - point;
  const isExact = digits <= Number.MAX_SAFE_INTEGER && decimals < POWERS_OF_TEN.length;
  if (!isExact || text.length === start) return Number.NaN;
  return (start === 1 ? -digits : digits) / POWERS_OF_TEN[decimals];
}

/** A finite number with a decimal point, or NaN. Unlike `Number`, it refuses "" and "0x10". */
export function parseNumber(text: string): number {
  let value = parsePlainDecimal(text);
  if (!Number.isNaN(value)) return value;
  value = Number(text);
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
