import copy
from collections.abc import Sequence
from typing import Any

import gymnasium
import numpy as np
from gymnasium.vector.utils import batch_space
from numpy.typing import ArrayLike, NDArray

from stillfilm import _core
from stillfilm._case import CaseSource
from stillfilm._environment import FilmEnv, Values

Flags = NDArray[np.bool_]


class FilmVectorEnv(gymnasium.vector.VectorEnv[Values, Values, NDArray[Any]]):
    """`num_envs` copies of `FilmEnv(case, **settings)`, whose films advance side by side on the cores.

    Each gives what it would alone. One whose episode has ended is reset in the next step, which ignores its
    action.
    """

    def __init__(self, num_envs: int, case: CaseSource = None, **settings: Any) -> None:
        if isinstance(num_envs, bool) or not isinstance(num_envs, int | np.integer) or num_envs < 1:
            raise ValueError(f"num_envs = {num_envs!r}: must be a whole number, 1 or more")
        first = self._first = FilmEnv(case, **settings)
        self._films = [first, *(copy.deepcopy(first) for _ in range(num_envs - 1))]
        self.num_envs = int(num_envs)
        self.render_mode = first.render_mode
        modes = getattr(gymnasium.vector, "AutoresetMode", None)  # Gymnasium 1.0 has only this one.
        self.metadata = first.metadata | ({"autoreset_mode": modes.NEXT_STEP} if modes else {})
        self.single_observation_space = first.observation_space
        self.single_action_space = first.action_space
        self.observation_space = batch_space(first.observation_space, self.num_envs)
        self.action_space = batch_space(first.action_space, self.num_envs)
        self.cost_terms, self.interval = first.cost_terms, first.interval
        self.episode_steps, self.observation_scale = first.episode_steps, first.observation_scale

        # The films only start their episodes. These arrays go on from there, as FilmEnv.step would.
        self._sensors = gymnasium.spaces.flatdim(first.observation_space)
        self._waiting = int(first._delay / self.interval + 1e-9)
        self._on_their_way = np.zeros((self.num_envs, self._waiting, self._sensors))
        self._began, self._cost = np.zeros(self.num_envs), np.zeros(self.num_envs)
        self._taken = np.zeros(self.num_envs, int)
        self._ended: Flags | None = None

    def reset(
        self, *, seed: int | Sequence[int | None] | None = None, options: dict[str, Any] | None = None
    ) -> tuple[Values, dict[str, Any]]:
        """A single seed stands for seed, seed + 1, and so on."""
        if seed is None or isinstance(seed, int | np.integer):
            seed = [None if seed is None else int(seed) + i for i in range(self.num_envs)]
        if len(seed) != self.num_envs:
            raise ValueError(
                f"seed = {seed!r}: must be one number, or one for each of the {self.num_envs} films"
            )
        observations, rms = zip(*(self._start(i, own, options) for i, own in enumerate(seed)), strict=True)
        self._ended = np.zeros(self.num_envs, bool)
        return np.array(observations), self._info(np.zeros(self.num_envs), np.array(rms))

    def step(self, actions: ArrayLike) -> tuple[Values, NDArray[np.float64], Flags, Flags, dict[str, Any]]:
        if self._ended is None:
            raise gymnasium.error.ResetNeeded("no episode is under way; call reset()")
        amplitudes = np.asarray(actions, np.float64)
        if amplitudes.shape != self.action_space.shape:
            raise ValueError(
                f"actions of shape {amplitudes.shape}: must have the shape {self.action_space.shape}"
            )
        playing = np.flatnonzero(~self._ended)
        if not np.isfinite(amplitudes[playing]).all():
            raise ValueError(f"actions = {amplitudes.tolist()}: each amplitude must be finite")
        observations = np.empty((self.num_envs, self._sensors), np.float32)
        times, rms, rewards = np.zeros((3, self.num_envs))
        breakdowns = np.full(self.num_envs, None)

        simulations = [self._films[i]._simulation for i in playing]
        figures, readings, messages = _core.play(
            simulations, amplitudes[playing], self._stops(playing), self._sensors
        )
        if self._waiting > 0:
            queue = np.concatenate([self._on_their_way[playing], readings[:, None]], axis=1)
            readings, self._on_their_way[playing] = queue[:, 0], queue[:, 1:]
        observations[playing] = self._first._observation_of(readings)
        times[playing], rms[playing] = figures[:, 0] - self._began[playing], figures[:, 1]
        rewards[playing] = self._cost[playing] - figures[:, 2]
        self._cost[playing] = figures[:, 2]
        torn = np.zeros(self.num_envs, bool)
        for i, message in zip(playing, messages, strict=True):
            if message:
                rewards[i] -= self._first._cost_of_breakdown(self.episode_steps - self._taken[i])
                torn[i], breakdowns[i] = True, message
        self._taken[playing] += 1

        for i in np.flatnonzero(self._ended):
            observations[i], rms[i] = self._start(int(i), None, None)
        finished = (self._taken == self.episode_steps) & ~torn
        self._ended = torn | finished
        news = {"breakdown": breakdowns, "_breakdown": torn.copy()} if torn.any() else {}
        return observations, rewards, torn, finished, self._info(times, rms) | news

    def render(self) -> tuple[Any, ...]:
        return tuple(film.render() for film in self._films)

    def _start(self, i: int, seed: int | None, options: dict[str, Any] | None) -> tuple[Values, float]:
        film = self._films[i]
        observation, info = film.reset(seed=seed, options=options)
        self._began[i], self._cost[i], self._taken[i] = film._began, film._cost, 0
        self._on_their_way[i] = np.reshape(film._on_their_way, (self._waiting, self._sensors))
        return observation, info["rms"]

    def _stops(self, playing: NDArray[np.intp]) -> NDArray[np.float64]:
        """When each film is next read, and when its step ends."""
        began, steps = self._began[playing], self._taken[playing] + 1
        end = began + steps * self.interval
        due = began - self._first._delay + (steps + self._waiting) * self.interval
        return np.column_stack([np.minimum(due, end), end])

    def _info(self, times: NDArray[np.float64], rms: NDArray[np.float64]) -> dict[str, Any]:
        """Gymnasium marks the films that have each key."""
        values = {"time": times, "rms": rms, "cost_terms": np.full(self.num_envs, self.cost_terms, object)}
        return values | {f"_{key}": np.ones(self.num_envs, bool) for key in values}
