import { readFileSync } from "node:fs";
import { expect } from "vitest";
import { extract } from "../../../src/extract/extract.js";
import { parseScenario } from "../../../src/formats/scenario/parse-scenario.js";
import { parseOverride } from "../../../src/formats/yaml/yaml-document.js";
import { toDegrees } from "../../../src/numeric/angle.js";
import { runBudget } from "../../../src/study/budget/run-budget.js";
import { simulate } from "../../../src/virtual-instruments/simulate.js";

const FOLDER = "test/fixtures/readout";

/** A 4-8 GHz amplifier on which a line a little too short loses every frequency. */
export const readoutScenario = (...settings) =>
  parseScenario(readFileSync(`${FOLDER}/scenario.yaml`, "utf8"), {
    file: "scenario.yaml",
    overrides: settings.map(parseOverride),
    readFile: (name) => ({ name, bytes: readFileSync(`${FOLDER}/${name}`) }),
  });

/** The scenario with the designed line in it, cut to these multiples of its line and its stub. */
export function asCut({ scenario, lines: [line] }, factor = 1, stubFactor = 1) {
  const tee = line.tee && { ...line.tee, stub: stubFactor * line.tee.stub };
  return { ...scenario, lines: [{ ...line, length: factor * line.length, tee }] };
}

export function keptFraction(scenario, seed = 77) {
  const { flags } = extract(simulate({ ...scenario, seed }).measurement, "fit");
  return flags.filter((flag) => flag === "").length / flags.length;
}

/** A Monte Carlo budget's errors, on draws that no design has seen. */
export function budgetErrors(scenario, method = "fit", trials = 200) {
  const { tb, tc, phiC } = runBudget(
    { ...scenario, seed: 77 },
    { method, trials, breakdown: false },
  ).total.errors;
  return { tbPercent: tb.rmsPercent, tcPercent: tc.rmsPercent, phiCDegrees: toDegrees(phiC.rms) };
}

/** 200 trials give an rms a standard error of 5 %, and the linear law is good to about 10 %. */
export function expectAgreement(predicted, found, keys = Object.keys(found), within = 0.25) {
  for (const key of keys) {
    expect(Math.abs(Math.log(predicted[key] / found[key])), key).toBeLessThan(within);
  }
}
