#!/bin/bash
# One error budget as a Slurm job array. The arguments are those of `noisewave budget`:
#
#   job=$(sbatch --parsable --array=1-8 budget.sbatch lna.yaml --method fit --trials 1000000)
#   sbatch --dependency=afterok:$job --wrap "noisewave merge shards-$job/* --out result"
#
# The array must run from 1 with no gaps. To repeat one that failed, name the first job and its size:
#
#   JOB=$job SHARDS=8 sbatch --array=3 budget.sbatch lna.yaml --method fit --trials 1000000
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
  --out "shards-${JOB:-$SLURM_ARRAY_JOB_ID}/$shard"
