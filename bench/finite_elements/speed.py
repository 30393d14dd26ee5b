"""The seconds that each code takes for a time unit of the same three-dimensional wave.

The default run's own wave is almost two-dimensional, so it would say nothing of the mesh needed across the
film. Two large oblique waves that have crossed and steepened on the default domain do.
"""

import resource
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np
import stillfilm as sf

from .film import Film, Physics
from .plot import plot_error_against_time
from .problem import Elements, FilmProblem
from .program import Stillfilm, read_film
from .stepper import KeptJacobianStepper, NewtonStepper, Stepper
from .table import print_header, print_row

PHYSICS = Physics()
DT = 0.1
CASE: dict[str, object] = {
    "initial.waves": "[{mode = [1, -1], amplitude = 0.2}, {mode = [1, 1], amplitude = -0.2}]",
}
HANDOVER = 10.0
# `--wave` shows what is needed along the film and through it.
MESHES = [Elements(48, 2, across) for across in (4, 8, 16)]
# Each with the accuracy of its steps.
GRIDS = {(24, 3, 16): 0.1, (32, 4, 16): 1e-2, (40, 4, 20): 1e-3, (64, 6, 64): 1e-3, (64, 6, 32): 1e-4}
FINE_GRID = (96, 8, 96)
NEWTON_STEPS = 2
JACOBIAN_LIFETIME = 10
STILLFILM_SPAN = 20.0
STILLFILM_REPEATS = 9

Clock = Callable[[], float]
Grid = tuple[int, int, int]


def cpu_time() -> float:
    children = resource.getrusage(resource.RUSAGE_CHILDREN)
    return time.process_time() + children.ru_utime + children.ru_stime


def seconds_of(work: Callable[[], object], clock: Clock) -> float:
    began = clock()
    work()
    return clock() - began


@dataclass(frozen=True)
class Timing:
    unknowns: int
    difference: float
    newton: float
    kept_jacobian: float


def time_stillfilm(case: Path, threads: int, clock: Clock) -> float:
    """Over a span around the handover. It is in this process, since starting a program would take longer."""
    sf.set_threads(threads)
    film = sf.Simulation(case)
    film.advance_to(HANDOVER - 2)
    saved = film.save()

    def once() -> float:
        film.restore(saved)
        return seconds_of(partial(film.advance_to, film.time + STILLFILM_SPAN), clock)

    return min(once() for _ in range(STILLFILM_REPEATS)) / STILLFILM_SPAN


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
    sides = dict(zip(("grid.nx", "grid.ny", "grid.nz"), grid, strict=True))
    return CASE | sides | {"simulation.accuracy": GRIDS.get(grid, 1e-5)}


def compare_speed(stillfilm: Stillfilm, scratch: Path) -> None:
    # On one thread CPU time measures the same thing as the wall clock, and also serves on a busy machine.
    clock = cpu_time if stillfilm.threads == 1 else time.perf_counter
    end = HANDOVER + (1 + JACOBIAN_LIFETIME) * DT
    history = stillfilm.history(scratch / "exact", PHYSICS, case_on(FINE_GRID), HANDOVER, DT)
    stillfilm.run(scratch / "exact", PHYSICS, case_on(FINE_GRID), end)
    expected = read_film(scratch / "exact", PHYSICS)

    # Stillfilm's errors build up from t = 0, and the elements' only from the handover.
    print_header("Stillfilm's nx × ny × nz", "Accuracy", "Error in h", "Seconds a time unit")
    x, z = np.indices((128, 128)).reshape(2, -1) * [[PHYSICS.length], [PHYSICS.width]] / 128
    ours: list[tuple[float, float]] = []
    for grid in GRIDS:
        folder = scratch / f"grid{len(ours)}"
        stillfilm.run(folder, PHYSICS, case_on(grid), end)
        error = np.abs(read_film(folder, PHYSICS).height(x, z) - expected.height(x, z)).max()
        seconds = time_stillfilm(folder / "case.toml", stillfilm.threads, clock)
        ours.append((error, seconds))
        print_row(" × ".join(map(str, grid)), GRIDS[grid], f"{error:.1e}", f"{seconds:.5f}")

    print("\nIn brackets: the ratio to the quickest of those grids that is as accurate.\n")
    print_header("pyoomph's elements", "Unknowns", "Error in h", "Newton, s", "Jacobian kept, s")
    newton, kept = [], []
    for number, mesh in enumerate(MESHES):
        with FilmProblem(PHYSICS, mesh, stillfilm.threads, scratch / f"mesh{number}") as problem:
            timing = time_elements(problem, history, expected, clock)
        newton.append((timing.difference, timing.newton))
        kept.append((timing.difference, timing.kept_jacobian))
        quickest = min(seconds for error, seconds in ours if error <= timing.difference)
        cells = [
            f"{seconds:.1f} ({seconds / quickest:.0f} ×)" for seconds in (timing.newton, timing.kept_jacobian)
        ]
        print_row(mesh, timing.unknowns, f"{timing.difference:.1e}", *cells)
    curves = {"Stillfilm": ours, "Finite elements, Jacobian kept": kept, "Finite elements, Newton": newton}
    plot_error_against_time(curves, Path("build/error-against-time.png"))
