import type { Flag } from "../../extract/types.js";
import { toRadians } from "../../numeric/angle.js";
import { polar } from "../../numeric/complex.js";
import { formatSi } from "../../numeric/format-si.js";
import type { Amplifier } from "../../rf/amplifier.js";
import { noiseWaveArraysOf } from "../../rf/noise-waves.js";
import { formatWaveError, WAVES } from "../../rf/wave-errors.js";
import { compare } from "../compare.js";
import type { Answer, Expectation, Verdict, WaveErrors } from "./types.js";

/** A frequency that is printed with four significant digits is this near. */
const FREQUENCY_ROUNDING = 5.001e-4;
/** The greatest share that may be flagged. */
const MOST_FLAGGED = { ofAll: 1 / 2, ofJudged: 1 / 3 };

function gridFault({ frequencies }: Answer, wanted: Float64Array): string | undefined {
  const rule =
    "give one row for each frequency of the first noise file, and flag those not trusted";
  if (frequencies.length !== wanted.length) {
    return `the result has ${frequencies.length} rows, not ${wanted.length}; ${rule}`;
  }
  const row = wanted.findIndex(
    (frequency, index) => !(Math.abs(frequencies[index] / frequency - 1) <= FREQUENCY_ROUNDING),
  );
  if (row < 0) return undefined;
  const [found, expected] = [frequencies, wanted].map((grid) => formatSi(grid[row], "Hz", 6));
  return `row ${row + 1} is at ${found}, not ${expected}; ${rule}`;
}

function valueFault(answer: Answer): string | undefined {
  for (const { key, symbol } of WAVES) {
    const bad = answer.frequencies.filter(
      (_, row) => !answer.flags[row] && !Number.isFinite(answer[key][row]),
    );
    if (bad.length > 0) {
      return `${symbol} is missing or not finite in ${bad.length} of the rows that have no flag, first at ${formatSi(bad[0], "Hz")}`;
    }
  }
  return undefined;
}

function flagFaults({ flags }: Answer, judged: readonly boolean[]): string[] {
  const tooMany = (among: readonly string[], most: number, which: string): string[] => {
    const flagged = among.filter(Boolean);
    if (flagged.length <= most * among.length) return [];
    return [
      `${flagged.length} of the ${among.length} ${which} are flagged, the first as "${flagged[0].slice(0, 40)}", and at most ${Math.floor(most * among.length)} may be`,
    ];
  };
  const fixable = flags.filter((_, row) => judged[row]);
  return [
    ...tooMany(flags, MOST_FLAGGED.ofAll, "rows"),
    ...tooMany(fixable, MOST_FLAGGED.ofJudged, "rows that this bench can fix"),
  ].slice(0, 1);
}

function errorsOf(
  { tb, tc, phiC, flags }: Answer,
  truth: Amplifier,
  judged: readonly boolean[],
): WaveErrors | undefined {
  const waves = noiseWaveArraysOf(tb.length, (row) => ({
    ta: truth.waves.ta[row],
    tb: tb[row],
    correlation: polar(tc[row], phiC[row]),
  }));
  const leftOut = judged.map((counts, row): Flag => (counts && !flags[row] ? "" : "excluded"));
  const { errors } = compare({ waves, flags: leftOut }, truth.waves);
  return (
    errors && {
      tb: errors.tbPercent / 100,
      tc: errors.tcPercent / 100,
      phiC: toRadians(errors.phiCDegrees),
    }
  );
}

/** Holds an answer to the truth. */
export function judge(
  answer: Answer,
  truth: Amplifier,
  { tolerances, judged }: Expectation,
): Verdict {
  const unreadable = gridFault(answer, truth.frequencies) ?? valueFault(answer);
  if (unreadable) return { causes: [unreadable] };

  const causes = flagFaults(answer, judged);
  const unflagged = 1 - answer.flags.filter(Boolean).length / judged.length;
  const errors = errorsOf(answer, truth, judged);
  if (!errors) {
    const blind = "the lines fix no row for this method; choose others with noisewave design";
    return { causes: causes.length > 0 ? causes : [blind], unflagged };
  }
  for (const { key, symbol } of WAVES) {
    if (errors[key] <= tolerances[key]) continue;
    const [found, allowed] = [errors, tolerances].map((each) => formatWaveError(key, each[key]));
    causes.push(`${symbol} is off by ${found} rms, and ${allowed} is allowed`);
  }
  return { causes, errors, unflagged };
}
