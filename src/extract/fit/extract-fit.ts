import { complexAt } from "../../numeric/complex-array.js";
import { formatSi } from "../../numeric/format-si.js";
import type { Measurement } from "../../rf/measurement.js";
import type { RogersBowmanArrays } from "../../rf/rogers-bowman.js";
import { flagRow, type ResultRows, resultRows } from "../paper/result-rows.js";
import { sharedRangeNotes } from "../shared-range.js";
import type { Estimate, ExtractOptions } from "../types.js";
import { coarseAdvice } from "./coarse-matched.js";
import { describeSource } from "./describe-source.js";
import { describeDoubt, doubtsOf, flagAt } from "./doubts.js";
import { fitMeasurement, type MeasurementFit } from "./fit-measurement.js";
import { residualWarnings } from "./residual-warnings.js";
import { turnOf } from "./source-equations.js";
import { leavingWaves, uncertaintiesOf } from "./uncertainties.js";
import { fillWaves } from "./wave-rows.js";

/** More unphysical rows than this share point to a fault of the measurement. */
const MANY_UNPHYSICAL = 0.05;
/** An amplifier's Tb and correlation seldom need this many times the spans that its Ta was given. */
const FINER_THAN_TA = 1.3;

/** The loss-aware fit, with its uncertainties and what it saw in each source. */
export function extractFit(measurement: Measurement, options: ExtractOptions = {}): Estimate {
  const fit = fitMeasurement(measurement, options);
  const { unknowns, sources } = fit.readings;
  const hasOffset = unknowns === "gain-and-offset";
  const rows = resultRows(measurement, options);
  const turn = turnOf(rows.frequencies, fit.sources.problem.delay);
  fillWaves(rows.waves, fit.sources.solution, fit.ta?.solution, turn);

  const uncertainties = uncertaintiesOf(fit);
  const doubts = doubtsOf(fit, uncertainties);
  // With an offset Ta is unknown, and sets no bound on the other waves.
  if (hasOffset) rows.waves.ta.fill(Infinity);
  rows.fixedFlags.forEach((_, row) => {
    flagRow(rows, row, flagAt(doubts, row));
  });
  const reports = sources.map((_, trace) => describeSource(fit, trace));
  return {
    method: "fit",
    frequencies: measurement.sources[0].noise.frequencies,
    flags: rows.result.flags,
    s11: { re: onAllRows(rows, sources[0].s11.re), im: onAllRows(rows, sources[0].s11.im) },
    ...(hasOffset ? { rogersBowman: rogersBowmanOf(fit, rows) } : { waves: rows.result.waves }),
    uncertainties: Object.fromEntries(
      Object.entries(uncertainties).map(([name, values]: [string, Float64Array]) => [
        name,
        onAllRows(
          rows,
          values.map((value, row) => (rows.fixedFlags[row] ? NaN : value)),
        ),
      ]),
    ),
    sources: reports.map(({ view }) => view),
    notes: [
      ...sharedRangeNotes(measurement),
      ...choices(fit, measurement),
      ...reports.flatMap(({ notes }) => notes),
    ],
    warnings: [
      ...doubts.flatMap((doubt) => describeDoubt(doubt, rows.frequencies)),
      ...unphysicalWarnings(fit, rows),
      ...(options.spans === undefined ? fineStructureWarnings(fit) : []),
      ...residualWarnings(fit, reports),
      ...reports.flatMap(({ warnings }) => warnings),
    ],
  };
}

/** Values in the shared range, with NaN in the rows outside it. */
function onAllRows({ result, offset }: ResultRows, values: Float64Array): Float64Array {
  const all = new Float64Array(result.flags.length).fill(NaN);
  all.set(values, offset);
  return all;
}

function rogersBowmanOf({ readings }: MeasurementFit, rows: ResultRows): RogersBowmanArrays {
  const { tb, correlation } = rows.waves;
  const found = Array.from(tb, (tUnc, row) =>
    leavingWaves(tUnc, complexAt(correlation, row), complexAt(readings.sources[0].s11, row)),
  );
  const column = (name: keyof RogersBowmanArrays): Float64Array =>
    onAllRows(
      rows,
      Float64Array.from(found, (waves) => waves[name]),
    );
  return { tUnc: column("tUnc"), tCos: column("tCos"), tSin: column("tSin") };
}

function choices({ readings, resolution, sources }: MeasurementFit, given: Measurement): string[] {
  const { space, smoothing } = sources.solution;
  const notes = [
    `The waves are cubic splines of ${space.spans.waves} spans with a smoothing of ${Number(smoothing.waves?.toPrecision(2))}. The sources' phase makes ${resolution.cycles.toFixed(1)} cycles, and a delay of ${formatSi(sources.problem.delay, "s", 3)} was taken out of the correlation.`,
  ];
  if (readings.unknowns === "waves") return notes;
  const what = readings.unknowns === "gain" ? "Ta" : "the offset";
  notes.push(`The gain and ${what} were fitted too, with ${space.spans.background} spans.`);
  if (given.matched)
    notes.push("The matched result was not used, as the readings are not Tout in kelvin.");
  return notes;
}

function unphysicalWarnings({ readings }: MeasurementFit, rows: ResultRows): string[] {
  const count = rows.result.flags.filter((flag) => flag === "unphysical").length;
  if (count <= MANY_UNPHYSICAL * rows.frequencies.length) return [];
  const advice =
    readings.unknowns === "gain"
      ? "if the readings carry an offset, as a three-position switch leaves, set power-offset: unknown"
      : "the other rows may be wrong too, so check the gain's drift, the receiver's own noise, the unit of the readings and the sources' temperatures";
  return [`No amplifier has the waves found in ${count} of the rows; ${advice}.`];
}

function fineStructureWarnings({ sources, ta, coarse }: MeasurementFit): string[] {
  const { waves } = sources.solution.space.spans;
  if (!ta || waves <= FINER_THAN_TA * ta.solution.space.spans.background) return [];
  return [
    `Tb and the correlation hold finer structure than Ta. A ripple of the bench that is in every source passes as the amplifier's; check the receiver's match, and that G was read through the same receiver.${coarseAdvice(coarse)}`,
  ];
}
