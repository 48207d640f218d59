import type { ShardNumber, TrialRange } from "./types.js";

const LARGEST_BLOCK = 48;
/** Blocks stay small until there are this many, so that a short run can still be shared out. */
const LEAST_BLOCKS = 100;

/**
 * Trials are summed in floating point only within a block, and the blocks' sums are joined exactly.
 * The blocks depend on the number of trials alone, so threads and shards cannot change a result.
 */
export const blockSize = (trials: number): number =>
  Math.min(Math.max(1, Math.floor(trials / LEAST_BLOCKS)), LARGEST_BLOCK);

/** A shard's share of the trials, in whole blocks. It may be empty. */
export function shardRange(trials: number, { index, count }: ShardNumber): TrialRange {
  const size = blockSize(trials);
  const blocks = Math.ceil(trials / size);
  const end = (shards: number): number =>
    Math.min(size * Math.ceil((blocks * shards) / count), trials);
  return { from: end(index - 1), to: end(index) };
}
