#!/bin/bash
# One error budget as a Slurm job array. submit-budget.sh submits it with its merge, and later
# repeats the shards that failed. It also works alone, with the arguments of `noisewave budget`:
#
#   sbatch --array=1-8 budget.sbatch lna.yaml --method fit --trials 1000000
#
# The shards then go to shards-JOB, for `noisewave merge shards-JOB/*`. The array must run from 1
# with no gaps, unless SHARDS gives their number and JOB the first job's id.
#
#SBATCH --job-name=noisewave
#SBATCH --array=1-8
#SBATCH --cpus-per-task=1
#SBATCH --mem-per-cpu=500M
#SBATCH --time=01:00:00
set -euo pipefail

shard=$SLURM_ARRAY_TASK_ID
exec noisewave budget "$@" \
  --shard "$shard/${SHARDS:-$SLURM_ARRAY_TASK_MAX}" \
  --threads "$SLURM_CPUS_PER_TASK" \
  --out="${SHARD_FOLDER:-shards-${JOB:-$SLURM_ARRAY_JOB_ID}}/$shard"
