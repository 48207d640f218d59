import { expect, it } from "vitest";
import { rowPastLimit } from "../../src/formats/text-lines.js";
import { parseTouchstone } from "../../src/formats/touchstone/parse-touchstone.js";
import { LIMITS } from "../../src/limits.js";

it("counts rows from the first, and not a keyword's arguments", () => {
  const text = `[Reference]\n50\n${"1 0 0\n".repeat(LIMITS.points)}`;
  expect(rowPastLimit(text, 3)).toEqual([]);
  expect(rowPastLimit(`${text}2 0 0\n`, 3)).toEqual(["2 0 0"]);
});

it("refuses too many wrapped rows without reading them", () => {
  const row = "1 0 0 0 0\n-1 0 0 0\n";
  const text = `# GHz S RI R 50\n${row}2 x 0 0 0\n0 0 0 0\n${row.repeat(LIMITS.points)}`;
  expect(() => parseTouchstone(text)).toThrow(/limit of 1000001/);
});
