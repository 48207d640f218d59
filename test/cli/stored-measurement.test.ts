import { expect, it } from "vitest";
import { noisewave, scratchFolder } from "../support/cli.js";
import { csvRows, percentError } from "../support/result-files.js";

const STORED = "test/fixtures/measurement-v1";

it("opens a stored measurement of version 1, whole", () => {
  const out = scratchFolder();
  expect(noisewave("extract", STORED, "--method", "three-line", "--out", out).status).toBe(0);
  const rows = csvRows(out, "noise-waves.csv");
  expect(rows.map(({ flag }) => flag)).toEqual(["", "", "", "", ""]);
  for (const column of ["ta_k", "tb_k", "tc_k", "phi_c_deg"]) {
    expect(percentError(rows, csvRows(STORED, "truth.csv"), column)).toBeLessThan(1e-6);
  }
});
