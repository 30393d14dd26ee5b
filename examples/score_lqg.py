"""Scores the LQG law and no control in stillfilm/Film-v0, as the baselines for a learned policy.

The film is two-dimensional Navier–Stokes at Re = 12, with 8 actuators and 8 noisy sensors. A return is minus
the LQR cost of an episode, so higher is better. With the package installed it takes ten seconds:

    python examples/score_lqg.py
"""

from collections.abc import Callable

import gymnasium
import numpy as np
import stillfilm
from numpy.typing import ArrayLike, NDArray

Policy = Callable[[NDArray[np.float32]], ArrayLike]

ACTUATORS = 8
CASE = {
    "grid": {"nz": 1},
    # With the limit in the case, the controller knows how its amplitudes are clipped.
    "actuators": {"grid": (ACTUATORS, 1), "limit": 1},
    "sensors": {"grid": (8, 1), "interval": 0.5, "noise": 1e-3},
    "control": {"model": "navier-stokes"},
}
SEEDS = range(4)


def score(name: str, new_policy: Callable[[], Policy]) -> None:
    """Plays an episode for each seed, each with a policy that remembers nothing of the last."""
    environment = gymnasium.make("stillfilm/Film-v0", case=CASE)
    returns, final_rms = [], []
    for seed in SEEDS:
        policy = new_policy()
        heights, info = environment.reset(seed=seed)
        total, terminated, truncated = 0.0, False, False
        while not (terminated or truncated):
            heights, reward, terminated, truncated, info = environment.step(policy(heights))
            total += float(reward)
        returns.append(total)
        final_rms.append(info["rms"])
    print(f"{name:<12}{np.mean(returns):>10.2f}{np.std(returns):>10.2f}{np.mean(final_rms):>12.2e}")


def main() -> None:
    controller = stillfilm.Controller.from_case(CASE)

    def lqg() -> Policy:
        # Like any other policy it sees nothing before the episode, so its estimate starts flat.
        controller.reset()
        return controller.update

    print(f"{'policy':<12}{'return':>10}{'spread':>10}{'final rms':>12}")
    score("no control", lambda: lambda heights: np.zeros(ACTUATORS))
    score("LQG", lqg)


if __name__ == "__main__":
    main()
