"""A two-dimensional film sucked almost dry, by both codes under the same f.

The paper's law on 2 × 2 or 4 × 2 jets ruptures Stillfilm's three-dimensional film. The amplitudes that it
asks of one row are recorded, and replayed without feedback under the developed two-dimensional wave, so that
f(x, t) is that along the row. No liquid can come from the side here, so the film thins much sooner. A
weakened replay thins it as slowly as in three dimensions.
"""

import contextlib
import warnings
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import count
from pathlib import Path

import numpy as np
import stillfilm as sf
from scipy.interpolate import CubicSpline
from scipy.signal import resample
from scipy.special import i0e

from .film import Array, Film, Physics
from .problem import Elements, JetProblem
from .program import Stillfilm, read_film
from .table import print_header, print_row
from .unknowns import Unknowns

PHYSICS = Physics()
JET_WIDTH = 0.1
# The integral of exp((cos(2πx/length) − 1)/ω²), and the same across the width. It turns f into an amplitude.
JET_LENGTH = PHYSICS.length * float(i0e(JET_WIDTH**-2))
DEVELOPING_TIME = 100.0
RECORDING_TIME = 10.0
# Much shorter, and the pressure is too large for Pardiso.
JUMP_TIME = 1e-4
PROFILE_POINTS = 4096
GRIDS = [(512, 24), (256, 12), (64, 6)]
MESHES = [Elements(256, 6), Elements(128, 4), Elements(64, 3)]


@dataclass(frozen=True)
class Replay:
    columns: int
    strength: float
    dt: float
    thicknesses: tuple[float, ...]
    """The times at which min h passes these are compared. Each run ends below the last."""


REPLAYS = [
    Replay(2, 1, 0.005, (0.5, 0.3, 0.2, 0.1)),
    Replay(4, 1, 0.005, (0.5, 0.3, 0.2, 0.1)),
    # On the finest grid Stillfilm's iteration gives up just above 0.1.
    Replay(4, 0.35, 0.02, (0.5, 0.3, 0.2, 0.15)),
]


@dataclass(frozen=True)
class Jets:
    positions: Array
    peaks: CubicSpline
    """f at the centre of each jet, against time."""


@dataclass(frozen=True)
class Thinning:
    dt: float
    heights: Array
    """h over [step, x] from t = 0, to the first step that is thinner than the replay's last thickness."""

    @staticmethod
    def of(profiles: Iterable[Array], replay: Replay) -> "Thinning":
        dt, thinnest = replay.dt, replay.thicknesses[-1]
        heights: list[Array] = []
        for h in profiles:
            heights.append(h)
            if h.min() < thinnest:
                return Thinning(dt, np.array(heights))
            if len(heights) * dt > RECORDING_TIME:
                break
        raise RuntimeError(f"the film did not thin to {thinnest}")

    def time_at(self, thickness: float) -> float:
        lowest = self.heights.min(axis=1)
        step = int(np.argmax(lowest < thickness))
        return self.dt * float(step - (thickness - lowest[step]) / (lowest[step - 1] - lowest[step]))

    def distance(self, other: "Thinning") -> float:
        """The largest difference in h, at any place and step, before either run's last."""
        steps = min(len(self.heights), len(other.heights)) - 1
        return float(np.abs(self.heights[:steps] - other.heights[:steps]).max())


def record_jets(columns: int, strength: float) -> Jets:
    """The first row of a `columns` × 2 grid under the default law, until the film ruptures."""
    simulation = sf.Simulation(actuators={"grid": [columns, 2], "width": JET_WIDTH})
    films = [simulation.advance_to(0)]
    with contextlib.suppress(sf.Breakdown):
        while simulation.time < RECORDING_TIME:
            films.append(simulation.step())
    x, z = simulation.actuators.T
    row = z == z[0]
    peaks = [strength * film.amplitudes[row] / JET_LENGTH**2 for film in films]
    return Jets(x[row], CubicSpline([film.time for film in films], peaks, extrapolate=False))


