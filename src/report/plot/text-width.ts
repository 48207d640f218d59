import { FONT_SIZE } from "./theme.js";

/** Widths in ems of Helvetica's characters, by class. Anything else counts as a wide ideograph. */
const WIDTHS: readonly (readonly [RegExp, number])[] = [
  [/[ijl.,:;'|!ftI ()[\]/\\r-]/, 0.3],
  [/[mwMW%@]/, 0.92],
  [/[A-Z&]/, 0.7],
  [/[ -\u052f−]/, 0.57],
];

/** An estimate in pixels that needs no canvas, and so is the same on every machine. */
export function textWidth(text: string, fontSize: number): number {
  let ems = 0;
  for (const character of text) {
    ems += WIDTHS.find(([pattern]) => pattern.test(character))?.[1] ?? 1.05;
  }
  return ems * fontSize;
}

const MAX_LINES = 3;

/** A title's lines, broken between words to fit a width in pixels. The last takes what is left. */
export function wrapText(text: string, width: number): string[] {
  const [first, ...words] = text.split(" ");
  const lines = [first];
  for (const word of words) {
    const longer = `${lines[lines.length - 1]} ${word}`;
    // One size up allows for bold type.
    const fits = textWidth(longer, FONT_SIZE + 1) <= width;
    if (fits || lines.length === MAX_LINES) lines[lines.length - 1] = longer;
    else lines.push(word);
  }
  return lines;
}
