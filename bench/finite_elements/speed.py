"""The seconds that each code takes for a time unit of the same three-dimensional wave.

The default run's own wave is almost two-dimensional, so it would say nothing of the mesh needed across the
film. Two large oblique waves that have crossed and steepened on the default domain do.
"""

import resource
import shutil
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np

from .film import Film, Physics
from .problem import Elements, FilmProblem
from .program import Stillfilm, read_history
from .stepper import KeptJacobianStepper, NewtonStepper, Stepper
from .table import print_header, print_row

PHYSICS = Physics()
DT = 0.1
CASE: dict[str, object] = {
    "initial.waves": "[{mode = [1, -1], amplitude = 0.2}, {mode = [1, 1], amplitude = -0.2}]",
    "simulation.dt": DT,
}
HANDOVER = 10.0
# `--wave` shows what is needed along the film and through it.
MESHES = [Elements(48, 2, across) for across in (4, 8, 16)]
GRIDS = [(24, 3, 16), (32, 4, 16), (40, 4, 20), (64, 6, 64)]
FINE_GRID = (96, 8, 96)
NEWTON_STEPS = 2
JACOBIAN_LIFETIME = 10
STILLFILM_SPAN = 5.0
STILLFILM_REPEATS = 15

Clock = Callable[[], float]
Grid = tuple[int, int, int]


def cpu_time() -> float:
    children = resource.getrusage(resource.RUSAGE_CHILDREN)
    return time.process_time() + children.ru_utime + children.ru_stime


def seconds_of(work: Callable[[], None], clock: Clock) -> float:
    began = clock()
    work()
    return clock() - began


@dataclass(frozen=True)
class Timing:
    unknowns: int
    difference: float
    newton: float
    kept_jacobian: float


def time_stillfilm(stillfilm: Stillfilm, case: dict[str, object], scratch: Path, clock: Clock) -> float:
    """Over a span around the handover. A one-step run is taken off, which cancels start-up and files."""
    start = HANDOVER - 2
    stillfilm.run(scratch / "start", PHYSICS, case, start)

    def resumed_until(end: float) -> float:
        shutil.copytree(scratch / "start", scratch / "timed")
        seconds = seconds_of(partial(stillfilm.run, scratch / "timed", PHYSICS, case, end), clock)
        shutil.rmtree(scratch / "timed")
        return seconds

    ends = (start + DT, start + DT + STILLFILM_SPAN)
    short, long = np.min([[resumed_until(end) for end in ends] for _ in range(STILLFILM_REPEATS)], axis=0)
    return float(long - short) / STILLFILM_SPAN


def time_stepper(stepper: Stepper, steps: int, clock: Clock) -> float:
    # The first step also finds the sparsity pattern and orders the matrix.
    stepper.advance(1)
    return seconds_of(partial(stepper.advance, steps), clock) / (steps * DT)


def time_elements(problem: FilmProblem, history: Sequence[Film], expected: Film, clock: Clock) -> Timing:
    newton = time_stepper(NewtonStepper(problem, DT, history), NEWTON_STEPS, clock)
    stepper = KeptJacobianStepper(problem, DT, history, JACOBIAN_LIFETIME)
    kept_jacobian = time_stepper(stepper, JACOBIAN_LIFETIME, clock)
    x, z, h = stepper.surface()
    return Timing(problem.ndof(), np.abs(h - expected.height(x, z)).max(), newton, kept_jacobian)


def case_on(grid: Grid) -> dict[str, object]:
    return CASE | dict(zip(("grid.nx", "grid.ny", "grid.nz"), grid, strict=True))


def compare_speed(stillfilm: Stillfilm, scratch: Path) -> None:
    # On one thread CPU time measures the same thing as the wall clock, and also serves on a busy machine.
    clock = cpu_time if stillfilm.threads == 1 else time.perf_counter
    end = HANDOVER + (1 + JACOBIAN_LIFETIME) * DT
    stillfilm.run(scratch / "exact", PHYSICS, case_on(FINE_GRID), HANDOVER)
    history = read_history(scratch / "exact", PHYSICS)
    stillfilm.run(scratch / "exact", PHYSICS, case_on(FINE_GRID), end)
    expected = read_history(scratch / "exact", PHYSICS)[0]

    # Stillfilm's errors build up from t = 0, and the elements' only from the handover.
    print_header("Stillfilm's nx × ny × nz", "Error in h", "Seconds a time unit")
    x, z = np.indices((128, 128)).reshape(2, -1) * [[PHYSICS.length], [PHYSICS.width]] / 128
    ours: list[tuple[float, float]] = []
    for grid in GRIDS:
        folder = scratch / f"grid{len(ours)}"
        stillfilm.run(folder, PHYSICS, case_on(grid), end)
        error = np.abs(read_history(folder, PHYSICS)[0].height(x, z) - expected.height(x, z)).max()
        seconds = time_stillfilm(stillfilm, case_on(grid), folder, clock)
        ours.append((error, seconds))
        print_row(" × ".join(map(str, grid)), f"{error:.1e}", f"{seconds:.4f}")

    print("\nIn brackets: the ratio to the quickest of those grids that is as accurate.\n")
    print_header("pyoomph's elements", "Unknowns", "Error in h", "Newton, s", "Jacobian kept, s")
    for number, mesh in enumerate(MESHES):
        with FilmProblem(PHYSICS, mesh, stillfilm.threads, scratch / f"mesh{number}") as problem:
            timing = time_elements(problem, history, expected, clock)
        quickest = min(seconds for error, seconds in ours if error <= timing.difference)
        cells = [
            f"{seconds:.1f} ({seconds / quickest:.0f} ×)" for seconds in (timing.newton, timing.kept_jacobian)
        ]
        print_row(mesh, timing.unknowns, f"{timing.difference:.1e}", *cells)
