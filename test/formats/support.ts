import fc from "fast-check";
import { InputError } from "../../src/errors.js";
import { complexArrayOf } from "../../src/numeric/complex-array.js";
import { between } from "../../src/testing/between.js";

/** A file's text, from lines that " / " sets apart. */
export const lines = (text) => `${text.replaceAll(" / ", "\n")}\n`;

/** A reader's result, with the warnings that it gave. */
export function reading(read, text, options = {}) {
  const warnings = [];
  return {
    ...read(lines(text), { ...options, warn: (message) => warnings.push(message) }),
    warnings,
  };
}

/** Gives files from memory, as a workspace does from a disk. */
export const filesReader = (files) => (path) => {
  if (!files.has(path)) throw new InputError("there is no such file", { file: path });
  return { name: path, bytes: new TextEncoder().encode(files.get(path)) };
};

export const H = "# GHz S MA R 50";
export const S = (frequency) => `${frequency} 0 0 10 0 0 0 0 0`;
/** Tmin is 75.0884 K at 1 GHz and 169.6190 K at 3 GHz, Γopt is 0.5j and Rn is 20 Ω. */
export const A = `${H} / ${S(1)} / ${S(2)} / ${S(3)} / 1 1 0.5 90 0.4 / 3 2 0.5 90 0.4`;

export const grid = fc
  .uniqueArray(fc.integer({ min: 1, max: 2e9 }), { minLength: 1, maxLength: 6 })
  .map((steps) => Float64Array.from(steps, (step) => step * 12.5).sort());

/** Complex numbers inside the unit circle, clear of zero. */
export const reflections = (length) =>
  fc
    .array(fc.record({ re: between(0.01, 0.3), im: between(-0.3, 0.3) }), {
      minLength: length,
      maxLength: length,
    })
    .map((values) => complexArrayOf(length, (index) => values[index]));

const SPLINTERS = [
  "",
  "\n",
  "\r",
  " ",
  "\t",
  ",",
  ";",
  '"',
  "#",
  "!",
  "[",
  "]",
  "{",
  "-",
  ".",
  "e",
  "0",
  "1e999",
  "9999",
  "NaN",
  "\0",
  "*a",
  "&a ",
  ": ",
  "END",
  "BEGIN",
  "__proto__",
  "(",
  "é",
];

/** One of these texts, with a few stretches replaced. */
export const mangled = (...texts) =>
  fc
    .tuple(
      fc.constantFrom(...texts),
      fc.array(
        fc.tuple(
          fc.noBias(fc.nat()),
          fc.constantFrom(0, 1, 2, 7, 30, 1000),
          fc.constantFrom(...SPLINTERS),
        ),
        { minLength: 1, maxLength: 4 },
      ),
    )
    .map(([text, edits]) =>
      edits.reduce((whole, [where, length, insert]) => {
        const start = where % (whole.length + 1);
        return whole.slice(0, start) + insert + whole.slice(start + length);
      }, text),
    );

/** Whether a reader refuses with an InputError, or else gives finite numbers on rising grids. */
export function isSoundOrRefused(read) {
  let sound = true;
  try {
    JSON.stringify(read(), (key, value) => {
      if (typeof value === "number") sound &&= Number.isFinite(value);
      if (key === "frequencies")
        sound &&= value.length > 0 && value.every((f, i) => i === 0 || f > value[i - 1]);
      return value;
    });
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
  }
  return sound;
}
