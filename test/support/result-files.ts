import { readdirSync, readFileSync } from "node:fs";
import { join, relative } from "node:path";

/** A plain CSV file's rows as objects of text, read without the product's own reader. */
export function csvRows(...path) {
  const [header, ...rows] = readFileSync(join(...path), "utf8")
    .trim()
    .split(/\r?\n/)
    .map((line) => line.split(","));
  return rows.map((cells) => Object.fromEntries(header.map((name, index) => [name, cells[index]])));
}

/** 100·rms(error)/rms(truth) of one column, over the rows that are not flagged. */
export function percentError(found, truth, column) {
  const pairs = found.flatMap((row, index) =>
    row.flag ? [] : [[Number(row[column]), Number(truth[index][column])]],
  );
  const sum = (term) => pairs.reduce((total, pair) => total + term(pair), 0);
  return 100 * Math.sqrt(sum(([a, b]) => (a - b) ** 2) / sum(([, b]) => b ** 2));
}

/** Every file below a folder, by its relative path. */
export function folderContents(folder) {
  const files = readdirSync(folder, { recursive: true, withFileTypes: true }).filter((entry) =>
    entry.isFile(),
  );
  const paths = files.map((entry) => join(entry.parentPath, entry.name));
  return Object.fromEntries(
    paths.map((path) => [relative(folder, path), readFileSync(path, "utf8")]),
  );
}
