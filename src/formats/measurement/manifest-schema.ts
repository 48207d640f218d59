import { z } from "zod";
import { LIMITS } from "../../limits.js";
import { formatVersion, NON_NEGATIVE, quantity, text, wholeNumber } from "../yaml/fields.js";
import { eitherByShape, section } from "../yaml/section.js";

/** A file that a manifest names, and how to read it where the file does not say. */
export interface FileEntry {
  readonly file: string;
  readonly trace?: string;
  readonly channel?: number;
  readonly columns?: readonly string[];
  readonly decimal?: "point" | "comma";
}

const detailedEntry = section({
  file: text().describe("The path, relative to the manifest"),
  trace: text().optional().describe("The trace or column to use, where several could be meant"),
  channel: wholeNumber(1, LIMITS.traces)
    .optional()
    .describe("The channel to use, in an export that has several"),
  columns: z
    .array(text())
    .min(2, "must name the frequency column and at least one more")
    .optional()
    .describe("A heading with its unit for each column, such as [frequency_ghz, tout_k]"),
  decimal: z.enum(["point", "comma"]).optional().describe("The table's decimal mark"),
});

function fileEntry(description: string): z.ZodType<FileEntry> {
  const path = text().transform((file) => ({ file }));
  return eitherByShape<FileEntry>(detailedEntry, path).describe(description);
}

const source = section({
  name: text().describe("What results and messages call the source"),
  reflection: fileEntry("Its reflection: Touchstone, or an analyzer's export"),
  noise: fileEntry("The noise at the amplifier's output: a table, or an analyzer's export"),
  temperature: quantity("temperature", NON_NEGATIVE).describe("Its physical temperature"),
});

export const manifestSchema = section({
  version: formatVersion(1).describe("The version of this format"),
  amplifier: section({
    "s-parameters": fileEntry("S11, or all four S-parameters: Touchstone, or an analyzer's export"),
    matched: fileEntry(
      "Gain and noise temperature with a matched load; not needed with sources at two temperatures",
    ).optional(),
  }).describe("What was measured of the amplifier alone"),
  "power-offset": z
    .enum(["unknown"])
    .optional()
    .describe("The readings carry an unknown offset, so only Tunc, Tcos and Tsin can be found"),
  sources: z
    .array(source)
    .min(1, "is empty; list at least one source")
    .max(LIMITS.sources, `is over the limit of ${LIMITS.sources} sources`)
    .describe("The terminations that were put at the amplifier's input"),
});
