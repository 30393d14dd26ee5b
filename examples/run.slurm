#!/bin/bash
# Shares one run among the tasks of a Slurm job. Submit it again to go on from where the time limit cut it off, on
# any number of nodes.
#
#     sbatch examples/run.slurm CASE.toml DIR
#     sbatch --nodes=4 --cpus-per-task=2 examples/run.slurm CASE.toml DIR --set simulation.end=10s
#
#SBATCH --job-name=stillfilm
#SBATCH --nodes=1
#SBATCH --ntasks-per-node=32
#SBATCH --cpus-per-task=1
#SBATCH --mem-per-cpu=1G
#SBATCH --time=12:00:00
# Five minutes' notice, to write a checkpoint.
#SBATCH --signal=TERM@300
set -eu

exec srun --mpi=pmix --kill-on-bad-exit --cpus-per-task="$SLURM_CPUS_PER_TASK" \
  "${STILLFILM:-stillfilm}" run "$1" -o "$2" --resume --threads "$SLURM_CPUS_PER_TASK" "${@:3}"
