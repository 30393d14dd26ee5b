#!/bin/bash
# Runs a study as a Slurm job array. The tasks share one directory, and the last to end draws the report.
# Submit it again, or only some of its tasks, to finish whatever the time limit cut off.
#
#     sbatch examples/sweep.slurm STUDY.toml DIR
#     sbatch --array=3,5 examples/sweep.slurm STUDY.toml DIR
#
#SBATCH --job-name=stillfilm
#SBATCH --array=1-8
#SBATCH --cpus-per-task=4
#SBATCH --mem-per-cpu=1G
#SBATCH --time=01:00:00
# A minute's notice, to write checkpoints.
#SBATCH --signal=B:TERM@60
set -eu

# Slurm counts only the tasks of this submission, so DIR remembers the size of the whole array.
record="$2/.shards"
shards=0
if [ -s "$record" ]; then shards=$(cat "$record"); fi
tasks=$SLURM_ARRAY_TASK_COUNT
if [ "${SLURM_ARRAY_TASK_MAX:-$tasks}" -le "$tasks" ] && [ "$tasks" -gt "$shards" ]; then
  shards=$tasks
  mkdir -p "$2"
  echo "$shards" > "$record.$SLURM_ARRAY_TASK_ID"
  mv "$record.$SLURM_ARRAY_TASK_ID" "$record"
fi
if [ "$shards" -eq 0 ]; then shards=8; fi  # Some tasks of the --array above, before any whole one.

exec "${STILLFILM:-stillfilm}" sweep "$1" -o "$2" \
  --shard "$SLURM_ARRAY_TASK_ID/$shards" --threads "$SLURM_CPUS_PER_TASK"
