import { InputError } from "../../errors.js";
import { toDegrees } from "../../numeric/angle.js";
import type { Answer } from "../../study/verify/types.js";
import { formatColumns } from "../table/format-csv.js";
import { parseResultTable } from "../table/parse-result-table.js";
import { RESULT_COLUMNS } from "../table/result-table.js";

const HEADER = ["frequency_hz", RESULT_COLUMNS.tb, RESULT_COLUMNS.tc, RESULT_COLUMNS.phiC];

/** The columns of a `noise-waves.csv` that are held to the truth. */
export function parseAnswer(text: string, file: string): Answer {
  const wanted = `it needs a header with ${HEADER.join(", ")}`;
  if (text.trim() === "") throw new InputError(`is empty; ${wanted}`, { file });
  if (!/freq/i.test(text)) throw new InputError(`has no header; ${wanted}`, { file });
  const { frequencies, values, flags } = parseResultTable(text, { file });
  const column = (key: "tb" | "tc" | "phiC"): Float64Array => {
    if (values[key]) return values[key];
    throw new InputError(`has no column ${RESULT_COLUMNS[key]}; ${wanted}`, { file });
  };
  return { frequencies, tb: column("tb"), tc: column("tc"), phiC: column("phiC"), flags };
}

export function formatAnswer({ frequencies, tb, tc, phiC, flags }: Answer): string {
  return formatColumns([...HEADER, "flag"], [frequencies, tb, tc, phiC.map(toDegrees), flags]);
}
