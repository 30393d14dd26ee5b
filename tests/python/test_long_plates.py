"""Plates on which waves grow large, and plates that amplify beyond double precision."""

import json

import pytest
import stillfilm
from pytest import approx

LARGE = "no longer linear"
SHORT = {
    "domain": {"ends": "open", "length": 200},
    "grid": {"nx": 256, "nz": 1, "ny": 4},
    "inlet": {"noise": 1e-3},
    "actuators": {"positions": [[90, 0]], "diameter": 4},
    "sensors": {"positions": [[70, 0]], "noise": 1e-6},
    "simulation": {"start": 0, "end": 1600},
    "output": {"interval": 100},
}


def loop_of(result):
    return json.loads(result.summary)["closed_loop"]


@pytest.mark.filterwarnings(f"ignore:.*{LARGE}")
def test_the_expected_rms_counts_what_the_law_leaves_of_large_waves():
    summary = json.loads(stillfilm.run(SHORT, accuracy=1e-3).summary)
    left, loop = summary["run"]["outlet_rms"], summary["closed_loop"]
    assert loop["outlet_rms"] < left / 5
    assert loop["expected_outlet_rms"] == approx(left, rel=0.4)


def test_small_waves_are_expected_as_linear_theory_has_them():
    checked = stillfilm.check(SHORT, inlet={"noise": 1e-9}, sensors={"noise": 1e-11})
    assert checked.expected_with_law.values == approx(checked.with_law.values, rel=0.01)
    assert checked.expected_without_law.values == approx(checked.without_law.values, rel=0.01)


@pytest.mark.filterwarnings("ignore:.*oblique waves grow too")
def test_the_laboratory_plate_is_expected_to_do_what_its_runs_do(root):
    four = stillfilm.check(root / "examples/lab-plate.toml")
    si = json.loads(four.summary)["si"]
    assert si["expected_outlet_rms_m"] == approx(0.66e-6, rel=0.25)
    assert si["expected_open_loop_outlet_rms_m"] == approx(180e-6, rel=0.35)
    assert loop_of(four)["open_loop_outlet_rms"] > 1
    assert "levelled off" in four.explanation
    two = {
        "actuators": {"positions": [["0.35 m", "0 m"], ["0.95 m", "0 m"]]},
        "sensors": {"positions": [["0.28 m", "0 m"], ["0.88 m", "0 m"]]},
    }
    with pytest.warns(UserWarning, match=LARGE):
        checked = stillfilm.check(root / "examples/lab-plate.toml", **two)
    assert json.loads(checked.summary)["si"]["expected_outlet_rms_m"] == approx(44e-6, rel=0.2)


def test_ripples_that_run_upstream_do_not_spoil_the_prediction():
    """At so low a Ca they run far, and reach the outlet from a periodic image unless that is further off."""
    sensors = [38, 265, 492]
    case = SHORT | {
        "film": {"reynolds": 23.7, "capillary": 0.00276, "angle_deg": 11.2},
        "domain": {"ends": "open", "length": 620},
        "grid": {"nz": 1, "ny": 4},
        "inlet": {"noise": 2e-4},
        "actuators": {"positions": [[x + 33, 0] for x in sensors], "diameter": 4, "lag": 4},
        "sensors": {"positions": [[x, 0] for x in sensors], "noise": 6e-5, "interval": 1.7, "delay": 1.7},
    }
    summary = json.loads(stillfilm.run(case).summary)
    assert summary["closed_loop"]["outlet_rms"] == approx(summary["run"]["outlet_rms"], rel=0.25)


def test_a_law_holds_a_plate_that_amplifies_beyond_double_precision():
    places = range(20, 1000, 80)
    case = SHORT | {
        "domain": {"ends": "open", "length": 1000},
        "grid": {"nx": 1280, "nz": 1, "ny": 4},
        "inlet": {"noise": 1e-4},
        "actuators": {"positions": [[x + 20, 0] for x in places], "diameter": 4},
        "sensors": {"positions": [[x, 0] for x in places], "noise": 1e-5},
    }
    summary = json.loads(stillfilm.run(case).summary)
    loop = summary["closed_loop"]
    assert loop["open_loop_outlet_rms"] > 1e12 * loop["inlet_rms"]
    assert summary["run"]["verdict"] == "stabilised"
    assert summary["run"]["outlet_rms"] == approx(loop["expected_outlet_rms"], rel=0.3)


def test_place_finds_the_fewest_rows(tmp_path):
    placed = stillfilm.place(SHORT, outlet_rms=2e-4, directory=tmp_path, report=False)
    assert (placed.reached, placed.rows, placed.actuator_x.size) == (True, 2, 2)
    assert json.loads(stillfilm.run(tmp_path / "case.toml").summary)["run"]["outlet_rms"] < 2e-4
    with pytest.warns(UserWarning, match=LARGE):
        assert stillfilm.place(SHORT, count=1).rms > 2e-4


def test_place_says_when_no_rows_will_do():
    with pytest.warns(UserWarning, match="No layout found leaves"):
        assert not stillfilm.place(SHORT, outlet_rms=1e-10, seconds=3).reached


@pytest.mark.parametrize(
    ("case", "options", "message"),
    [
        ({}, {"outlet_rms": 0.01}, "--outlet-rms: needs domain.ends"),
        (SHORT, {"outlet_rms": -1}, "--outlet-rms -1: must be above 0"),
        (SHORT, {"outlet_rms": 0.01, "count": 2}, "only one of them"),
        (SHORT, {"outlet_rms": 0.01, "inlet": {"noise": 0}}, "inlet.noise = 0"),
        (SHORT, {"outlet_rms": "2 um"}, "outlet_rms:"),
    ],
)
def test_place_refuses_an_aim_that_means_nothing(case, options, message):
    with pytest.raises(ValueError, match=message):
        stillfilm.place(case, **options)


def test_a_resumed_run_measures_the_same_waves(tmp_path):
    case = SHORT | {"control": {"law": "none"}, "inlet": {"noise": 1e-5}}
    stillfilm.run(case, end=400, directory=tmp_path, report=False)
    resumed = stillfilm.run(case, end=600, directory=tmp_path, resume=True, report=False)
    waves = [json.loads(run.summary)["run"]["waves"] for run in (resumed, stillfilm.run(case, end=600))]
    assert waves[0] == approx(waves[1], rel=1e-3)
    assert waves[0]["frequency"] == approx(
        stillfilm.stability(case).peak_frequency.sel(model="navier-stokes"), rel=0.25
    )
