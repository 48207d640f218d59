import { centre } from "../../numeric/distribution.js";
import type { Cut, Design, GainCurve, OneLineDesign } from "../../study/design/types.js";
import type { OutputFiles } from "../files.js";
import { formatColumns, formatCsv } from "../table/format-csv.js";
import { formatLines } from "./format-lines.js";

/** A row of the cutting sheet, by the names that the CSV and the JSON share. */
export function cutRecord(cut: Cut): Record<string, string | number | undefined> {
  return {
    name: cut.line.name,
    termination:
      typeof cut.line.termination === "object"
        ? centre(cut.line.termination)
        : (cut.line.termination ?? "short"),
    length_m: cut.length,
    cold_length_m: cut.coldLength,
    delay_s: cut.delay,
    ripple_period_hz: cut.delay > 0 ? 1 / cut.delay : undefined,
    gamma_mag_start: cut.reflections[0],
    gamma_mag_stop: cut.reflections[1],
    least_points: cut.leastPoints,
  };
}

function errorTable({ curve }: OneLineDesign): string {
  return formatCsv(
    ["length_m", "tb_rms_percent", "tc_rms_percent", "phi_c_rms_deg", "unflagged_percent"],
    curve.map(({ length, errors, trustedShare }) => [
      length,
      errors?.tbPercent,
      errors?.tcPercent,
      errors?.phiCDegrees,
      100 * trustedShare,
    ]),
  );
}

function gainTable({ frequencies, gains }: GainCurve): string {
  return formatColumns(["frequency_hz", "noise_gain"], [frequencies, gains]);
}

/** The design's data files by their names. */
export function designFiles(design: Design): OutputFiles {
  const records = design.cuts.map(cutRecord);
  const files = new Map([
    ["cutting-sheet.csv", formatCsv(Object.keys(records[0]), records.map(Object.values))],
    ["lines.yaml", formatLines(design.cuts.map(({ line }) => line))],
  ]);
  if (design.method !== "three-line") return files.set("error-by-length.csv", errorTable(design));
  files.set("noise-gain.csv", gainTable(design.nominal));
  if (design.limits.tolerance) {
    files.set("noise-gain-within-tolerance.csv", gainTable(design.withinTolerance));
  }
  if (design.own) files.set("noise-gain-scenario.csv", gainTable(design.own.curve));
  return files;
}
