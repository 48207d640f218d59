import fc from "fast-check";
import { expect, it } from "vitest";
import { readReflection } from "../../src/formats/measurement/read-network.js";
import { readPlainRows } from "../../src/formats/plain-rows.js";

const SPELLINGS = [
  String,
  (x) => x.toFixed(3),
  (x) => x.toExponential(17),
  (x) => `+${Math.abs(x)}`,
];
const ROWS = 400;

it("gives the numbers that JavaScript reads", () => {
  const spelt = fc
    .tuple(fc.double({ min: -1e12, max: 1e12, noNaN: true }), fc.constantFrom(...SPELLINGS))
    .map(([value, spell]) => spell(value));
  fc.assert(
    fc.property(
      fc.array(spelt, { minLength: 3, maxLength: 3 }),
      fc.constantFrom(",", " ", "\t"),
      (cells, separator) => {
        const rows = [];
        const text = `${cells.join(separator)}\r\n`.repeat(1000);
        readPlainRows(text, { offset: 0, number: 1 }, { separator, width: 3 }, (row) =>
          rows.push([...row]),
        );
        expect(rows.at(-1)).toEqual(cells.map(Number));
      },
    ),
  );
});

function outcome(text) {
  const warnings = [];
  try {
    return [readReflection(text, { warn: (message) => warnings.push(message) }), warnings];
  } catch (error) {
    return error.message;
  }
}

// Lines that end in a carriage return alone are never read as plain rows.
it.each([
  ["# GHz S RI R 50", " "],
  ["f_ghz,re,im", ","],
  ["BEGIN\nf_ghz;re;im", ";"],
])("changes no value or message under %s, whatever stands among the rows", (header, separator) => {
  const odd = fc.constantFrom(
    "",
    "! x",
    "oops",
    "7 1",
    "7 1 NaN",
    "7 1 9.91e37",
    "7 1 2 3",
    "7 1e 2",
    "7 1-2",
    "END",
  );
  fc.assert(
    fc.property(odd, fc.nat(ROWS), fc.nat(3), (line, place, cut) => {
      const rows = Array.from(
        { length: ROWS },
        (_, row) => `${(4 + row / 100).toFixed(2)} 0.${row}1 -0.250`,
      );
      const body = rows.toSpliced(place, 0, line).join("\n").replaceAll(" ", separator);
      const text = `${header}\n${body}\n`.slice(0, -cut || undefined);
      expect(outcome(text)).toEqual(outcome(text.replaceAll("\n", "\r")));
    }),
    { numRuns: 40 },
  );
});

it("reads each row of a long text that has other characters before and after them", () => {
  const wanted = Array.from({ length: 5000 }, (_, at) => [at, at / 8, -at * 1e-9]);
  const head = "! φ in °\n";
  const text = `${head}${wanted.map((row) => `${row.join(" ")}\n`).join("")}${"! €\n".repeat(2000)}`;
  const rows = [];
  const start = { offset: head.length, number: 2 };
  const { offset } = readPlainRows(text, start, { separator: " ", width: 3 }, (row) =>
    rows.push(row.join(" ")),
  );
  expect(rows).toEqual(wanted.slice(0, -1).map((row) => row.join(" ")));
  expect(text.slice(offset).startsWith("4999 ")).toBe(true);
});
