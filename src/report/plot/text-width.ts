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
