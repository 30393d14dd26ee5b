"""Times this build beside an earlier one, in turns, and prints Markdown tables.

build/bench-venv/bin/python -m bench.beside_release build/e2ac65d/build [--repeats 5]
"""

import argparse
import itertools
import os
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from .commands import COMMANDS, Bench

FREE = "control.law=none simulation.end=200"
CASES = {
    "A free wave, Re = 12": ("run", FREE),
    "A free wave, Re = 60": ("run", FREE + " film.reynolds=60"),
    "lqg-80": ("run examples/lqg-80.toml", "sensors.interval=0.1"),
}
PLATES = {
    "A plate's run": ("run examples/plate.toml --no-report", ""),
    "A plate's design in 3D": ("design examples/plate-3d.toml --no-report", ""),
}
ACCURACIES = (1e-1, 1e-2, 1e-3)
FINEST = 1e-4
ENVIRONMENT = """
import sys, time, warnings, stillfilm
warnings.simplefilter("ignore")
environment = stillfilm.FilmEnv(nz=int(sys.argv[1]))
environment.reset(seed=1, options={"phase": 0})
environment.action_space.seed(1)
actions = [environment.action_space.sample() for _ in range(int(sys.argv[2]))]
began = time.perf_counter()
for action in actions:
    environment.step(action)
print(len(actions) / (time.perf_counter() - began))
"""


def commands(builds: list[Path], repeats: int) -> None:
    benches = [Bench(str(build / "stillfilm"), 1) for build in builds]
    print("| The least time of | Earlier | Now | Ratio |\n|---|---|---|---|")
    for label, work in (COMMANDS | PLATES).items():
        earlier, now = np.min(
            [[bench.once(*work).seconds for bench in benches] for _ in range(repeats)], axis=0
        )
        print(f"| {label} | {earlier:.2f} s | {now:.2f} s | {now / earlier:.2f} |", flush=True)


def environments(builds: list[Path], repeats: int) -> None:
    def rate(build: Path, nz: int, steps: int) -> float:
        command = [sys.executable, "-c", ENVIRONMENT, str(nz), str(steps)]
        return float(subprocess.check_output(command, env=os.environ | {"PYTHONPATH": str(build / "python")}))

    print("\n| The environment, with random actions | Earlier | Now |\n|---|---|---|")
    for label, nz, steps in (("3D", 64, 40), ("2D", 1, 900)):
        earlier, now = np.median(
            [[rate(build, nz, steps) for build in builds] for _ in range(repeats)], axis=0
        )
        print(f"| {label}, steps a second | {earlier:.0f} | {now:.0f} |", flush=True)


def time_and_waves(build: Path, command: str, settings: str) -> tuple[float, NDArray[np.float64]]:
    # A child's peak memory counts its parent's, so this large library must not be there for the first table.
    import netCDF4

    with tempfile.TemporaryDirectory() as folder:
        run = Bench(str(build / "stillfilm"), 1).into(folder, command + " --no-report", settings)
        with netCDF4.Dataset(Path(folder) / "fields.nc") as fields:
            return run.seconds, np.asarray(fields["h"]) - 1


def error_against_time(earlier: Path, now: Path) -> None:
    print("\n| Case | Accuracy | Build | Time | Largest error in the waves |\n|---|---|---|---|---|")
    for label, (command, settings) in CASES.items():
        _, exact = time_and_waves(now, command, f"{settings} simulation.accuracy={FINEST}")
        for accuracy, build in itertools.product(ACCURACIES, (earlier, now)):
            seconds, waves = time_and_waves(build, command, f"{settings} simulation.accuracy={accuracy}")
            error = (np.linalg.norm(waves - exact, axis=(1, 2)) / np.linalg.norm(exact, axis=(1, 2))).max()
            print(f"| {label} | {accuracy} | {build} | {seconds:.1f} s | {error:.1e} |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("earlier", type=Path, help="the folder of the earlier build")
    parser.add_argument("--repeats", type=int, default=3)
    arguments = parser.parse_args()
    builds = [arguments.earlier, Path("build")]
    commands(builds, arguments.repeats)
    environments(builds, arguments.repeats)
    error_against_time(*builds)


if __name__ == "__main__":
    main()
