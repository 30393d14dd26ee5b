"""The search for the forcing that gives the most transfer."""

import numpy as np
import pytest
import stillfilm
from pytest import approx

PLATE = {
    "domain": {"ends": "open", "length": 100},
    "grid": {"nz": 1},
    "inlet": {"noise": 1e-3},
    "solute": {"schmidt": 20},
    "simulation": {"model": "second-order", "start": 0, "end": 400, "accuracy": 0.02},
    "output": {"interval": 50},
}


def test_the_inlet_s_best_wave_is_a_case_that_runs(tmp_path):
    best = stillfilm.enhance(PLATE, directory=tmp_path)
    assert (best.verdict, best.by) == ("gain", "inlet") and best.gain > 1.05
    assert best.enhancement.max() == approx(best.best_enhancement, rel=0.01)
    assert best.frequency.min() < best.best_frequency < best.frequency.max()
    assert {"search.png", "along-plate.png"} <= {file.name for file in (tmp_path / "figures").iterdir()}

    run = stillfilm.run(tmp_path / "case.toml", output={"interval": 1}).sel(time=slice(200, None))
    whole, natural = stillfilm.run(tmp_path / "case.toml"), stillfilm.run(PLATE)
    assert whole.solute_sherwood / natural.solute_sherwood == approx(best.gain, rel=1e-3)
    assert 1.5 * np.sqrt(2) * run.q[:, 0, 0].std() == approx(best.cost, rel=0.05)


@pytest.mark.parametrize(
    "jets",
    [
        {"diameter": 6, "limit": 0.03, "lag": 1, "rate": 0.01},
        {"kind": "air-jet", "diameter": 6, "limit": 1, "delay": 2},
    ],
)
def test_actuators_beat_within_their_limits(jets, tmp_path):
    case = PLATE | {"actuators": jets | {"positions": [[10, 0], [17, 0]]}}
    best = stillfilm.enhance(case, directory=tmp_path, report=False)
    assert best.by == "actuators" and best.gain > 1.01
    run = stillfilm.run(tmp_path / "case.toml", output={"interval": 1})
    assert 0.7 * jets["limit"] < np.abs(run.amplitude).max() <= jets["limit"]
    assert np.abs(run.amplitude.diff("time")).max() <= jets.get("rate", 1) * (1 + 1e-9)
    # The second jet adds to the wave of the first.
    alone = stillfilm.run(tmp_path / "case.toml", actuators={"dead": [2]})
    assert run.wave_rms.sel(station=40, method="nearest") > 1.6 * alone.wave_rms.sel(
        station=40, method="nearest"
    )


@pytest.mark.parametrize(
    ("case", "options", "words"),
    [
        ({"solute": {}}, {}, 'needs domain.ends = "open"'),
        ({"ends": "open"}, {}, r"needs a section \[heat\] or \[solute\]"),
        (PLATE | {"heat": {}}, {}, "give --of heat or --of solute"),
        (PLATE, {"of": "heat"}, "the case must have that section"),
        (PLATE, {"by": "actuators"}, "needs actuators.limit"),
        (PLATE, {"by": "air"}, 'must be "inlet" or "actuators"'),
        (PLATE, {"max_amplitude": 2}, "at most 0.5"),
    ],
)
def test_a_search_that_makes_no_sense_is_refused(case, options, words, tmp_path):
    with pytest.raises(ValueError, match=words):
        stillfilm.enhance(case, **options, directory=tmp_path / "out")
    assert not (tmp_path / "out").exists()
