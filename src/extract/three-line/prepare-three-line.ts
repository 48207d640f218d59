import { MethodRefusal } from "../../errors.js";
import type { Measurement } from "../../rf/measurement.js";
import { MAX_NOISE_GAIN } from "../noise-gain.js";
import { fillLineEquations, type LineEquations, lineEquations } from "../paper/line-equations.js";
import { flagLossy, LEAST_SHORT, notableLoss, whyNoShort } from "../paper/line-loss.js";
import { type MatchedSource, matchedSource } from "../paper/matched-source.js";
import { type PaperMethod, sourceView } from "../paper/paper-method.js";
import { fillTa, flagRow, type ResultRows, resultRows } from "../paper/result-rows.js";
import type { ExtractOptions, TrialEstimate } from "../types.js";
import { MAX_TURNS_PER_STEP, moveEquations, reachOf } from "./move-equations.js";
import { WaveEquations } from "./wave-equations.js";

/** The paper's equation (5) at each frequency, by least squares for more than three lines. */
export function prepareThreeLine(first: Measurement, options: ExtractOptions): PaperMethod {
  const { correctLoss = false } = options;
  const sources = first.sources.map((source) => matchedSource(first, source, options));
  const faults = sources.map((source) => whyNoShort(source, correctLoss ? 0 : LEAST_SHORT));
  const used = [...sources.keys()].filter((index) => !faults[index]);
  const leftOut = faults.filter((fault) => fault !== undefined);
  const lines = used.map((index) => sources[index]);
  requireThree(lines, leftOut);

  const rows = resultRows(first, options);
  const gridWarnings = lines.flatMap((line) => flagUnreached(rows, line));
  if (!correctLoss) for (const line of lines) flagLossy(rows, line);
  const buffers = lines.map((line) => lineEquations(line.frequencies.length));

  const run = (measurement: Measurement): TrialEstimate => {
    const equations = used.map((index, line) => {
      const source = matchedSource(measurement, measurement.sources[index]);
      fillLineEquations(buffers[line], source, correctLoss);
      return moveEquations(source.frequencies, buffers[line], rows.frequencies);
    });
    fillTa(rows, measurement);
    if (solveRows(rows, equations) > 0) return rows.result;
    throw new MethodRefusal(
      `${namesOf(lines)} have a noise gain of over ${MAX_NOISE_GAIN} at every frequency, since two of them are too alike in phase; choose other lengths with noisewave design`,
    );
  };
  const describe: PaperMethod["describe"] = () => ({
    sources: lines.map(sourceView),
    notes: [
      `The equations of ${namesOf(lines)} are solved at each frequency, ${correctLoss ? "with their loss kept" : "with |Γ| taken as 1"}.`,
      ...leftOut.map((fault) => `${fault}, so it is left out.`),
    ],
    warnings: [...gridWarnings, ...(correctLoss ? [] : lossWarnings(lines, rows.result))],
  });
  return { rows, run, describe };
}

const namesOf = (lines: readonly MatchedSource[]): string =>
  lines.map(({ name }) => name).join(", ");

function requireThree(lines: readonly MatchedSource[], leftOut: readonly string[]): void {
  if (lines.length >= 3) return;
  const way = leftOut.length > 0 ? "use --correct-loss or the fit" : "use envelope or the fit";
  throw new MethodRefusal(
    [
      `three-line needs three or more shorted or open lines, but there ${lines.length === 1 ? "is" : "are"} ${lines.length}`,
      ...leftOut,
      `add lines of other lengths, or ${way}`,
    ].join("; "),
  );
}

/** Flags the rows that the line has no readings near, and warns where they are many. */
function flagUnreached({ frequencies, fixedFlags }: ResultRows, line: MatchedSource): string[] {
  const reach = reachOf(line, frequencies);
  for (const [row, flag] of reach.entries()) fixedFlags[row] ||= flag;
  const missed = reach.filter((flag) => flag === "no-data").length;
  if (missed < 0.1 * reach.length) return [];
  return [
    `${line.name} has no readings near ${missed} of the ${reach.length} rows; measure all lines on one grid, or with ${1 / MAX_TURNS_PER_STEP} or more points in each turn of the line's phase.`,
  ];
}

function lossWarnings(lines: readonly MatchedSource[], result: TrialEstimate): string[] {
  const shifts = lines.flatMap((line) => {
    const shift = notableLoss(line, result);
    return shift === undefined ? [] : `${line.name} by about ${shift} K`;
  });
  if (shifts.length === 0) return [];
  return [
    `Line loss, which the paper's equations leave out, shifts the Tns of ${shifts.join(" and of ")}, and so biases Tb and Tc; use --correct-loss, or the fit.`,
  ];
}

const solver = new WaveEquations();

/** Returns the number of rows that are well conditioned. */
function solveRows(rows: ResultRows, lines: readonly LineEquations[]): number {
  const { tb, correlation } = rows.waves;
  let solved = 0;
  for (let row = 0; row < tb.length; row++) {
    solver.clear();
    for (let line = 0; line < lines.length; line++) {
      const { level, carrier, excess } = lines[line];
      solver.add(level[row], carrier.re[row], carrier.im[row], excess[row]);
    }
    const sound = solver.solve() <= MAX_NOISE_GAIN;
    tb[row] = solver.tb;
    correlation.re[row] = solver.re;
    correlation.im[row] = solver.im;
    flagRow(rows, row, sound ? "" : "ill-conditioned");
    if (sound) solved++;
  }
  return solved;
}
