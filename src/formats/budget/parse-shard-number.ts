import { InputError } from "../../errors.js";
import type { ShardNumber } from "../../study/budget/types.js";

/** Reads `--shard I/N`. */
export function parseShardNumber(written: string): ShardNumber {
  const [, index, count] = (/^\s*(\d{1,7})\s*\/\s*(\d{1,7})\s*$/.exec(written) ?? []).map(Number);
  if (index >= 1 && index <= count) return { index, count };
  throw new InputError(
    `--shard "${written}" is not I/N with I from 1 to N; write, for example, --shard 1/8`,
  );
}
