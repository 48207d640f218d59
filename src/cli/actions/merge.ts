import { existsSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "../../errors.js";
import { parseShard, SHARD_FILE } from "../../formats/budget/shard-file.js";
import { decodeText } from "../../formats/decode-text.js";
import { joinShards, type ShardFile } from "../../study/budget/join-shards.js";
import { requireFigures, summariseBudget } from "../../study/budget/summarise-budget.js";
import { sha256 } from "../budget/sha256.js";
import { writeBudget } from "../budget/write-budget.js";
import type { OutputArguments } from "../options.js";
import { Workspace } from "../workspace.js";

interface MergeArguments extends OutputArguments {
  readonly shards: readonly string[];
}

/** Each path is a shard's folder, or its file. */
function* readShards(workspace: Workspace, paths: readonly string[]): Generator<ShardFile> {
  for (const path of paths) {
    const file = existsSync(join(path, SHARD_FILE)) ? join(path, SHARD_FILE) : path;
    if (file === path && !path.endsWith(".json")) {
      throw new InputError(
        `is not a folder with a ${SHARD_FILE}; name the folders that budget --shard wrote`,
        { file },
      );
    }
    yield { file, shard: parseShard(decodeText(workspace.read(file).bytes), file, sha256) };
  }
}

export async function merge(args: MergeArguments): Promise<void> {
  const workspace = new Workspace();
  const { outline, tallies } = joinShards(readShards(workspace, args.shards));
  const budget = summariseBudget(outline, tallies);
  requireFigures(budget);
  await writeBudget(workspace, budget, args);
}
