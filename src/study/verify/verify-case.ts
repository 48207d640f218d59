import { InputError } from "../../errors.js";
import { simulate } from "../../virtual-instruments/simulate.js";
import { expectation } from "./expectation.js";
import { judge } from "./judge.js";
import type { CaseResult, Extractor, VerifyCase, VerifyOptions } from "./types.js";

/** Simulates a case, gives the extractor its measurement alone, and judges what comes back. */
export async function verifyCase(
  { name, scenario }: VerifyCase,
  extractor: Extractor,
  options: VerifyOptions = {},
): Promise<CaseResult> {
  const trial = simulate(scenario);
  if (trial.measurement.sources.length === 0) {
    throw new InputError("no line gives any data, so there is nothing to extract", { file: name });
  }
  const { judged, tolerances: defaults } = expectation(trial, options);
  const limit = (key: keyof typeof defaults): number =>
    options.tolerances?.[key] ?? scenario.tolerances?.[key] ?? defaults[key];
  const expected = {
    judged,
    tolerances: { tb: limit("tb"), tc: limit("tc"), phiC: limit("phiC") },
  };
  // The measurement shares its frequencies with the truth, which the extractor must not change.
  const attempt = await extractor(structuredClone(trial.measurement));
  const verdict =
    "fault" in attempt ? { causes: [attempt.fault] } : judge(attempt.answer, trial.truth, expected);
  return { name, scenario, trial, attempt, ...expected, ...verdict };
}
