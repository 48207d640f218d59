import { toDegrees } from "../../numeric/angle.js";
import { amplitudeToDb } from "../../numeric/decibel.js";
import { formatSi } from "../../numeric/format-si.js";
import type { Allowance, Allowances } from "../../study/budget/types.js";
import { formatNumber, UNKNOWN } from "../format-number.js";
import type { Table } from "../page/blocks.js";
import { headlineUnit, shown, symbolOf } from "./budget-text.js";

const VERDICTS: Readonly<Record<Allowance["verdict"], string>> = {
  reached: "meets the target there",
  "method-fails": "the method gives out first",
  "never-exceeded": "never exceeded up to there",
  unreachable: "not met even without it",
};

function sizeText({ key, unit = "" }: Allowance, size: number): string {
  if (!Number.isFinite(size)) return UNKNOWN;
  if (unit === "rad") return `${formatNumber(toDegrees(size))}°`;
  if (unit === "" && /(reflection|repeatability)$/.test(key)) {
    return `${formatNumber(size)} (${formatNumber(amplitudeToDb(size))} dB)`;
  }
  const takesPrefix = unit !== "" && !unit.startsWith("dB");
  return takesPrefix ? formatSi(size, unit, 3) : `${formatNumber(size)} ${unit}`.trim();
}

export function allowanceTable({ target: { quantity, limit }, sources }: Allowances): Table {
  const unit = headlineUnit(quantity);
  const goal = `${symbolOf(quantity)} within ${Number(shown(quantity, limit).toPrecision(6))} ${unit}`;
  return {
    columns: [
      { title: `For ${goal}` },
      ...["Now", "Allowed", "Factor", `rms (${unit})`, "Verdict"].map((title) => ({
        title,
        numeric: true,
      })),
    ],
    rows: sources.map((source) => [
      source.key,
      sizeText(source, source.size),
      sizeText(source, source.allowedSize),
      formatNumber(source.factor),
      formatNumber(shown(quantity, source.error)),
      VERDICTS[source.verdict],
    ]),
    caption:
      "Each source alone uses up the whole target, so several together need less. A size is the distance from no error: a uniform distribution's farther end, or a normal one's rms. A time is the shortest allowed.",
  };
}