def stillfilm_profiles(start: Path, jets: Jets, grid: tuple[int, int], dt: float) -> Iterator[Array]:
    case = {
        "grid": {"nx": grid[0], "ny": grid[1], "nz": 1},
        "initial": {"from": str(start)},
        "actuators": {"positions": [[float(x), 0] for x in jets.positions], "width": JET_WIDTH},
        "simulation": {"start": 0, "dt": dt},
    }
    simulation = sf.Simulation(case, law=lambda surface: JET_LENGTH * jets.peaks(surface.time))
    for step in count():
        yield resample(simulation.advance_to(step * dt).h[0], PROFILE_POINTS)


def element_profiles(problem: JetProblem, start: Film, jets: Jets, dt: float) -> Iterator[Array]:
    """By pyoomph's own BDF2 and Newton solver, which also keep the history of the wall's velocity."""
    problem.initialise()
    unknowns = Unknowns(problem)
    before = unknowns.of(start)
    problem.set_current_dofs(before)
    problem.newton_solver_tolerance = 1e-4
    # The velocity jumps with f at t = 0. A very short step makes the jump, which no history may span.
    problem.blow(jets.peaks(0))
    problem.forget_history(JUMP_TIME)
    problem.solve(timestep=JUMP_TIME)
    # The jump's huge pressure would be too poor a guess for the next step.
    problem.set_current_dofs(np.where(unknowns.is_pressure, before, problem.get_history_dofs(0)))
    problem.forget_history(dt)
    points = np.linspace(0, PHYSICS.length, PROFILE_POINTS, endpoint=False)
    for step in count(1):
        x, _, h = unknowns.surface(np.array(problem.get_history_dofs(0)))
        yield CubicSpline(x, h)(points)
        problem.blow(jets.peaks(step * dt))
        problem.solve(timestep=step * dt - float(problem.get_current_time()))


def compare_replay(replay: Replay, start: Path, scratch: Path) -> None:
    jets, dt = record_jets(replay.columns, replay.strength), replay.dt
    finest = Thinning.of(stillfilm_profiles(start, jets, GRIDS[0], dt), replay)
    strongest = jets.peaks(dt * np.arange(len(finest.heights))).min()
    print(f"\n{replay.columns} × 2 jets at strength {replay.strength}: f to {strongest:.1f}, dt = {dt}\n")
    titles = (f"t at min h = {h}" for h in replay.thicknesses)
    print_header("Code", *titles, "Difference in h from the first row")

    def report(code: str, thinning: Thinning) -> None:
        times = (f"{thinning.time_at(h):.4f}" for h in replay.thicknesses)
        print_row(code, *times, "" if thinning is finest else f"{thinning.distance(finest):.1e}")

    report("Stillfilm, {} × {}".format(*GRIDS[0]), finest)
    for grid in GRIDS[1:]:
        profiles = stillfilm_profiles(start, jets, grid, dt)
        report("Stillfilm, {} × {}".format(*grid), Thinning.of(profiles, replay))
    film = read_film(start, PHYSICS)
    for number, mesh in enumerate(MESHES):
        with JetProblem(PHYSICS, mesh, jets.positions, JET_WIDTH, scratch / f"mesh{number}") as problem:
            report(f"pyoomph, {mesh}", Thinning.of(element_profiles(problem, film, jets, dt), replay))


def compare_suction(stillfilm: Stillfilm, scratch: Path) -> None:
    sf.set_threads(stillfilm.threads)
    # Coarse grids and unreachable modes are what is being studied.
    warnings.filterwarnings("ignore", ".*(too coarse|cannot reach)")
    stillfilm.run(scratch / "wave", PHYSICS, {"grid.nz": 1}, DEVELOPING_TIME)
    for number, replay in enumerate(REPLAYS):
        compare_replay(replay, scratch / "wave", scratch / f"replay{number}")
