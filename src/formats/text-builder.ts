import { DIGITS, formatNumber, POWERS_OF_TEN } from "./number-text.js";

const CHUNK_BYTES = 2 ** 15;
/** No number takes more characters. */
const LONGEST_NUMBER = 32;
const [MINUS, POINT, ZERO] = [..."-.0"].map((character) => character.charCodeAt(0));
/** JavaScript writes a smaller number with an exponent. */
const MIN_PLAIN = 1e-6;
const PAST_PLAIN = 10 ** DIGITS;

const ROWS_PER_CHUNK = 512;

/** The text of `count` rows, in chunks that are made as they are asked for. */
export function* streamRows(
  count: number,
  addRow: (text: TextBuilder, index: number) => void,
): Iterable<string> {
  const text = new TextBuilder();
  for (let index = 0; index < count; index++) {
    addRow(text, index);
    if ((index + 1) % ROWS_PER_CHUNK === 0) yield text.take();
  }
  yield text.take();
}

/**
 * Builds the text of a large file. It writes numbers as `formatNumber` does, but digit by digit,
 * since making a string for each takes ten times as long.
 */
export class TextBuilder {
  readonly #bytes = new Uint8Array(CHUNK_BYTES + LONGEST_NUMBER);
  readonly #decoder = new TextDecoder();
  #length = 0;
  #text = "";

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

  addNumber(value: number): void {
    const size = Math.abs(value);
    let decimals = 0;
    if (size >= MIN_PLAIN) while (size * POWERS_OF_TEN[decimals] < PAST_PLAIN / 10) decimals++;
    const scaled = size * POWERS_OF_TEN[decimals];
    const digits = Math.round(scaled);
    // At a half, the product's own rounding has hidden which way to round.
    if (!(size >= MIN_PLAIN && digits < PAST_PLAIN) || digits - scaled === 0.5) {
      this.add(formatNumber(value));
      return;
    }
    if (this.#length >= CHUNK_BYTES) this.#flush();
    if (value < 0) this.#bytes[this.#length++] = MINUS;
    this.#addDecimal(digits, decimals);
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

  /** Writes digits / 10^decimals from its last digit back, and drops the zeros at its end. */
  #addDecimal(digits: number, decimals: number): void {
    const bytes = this.#bytes;
    const start = this.#length;
    const point = start + Math.max(1, DIGITS - decimals);
    let end = point + 1 + decimals;
    // Six digits at a time fit in an integer, whose division is fast.
    const upper = Math.floor(digits / 1e6);
    let rest = (digits - upper * 1e6) | 0;
    for (let at = end - 1, count = 0; at >= start; at--) {
      if (at === point) continue;
      if (count++ === 6) rest = upper | 0;
      const above = (rest / 10) | 0;
      bytes[at] = ZERO + rest - 10 * above;
      rest = above;
    }
    bytes[point] = POINT;
    while (bytes[end - 1] === ZERO) end--;
    this.#length = end === point + 1 ? point : end;
  }

  #flush(): void {
    this.#text += this.#decoder.decode(this.#bytes.subarray(0, this.#length));
    this.#length = 0;
  }
}
