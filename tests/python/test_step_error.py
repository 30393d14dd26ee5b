"""The error of the time steps is within three times `simulation.accuracy`, or the run says that it is not."""

import os
import warnings

import numpy as np
import pytest
import stillfilm

LAWS = ["none", "lqr", "lqr", "lqg", "lqg", "proportional"]


def random_settings(seed):
    random = np.random.default_rng([13, seed])

    def pick(*choices):
        return choices[random.integers(len(choices))]

    law = LAWS[seed % len(LAWS)]
    model = pick("navier-stokes", "navier-stokes", "weighted-residual", "benney")
    wide = seed % 5 == 4
    length = pick(24, 32) if wide else pick(24, 32, 64)
    settings = {
        "simulation.model": model,
        "film.reynolds": random.uniform(1, 2) if model == "benney" else pick(5, 12, 20, 40),
        "film.angle_deg": pick(30, 60, 90),
        "domain.length": length,
        "grid.nx": length * 3 // 2,
        "grid.nz": 16 if wide else 1,
        "grid.ny": 4,
        "initial.noise": pick(0, 0.01, 0.03),
        "initial.seed": seed,
        "simulation.start": pick(0, -40, -100),
        "simulation.end": pick(100, 400) if law == "none" and not wide else 30,
        "actuators.grid": [length // 4, 4 if wide else 1],
        "actuators.width": 0.3 if wide else 4 / length,
        "control.law": law,
        "control.model": "benney" if model == "benney" else pick(model, "weighted-residual"),
    }
    if law == "proportional":
        settings["control.gain"] = pick(0.3, 2, 50)
    if law in ("lqr", "lqg"):
        settings["control.weight"] = pick(0.2, 0.5, 0.95)
    if law == "lqr":
        settings["control.flux"] = pick(2 / 3, "measured")
    if law == "lqg":
        settings["sensors.grid"] = settings["actuators.grid"]
        settings["sensors.interval"] = pick(0.1, 0.25, 0.5, 1)
        settings["sensors.noise"] = pick(0, 1e-3, 1e-2)
    if law != "none" and random.random() < 0.3:
        settings["actuators.limit"] = 0.2
    return settings


def heights(settings, accuracy):
    """The waves at each whole time until the film breaks down, and how many the run did not doubt."""
    with warnings.catch_warnings(record=True) as told:
        warnings.simplefilter("always")
        film = stillfilm.Simulation(**settings, **{"simulation.accuracy": accuracy})
        waves, trusted = [], 0
        try:
            for time in range(settings["simulation.start"] + 1, settings["simulation.end"] + 1):
                waves.append(film.advance_to(time).h.ravel() - 1)
                trusted += not any("simulation.accuracy" in str(warning.message) for warning in told)
        except stillfilm.Breakdown:
            # The last moments of a film that breaks down magnify any error.
            del waves[-5:]
    return np.array(waves), trusted


def true_errors(waves, exact):
    count = min(len(waves), len(exact))
    sizes = np.maximum(np.linalg.norm(exact[:count], axis=1), 1e-8)
    return np.linalg.norm(waves[:count] - exact[:count], axis=1) / sizes


@pytest.mark.parametrize("seed", range(int(os.environ.get("STILLFILM_CASES", "60")) // 3))
def test_the_error_is_small_or_told(seed):
    settings = random_settings(seed)
    exact, _ = heights(settings, 2e-5)
    for accuracy in (1e-2, 1e-3):
        waves, trusted = heights(settings, accuracy)
        assert trusted >= min(10, len(exact) // 2)
        assert true_errors(waves, exact)[:trusted].max() < 3 * accuracy
