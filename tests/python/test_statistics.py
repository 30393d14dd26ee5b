"""A run from an inlet's noise aims at its statistics, and says how well its length fixes them."""

import json

import numpy as np
import pytest
import stillfilm

pytestmark = pytest.mark.filterwarnings("ignore:the outlet's rms is taken", "ignore:.*too coarse")
PLATE = {
    "domain": {"ends": "open", "length": 120},
    "grid": {"nz": 1},
    "inlet": {"noise": 3e-3},
    "control": {"law": "none"},
    "simulation": {"start": 0, "end": 400},
    "output": {"interval": 50},
}


def run(**settings):
    return json.loads(stillfilm.run(PLATE, **settings).summary)["run"]


def test_it_says_so_and_has_the_statistics_of_an_accurate_run():
    quick, exact = run(), run(accuracy=1e-3)
    assert (quick["aim"], quick["accuracy"], exact["aim"], exact["accuracy"]) == (
        "statistics",
        0.03,
        "waves",
        1e-3,
    )
    assert "give simulation.accuracy" in quick["message"]
    assert "simulation.accuracy" not in exact["message"]
    assert "uncertain by about" in exact["message"]
    assert quick["steps"] < 0.6 * exact["steps"]
    assert quick["outlet_rms"] == pytest.approx(exact["outlet_rms"], rel=0.01)


@pytest.mark.parametrize(
    "settings",
    [
        {"inlet.waves": [{"frequency": 0.3, "amplitude": 0.01}]},
        {"inlet.noise": 0},
        {"initial.waves": [{"mode": [3, 0], "amplitude": 0.01}]},
    ],
)
def test_any_other_waves_are_followed_themselves(settings):
    assert run(end=2, **settings)["aim"] == "waves"


@pytest.mark.heavy
def test_the_error_that_it_gives_is_the_scatter_between_seeds():
    runs = [
        run(**{"inlet.seed": seed, "end": 1500, "simulation.model": "second-order"}) for seed in range(24)
    ]
    scatter = np.std([each["outlet_rms"] for each in runs], ddof=1)
    claimed = np.sqrt(np.mean([each["outlet_rms_error"] ** 2 for each in runs]))
    # The scatter of 24 is itself uncertain by 15%.
    assert claimed == pytest.approx(scatter, rel=0.35)


def test_a_run_too_short_to_tell_gives_no_error():
    assert run(end=0.002)["outlet_rms_error"] is None


def test_the_longer_steps_of_a_loose_accuracy_still_follow_the_inlet():
    def waves(**settings):
        return stillfilm.run(PLATE, inlet={"noise": 1e-6}, end=200, **settings).h[1:].values - 1

    exact = waves(accuracy=1e-3, dt=0.1)
    error = np.linalg.norm(waves(accuracy=0.3) - exact, axis=(1, 2)) / np.linalg.norm(exact, axis=(1, 2))
    assert error.max() < 3e-3
