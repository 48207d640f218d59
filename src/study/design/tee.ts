import { MethodRefusal } from "../../errors.js";
import { AMPLE_CYCLES } from "../../extract/paper/envelope-line.js";
import type { Scenario } from "../../virtual-instruments/scenario.js";
import { cutLine, cutOf, cutTee, lineName, metres } from "./cable.js";
import { benchNotes, leastWorkingPoints, lengthWarnings, requireStable } from "./explain.js";
import {
  combinedError,
  costOf,
  LengthStudy,
  leastBy,
  priced,
  roundLength,
  stepAbove,
  worstErrors,
} from "./length-study.js";
import type { Candidate, Cut, SearchOptions, TeeDesign } from "./types.js";

/**
 * Γ ripples at the line's delay plus whole multiples of the stub's, and |Γ|² at multiples of the
 * stub's alone. With a stub of about twice the line, the two combs are furthest apart.
 */
export const STUB_PER_LINE = 2.2;
/** A miscut may raise the cost by this factor before it counts against a tee. */
const FORGIVEN = 1.1;
/** The search is usually half done after this many tees. */
const HALF_WAY = 10;

/** The line and the stub that give the fit its least error, even if both are miscut. */
export function designTee(scenario: Scenario, options: SearchOptions): TeeDesign {
  const { cable, minLength = 0, maxLength = Infinity, tolerance = 0 } = options;
  const study = new LengthStudy(scenario, options);
  const { choice, isSafe } = search(study);
  const { length, stub = 0 } = choice;

  const tee = cutTee(cable, length, stub);
  const designed = { ...scenario, lines: [{ ...tee, name: lineName(tee) }] };
  const prediction = study.confirm(choice);
  const piece = (name: string, long: number): Cut =>
    cutOf({ ...cutLine(cable, long), name }, scenario, study.amplifierDelay);
  const leastPoints = leastWorkingPoints(designed, options, piece("", length + stub).leastPoints);
  const plain = study.predict(study.scenarioWith(length));
  const isFutile = combinedError(plain) <= combinedError(choice);
  return {
    kind: "tee",
    method: "fit",
    scenario,
    limits: { minLength, maxLength, tolerance },
    cuts: [piece("line", length), piece("stub", stub)].map((cut) => ({
      ...cut,
      reflections: undefined,
      leastPoints,
    })),
    lines: designed.lines,
    prediction,
    candidates: study.candidates,
    lineRange: isSafe ? study.miscuts(length) : [length, length],
    stubRange: isSafe ? study.miscuts(stub) : [stub, stub],
    worstErrors: worstErrors(isSafe ? ifMiscut(study, choice) : [choice]),
    plain,
    notes: [
      ...benchNotes(study, choice),
      "These errors are simulated: no tee has been measured yet. Heat-sink its load beside the thermometer, measure its reflection cold as for a plain line, and state uncertainty.gain-drift in the measurement.",
    ],
    warnings: [
      ...lengthWarnings(study, choice, prediction, isSafe),
      ...(isFutile
        ? [
            `A plain line does as well as a tee on this bench. A tee only cancels gain drift, ${scenario.bench.gainDrift ? "which is not what limits this one" : "and the scenario has no bench.gain-drift"}.`,
          ]
        : []),
    ],
  };
}

/** The tee itself, and the eight that have one length or both miscut. */
function ifMiscut(study: LengthStudy, { length, stub = 0 }: Candidate): Candidate[] {
  const [lines, stubs] = [length, stub].map((each) => [each, ...study.miscuts(each)]);
  return lines.flatMap((line) => stubs.map((end) => study.at(line, end)));
}

/**
 * A pattern search over round lengths. It starts from the best of a few tees of one proportion, and
 * examines the leader's miscuts, which are its neighbours, until it stays the leader.
 */
function search(study: LengthStudy): { choice: Candidate; isSafe: boolean } {
  const { minLength = 0, maxLength = Infinity, tolerance = 0, onProgress } = study.options;
  const longest = Math.min(maxLength, Math.max(study.ceiling, minLength));
  const allowed = (length: number): number => Math.min(Math.max(length, minLength), longest);
  const fits = ({ length, stub = 0 }: Candidate): boolean =>
    [length, stub].every((each) => each > tolerance && allowed(each) === each);
  const rounded = (length: number): number => roundLength(stepAbove(length));
  const ample = Math.max(AMPLE_CYCLES / study.cycles(1), 2 * tolerance, minLength);
  for (const line of [ample / 2, ample, 2 * ample, 4 * ample]) {
    const length = rounded(Math.min(line, longest / STUB_PER_LINE) || longest || ample);
    study.at(allowed(length), allowed(rounded(STUB_PER_LINE * length)));
  }

  const worst = new Map<Candidate, number>();
  const ownCost = (tee: Candidate): number => (study.works(tee) ? costOf(tee) : Infinity);
  const judged = (tee: Candidate): number =>
    priced(Math.max(ownCost(tee), (worst.get(tee) ?? 0) / FORGIVEN), tee);
  for (;;) {
    const leader = leastBy(study.candidates.filter(fits), judged);
    if (!leader) break;
    if (worst.has(leader)) return { choice: leader, isSafe: true };
    worst.set(leader, Math.max(...ifMiscut(study, leader).map(ownCost)));
    onProgress?.(1 - 0.5 ** (study.candidates.length / HALF_WAY));
  }
  const sampled = study.candidates.filter(({ length, stub = 0 }) => study.isSampled(length + stub));
  const choice = leastBy(sampled.filter(fits), costOf);
  if (choice) return { choice, isSafe: false };
  requireStable(study);
  const [{ length, stub = 0, refusal = "every frequency is flagged" }] = study.candidates;
  const why = study.isSampled(length + stub) ? refusal : "the sweep has too few points";
  throw new MethodRefusal(
    `no tee gives a result that can be trusted; allow longer lines, or sweep more points. With a line of ${metres(length)} and a stub of ${metres(stub)}: ${why}`,
  );
}
