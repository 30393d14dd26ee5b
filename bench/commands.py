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
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

COMMANDS = {
    "Gain, 64 × 128 grid, 8 × 16 actuators": (
        "design --no-report",
        "film.reynolds=15 domain.width=64 grid.nz=128 actuators.grid=[8,16]",
    ),
    "Gain, 64 × 64 grid, 64 random actuators": ("design --no-report", "actuators.pattern=random"),
    "`wave`, with 31 spanwise modes": ("wave --no-report", ""),
    "`wave` in two dimensions": ("wave --no-report", "grid.nz=1"),
    "`check` of a target": ("check examples/shape.toml --no-report", ""),
    "The run that holds it": ("run examples/shape.toml --no-report", ""),
    "Gain, 256 × 256 grid, 32 × 32 actuators, written out": (
        "design --no-report",
        "domain.length=128 domain.width=128 grid.nx=256 grid.nz=256 actuators.grid=[32,32] "
        "actuators.width=0.025",
    ),
    "`stability`": ("stability --no-report", ""),
    "`check`": ("check --no-report", ""),
    "`check`, 64 random actuators": ("check --no-report", "actuators.pattern=random"),
    "`robust`": ("robust --no-report", ""),
    "`robust`, with 8 × 8 sensors": ("robust examples/sensors.toml --no-report", ""),
    "The default run, with its report": ("run", ""),
    "The default run": ("run --no-report", ""),
    "The default run, weighted residual": ("run --no-report", "simulation.model=weighted-residual"),
}


@dataclass
class Measurement:
    seconds: float
    megabytes: float
    summary: dict[str, Any]


@dataclass
class Bench:
    program: str
    repeats: int

    def once(self, work: str, settings: str, threads: int = 2) -> Measurement:
        with tempfile.TemporaryDirectory() as folder:
            return self.into(folder, work, settings, threads)

    def into(self, folder: str, work: str, settings: str, threads: int = 2) -> Measurement:
        flags = [word for setting in settings.split() for word in ("--set", setting)]
        with tempfile.TemporaryFile() as output:
            start = time.perf_counter()
            command = [self.program, *work.split(), *flags, "--threads", str(threads), "--json", "-o", folder]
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
        runs = [self.once(command, settings, threads) for _ in range(self.repeats)]
        median = statistics.median_low(run.seconds for run in runs)
        run = next(run for run in runs if run.seconds == median)
        print(f"| {label} | {run.seconds:.2f} s | {run.megabytes:.0f} MB |", flush=True)
        return run


def area_scaling(bench: Bench, law: str) -> str:
    """The default wave and jets, tiled 5 × 2 times, so that both films take the same iterations.

    A run of one step is taken off, which cancels the set-up and the prediction. The small film is over in
    half a second, so each time is the least of many, taken in turns.
    """
    steps = 100

    def film(tiles_x: int, tiles_z: int, end: float) -> Measurement:
        waves = [(tiles_x, -tiles_z, 0.05), (tiles_x, tiles_z, -0.05), (tiles_x, 0, 0.1)]
        listed = ",".join(f"{{mode=[{n},{m}],amplitude={amplitude}}}" for n, m, amplitude in waves)
        settings = (
            f"domain.length={32 * tiles_x} domain.width={32 * tiles_z} grid.nx={64 * tiles_x} "
            f"grid.nz={64 * tiles_z} initial.waves=[{listed}] control.law={law} simulation.start=0 "
            f"simulation.dt=0.1 simulation.end={end} output.interval=100 "
            f"actuators.grid=[{8 * tiles_x},{8 * tiles_z}] actuators.width={0.1 / (tiles_x * tiles_z) ** 0.5}"
        )
        return bench.once("run --no-report", settings)

    films = [(x, z, end) for x, z in ((1, 1), (5, 2)) for end in (0.1, 0.1 * (1 + steps))]
    rounds = [[film(*arguments) for arguments in films] for _ in range(2 * bench.repeats)]
    small_start, small, large_start, large = (
        min(runs, key=lambda run: run.seconds) for runs in zip(*rounds, strict=True)
    )
    small_step, large_step = (
        (long.seconds - short.seconds) / (long.summary["run"]["steps"] - short.summary["run"]["steps"])
        for short, long in ((small_start, small), (large_start, large))
    )
    return (
        f"Ten times the area, law {law}: {1e3 * large_step:.1f} ms a step against {1e3 * small_step:.2f} "
        f"({large_step / small_step:.1f} ×), and {large.megabytes:.0f} MB against {small.megabytes:.0f} "
        f"({large.megabytes / small.megabytes:.1f} ×)."
    )


def length_scaling(bench: Bench, nz: int) -> str:
    """A film mild enough for both plates. A run of one step is taken off, which cancels the set-up."""

    def least(length: int, end: float) -> Measurement:
        settings = (
            f"domain.ends=open domain.length={length} grid.nx={3 * length // 2} grid.nz={nz} "
            "film.reynolds=1.5 inlet.noise=1e-4 simulation.start=0 simulation.dt=0.25 "
            f"simulation.end={end} output.interval=1000"
        )
        runs = [bench.once("run --no-report", settings) for _ in range(bench.repeats)]
        return min(runs, key=lambda run: run.seconds)

    steps, megabytes = [], []
    for length in (200, 2000):
        brief, long = least(length, 0.25), least(length, 300 if nz == 1 else 40)
        steps.append(
            1e3
            * (long.seconds - brief.seconds)
            / (long.summary["run"]["steps"] - brief.summary["run"]["steps"])
        )
        megabytes.append(long.megabytes)
    return (
        f"Ten times the length, nz = {nz}: {steps[1]:.1f} ms a step against {steps[0]:.2f} "
        f"({steps[1] / steps[0]:.1f} ×), and {megabytes[1]:.0f} MB against {megabytes[0]:.0f} "
        f"({megabytes[1] / megabytes[0]:.1f} ×)."
    )


Part = Callable[[Bench], None]


def run_parts(description: str, usual: Sequence[Part], others: Sequence[Part] = ()) -> None:
    """Runs those that the command line names, or else the usual ones."""
    parts = {part.__name__: part for part in (*usual, *others)}
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("--stillfilm", default="build/stillfilm")
    parser.add_argument("parts", nargs="*", default=[part.__name__ for part in usual], metavar="PART")
    arguments = parser.parse_args()
    for name in arguments.parts:
        parts[name](Bench(arguments.stillfilm, repeats=1))
        print()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--stillfilm", default="build/stillfilm")
    parser.add_argument("--repeats", type=int, default=3)
    arguments = parser.parse_args()
    bench = Bench(arguments.stillfilm, arguments.repeats)

    print("| Work | Time | Memory |\n|---|---|---|")
    rows = {label: bench.row(label, *work) for label, work in COMMANDS.items()}
    bench.row("The default run, second order", "run --no-report", "simulation.model=second-order")
    one = bench.row("The default run, on 1 thread", "run --no-report", threads=1)
    two, huge = rows["The default run"], rows["Gain, 256 × 256 grid, 32 × 32 actuators, written out"]

    run = two.summary["run"]
    print(f"\nThe 256 × 256 gain takes {huge.summary['design']['seconds']:.2f} s to compute.")
    print(f"2 threads are {one.seconds / two.seconds:.2f} × faster than 1.")
    print(f"The default run takes {run['residuals'] / run['steps']:.2f} residuals a step.")
    for law in ("proportional", "none"):
        print(area_scaling(bench, law), flush=True)
    for nz in (1, 16):
        print(length_scaling(bench, nz), flush=True)


if __name__ == "__main__":
    main()
