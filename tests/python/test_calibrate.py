"""`calibrate` on logs of Navier–Stokes runs, whose true keys it is not told."""

import json
import re

import numpy as np
import pytest
import stillfilm
from pytest import approx

RIG = {
    "film": {
        "density": 1070,
        "viscosity": 6.741e-3,
        "surface_tension": 0.067,
        "flow_rate": 1.05e-4,
        "angle_deg": 6.4,
    },
    "domain": {"ends": "open", "length": "0.25 m"},
    "grid": {"nz": 1},
    "inlet": {"noise": "2 um"},
    "actuators": {"positions": [["0.1 m", "0 m"]], "diameter": "4 mm", "lag": "20 ms"},
    "sensors": {"positions": [["0.05 m", "0 m"], ["0.23 m", "0 m"]], "noise": "0.1 um", "interval": "10 ms"},
    "simulation": {"start": 0, "end": "15 s", "accuracy": 0.02},
    "output": {"interval": "1 s"},
}
TRUTH = {
    "flow_rate": 1.26e-4,
    "dither": "1e-6 m2/s",
    "log": True,
    "actuators": {"strength": 0.8, "lag": "30 ms", "delay": "10 ms"},
    "sensors": {"offset": ["20 um", "-10 um"], "drift": "6 um/min", "dropouts": 0.01},
}
PUMP = ["film.flow_rate", "actuators.strength", "actuators.lag", "actuators.delay"]


@pytest.fixture(scope="module")
def log(tmp_path_factory):
    stillfilm.set_threads(1)
    folder = tmp_path_factory.mktemp("log")
    stillfilm.run(RIG, directory=folder, report=False, **TRUTH)
    return folder / "log.csv"


def changed(log, folder, change):
    table = np.genfromtxt(log, delimiter=",", skip_header=1)
    change(table)
    np.savetxt(
        folder / "changed.csv", table, delimiter=",", header=log.read_text().splitlines()[0], comments=""
    )
    return folder / "changed.csv"


def test_a_working_rig_is_found_within_its_errors_and_gives_the_true_law(log, tmp_path):
    fit = stillfilm.calibrate(
        RIG, log, fit=[*PUMP, "inlet.noise", "sensors.noise"], directory=tmp_path, report=False
    )
    si = json.loads(fit.summary)["si"]
    seconds, metres = si["time_unit_s"], si["thickness_m"]
    truths = [1.26e-4, 0.8, 0.03 / seconds, 0.01 / seconds, 2e-6 / metres, 1e-7 / metres]
    assert fit.verdict == "fits" and re.search(r"actuators.lag is \S+ \((29|30)\.?\d* ms\)", fit.explanation)
    assert np.all(abs(fit.value.values - truths) < 3 * fit.error.values)
    # The offsets make the law suck 3.5% of the flow, and that step widens the pump's errors.
    assert np.all(fit.error.values / truths < [0.005, 0.06, 0.1, 0.2, 0.1, 0.05])
    assert fit.value[0] == approx(1.26e-4, rel=0.005)
    assert si["offsets_m"] == approx([20.75e-6, -9.25e-6], abs=metres * fit.error[0].item() / 1.26e-4 / 3)
    assert si["drifts_m_per_s"][0] == approx(1e-7, rel=0.3)
    assert si["length_m"] == approx(0.25)

    stillfilm.design(tmp_path / "case.toml", directory=tmp_path / "law", report=False)
    real = {"flow_rate": 1.26e-4, "actuators": TRUTH["actuators"]}
    with_fitted = stillfilm.check(RIG, gain_file=tmp_path / "law/controller.nc", **real).outlet_rms
    assert with_fitted < 1.15 * stillfilm.check(RIG, expected_strength=0.8, **real).outlet_rms
    assert with_fitted < 0.8 * stillfilm.check(RIG, **real).outlet_rms


def test_a_misplaced_sensor_and_the_viscosity_are_found(log):
    known = {"flow_rate": 1.26e-4, "actuators": TRUTH["actuators"]}
    moved = {"positions": [["0.053 m", "0 m"], ["0.22 m", "0 m"]]}
    fit = stillfilm.calibrate(RIG, log, fit="sensors.positions", sensors=moved, **known)
    assert fit.value.values * json.loads(fit.summary)["si"]["thickness_m"] == approx([0.05, 0.23], abs=2e-4)
    fit = stillfilm.calibrate(RIG, log, fit="film.viscosity", viscosity=8e-3, **known)
    assert fit.value.item() == approx(6.741e-3, abs=3 * fit.error.item())


