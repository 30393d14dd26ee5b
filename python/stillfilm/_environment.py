import math
from collections import deque
from functools import lru_cache
from typing import Any, Literal

import gymnasium
import numpy as np
from numpy.typing import ArrayLike, NDArray

from stillfilm import _core
from stillfilm._case import CaseSource, read_case
from stillfilm._picture import picture_of
from stillfilm._simulation import Array, as_vector

Values = NDArray[np.float32]

_PHASES = 16
_HIGHEST_READING = 10
_LARGEST_SCALED_READING = 10
_LEAST_SCALE = 1e-9
_EPISODE_ACCURACY = 0.3  # Unless the case gives one: enough for a step of the solver to span an action.


@lru_cache(maxsize=8)
def _developed_waves(case_text: str, delay: float) -> dict[int, _core.SavedSimulation]:
    """The starts computed so far for one case, by phase, shared by all environments of this process."""
    return {}


def _from_inlet(case: _core.Case, points: Array) -> Array:
    return case.length - points[:, 0] if case.reversed else points[:, 0]


def _flat_reading(case: _core.Case) -> float:
    return 0.0 if case.reads_slopes else 1.0


def _rms_of_readings(case: _core.Case) -> Array:
    """Of each sensor's h − 1, or slope, without control, once the waves have developed there."""
    samples, spacing = 64, 3.1  # Several periods of the longest waves, and in step with none.
    reach = _from_inlet(case, case.sensors).max() if len(case.sensors) else case.length
    first = max(0, case.start + (1.5 * reach / case.wave_speed if case.open else 0))
    free = _core.Simulation(case, None)
    readings = []
    for sample in range(samples):
        free.advance_to(first + sample * spacing)
        readings.append(np.nan_to_num(free.read()[-1] - _flat_reading(case)))
    rms: Array = np.sqrt(np.mean(np.square(readings), axis=0))
    return rms.clip(min=_LEAST_SCALE)


def _time_to_first_row(case: _core.Case) -> float:
    """Somewhat less than the inlet's waves take to reach a sensor or a jet."""
    nearest = np.concatenate([_from_inlet(case, case.sensors), _from_inlet(case, case.actuators)])
    # The inlet itself may be an actuator.
    return float(0.5 * nearest[nearest > 0].min(initial=case.length) / case.wave_speed)


