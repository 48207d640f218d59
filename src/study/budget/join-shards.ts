import { InputError } from "../../errors.js";
import { emptyTally, joinTally } from "./tally.js";
import type { BudgetOutline, Shard, Tally } from "./types.js";

export interface ShardFile {
  /** What messages call it. */
  readonly file: string;
  readonly shard: Shard;
}

/** What the shards of one budget have in common. The first that differs is named. */
const SHARED: Readonly<Record<string, (shard: Shard) => unknown>> = {
  seed: ({ outline }) => outline.seed,
  "--method": ({ outline }) => outline.method,
  "--trials": ({ outline }) => outline.trials,
  "--correct-loss": ({ outline }) => outline.correctLoss,
  "--breakdown": ({ outline }) => outline.sources !== undefined,
  "--sweep": ({ outline }) => outline.axes ?? [],
  "number of shards": ({ count }) => count,
  "release of noisewave": ({ release }) => release,
  "scenario (its keys, --set or its Touchstone data)": ({ scenarioDigest }) => [scenarioDigest],
  "pilot run, as from another kind of processor or another Node.js": ({ outline }) => outline,
};

function requireSameBudget({ file, shard }: ShardFile, first: ShardFile): void {
  for (const [name, of] of Object.entries(SHARED)) {
    const [own, other] = [of(shard), of(first.shard)];
    if (JSON.stringify(own) === JSON.stringify(other)) continue;
    const values = typeof own === "object" ? "" : ` (${own}, not ${other})`;
    throw new InputError(
      `belongs to another budget than ${first.file}: it differs in its ${name}${values}; run every shard with the same command and files`,
      { file },
    );
  }
}

const sizesOf = ({ band, cells }: Tally): string =>
  [band, cells?.powers, cells?.least, cells?.most, cells?.histograms]
    .map((sums) => sums?.length)
    .join();

function requireWhole({ file, shard }: ShardFile, totals: readonly Tally[]): void {
  if (shard.partial) {
    throw new InputError(
      `is partial, since it was stopped early; run --shard ${shard.index}/${shard.count} again`,
      { file },
    );
  }
  if (shard.tallies.map(sizesOf).join(";") !== totals.map(sizesOf).join(";")) {
    throw new InputError(
      "is damaged, since its sums are not of the right size; run that shard again",
      { file },
    );
  }
}

function requireAll(seen: ReadonlyMap<number, string>, count: number): void {
  const missing: number[] = [];
  for (let index = 1; index <= count && missing.length < 20; index++) {
    if (!seen.has(index)) missing.push(index);
  }
  if (missing.length === 0) return;
  const more = count - seen.size - missing.length;
  const names =
    missing.map((index) => `${index}/${count}`).join(", ") + (more > 0 ? ` and ${more} more` : "");
  throw new InputError(
    `${missing.length === 1 ? `shard ${names} is` : `shards ${names} are`} missing; name the folders of all ${count}`,
  );
}

/** The tallies of the unsharded run. Shards are taken one at a time, so they need not all fit in memory. */
export function joinShards(files: Iterable<ShardFile>): {
  outline: BudgetOutline;
  tallies: Tally[];
} {
  const seen = new Map<number, string>();
  let first: ShardFile | undefined;
  let tallies: Tally[] | undefined;
  for (const each of files) {
    const { index, count, outline } = each.shard;
    first ??= each;
    tallies ??= outline.random.map((_, bench) =>
      emptyTally(bench === 0 ? outline.layout : undefined),
    );
    requireSameBudget(each, first);
    requireWhole(each, tallies);
    if (seen.has(index)) {
      throw new InputError(
        `repeats shard ${index}/${count}, which ${seen.get(index)} holds; name each shard once`,
        {
          file: each.file,
        },
      );
    }
    seen.set(index, each.file);
    for (const [bench, tally] of tallies.entries()) {
      // Every shard runs the one trial of a bench that has nothing random.
      if (outline.random[bench] || each === first) joinTally(tally, each.shard.tallies[bench]);
    }
  }
  if (!first || !tallies) throw new InputError("there are no shards to join; name their folders");
  requireAll(seen, first.shard.count);
  return { outline: first.shard.outline, tallies };
}