@pytest.mark.parametrize(
    "keys", [["film.density", "film.viscosity", "film.surface_tension"], ["sensors.delay", "actuators.delay"]]
)
@pytest.mark.filterwarnings("ignore:the log can hardly tell")
def test_keys_that_cannot_be_told_apart_are_named(log, keys):
    with pytest.warns(UserWarning, match="cannot tell .* apart"):
        fit = stillfilm.calibrate(RIG, log, fit=PUMP + keys)
    assert fit.verdict == "fits roughly"
    assert any(set(keys) <= set(group) for group in json.loads(fit.summary)["calibrate"]["confounded"])


def test_a_wrong_key_that_was_not_fitted_shows(log):
    with pytest.warns(UserWarning, match="which is no noise.*actuators.strength"):
        assert stillfilm.calibrate(RIG, log).verdict != "fits"


@pytest.mark.filterwarnings("ignore:the model does not fit")
def test_swapped_probes_are_named_and_the_case_is_kept(log, tmp_path):
    def swap(table):
        table[:, [1, 2]] = table[:, [2, 1]]

    with pytest.warns(UserWarning, match="reach sensor 2 before sensor 1.*swapped"):
        fit = stillfilm.calibrate(RIG, changed(log, tmp_path, swap))
    assert fit.verdict == "does not fit" and "flow_rate = 0.000105\n" in fit.case


def test_a_long_gap_is_left_out(log, tmp_path):
    def cut(table):
        table[700:760, 1] = np.nan

    fit = stillfilm.calibrate(RIG, changed(log, tmp_path, cut), fit=PUMP)
    whole = stillfilm.calibrate(RIG, log, fit=PUMP)
    assert fit.verdict == "fits" and fit.value[0] == approx(whole.value[0].item(), rel=5e-4)
    assert abs(fit.value[0] - 1.26e-4) < fit.error[0]


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"fit": "film.flowrate"}, "did you mean film.flow_rate"),
        ({"fit": "film.flow_rate,film.thickness"}, "conflicts with film.flow_rate"),
        ({"fit": "film.capillary"}, "fit film.surface_tension"),
        ({"sensors": {"dead": [2]}}, "two places along the plate"),
        ({"actuators": {"positions": [["0.1 m", "0 m"], ["0.2 m", "0 m"]]}}, "1 columns of commands"),
    ],
)
def test_what_cannot_be_fitted_is_refused(log, settings, words):
    with pytest.raises(ValueError, match=words):
        stillfilm.calibrate(RIG, log, **settings)


PLATE = {
    "domain": {"ends": "open", "length": 70, "width": 40},
    "actuators": {"positions": [[40, 0]], "diameter": 4},
    "sensors": {"noise": 1e-5, "interval": 1},
    "control": {"law": "none"},
    "simulation": {"start": 0, "end": 700, "accuracy": 0.02, "model": "second-order"},
    "output": {"interval": 100, "log": True},
}


@pytest.mark.filterwarnings("ignore:(the result depends on the grid|grid.nz = 8 is too coarse)")
def test_oblique_waves_are_fitted_and_an_idle_pump_is_not(tmp_path):
    rows = {"positions": [[x, z] for x in (15, 65) for z in (1, 9, 15, 24, 33)]}
    case = {"nz": 8, "inlet": {"noise": 1e-3}, "sensors": rows}
    stillfilm.run(PLATE, reynolds=13, directory=tmp_path, report=False, **case)
    with pytest.warns(UserWarning, match="cannot tell actuators.strength"):
        fit = stillfilm.calibrate(
            PLATE, tmp_path / "log.csv", fit="film.reynolds,actuators.strength,inlet.noise", **case
        )
    assert fit.value[0] == approx(13, abs=3 * fit.error[0].item()) and fit.error[0] < 0.05
    assert fit.value[1] == approx(1) and fit.value[2] == approx(1e-3, rel=0.1)


@pytest.mark.filterwarnings(
    "ignore:.*(reach a height|oblique wave grows|is not flat|cannot tell inlet.noise)"
)
def test_large_waves_are_not_passed_off_as_a_fit(tmp_path):
    case = {"nz": 1, "inlet": {"noise": 0.04}, "sensors": {"positions": [[15, 0], [65, 0]]}}
    stillfilm.run(PLATE, directory=tmp_path, report=False, **case)
    with pytest.warns(UserWarning, match="waves are too large"):
        assert stillfilm.calibrate(PLATE, tmp_path / "log.csv", **case).verdict != "fits"