class FilmEnv(gymnasium.Env[Values, Values]):
    """A falling film as a Gymnasium environment: sensor heights in, amplitudes out, −cost as the reward.

    A step lasts `sensors.interval`, or else `simulation.dt`. An episode starts from the wave that has
    developed by t = 0, at one of 16 phases of its passage through the domain, and is truncated after
    `simulation.end`. It terminates if the film breaks down. `cost_terms` says which cost the reward is, and
    `control.cost` chooses it. On an open plate each episode also draws new noise for the inlet.

    With `settled`, an episode on an open plate starts from a calm film, which the inlet's waves have only
    begun to enter. With `observation_scale` an observation is (h − 1) / scale, clipped to ±10. The scale is a
    number, one for each sensor, or "auto" for the rms that each sensor reads without control.

    An action adds to `actuators.bias`, and has the bounds of its own group. Slope sensors give h_x for h − 1.
    """

    metadata: dict[str, Any] = {"render_modes": ["rgb_array"], "render_fps": 30}

    def __init__(
        self,
        case: CaseSource = None,
        *,
        render_mode: str | None = None,
        settled: bool = False,
        observation_scale: ArrayLike | Literal["auto"] | None = None,
        **settings: Any,
    ) -> None:
        if render_mode not in (None, "rgb_array"):
            raise ValueError(f"render_mode = {render_mode!r}: must be 'rgb_array' or None")
        self.render_mode = render_mode
        asked = read_case(case, settings)
        if asked.end <= 0:
            raise ValueError(f"simulation.end = {asked.end}: must be above 0, where an episode starts")
        if settled and not asked.open:
            raise ValueError(
                'settled = True: needs domain.ends = "open", for a calm periodic film stays calm'
            )
        self._area = asked.length * (asked.width if asked.nz > 1 else 1)
        own: dict[str, Any] = {"control.law": "none", **asked.missing_limits}
        self._delay = asked.sensor_delay
        if settled:
            own["simulation.start"] = -_time_to_first_row(asked) - self._delay
        # An episode starts at any time, so it keeps its own clock for the readings that arrive late.
        self._free_case = read_case(case, settings, own).without_delay().with_chosen_grid(False)
        self._case = self._free_case.with_accuracy(asked.accuracy or _EPISODE_ACCURACY)
        self._simulation = _core.Simulation(self._case, None)
        self._calm_start = self._simulation.save() if settled else None

        self.cost_terms: str = asked.cost_terms
        self.interval: float = asked.sensor_interval or asked.dt
        self.episode_steps: int = math.ceil((asked.end - max(asked.start, 0)) / self.interval - 1e-9)
        readings = len(asked.sensors) or self._case.nx * self._case.nz
        self.observation_scale: Array | None = self._scale_of(observation_scale, readings)
        self.observation_space = gymnasium.spaces.Box(*self._bounds_of_readings(), (readings,), np.float32)
        lowest, highest = np.array(self._case.command_bounds, np.float32)
        self.action_space = gymnasium.spaces.Box(lowest, highest, dtype=np.float32)
        self._steps_left = 0
        self._began = 0.0
        self._cost = 0.0
        self._noise_seed = 0
        self._readings_taken = 0
        self._on_their_way: deque[Array] = deque()

    def reset(
        self, *, seed: int | None = None, options: dict[str, Any] | None = None
    ) -> tuple[Values, dict[str, Any]]:
        """options={"phase": 0} starts from the very film on which `run` switches its law on."""
        super().reset(seed=seed)
        phase = (options or {}).get("phase", self.np_random.integers(_PHASES))
        if phase not in range(_PHASES):
            raise ValueError(f"phase = {phase!r}: must be a whole number from 0 to {_PHASES - 1}")
        self._simulation.restore(self._calm_start or self._developed_wave(int(phase)))
        self._noise_seed = int(self.np_random.integers(2**63))
        self._reseed()
        if self._calm_start:
            self._simulation.advance_to(-self._delay)
        self._steps_left = self.episode_steps
        self._began = self._simulation.time() + self._delay
        self._readings_taken = 0
        self._on_their_way.clear()
        self._simulation.hold(np.zeros(len(self._case.actuators)))
        if self._delay > 0:
            self._advance_to(self._began)
        observation, _, info = self._observe()
        return observation, info

    def step(self, action: Values) -> tuple[Values, float, bool, bool, dict[str, Any]]:
        if self._steps_left == 0:
            raise gymnasium.error.ResetNeeded("no episode is under way; call reset()")
        self._simulation.hold(as_vector(action))
        steps_taken = self.episode_steps - self._steps_left + 1
        try:
            self._advance_to(self._began + steps_taken * self.interval)
        except _core.Breakdown as breakdown:
            observation, cost, info = self._observe()
            cost += self._cost_of_breakdown(self._steps_left)
            self._steps_left = 0
            return observation, -cost, True, False, {**info, "breakdown": str(breakdown)}
        self._steps_left -= 1
        observation, cost, info = self._observe()
        return observation, -cost, False, self._steps_left == 0, info

    def render(self) -> Any:
        if self.render_mode is None:
            return None
        h = self._simulation.film()[4].reshape(self._case.nz, self._case.nx)
        return picture_of(h, self._case.width / self._case.length)

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "_simulation": self._simulation.save()}

    def __setstate__(self, state: dict[str, Any]) -> None:
        released = {"observation_scale": None, "_calm_start": None, "_delay": state["_case"].sensor_delay}
        vars(self).update(released | state)
        self._case, self._free_case = self._case.without_delay(), self._free_case.without_delay()
        self._simulation = _core.Simulation(self._case, None)
        self._simulation.restore(state["_simulation"])
        self._reseed()

    def _scale_of(self, given: ArrayLike | None, count: int) -> Array | None:
        if given is None:
            return None
        if isinstance(given, str) and given == "auto":
            return _rms_of_readings(self._case)
        scale = np.asarray(given)
        numbers = scale.dtype.kind in "iuf" and scale.shape in ((), (count,))
        if not (numbers and np.all((scale > 0) & np.isfinite(scale))):
            raise ValueError(
                f'observation_scale = {given!r}: must be "auto", a positive number of film thicknesses, '
                f"or one for each of the {count} readings"
            )
        return np.full(count, scale, float)

    def _bounds_of_readings(self) -> tuple[float, float]:
        if self.observation_scale is None and not self._case.reads_slopes:
            return 0, _HIGHEST_READING
        return -_LARGEST_SCALED_READING, _LARGEST_SCALED_READING

    def _reseed(self) -> None:
        self._simulation.reseed_sensors(self._noise_seed)
        self._simulation.reseed_inlet(self._noise_seed)

    def _advance_to(self, time: float) -> None:
        """Stops on the way for each reading that will arrive late."""
        delay = self._delay
        while delay > 0 and (due := self._began - delay + self._readings_taken * self.interval) < time + 1e-9:
            self._simulation.advance_to(min(max(due, self._simulation.time()), time))
            self._on_their_way.append(self._simulation.read()[-1])
            self._readings_taken += 1
        self._simulation.advance_to(time)

    def _cost_of_breakdown(self, steps_left: int) -> float:
        """The rest of the episode at an rms of 1. Otherwise tearing the film would save cost."""
        return self._case.weight * self._area * steps_left * self.interval

    def _observe(self) -> tuple[Values, float, dict[str, Any]]:
        """The readings, the cost since the last ones, and the info."""
        time, rms, cost, readings = self._simulation.read()
        if self._on_their_way:
            readings = self._on_their_way.popleft()
        added, self._cost = cost - self._cost, cost
        info = {"time": time - self._began, "rms": rms, "cost_terms": self.cost_terms}
        return self._observation_of(readings), added, info

    def _observation_of(self, readings: Array) -> Values:
        flat = _flat_reading(self._case)
        readings = np.where(np.isnan(readings), flat, readings)  # A drop-out reads as the flat film.
        if self.observation_scale is not None:
            readings = (readings - flat) / self.observation_scale
        low, high = self._bounds_of_readings()
        return np.minimum(np.maximum(readings, low), high).astype(np.float32)

    def _developed_wave(self, phase: int) -> _core.SavedSimulation:
        waves = _developed_waves(self._free_case.toml, self._delay)
        if phase not in waves:
            free = _core.Simulation(self._free_case, None)
            if waves:
                free.restore(waves[len(waves) - 1])
            passage = self._case.length / self._case.wave_speed
            for later in range(len(waves), _PHASES if phase > 0 else 1):
                free.advance_to(max(self._case.start, -self._delay) + later * passage / _PHASES)
                waves[later] = free.save()
        return waves[phase]
