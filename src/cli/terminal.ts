import type { Assumption } from "../model/types.js";
import { splitWarning, type Table } from "../report/page/blocks.js";

/** Users' text may hold control characters, which a terminal would obey. */
const harmless = (text: string): string => text.replace(/[^\P{Cc}\n\t]/gu, "\uFFFD");

export function printWarning(message: string): void {
  process.stderr.write(`warning: ${harmless(message)}\n`);
}

/** One line for each, for a command whose report holds them whole. */
export function printShortWarnings(warnings: readonly string[]): void {
  for (const short of new Set(warnings.map((each) => splitWarning(each).short)))
    printWarning(short);
}

export function printError(message: string): void {
  process.stderr.write(`error: ${harmless(message)}\n`);
}

/** Prints a command's result: the document for `--json`, and otherwise the lines. */
export function printResult(json: boolean, document: object, lines: readonly string[]): void {
  process.stdout.write(
    `${json ? JSON.stringify(document, null, 2) : harmless(lines.join("\n"))}\n`,
  );
}

/** Aligned columns: the first to the left, and the others to the right. */
export function tableLines(rows: readonly (readonly string[])[]): string[] {
  const widths = rows[0].map((_, column) =>
    Math.max(...rows.map((row) => row[column]?.length ?? 0)),
  );
  return rows.map((row) =>
    row
      .map((cell, column) =>
        column === 0 ? cell.padEnd(widths[0]) : cell.padStart(widths[column]),
      )
      .join("  ")
      .trimEnd(),
  );
}

/** A report's table, under its titles. */
export const textTable = ({ columns, rows }: Table): string[] =>
  tableLines([columns.map(({ title }) => title), ...rows]);

/** Groups of lines with an empty line between them. An empty or absent group leaves no gap. */
export const paragraphs = (...groups: (readonly string[] | undefined)[]): string[] =>
  groups.flatMap((lines) => (lines?.length ? ["", ...lines] : [])).slice(1);

/** What a datasheet part does not state, as the keys that would override it. */
export const assumedLines = (assumed: readonly Assumption[]): string[] =>
  assumed.length === 0
    ? []
    : [
        "Assumed, since the datasheet part does not state them:",
        ...assumed.map(({ key, value }) => `  ${key}: ${value}`),
      ];
