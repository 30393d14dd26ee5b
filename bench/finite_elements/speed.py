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
# `--wave` shows what is needed along the film and through it. The last mesh is the one of like accuracy.
MESHES = [Elements(48, 2, across) for across in (4, 8, 16)]
EVEN_MESH = Elements(48, 2, 48)
NEWTON_STEPS = 2
JACOBIAN_LIFETIME = 10
STILLFILM_SPAN = 5.0
STILLFILM_REPEATS = 5

Clock = Callable[[], float]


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


def time_stillfilm(stillfilm: Stillfilm, scratch: Path, clock: Clock) -> float:
    """Over a span around the handover. A one-step run is taken off, which cancels start-up and files."""
    start = HANDOVER - 2
    stillfilm.run(scratch / "start", PHYSICS, CASE, start)

    def resumed_until(end: float) -> float:
        shutil.copytree(scratch / "start", scratch / "timed")
        seconds = seconds_of(partial(stillfilm.run, scratch / "timed", PHYSICS, CASE, end), clock)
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


def extrapolate(seconds: Sequence[float]) -> tuple[float, float]:
    """The seconds on EVEN_MESH, and the power of the element count that fits those on MESHES."""
    exponent = np.polyfit(np.log([mesh.z for mesh in MESHES]), np.log(seconds), 1)[0]
    return seconds[-1] * (EVEN_MESH.z / MESHES[-1].z) ** exponent, exponent


def compare_speed(stillfilm: Stillfilm, scratch: Path) -> None:
    # On one thread CPU time measures the same thing as the wall clock, and also serves on a busy machine.
    clock = cpu_time if stillfilm.threads == 1 else time.perf_counter
    ours = time_stillfilm(stillfilm, scratch, clock)
    stillfilm.run(scratch / "wave", PHYSICS, CASE, HANDOVER)
    history = read_history(scratch / "wave", PHYSICS)
    span = (1 + JACOBIAN_LIFETIME) * DT
    stillfilm.run(scratch / "wave", PHYSICS, CASE, HANDOVER + span)
    expected = read_history(scratch / "wave", PHYSICS)[0]

    def beside_ours(seconds: float) -> str:
        return f"{seconds:.1f} ({seconds / ours:.0f} ×)"

    threads = "1 thread" if stillfilm.threads == 1 else f"{stillfilm.threads} threads"
    print(f"A time unit of a crossed wave takes Stillfilm {ours:.3f} s on {threads}. It takes pyoomph:\n")
    print_header("Elements", "Unknowns", f"Difference in h after {span:.1f}", "Newton, s", "Jacobian kept, s")
    timings: list[Timing] = []
    for mesh in MESHES:
        with FilmProblem(PHYSICS, mesh, stillfilm.threads, scratch / f"mesh{len(timings)}") as problem:
            timing = time_elements(problem, history, expected, clock)
        timings.append(timing)
        seconds = beside_ours(timing.newton), beside_ours(timing.kept_jacobian)
        print_row(mesh, timing.unknowns, f"{timing.difference:.1e}", *seconds)
    fits = extrapolate([t.newton for t in timings]), extrapolate([t.kept_jacobian for t in timings])
    cells = [f"{beside_ours(seconds)}, exponent {exponent:.2f}" for seconds, exponent in fits]
    print_row(f"{EVEN_MESH}, extrapolated", "", "", *cells)
