"""Waves of a given frequency and mean flow, against the waves of a box and against runs on a plate."""

import json

import numpy as np
import pytest
import stillfilm
from pytest import approx

PLANE = {"grid": {"nz": 1}}
UNSETTLED = "a run would not settle"


def water(flow):
    film = {"density": 1000, "viscosity": 1e-3, "surface_tension": 0.072, "flow_rate": flow * 1e-6}
    return {"film": film | {"angle_deg": 90}, "grid": {"nx": "auto", "nz": 1, "ny": "auto"}}


@pytest.mark.parametrize(
    ("model", "frequency"), [("navier-stokes", 0.2), ("second-order", 0.2), ("weighted-residual", 0.6)]
)
def test_it_is_the_wave_of_a_box_with_its_own_thickness(model, frequency):
    """A film of thickness H has Re H³, Ca H², and speeds H² times as great.

    The weighted-residual model has several long waves of one length, so it gets a short one.
    """
    case = {"grid": {"nx": 160, "nz": 1}, "simulation": {"model": model}}
    forced = stillfilm.wave(case, frequency=frequency)
    thick = forced.mean_h
    assert (forced.mean_q, forced.q.mean(), forced.h.mean()) == approx((2 / 3, 2 / 3, thick), abs=1e-9)
    assert 2 * np.pi * forced.speed / forced.length == approx(frequency, abs=1e-9)
    boxed = stillfilm.wave(
        case, reynolds=12 * thick**3, capillary=0.025 * thick**2, length=forced.length / thick
    )
    assert (boxed.speed * thick**2, boxed.max_h * thick) == approx((forced.speed, forced.max_h), rel=1e-6)
    assert boxed.growth * thick == approx(forced.growth, abs=2e-5)


def test_a_forced_plate_ends_in_that_wave():
    plate = {
        "domain": {"ends": "open", "length": 300},
        "grid": {"nx": 512, "nz": 1},
        "inlet": {"waves": [{"frequency": 0.35, "amplitude": 0.05}]},
        "control": {"law": "none"},
        "simulation": {"start": 0, "end": 600},
        "output": {"interval": 50},
    }
    run, wave = stillfilm.run(plate), stillfilm.wave(plate, frequency=0.35)
    outlet = json.loads(run.summary)["run"]["waves"]
    assert outlet["frequency"] == approx(0.35, rel=1e-3)
    expected = [wave.speed, wave.max_h, wave.min_h]
    assert [outlet["speed"], outlet["crest"], outlet["trough"]] == approx(expected, rel=0.01)
    assert run.crest[-1] == outlet["crest"]
    assert run.wave_rms[0] == approx(0.05 / np.sqrt(2), rel=0.1)


@pytest.mark.parametrize(
    ("frequency", "speed", "crest"), [("18.47 Hz", 0.277, 295e-6), ("12.92 Hz", 0.323, 352e-6)]
)
def test_vertical_water_has_the_waves_of_the_reference(frequency, speed, crest):
    """Those hold the mean flow only to 1%."""
    si = json.loads(stillfilm.wave(water(20), frequency=frequency).summary)["si"]
    assert (si["wave_speed_m_per_s"], si["max_h_m"]) == approx((speed, crest), rel=0.01)


def test_a_branch_in_frequency_ends_on_the_wave_of_that_frequency():
    case = {"grid": {"nx": 96, "nz": 1}}
    branch = stillfilm.wave(case, frequency=0.3, to_frequency=0.22)
    assert np.allclose(branch.branch_mean_q, 2 / 3)
    assert branch.branch_frequency[-1] == approx(0.22)
    assert branch.branch_speed[-1] == approx(stillfilm.wave(case, frequency=0.22).speed, rel=1e-8)


def test_a_wave_that_a_run_would_leave_says_so():
    with pytest.warns(UserWarning, match=UNSETTLED):
        assert stillfilm.wave(PLANE, crests=2, frequency=0.7).length < 20


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"frequency": 5}, "no wave of --frequency 5.*dies out"),
        ({"frequency": 0}, "--frequency 0: must be from"),
        ({"frequency": "3 m"}, "frequency:"),
        ({"to_frequency": 0.2}, "--to-frequency needs --frequency"),
        ({"frequency": 0.3, "to_length": 40}, "--to-length conflicts with --frequency"),
        ({"frequency": 0.3, "reynolds": 0.1}, "the flat film is stable"),
    ],
)
def test_what_has_no_wave_is_refused(options, message):
    with pytest.raises(ValueError, match=message):
        stillfilm.wave(PLANE, **options)
