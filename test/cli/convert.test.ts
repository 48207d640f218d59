import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { parseResultTable } from "../../src/formats/table/parse-result-table.js";
import { A, lines, S } from "../formats/support.js";
import { noisewave, scratchFolder } from "../support/cli.js";
import { expectNear } from "../support/close.js";

function convert(text, name, ...flags) {
  const folder = scratchFolder();
  writeFileSync(join(folder, "a.s2p"), lines(text));
  const result = noisewave("convert", join(folder, "a.s2p"), join(folder, name), ...flags);
  return { ...result, written: () => readFileSync(join(folder, name), "utf8") };
}

it("writes version 2 into a .ts file, in the form asked for", () => {
  const { stdout, written } = convert(
    A,
    "b.ts",
    "--unit",
    "ghz",
    "--format",
    "ma",
    "--reference",
    "75",
    "--json",
  );
  expect(JSON.parse(stdout)).toMatchObject({ ports: 2, points: 3, noise_points: 2 });
  expect(written()).toContain("[Version] 2.0\n# GHz S MA R 75\n");
});

it("writes a result table on the noise block's grid", () => {
  const { stderr, written } = convert(A.replace(`${S(1)} / `, ""), "b.csv");
  const { frequencies, values } = parseResultTable(written());
  expect([...frequencies]).toEqual([1e9, 3e9]);
  expectNear(values.tmin[1], 169.619, 1e-3);
  expect([...values.tUnc]).toEqual([Number.NaN, values.tb[1]]);
  expect(stderr).toMatch(/empty outside its range/);
});

it.each([
  [A, "a.s2p", /is an input of this command/],
  [A, "b.s1p", /end this name with .s2p/],
  [`# / ${S(1)}`, "b.csv", /has no noise block/],
])("refuses to turn %s into %s", (text, name, message) => {
  expect(convert(text, name)).toMatchObject({ status: 2, stderr: expect.stringMatching(message) });
});
