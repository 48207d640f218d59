// How often a faulty measurement gives a confident wrong number, for each kind in test/support/faults.ts.
// Usage, from the project's root: node bench/faults.mjs [SEEDS] [FIRST SEED]
import { mkdtempSync, rmSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { buildSync } from "esbuild";

/** A value is wrong with confidence where it is unflagged and this many uncertainties off. */
const WRONG = 5;

const [count = 100, first = 1000] = process.argv.slice(2).map(Number);
if (!(Number.isInteger(count) && count > 0 && Number.isInteger(first))) {
  console.error("Give a number of seeds, and then the first seed.");
  process.exit(2);
}

const folder = mkdtempSync(join(tmpdir(), "noisewave-bench-"));
const outfile = join(folder, "faults.cjs");
buildSync({ entryPoints: ["test/support/faults.ts"], bundle: true, platform: "node", outfile });
const { FAULT_KINDS, outcomeOf } = createRequire(import.meta.url)(outfile);
rmSync(folder, { recursive: true });

const percent = (part, whole) => (whole > 0 ? Number(((100 * part) / whole).toFixed(1)) : "");

function rowOf(kind) {
  const wrong = [];
  const sums = { refused: 0, values: 0, covered: 0, sound: 0, unflagged: 0 };
  for (let seed = first; seed < first + count; seed++) {
    const { refusal, worst, misses, flags } = outcomeOf(kind, seed);
    if (!(worst <= WRONG)) wrong.push(worst);
    sums.refused += Number(refusal !== undefined);
    sums.values += misses.length;
    sums.covered += misses.filter(({ error, u }) => error <= 2 * u).length;
    sums.sound += flags.length;
    sums.unflagged += flags.filter((flag) => flag === "").length;
  }
  return {
    wrong: wrong.length,
    "worst, in u": wrong.length > 0 ? Math.round(Math.max(...wrong)) : "",
    refused: sums.refused,
    "2u covers, %": percent(sums.covered, sums.values),
    "sound and unflagged, %": percent(sums.unflagged, sums.sound),
  };
}

console.table(Object.fromEntries(FAULT_KINDS.map((kind) => [kind, rowOf(kind)])));
