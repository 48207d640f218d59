import type { IndexRange } from "../../numeric/index-range.js";
import { masked, mean, rms, runsOf } from "../../numeric/sums.js";

const MOST_STRAGGLERS = 8;
/** So many runs of outliers within so many readings are a crowd, as a broadcast band makes. */
const CROWD = { runs: 4, readings: 48 };
/** The readings in a crowd are clean if they have at most this many times the usual variance. */
const CLEAN = 2;
/** How far "around" a reading reaches, as a share of all. */
const ISLAND_SHARE = 0.03;

const outlierRuns = (kept: Uint8Array, usable: Uint8Array): IndexRange[] =>
  runsOf(kept.length, (index) => usable[index] > kept[index]);

/** The kept readings, less those that the outliers around them put in doubt. */
export function withoutTainted(
  kept: Uint8Array,
  usable: Uint8Array,
  residuals: Float64Array,
  variance: number,
): Uint8Array {
  if (outlierRuns(kept, usable).length === 0) return kept;
  const clean = withoutCrowds(withoutStragglers(kept, usable), usable, residuals, variance);
  return withoutIslands(clean, usable);
}

/** Among many outliers, the readings that pass do so by chance, and would hold the curves in place. */
function withoutStragglers(kept: Uint8Array, usable: Uint8Array): Uint8Array {
  const result = kept.slice();
  const runs = outlierRuns(kept, usable);
  runs.forEach(({ from, to }, at) => {
    const next = runs[at + 1] ?? { from: kept.length, to: kept.length };
    if (at === 0 && from < to - from) result.fill(0, 0, from);
    if (next.from - to < Math.min(to - from + next.to - next.from, MOST_STRAGGLERS))
      result.fill(0, to, next.from);
  });
  return result;
}

/** Between strong carriers lie weak ones, which pass as noise but all pull the same way. */
function withoutCrowds(
  kept: Uint8Array,
  usable: Uint8Array,
  residuals: Float64Array,
  variance: number,
): Uint8Array {
  const runs = outlierRuns(kept, usable);
  const crowded = new Uint8Array(kept.length);
  runs.slice(CROWD.runs - 1).forEach((last, at) => {
    if (last.from - runs[at].to <= CROWD.readings) crowded.fill(1, runs[at].from, last.to);
  });
  const result = kept.slice();
  for (const { from, to } of runsOf(kept.length, (index) => crowded[index] === 1)) {
    const part = residuals.subarray(from, to);
    const all = masked(part, usable.subarray(from, to));
    // Interference only adds power, whereas a stretch that is merely noisy scatters both ways.
    if (mean(all) < mean(all.map(Math.abs)) / 2) continue;
    if (rms(masked(part, kept.subarray(from, to))) ** 2 > CLEAN * variance)
      result.fill(0, from, to);
  }
  return result;
}

/** Where most readings around are outliers, the curves bend to the rest, which then seem to fit. */
function withoutIslands(kept: Uint8Array, usable: Uint8Array): Uint8Array {
  const before = new Int32Array(kept.length + 1);
  for (let at = 0; at < kept.length; at++) before[at + 1] = before[at] + usable[at] - kept[at];
  const reach = Math.ceil(ISLAND_SHARE * kept.length);
  return kept.map((own, at) => {
    const [from, to] = [Math.max(at - reach, 0), Math.min(at + reach + 1, kept.length)];
    return 2 * (before[to] - before[from]) > to - from ? 0 : own;
  });
}
