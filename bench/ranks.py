"""Times a run that MPI ranks share, and from that models one on a cluster.

build/venv/bin/python -m bench.ranks [--stillfilm build/stillfilm] [lab_plate] [water_plate]
"""

import math
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import netCDF4

from bench.commands import Bench, run_parts

WATER = "run examples/vertical-water.toml --no-report"
# The plate of 0.5 m × 0.1 m has so many points across it. A strip of it is measured.
WATER_ROWS, STRIP_ROWS = 448, 32
# What the model assumes of a cluster.
CORES_A_NODE, LINK_BYTES_A_SECOND, MESSAGE_SECONDS = 64, 25e9, 2e-6

# Runs a rank, and leaves its peak memory in a file beside the results.
WEIGH = """
import os, resource, subprocess, sys
status = subprocess.call(sys.argv[2:])
peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss
open(f"{sys.argv[1]}/peak-{os.environ['OMPI_COMM_WORLD_RANK']}", "w").write(str(peak * 1024 / 1e6))
sys.exit(status)
"""


def on_two_ranks(
    bench: Bench, folder: Path, work: str, settings: str, prefix: Sequence[str] = ()
) -> tuple[float, list[float]]:
    """The time, with the launcher's, and each rank's peak memory."""
    launcher = ["mpirun", "-n", "2", *["--allow-run-as-root"] * (os.getuid() == 0)]
    flags = [word for setting in settings.split() for word in ("--set", setting)]
    command = [*prefix, bench.program, *work.split(), *flags, "--threads", "1", "-o", str(folder / "out")]
    start = time.perf_counter()
    subprocess.run(
        [*launcher, sys.executable, "-c", WEIGH, folder, *command], check=True, capture_output=True
    )
    seconds = time.perf_counter() - start
    return seconds, [float((folder / f"peak-{rank}").read_text()) for rank in (0, 1)]


def lab_plate(bench: Bench) -> None:
    """Two threads copy nothing, and so show what the machine itself allows."""
    print(
        "| Model | One core | Two ranks | Two threads | Memory of one rank | Of each of two |\n"
        + "|---" * 6
        + "|"
    )
    work = "run examples/lab-plate.toml --no-report"
    for model in ("navier-stokes", "second-order"):
        settings = f"grid.nz=64 control.law=none simulation.end=10s simulation.model={model}"
        with tempfile.TemporaryDirectory() as folder:
            shared, peaks = on_two_ranks(bench, Path(folder), work, settings)
        one, threaded = (bench.once(work, settings, threads) for threads in (1, 2))
        times = " | ".join(
            f"{seconds:.0f} s: {one.seconds / seconds:.2f} ×" for seconds in (shared, threaded.seconds)
        )
        memory = f"{one.megabytes:.0f} MB | {max(peaks):.0f} MB: {max(peaks) / one.megabytes:.0%}"
        print(f"| {model} | {one.seconds:.0f} s | {times} | {memory} |", flush=True)


@dataclass
class Step:
    """Of the whole water plate."""

    work: float  # Seconds on one core.
    bytes: float  # That the transposes would move if none stayed on their rank.
    copy_rate: float  # Bytes a second that a rank sends, and as many that it receives.
    transposes: float
    sums: float
    columns: int

    def seconds(self, cores: int, threads: int) -> float:
        ranks, nodes = cores // threads, math.ceil(cores / CORES_A_NODE)
        busiest = max(math.ceil(math.ceil(n / ranks) / threads) / n for n in (self.columns, WATER_ROWS))
        copying = self.bytes * (ranks - 1) / ranks**2 / self.copy_rate
        network = self.bytes * (nodes - 1) / nodes**2 / LINK_BYTES_A_SECOND
        turns = math.ceil(WATER_ROWS / ranks / (2 * threads))
        messages = self.transposes * turns * (ranks - 1) + self.sums * math.log2(ranks)
        return self.work * busiest + copying + network + messages * MESSAGE_SECONDS


def progress_of(folder: Path) -> tuple[float, float, float, int]:
    """Seconds, steps, residuals and the box's points at the last checkpoint, before the prediction."""
    with netCDF4.Dataset(folder / "checkpoint.nc") as stored:
        steps, residuals = stored["state_totals"][:2]
        return float(stored.seconds), float(steps), float(residuals), int(stored["state_film_shape"][0])


def measure_step(bench: Bench, scratch: Path) -> tuple[Step, float]:
    """A strip goes on from developed waves. A short run is taken off a long one, which cancels the set-up."""
    shim = scratch / "traffic.so"
    subprocess.run(["mpicc", "-O2", "-shared", "-fPIC", "bench/mpi_traffic.c", "-o", shim], check=True)
    bench.into(str(scratch / "waves"), WATER, "simulation.end=2.5s")
    width = 100 * STRIP_ROWS / WATER_ROWS
    strip = f"grid.nz={STRIP_ROWS} domain.width={width:.4f}mm initial.from={scratch}/waves"
    ends, figures = (0.02, 0.12), []
    for end in ends:
        folder, settings = scratch / str(end), f"{strip} output.interval=1s simulation.end={end}s"
        bench.into(str(folder / "alone"), WATER, settings, threads=1)
        on_two_ranks(
            bench, folder, WATER, settings, ["env", f"LD_PRELOAD={shim}", f"TRAFFIC_FILE={folder}/traffic"]
        )
        *progress, points = progress_of(folder / "alone")
        figures.append([*progress, *map(float, (folder / "traffic").read_text().split())])
    work, steps, residuals, sent, copying, transposes, sums = (b - a for a, b in zip(*figures, strict=True))
    # One of two ranks sends a quarter of all.
    scale = WATER_ROWS / STRIP_ROWS / steps
    step = Step(
        scale * work,
        scale * 4 * sent,
        sent / copying,
        transposes / steps,
        sums / steps,
        (points - 1) // 8 + 1,
    )
    steps_a_second = steps / (ends[1] - ends[0])
    print(
        f"Measured on a strip, and scaled to {points} × {WATER_ROWS} points: a step has "
        f"{residuals / steps:.1f} residuals, {step.work:.2f} s of work, {step.bytes / 1e9:.2f} GB in "
        f"{step.transposes:.0f} transposes, and {step.sums:.0f} sums. A rank copies "
        f"{step.copy_rate / 1e9:.1f} GB/s. A second of flow takes {steps_a_second:.0f} steps.\n"
    )
    return step, steps_a_second


def water_plate(bench: Bench) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        step, steps_a_second = measure_step(bench, Path(scratch))
    print(
        "| Cores | Best threads a rank | A step, modelled | Faster than one core by | A second of flow |\n"
        + "|---" * 5
        + "|"
    )
    for cores in (2**power for power in range(4, 11)):
        seconds, threads = min((step.seconds(cores, threads), threads) for threads in (1, 2, 4, 8))
        gain, flow = step.work / seconds, steps_a_second * seconds
        print(f"| {cores} | {threads} | {1e3 * seconds:.0f} ms | {gain:.0f} | {flow:.0f} s |")


if __name__ == "__main__":
    run_parts(__doc__, [lab_plate, water_plate])
