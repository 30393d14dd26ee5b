"""`identify` on the film of beacon's environment "shkadov" (J. Viquerat and others), from its equations:

    h_t = −q_x,   q_t = −(6/5)(q²/h)_x + 2(h(1 + h_xxx) − q/h²) − Σ 5 u_j (1 − (x − x_j)²/4)

Five jets each see q at ten points ahead of them. An episode starts from developed waves, and its score is
−0.2 times the mean of (h − 1)² over 150 ≤ x < 200, summed over its 400 actions.
"""

import copy
import sys
from collections.abc import Callable

import numpy as np
import stillfilm
from numpy.typing import NDArray

Array = NDArray[np.float64]

DX, DT = 0.2, 0.001
STEPS_AN_ACTION, RAMP_STEPS, ACTIONS = 50, 20, 400
X = np.arange(1100) * DX
JETS = 150 + 10 * np.arange(5)
FOOTPRINTS = 5 * np.maximum(0, 1 - (X - JETS[:, None]) ** 2 / 4)
SEEN = np.rint(np.arange(140, 190) / DX).astype(int)
SCORED = slice(750, 1000)
# The episodes and the rms of the dither in each round: 9,600 actions in all.
ROUNDS = ((8, 0.3), (8, 0.25), (8, 0.25))
REFERENCE = {"no control": -2.32, "from data": -0.314}


def upwind_slope(u: Array) -> Array:
    """At the inner points, to second order, with the minmod limiter."""
    jumps = np.diff(u)
    left, right = jumps[:, :-1], jumps[:, 1:]
    faces = u[:, :-1].copy()
    faces[:, 1:] += 0.5 * np.clip(right, np.minimum(left, 0), np.maximum(left, 0))
    return np.diff(faces) / DX


def third_derivative(h: Array) -> Array:
    """At the inner points, leaning downstream, from where capillary ripples come."""
    third = np.diff(h, 3)
    return np.hstack([1.5 * third[:, :-1] - 0.5 * third[:, 1:], third[:, -1:], third[:, -1:]]) / DX**3


class Films:
    """Several films side by side, stepped by the second-order Adams–Bashforth method."""

    def __init__(self, h: Array, q: Array, random: np.random.Generator) -> None:
        self.h, self.q, self.random = h.copy(), q.copy(), random
        self.action = np.zeros((len(h), len(JETS)))
        self.earlier = self._rates(np.zeros_like(h))

    def _rates(self, push: Array) -> Array:
        h, q = self.h[:, 1:-1], self.q[:, 1:-1]
        forces = 2 * (h * (1 + third_derivative(self.h)) - q / h**2) - push[:, 1:-1]
        return np.array([-upwind_slope(self.q), forces - 1.2 * upwind_slope(self.q**2 / self.h)])

    def readings(self) -> Array:
        return self.q[:, SEEN].copy()

    def step(self, action: Array) -> Array:
        """Gives each film's reward."""
        before, after = self.action @ FOOTPRINTS, action @ FOOTPRINTS
        for i in range(STEPS_AN_ACTION):
            self.h[:, 0] = 1 + self.random.uniform(-5e-4, 5e-4, len(self.h))
            self.h[:, -1], self.q[:, -1] = self.h[:, -2], self.q[:, -2]
            rates = self._rates(before + (after - before) * i / RAMP_STEPS if i < RAMP_STEPS else after)
            change = DT * (1.5 * rates - 0.5 * self.earlier)
            self.h[:, 1:-1] += change[0]
            self.q[:, 1:-1] += change[1]
            self.earlier = rates
        self.action = action
        rewards: Array = -0.2 * np.mean((self.h[:, SCORED] - 1) ** 2, axis=1)
        return rewards


def developed_waves(count: int, random: np.random.Generator) -> tuple[Array, Array]:
    """From eight films, at times that are well apart."""
    films = Films(np.ones((8, len(X))), np.ones((8, len(X))), random)
    h, q = [], []
    for actions in [2400] + [200] * ((count - 1) // 8):
        for _ in range(actions):
            films.step(films.action)
        h.append(films.h.copy())
        q.append(films.q.copy())
    return np.vstack(h)[:count], np.vstack(q)[:count]


def play(films: Films, law: Callable[[Array], Array]) -> tuple[Array, list[tuple[Array, Array]]]:
    """The score and the log of an episode on each film."""
    scores, readings, actions = np.zeros(len(films.h)), [], []
    for _ in range(ACTIONS):
        readings.append(films.readings())
        actions.append(np.clip(law(readings[-1]), -1, 1))
        scores += films.step(actions[-1])
    return scores, list(zip(np.stack(readings, axis=1), np.stack(actions, axis=1), strict=True))


def law_of(
    controller: stillfilm.Controller | None, count: int, dither: float, random: np.random.Generator
) -> Callable[[Array], Array]:
    copies = [copy.deepcopy(controller) for _ in range(count)] if controller else []

    def law(readings: Array) -> Array:
        commands = dither * random.standard_normal((count, len(JETS)))
        for row, own in enumerate(copies):
            commands[row] += own.update(readings[row])
        return commands

    return law


def main() -> None:
    random = np.random.default_rng(int(sys.argv[1]) if len(sys.argv) > 1 else 1)
    trained = sum(count for count, _ in ROUNDS)
    h, q = developed_waves(trained + 50, random)
    logs: list[tuple[Array, Array]] = []
    controller = None
    for count, dither in ROUNDS:
        own = slice(len(logs), len(logs) + count)
        logs += play(Films(h[own], q[own], random), law_of(controller, count, dither, random))[1]
        controller = stillfilm.identify(logs, protect=range(11, 51), limit=1)
    print(
        f"beacon's film, after {trained * ACTIONS} actions of training: the mean score of 50 other episodes"
    )
    for name, law in {"no control": None, "from data": controller}.items():
        scores = play(Films(h[trained:], q[trained:], random), law_of(law, 50, 0, random))[0]
        error = scores.std(ddof=1) / np.sqrt(len(scores))
        print(f"  {name:11} {scores.mean():.3f} ± {error:.3f}   on beacon itself: {REFERENCE[name]}")


if __name__ == "__main__":
    main()
