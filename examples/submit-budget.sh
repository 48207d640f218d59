#!/bin/bash
# Submits an error budget to Slurm: those of its shards that are not yet done, and then their merge.
#
#   submit-budget.sh FOLDER SHARDS ARGUMENTS...
#   submit-budget.sh lna 8 lna.yaml --method fit --trials 1000000
#
# The arguments are those of `noisewave budget`. The result goes to FOLDER/result. If a shard fails
# or runs out of time, the merge names it: give the same command again once the jobs have ended.
# Set SBATCH_PARTITION, SBATCH_TIMELIMIT, SLURM_CLUSTERS and the like as your site needs.
set -euo pipefail

if [[ $# -lt 3 || ! $2 =~ ^[1-9][0-9]*$ ]]; then
  echo "usage: $0 FOLDER SHARDS SCENARIO [FLAGS...]" >&2
  exit 2
fi
export SHARD_FOLDER=$1 SHARDS=$2
shift 2

# Finished shards are kept, so they must be of this very command.
mkdir -p -- "$SHARD_FOLDER"
command=$(printf '%q ' "$SHARDS" "$@")
if [[ ! -e $SHARD_FOLDER/command.txt ]]; then
  printf '%s\n' "$command" >"$SHARD_FOLDER/command.txt"
elif [[ $(<"$SHARD_FOLDER/command.txt") != "$command" ]]; then
  echo "$SHARD_FOLDER holds the shards of another command, which command.txt gives; name a new folder" >&2
  exit 2
fi

missing=()
for ((shard = 1; shard <= SHARDS; shard++)); do
  whole="\"shard\":{\"index\":$shard,\"count\":$SHARDS,\"partial\":false,"
  grep -qsF -- "$whole" "$SHARD_FOLDER/$shard/shard.json" || missing+=("$shard")
done

after=()
if ((${#missing[@]} > 0)); then
  array=$(IFS=,; echo "${missing[*]}")
  # --parsable prints "id", or "id;cluster" where there are several.
  IFS=';' read -r job cluster < <(
    sbatch --parsable --export=ALL --array="$array" "$(dirname -- "$0")/budget.sbatch" "$@"
  )
  echo "Submitted shards $array of $SHARDS as job $job"
  # With afterok, a failed shard would leave the merge waiting for ever, and silent.
  after=(--dependency="afterany:$job" ${cluster:+--clusters="$cluster"})
fi

# shellcheck disable=SC2016 # The job expands the folder itself, so its name is never read as a command.
sbatch --job-name=noisewave-merge --export=ALL ${after[@]+"${after[@]}"} \
  --wrap 'exec noisewave merge "$SHARD_FOLDER"/[0-9]*/shard.json --out="$SHARD_FOLDER/result"'
