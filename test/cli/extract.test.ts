import { describe, expect, it } from "vitest";
import { noisewave, scratchFolder } from "../support/cli.js";
import { REFERENCE } from "../support/reference.js";
import { csvRows, folderContents, percentError } from "../support/result-files.js";

function simulated(...settings) {
  const folder = scratchFolder();
  const all = ["lines.0.loss=1.2 dB/m", "bench.receiver.jitter=0.2 %", ...settings];
  noisewave(
    "simulate",
    REFERENCE,
    ...all.flatMap((setting) => ["--set", setting]),
    "--out",
    folder,
  );
  return folder;
}

describe("noisewave extract", () => {
  it("fits by default, and finds a drain temperature that the model did not have", () => {
    const [data, out] = [simulated("amplifier.transistors.inp.td=320 K"), scratchFolder()];
    const { stdout } = noisewave(
      "extract",
      data,
      "--model",
      REFERENCE,
      "--fit-td",
      "--out",
      out,
      "--json",
    );
    const result = JSON.parse(stdout);
    expect(result.method).toBe("fit");
    expect(Math.abs(result.td_k - 320)).toBeLessThan(1);
    expect(
      percentError(csvRows(out, "noise-waves.csv"), csvRows(data, "truth.csv"), "tb_k"),
    ).toBeLessThan(0.5);
    expect(Object.keys(folderContents(out))).not.toContain("amplifier.s2p");
  });

  it("passes on --correct-loss and each --exclude", () => {
    const [data, out] = [simulated(), scratchFolder()];
    const bands = ["--exclude", "8GHz..8.1GHz", "--exclude", "15 GHz..15.1 GHz"];
    noisewave("extract", ...bands, data, "--method", "envelope", "--correct-loss", "--out", out);
    const rows = csvRows(out, "noise-waves.csv");
    expect(percentError(rows, csvRows(data, "truth.csv"), "tb_k")).toBeLessThan(2);
    const flagAt = (hertz) => rows.find((row) => Number(row.frequency_hz) === hertz).flag;
    expect([8.05e9, 12e9, 15.05e9].map(flagAt)).toEqual(["excluded", "", "excluded"]);
  });

  it.each([
    [["--method", "three-line"], /three or more/],
    [["--exclude", "88..108MHz"], /the start of --exclude is "88", which has no unit/],
    [["--exclude", "88MHz-108MHz"], /not a band/],
    [["--fit-td"], /fit-td -> model/],
    [["--spans", "many"], /spans/],
  ])("refuses %j", (flags, message) => {
    const out = scratchFolder();
    const { status, stderr } = noisewave("extract", simulated(), ...flags, "--out", out);
    expect([status, folderContents(out)]).toEqual([2, {}]);
    expect(stderr).toMatch(message);
  });
});
