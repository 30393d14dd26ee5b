"""Times this build beside an earlier one, in turns, and prints Markdown tables.

build/bench-venv/bin/python -m bench.beside_release build/e2ac65d/build [PART ...] [--repeats 5]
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
SOLITARY = (
    'inlet.waves=[{frequency="1.5Hz",amplitude=0.01}] domain.length=1.8m grid.nx=2000 simulation.start=-1100'
)
CASES = {
    "The default run": ("run", ""),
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
ENVIRONMENTS = {"3D": ("nz=64", 40), "2D": ("nz=1", 900), "A plate": ("'examples/plate.toml'", 590)}
ENVIRONMENT = """
import time, warnings, stillfilm
warnings.filterwarnings("ignore", ".*(too coarse|errors of the time steps)")
stillfilm.set_threads({threads})
environment = stillfilm.{environment}
environment.reset(seed=1, options={{"phase": 0}})
environment.action_space.seed(1)
actions = [environment.action_space.sample() for _ in range({steps})]
began = time.perf_counter()
for action in actions:
    environment.step(action)
print(getattr(environment, "num_envs", 1) * len(actions) / (time.perf_counter() - began))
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
    def rate(build: Path, environment: str, steps: int, threads: int = 2) -> float:
        command = [
            sys.executable,
            "-c",
            ENVIRONMENT.format(environment=environment, steps=steps, threads=threads),
        ]
        return float(subprocess.check_output(command, env=os.environ | {"PYTHONPATH": str(build / "python")}))

    print("\n| The environment, with random actions | Earlier | Now |\n|---|---|---|")
    for label, (case, steps) in ENVIRONMENTS.items():
        rates = [[rate(build, f"FilmEnv({case})", steps) for build in builds] for _ in range(repeats)]
        earlier, now = np.median(rates, axis=0)
        print(f"| {label}, steps a second | {earlier:.0f} | {now:.0f} |", flush=True)
    case, steps = ENVIRONMENTS["A plate"]
    rates = [[rate(builds[1], f"FilmVectorEnv(8, {case})", steps, n) for n in (1, 2)] for _ in range(repeats)]
    one, two = np.median(rates, axis=0)
    print(
        f"\nEight plates side by side: {one:.0f} steps a second on 1 thread, and {two:.0f} on 2.", flush=True
    )


def plates_in_3d(builds: list[Path], _repeats: int) -> None:
    """The earlier law trusts the zeros of its sensors, so this build's is told to do the same."""
    print("\n| plate-3d | Build | Time | Memory | The outlet's rms |\n|---|---|---|---|---|")
    earlier, now = builds
    for model, build in (
        ("navier-stokes", now),
        ("navier-stokes", earlier),
        ("navier-stokes", now),
        ("second-order", now),
    ):
        settings = f"simulation.model={model}" + (" sensors.zeroing_time=0" if build == now else "")
        run = Bench(str(build / "stillfilm"), 1).once("run examples/plate-3d.toml --no-report", settings)
        figures = f"{run.seconds:.1f} s | {run.megabytes:.0f} MB | {run.summary['run']['outlet_rms']:.4e}"
        print(f"| {model} | {build} | {figures} |", flush=True)


def steep_waves(builds: list[Path], _repeats: int) -> None:
    print("\n| Case | Build | Time | Largest error in the waves |\n|---|---|---|---|")
    with tempfile.NamedTemporaryFile("w", suffix=".toml") as plate:
        plate.write(Path("examples/liu-gollub.toml").read_text().partition("[[sweep")[0])
        plate.flush()
        for label, command, settings in (
            ("steep-wave", "run examples/steep-wave.toml", "simulation.end=120"),
            ("Solitary waves", f"run {plate.name}", SOLITARY),
        ):
            _, exact = time_and_waves(builds[1], command, f"{settings} simulation.accuracy={2 * FINEST}")
            for build in builds:
                seconds, waves = time_and_waves(build, command, settings)
                print(f"| {label} | {build} | {seconds:.1f} s | {error_of(waves, exact):.1e} |", flush=True)


def error_of(waves: NDArray[np.float64], exact: NDArray[np.float64]) -> float:
    sizes = np.linalg.norm(exact, axis=(1, 2))
    return float((np.linalg.norm(waves - exact, axis=(1, 2))[sizes > 0] / sizes[sizes > 0]).max())


def time_and_waves(build: Path, command: str, settings: str) -> tuple[float, NDArray[np.float64]]:
    # A child's peak memory counts its parent's, so this large library must not be there for the first table.
    import netCDF4

    with tempfile.TemporaryDirectory() as folder:
        run = Bench(str(build / "stillfilm"), 1).into(folder, command + " --no-report", settings)
        with netCDF4.Dataset(Path(folder) / "fields.nc") as fields:
            return run.seconds, np.asarray(fields["h"]) - 1


def error_against_time(builds: list[Path], _repeats: int) -> None:
    print("\n| Case | Accuracy | Build | Time | Largest error in the waves |\n|---|---|---|---|---|")
    for label, (command, settings) in CASES.items():
        _, exact = time_and_waves(builds[1], command, f"{settings} simulation.accuracy={FINEST}")
        for accuracy, build in itertools.product(ACCURACIES, builds):
            seconds, waves = time_and_waves(build, command, f"{settings} simulation.accuracy={accuracy}")
            print(
                f"| {label} | {accuracy} | {build} | {seconds:.1f} s | {error_of(waves, exact):.1e} |",
                flush=True,
            )


def main() -> None:
    parts = {
        part.__name__: part
        for part in (commands, plates_in_3d, environments, steep_waves, error_against_time)
    }
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("earlier", type=Path, help="the folder of the earlier build")
    parser.add_argument("parts", nargs="*", default=list(parts), metavar="PART", help=", ".join(parts))
    parser.add_argument("--repeats", type=int, default=3)
    arguments = parser.parse_args()
    for name in arguments.parts:
        parts[name]([arguments.earlier, Path("build")], arguments.repeats)


if __name__ == "__main__":
    main()
