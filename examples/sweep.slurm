#!/bin/bash
# Runs a study as a Slurm job array. The tasks share one directory, and the last to end draws the report.
# Submit it again to finish whatever the time limit cut off.
#
#     sbatch examples/sweep.slurm STUDY.toml DIR
#
#SBATCH --job-name=stillfilm
#SBATCH --array=1-8
#SBATCH --cpus-per-task=4
#SBATCH --mem-per-cpu=1G
#SBATCH --time=01:00:00
# A minute's notice, to write checkpoints.
#SBATCH --signal=B:TERM@60
set -eu

exec "${STILLFILM:-stillfilm}" sweep "$1" -o "$2" \
  --shard "$SLURM_ARRAY_TASK_ID/$SLURM_ARRAY_TASK_COUNT" --threads "$SLURM_CPUS_PER_TASK"
