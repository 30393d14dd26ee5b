from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from stillfilm import _core
from stillfilm._case import CaseSource, read_case

Array: TypeAlias = NDArray[np.float64]


@dataclass(frozen=True)
class Surface:
    """What a law sees. `h` and `q` are over (z, x).

    `readings` is h at each sensor, or at each grid point if the case has no sensors, with `sensors.noise`.
    They are `sensors.delay` old, and 1 until the first arrives.
    """

    time: float
    h: Array
    q: Array
    readings: Array


@dataclass(frozen=True)
class FilmState(Surface):
    """A film at one time, with the blowing `f` over (z, x) and the LQR `cost` since t = 0."""

    f: Array
    amplitudes: Array
    rms: float
    injected: float
    cost: float


@dataclass(frozen=True)
class FilmFlow:
    """The velocity over (s, z, x), at the depths s = y/h, and the wall's shear stress over (z, x).

    A film with heat or a solute has those too, each over depths of its own.
    """

    s: Array
    u: Array
    v: Array
    w: Array
    wall_shear: Array
    wall_shear_z: Array
    temperature: Array | None = None
    s_temperature: Array | None = None
    concentration: Array | None = None
    s_concentration: Array | None = None


Law: TypeAlias = Callable[[Surface], ArrayLike]
CoreLaw: TypeAlias = Callable[[float, Array, Array, Array], Array]


def as_vector(values: ArrayLike) -> Array:
    return np.ascontiguousarray(values, dtype=np.float64).reshape(-1)


def read_case_and_law(
    case: CaseSource, law: Law | str | None, settings: dict[str, Any]
) -> tuple[_core.Case, CoreLaw | None]:
    """`law` is a function, or the name of one of the case file's laws."""
    if not callable(law):
        return read_case(case, settings, {} if law is None else {"control.law": law}), None
    whole = read_case(case, settings).with_chosen_grid(True)
    return whole, _core_law(whole, law)


def _core_law(whole: _core.Case, law: Law) -> CoreLaw:
    shape = (whole.nz, whole.nx)

    def respond(time: float, h: Array, q: Array, readings: Array) -> Array:
        amplitudes = law(Surface(time, h.reshape(shape), q.reshape(shape), readings))
        if amplitudes is None:
            raise ValueError("the law returned None: it must return an amplitude for each actuator")
        return as_vector(amplitudes)

    return respond


class Simulation:
    """A film that you advance yourself, from `simulation.start`. It writes no files.

    `law` is a function from a Surface to the amplitudes, or the name of a law; the default is the case's.
    `x` and `z` are the grid's coordinates, and `actuators` and `sensors` have a row (x, z) for each.
    """

    def __init__(self, case: CaseSource = None, *, law: Law | str | None = None, **settings: Any) -> None:
        asked, respond = read_case_and_law(case, law, settings)
        self._case = asked.with_chosen_grid(callable(law))
        self._law = law if callable(law) else None
        self._core = _core.Simulation(self._case, respond)
        self.x: Array = np.arange(self._case.nx, dtype=np.float64) * self._case.length / self._case.nx
        self.z: Array = np.arange(self._case.nz, dtype=np.float64) * self._case.width / self._case.nz
        self.actuators: Array = self._case.actuators
        self.sensors: Array = self._case.sensors

    @property
    def time(self) -> float:
        return self._core.time()

    def film(self) -> FilmState:
        time, rms, injected, cost, h, q, f, amplitudes, readings = self._core.film()
        h, q, f = (field.reshape(len(self.z), len(self.x)) for field in (h, q, f))
        return FilmState(time, h, q, readings, f, amplitudes, rms, injected, cost)

    def flow(self) -> FilmFlow:
        """What goes on inside the film now."""
        s, u, v, w, along, across, carried = self._core.flow()
        shape = (len(self.z), len(self.x))
        u, v, w = (field.reshape(-1, *shape) for field in (u, v, w))
        scalars = {name: values.reshape(-1, *shape) for name, (_, values) in carried.items()}
        depths = {f"s_{name}": levels for name, (levels, _) in carried.items()}
        return FilmFlow(s, u, v, w, along.reshape(shape), across.reshape(shape), **scalars, **depths)

    def advance_to(self, time: float) -> FilmState:
        """Advances to exactly `time`. After Breakdown or Ctrl-C the film is in its last good state."""
        self._core.advance_to(time)
        return self.film()

    def step(self, amplitudes: ArrayLike | None = None, duration: float | None = None) -> FilmState:
        """Advances by `duration`, or else by `simulation.dt`.

        `amplitudes`, which need law="none", are held from now until others are given.
        """
        if amplitudes is not None:
            self._core.hold(as_vector(amplitudes))
        return self.advance_to(self.time + (self._case.dt if duration is None else duration))

    def save(self) -> _core.SavedSimulation:
        """All that the simulation remembers, but for the memory of your own law."""
        return self._core.save()

    def restore(self, saved: _core.SavedSimulation) -> None:
        """Goes back to a state saved from the same case, and then continues bit for bit."""
        self._core.restore(saved)

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "_core": self.save()}

    def __setstate__(self, state: dict[str, Any]) -> None:
        """A built-in law is designed again."""
        vars(self).update(state)
        self._core = _core.Simulation(self._case, _core_law(self._case, self._law) if self._law else None)
        self.restore(state["_core"])
