"""Times whole commands, as a user runs them, and prints a Markdown table.

build/venv/bin/python bench/commands.py [--stillfilm build/stillfilm] [--repeats 3]
"""

import argparse
import json
import os
import statistics
import subprocess
import tempfile
import time
from dataclasses import dataclass
from typing import Any


@dataclass
class Measurement:
    seconds: float
    megabytes: float
    summary: dict[str, Any]


@dataclass
class Bench:
    program: str
    repeats: int

    def once(self, words: list[str]) -> Measurement:
        with tempfile.TemporaryDirectory() as folder, tempfile.TemporaryFile() as output:
            start = time.perf_counter()
            command = [self.program, *words, "--json", "-o", folder]
            process = subprocess.Popen(command, stdout=output, stderr=subprocess.DEVNULL)
            _, status, usage = os.wait4(process.pid, 0)
            seconds = time.perf_counter() - start
            process.returncode = os.waitstatus_to_exitcode(status)
            if process.returncode != 0:
                raise SystemExit(f"{' '.join(command)} exited with status {process.returncode}")
            output.seek(0)
            return Measurement(seconds, usage.ru_maxrss * 1024 / 1e6, json.load(output))

    def row(self, label: str, command: str, settings: str = "", threads: int = 2) -> Measurement:
        """Prints and returns the median of the repeats."""
        flags = [word for setting in settings.split() for word in ("--set", setting)]
        runs = [self.once([*command.split(), *flags, "--threads", str(threads)]) for _ in range(self.repeats)]
        median = statistics.median_low(run.seconds for run in runs)
        run = next(run for run in runs if run.seconds == median)
        print(f"| {label} | {run.seconds:.2f} s | {run.megabytes:.0f} MB |", flush=True)
        return run


def area_scaling(bench: Bench) -> str:
    """The default wave, tiled 5 × 2 times, so that both films take the same iterations."""

    def film(tiles_x: int, tiles_z: int) -> Measurement:
        waves = [(tiles_x, -tiles_z, 0.05), (tiles_x, tiles_z, -0.05), (tiles_x, 0, 0.1)]
        listed = ",".join(f"{{mode=[{n},{m}],amplitude={amplitude}}}" for n, m, amplitude in waves)
        settings = (
            f"domain.length={32 * tiles_x} domain.width={32 * tiles_z} grid.nx={64 * tiles_x} "
            f"grid.nz={64 * tiles_z} initial.waves=[{listed}] control.law=none simulation.start=-20 "
            "simulation.end=0 output.interval=20"
        )
        return bench.row(f"200 steps on {tiles_x * tiles_z} × the default area", "run --no-report", settings)

    small, large = film(1, 1), film(5, 2)
    slower = large.summary["run"]["seconds"] / small.summary["run"]["seconds"]
    larger = large.megabytes / small.megabytes
    return f"Ten times the area: {slower:.1f} × the time a step, {larger:.1f} × the memory."


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--stillfilm", default="build/stillfilm")
    parser.add_argument("--repeats", type=int, default=3)
    arguments = parser.parse_args()
    bench = Bench(arguments.stillfilm, arguments.repeats)

    print("| Work | Time | Memory |\n|---|---|---|")
    design = "design --no-report"
    bench.row(
        "Gain, 64 × 128 grid, 8 × 16 actuators",
        design,
        "film.reynolds=15 domain.width=64 grid.nz=128 actuators.grid=[8,16]",
    )
    bench.row("Gain, 64 × 64 grid, 64 random actuators", design, "actuators.pattern=random")
    huge = bench.row(
        "Gain, 256 × 256 grid, 32 × 32 actuators, written out",
        design,
        "domain.length=128 domain.width=128 grid.nx=256 grid.nz=256 "
        "actuators.grid=[32,32] actuators.width=0.025",
    )
    bench.row("`stability`", "stability --no-report")
    bench.row("`check`", "check --no-report")
    bench.row("The default run, with its report", "run")
    two = bench.row("The default run", "run --no-report")
    one = bench.row("The default run, on 1 thread", "run --no-report", threads=1)
    bench.row("The default run, weighted residual", "run --no-report", "simulation.model=weighted-residual")
    scaling = area_scaling(bench)

    run = two.summary["run"]
    print(f"\nThe 256 × 256 gain takes {huge.summary['design']['seconds']:.2f} s to compute.")
    print(f"2 threads are {one.seconds / two.seconds:.2f} × faster than 1.")
    print(f"The default run takes {run['residuals'] / run['steps']:.2f} residuals a step.")
    print(scaling)


if __name__ == "__main__":
    main()
