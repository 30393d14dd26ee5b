"""Scores the LQG law and no control in stillfilm/Film-v0, as the baselines for a learned policy.

A return is minus the LQR cost of an episode, so higher is better. Without a case file, the film is
two-dimensional Navier–Stokes at Re = 12, with 8 actuators and 8 noisy sensors. With the package installed
these take ten and twenty seconds:

    python examples/score_lqg.py
    python examples/score_lqg.py examples/plate.toml --settled
"""

import argparse
from collections.abc import Callable
from typing import cast

import numpy as np
import stillfilm
from gymnasium.spaces import Box
from numpy.typing import ArrayLike, NDArray

Policy = Callable[[NDArray[np.float32]], ArrayLike]

CASE = {
    "grid": {"nz": 1},
    "actuators": {"grid": (8, 1), "limit": 1},
    "sensors": {"grid": (8, 1), "interval": 0.5, "noise": 1e-3},
    "control": {"model": "navier-stokes"},
}


def score(name: str, environment: stillfilm.FilmEnv, new_policy: Callable[[], Policy], episodes: int) -> None:
    """Plays an episode for each seed, each with a policy that remembers nothing of the last."""
    returns, final_rms = [], []
    for seed in range(episodes):
        policy = new_policy()
        heights, info = environment.reset(seed=seed)
        total, terminated, truncated = 0.0, False, False
        while not (terminated or truncated):
            action = np.asarray(policy(heights), np.float32)
            heights, reward, terminated, truncated, info = environment.step(action)
            total += float(reward)
        returns.append(total)
        final_rms.append(info["rms"])
    print(f"{name:<12}{np.mean(returns):>12.4g}{np.std(returns):>12.2g}{np.mean(final_rms):>12.2e}")


def main() -> None:
    parser = argparse.ArgumentParser(description="Scores the LQG law and no control on a case.")
    parser.add_argument("case", nargs="?", default=CASE, help="a case file")
    parser.add_argument("--episodes", type=int, default=4, help="each has a seed of its own")
    parser.add_argument("--settled", action="store_true", help="start an open plate calm")
    arguments = parser.parse_args()
    if arguments.episodes < 1:
        parser.error(f"--episodes {arguments.episodes}: must be 1 or more")
    try:
        environment = stillfilm.FilmEnv(arguments.case, settled=arguments.settled)
        limits = cast(Box, environment.action_space).high
        # With the environment's limit, the controller knows how its amplitudes are clipped.
        controller = stillfilm.Controller.from_case(arguments.case, law="lqg", limit=float(limits[0]))
    except ValueError as error:
        parser.error(str(error))

    def lqg() -> Policy:
        # Like any other policy it sees nothing before the episode, so its estimate starts flat.
        controller.reset()
        return controller.update

    print(f"{'policy':<12}{'return':>12}{'spread':>12}{'final rms':>12}")
    score("no control", environment, lambda: lambda heights: 0 * limits, arguments.episodes)
    score("LQG", environment, lqg, arguments.episodes)


if __name__ == "__main__":
    main()
