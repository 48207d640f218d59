import { DIGITS, formatNumber } from "./number-text.js";

const CHUNK_BYTES = 2 ** 16;
/** No number takes more characters. */
const LONGEST_NUMBER = 32;
const [MINUS, POINT, ZERO] = [..."-.0"].map((character) => character.charCodeAt(0));
/** JavaScript writes a number under 1e-6 with an exponent. */
const MAX_PLAIN_EXPONENT = 6;
/** Smaller numbers are rare, and are left to `formatNumber`. */
const MIN_SIZE = 1e-30;
const POWERS = Float64Array.from({ length: 44 }, (_, power) => Number(`1e${power}`));
const EXPONENTS = Array.from(POWERS.keys(), (power) => `e-${power}`);
const PAST_PLAIN = 10 ** DIGITS;

/** The characters of each number from 0000 to 9999, with the first in the highest byte. */
const FOUR_DIGITS = Uint32Array.from({ length: 1e4 }, (_, number) =>
  [1000, 100, 10, 1].reduce(
    (codes, unit) => 256 * codes + ZERO + (Math.floor(number / unit) % 10),
    0,
  ),
);

/** The text of `count` rows, in chunks that are made as they are asked for. */
export function* streamRows(
  count: number,
  addRow: (text: TextBuilder, index: number) => void,
): Iterable<string> {
  const text = new TextBuilder();
  for (let index = 0; index < count; index++) {
    addRow(text, index);
    if (text.isHalfFull) yield text.take();
  }
  yield text.take();
}

/**
 * Builds the text of a large file. It writes numbers as `formatNumber` does, but straight into bytes,
 * since making a string for each takes ten times as long.
 */
export class TextBuilder {
  readonly #bytes = new Uint8Array(CHUNK_BYTES + LONGEST_NUMBER);
  readonly #view = new DataView(this.#bytes.buffer);
  readonly #decoder = new TextDecoder();
  #length = 0;
  #text = "";

  /** Taken now, the text is one flat string, which is quicker to write than many joined. */
  get isHalfFull(): boolean {
    return this.#text.length + this.#length >= CHUNK_BYTES / 2;
  }

  add(text: string): void {
    for (let index = 0; index < text.length; index++) {
      const code = text.charCodeAt(index);
      if (code > 127 || this.#length >= CHUNK_BYTES) {
        this.#flush();
        this.#text += text.slice(index);
        return;
      }
      this.#bytes[this.#length++] = code;
    }
  }

  /** `before` is the code of an ASCII character to write first, such as a separator. */
  addNumber(value: number, before = 0): void {
    if (this.#length >= CHUNK_BYTES) this.#flush();
    if (before > 0) this.#bytes[this.#length++] = before;
    const size = Math.abs(value);
    let decimals = DIGITS - 1;
    if (size >= MIN_SIZE) while (size * POWERS[decimals] < PAST_PLAIN / 10) decimals++;
    while (decimals > 0 && size * POWERS[decimals - 1] >= PAST_PLAIN / 10) decimals--;
    const scaled = size * POWERS[decimals];
    const digits = Math.floor(scaled + 0.5);
    // Near a half, the product's own rounding may have hidden which way to round.
    if (!(size >= MIN_SIZE && digits < PAST_PLAIN && Math.abs(digits - scaled) < 0.499)) {
      this.add(formatNumber(value));
      return;
    }
    if (value < 0) this.#bytes[this.#length++] = MINUS;
    const exponent = decimals - (DIGITS - 1);
    this.#addDecimal(digits, exponent > MAX_PLAIN_EXPONENT ? DIGITS - 1 : decimals);
    if (exponent > MAX_PLAIN_EXPONENT) this.add(EXPONENTS[exponent]);
  }

  toString(): string {
    this.#flush();
    return this.#text;
  }

  /** The text so far, which is then forgotten. */
  take(): string {
    const text = this.toString();
    this.#text = "";
    return text;
  }

  /** Writes digits / 10^decimals, for twelve digits, and drops the zeros at its end. */
  #addDecimal(digits: number, decimals: number): void {
    const bytes = this.#bytes;
    const start = this.#length;
    const whole = DIGITS - decimals;
    const point = start + Math.max(1, whole);
    let end = point + 1 + decimals;
    const upper = (digits / 1e8) | 0;
    const rest = (digits - upper * 1e8) | 0;
    const middle = (rest / 1e4) | 0;
    const view = this.#view;
    view.setUint32(end - 12, FOUR_DIGITS[upper]);
    view.setUint32(end - 8, FOUR_DIGITS[middle]);
    view.setUint32(end - 4, FOUR_DIGITS[rest - 1e4 * middle]);
    if (whole > 0) for (let at = start; at < point; at++) bytes[at] = bytes[at + 1];
    else for (let at = start; at < end - DIGITS; at++) bytes[at] = ZERO;
    bytes[point] = POINT;
    while (bytes[end - 1] === ZERO) end--;
    this.#length = end === point + 1 ? point : end;
  }

  #flush(): void {
    this.#text += this.#decoder.decode(this.#bytes.subarray(0, this.#length));
    this.#length = 0;
  }
}
