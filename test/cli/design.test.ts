import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { noisewave, scratchFolder } from "../support/cli.js";
import { REFERENCE } from "../support/reference.js";

describe("noisewave design", () => {
  it("designs lines from a band alone, and says what it assumed", () => {
    const out = scratchFolder();
    const flags = ["--band", "4GHz..20GHz", "--lines", "3", "--trials", "2", "--json"];
    const { lengths_m, method, notes, files } = JSON.parse(
      noisewave("design", ...flags, "--out", out).stdout,
    );
    expect(method).toBe("three-line");
    expect(lengths_m[2] * (1 - 0.0033)).toBeCloseTo(5.67e-3, 4);
    expect(notes[0]).toContain("a typical amplifier is assumed");
    expect(files).toEqual(expect.arrayContaining(["cutting-sheet.csv", "assumed-scenario.yaml"]));
    expect(readFileSync(join(out, "report.html"), "utf8")).toContain("Noise amplification against");
  });

  it("designs one line for a scenario that has none", () => {
    const out = scratchFolder();
    const settings = ["--set", "lines=null", "--set", "sweep.points=201"];
    const { stdout } = noisewave(
      "design",
      REFERENCE,
      "--method",
      "envelope",
      ...settings,
      "--out",
      out,
    );
    expect(stdout).toContain("The cable is UT-141C-LL");
    expect(stdout).toContain(readFileSync(join(out, "lines.yaml"), "utf8"));
    expect(readFileSync(join(out, "error-by-length.csv"), "utf8")).toMatch(/^length_m,tb_rms/);
  });

  it("designs a tee, with a drawing, in a form that a scenario takes", () => {
    const out = scratchFolder();
    const settings = ["sweep.points=201", "bench.gain-drift=0.1 dB", "bench.receiver.jitter=0.3 %"];
    const flags = ["--tee", "--json", ...settings.flatMap((setting) => ["--set", setting])];
    const { lengths_m, stub_m, tolerances } = JSON.parse(
      noisewave("design", REFERENCE, ...flags, "--out", out).stdout,
    );
    const [line, stub] = [lengths_m[0], stub_m].map((length) => `${Math.round(1000 * length)} mm`);
    expect(lengths_m).toHaveLength(1);
    expect(tolerances.stub_m[0]).toBeLessThanOrEqual(0.85 * stub_m);
    expect(readFileSync(join(out, "lines.yaml"), "utf8")).toContain(`tee: { stub: ${stub} }`);
    expect(readFileSync(join(out, "figures/tee.svg"), "utf8")).toMatch(
      new RegExp(`line ${line}.*stub ${stub}`),
    );
  });

  it.each([
    [[], "needs a scenario"],
    [[REFERENCE, "--method", "fit", "--lines", "3"], "--method three-line"],
    [[REFERENCE, "--tolerance", "5"], "no unit"],
  ])("refuses %j", (args, message) => {
    const { status, stderr } = noisewave("design", ...args, "--out", scratchFolder());
    expect(status).toBe(2);
    expect(stderr).toContain(message);
  });
});
