"""The error of the time steps is within three times `simulation.accuracy`, or the run says that it is not.

As a program, this file counts how often that fails over many cases, which `make test-long` does.
"""

import multiprocessing
import re
import warnings

import numpy as np
import pytest
import stillfilm

LAWS = ["none", "lqr", "lqr", "lqg", "lqg", "proportional", "lqg"]
MODELS = ["navier-stokes", "navier-stokes", "second-order", "weighted-residual", "benney"]


def box_settings(pick, seed, law):
    wide = seed % 5 == 4
    length = pick(24, 32) if wide else pick(24, 32, 64)
    settings = {
        "film.angle_deg": pick(30, 60, 90),
        "domain.length": length,
        "grid.nx": length * 3 // 2,
        "grid.nz": 16 if wide else 1,
        "initial.noise": pick(0, 0.01, 0.03),
        "initial.seed": seed,
        "simulation.start": pick(0, -40, -100),
        "simulation.end": pick(100, 400) if law == "none" and not wide else 30,
        "actuators.grid": [length // 4, 4 if wide else 1],
        "actuators.width": 0.3 if wide else 4 / length,
    }
    if law == "proportional":
        settings["control.gain"] = pick(0.3, 2, 50)
    if law == "lqr":
        settings["control.flux"] = pick(2 / 3, "measured")
    if law == "lqg":
        settings["sensors.grid"] = settings["actuators.grid"]
    if law in ("lqr", "lqg") and pick(False, False, False, True):
        settings["target.waves"] = [{"mode": [pick(1, 2), 0], "amplitude": pick(0.03, 0.15)}]
    return settings


def plate_settings(pick, seed, law):
    length = pick(80, 120)
    settings = {
        "film.angle_deg": pick(30, 60),
        "domain.ends": "open",
        "domain.length": length,
        "grid.nx": length * 3 // 2,
        "grid.nz": 1,
        "inlet.noise": pick(1e-3, 1e-2),
        "inlet.seed": seed,
        "simulation.start": pick(-20, -80),
        "simulation.end": 80,
        "actuators.positions": [[pick(30, 50), 0]],
        "actuators.diameter": 4,
    }
    if pick(False, True):
        settings["inlet.waves"] = [{"frequency": pick(0.15, 0.4), "amplitude": 0.04}]
    if law == "proportional":
        settings["control.gain"] = pick(0.3, 2)
    if law == "lqg":
        settings["sensors.positions"] = [[15, 0]]
    return settings


def random_settings(seed):
    random = np.random.default_rng([26, seed])

    def pick(*choices):
        return choices[random.integers(len(choices))]

    on_plate = seed % 4 == 3
    law = LAWS[seed % len(LAWS)]
    law = "lqg" if on_plate and law == "lqr" else law
    model = pick(*MODELS)
    reynolds = pick(5, 12, 20) if on_plate else pick(5, 12, 20, 40)
    settings = (plate_settings if on_plate else box_settings)(pick, seed, law) | {
        "simulation.model": model,
        "film.reynolds": random.uniform(1, 2) if model == "benney" else reynolds,
        "grid.ny": 4,
        "control.law": law,
        "control.model": model if model == "benney" or on_plate else pick(model, "weighted-residual"),
    }
    if law in ("lqr", "lqg"):
        settings["control.weight"] = pick(0.2, 0.5, 0.95)
    if law == "lqg":
        settings["sensors.interval"] = pick(0.1, 0.25, 0.5, 1)
        settings["sensors.noise"] = pick(0, 1e-3, 1e-2) / (10 if on_plate else 1)
    for key, share, values in (
        ("actuators.limit", 0.25, [0.2]),
        ("actuators.lag", 0.4, [0.05, 0.3, 1, 3]),
        ("control.floor", 0.25, [0.3, 0.6, 0.8]),
    ):
        if law != "none" and random.random() < share:
            settings[key] = pick(*values)
    return settings


def heights(settings, accuracy):
    """The waves at each whole time until the film breaks down, and how many came before each warning."""
    with warnings.catch_warnings(record=True) as told:
        warnings.simplefilter("always")
        film = stillfilm.Simulation(**settings, **{"simulation.accuracy": accuracy})
        waves, before = [], {"simulation.accuracy": 0, "grid.n[xz]": 0}
        try:
            for time in range(settings["simulation.start"] + 1, settings["simulation.end"] + 1):
                waves.append(film.advance_to(time).h.ravel() - 1)
                for key in before:
                    before[key] += not any(re.search(key, str(warning.message)) for warning in told)
        except stillfilm.Breakdown:
            # The last moments of a film that breaks down magnify any error.
            del waves[-5:]
    return np.array(waves), *before.values()


def true_errors(waves, exact):
    count = min(len(waves), len(exact))
    sizes = np.maximum(np.linalg.norm(exact[:count], axis=1), 1e-8)
    return np.linalg.norm(waves[:count] - exact[:count], axis=1) / sizes


RINGS = pytest.param(
    12, marks=pytest.mark.xfail(reason="A ringing loop; see docs/methods/steps.md", strict=True)
)


@pytest.mark.parametrize("seed", [*range(12), RINGS, *range(13, 20)])
def test_the_error_is_small_or_told(seed):
    settings = random_settings(seed)
    exact, *_ = heights(settings, 2e-5)
    for accuracy in (1e-2, 1e-3):
        waves, trusted, resolved = heights(settings, accuracy)
        assert trusted >= min(10, len(exact) // 2)
        assert true_errors(waves, exact)[: min(trusted, resolved)].max(initial=0) < 3 * accuracy


def outcomes(seed):
    """For each accuracy: the worst error over it, and whether the run warned of its steps and of its grid."""
    settings = random_settings(seed)
    exact, *_ = heights(settings, 2e-5)
    runs = [(accuracy, *heights(settings, accuracy)) for accuracy in (1e-2, 1e-3)]
    return [
        (true_errors(waves, exact).max() / accuracy, trusted < len(waves), resolved < len(waves))
        for accuracy, waves, trusted, resolved in runs
    ]


def survey(seeds):
    with multiprocessing.Pool() as pool:
        runs = np.concatenate(pool.map(outcomes, seeds, 1))
    error, of_steps, of_grid = runs[:, 0], runs[:, 1] > 0, runs[:, 2] > 0
    silent, needless = (error > 3) & ~of_steps & ~of_grid, (error <= 3) & of_steps
    print(f"{len(runs)} runs, whose median error is {np.median(error):.2f} times the accuracy")
    for label, which in {
        "Over 3 times off, with a warning of the steps": (error > 3) & of_steps,
        "Over 3 times off, with a warning of the grid alone": (error > 3) & ~of_steps & of_grid,
        "Over 3 times off, with neither": silent,
        "Warned of the steps needlessly": needless,
    }.items():
        print(f"{label}: {which.sum()}", [(seeds[i // 2], f"{error[i]:.1f}") for i in np.flatnonzero(which)])
    assert silent.mean() <= 0.01
    assert needless.mean() <= 0.05


if __name__ == "__main__":
    survey(range(5000, 5200))
