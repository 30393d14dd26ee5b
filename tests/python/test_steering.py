"""A law holds a target: as predicted, from any start, and through every way of using it."""

import ctypes
import json
import pickle
import subprocess

import numpy as np
import pytest
import scipy.io
import stillfilm
import xarray as xr

TARGETS = [
    ([{"mode": [1, 1], "amplitude": 0.2}], 0.046, 0.05),
    ([{"mode": [2, 1], "amplitude": 0.12}, {"mode": [2, -1], "amplitude": 0.12}], 0.092, 0.10),
    ([{"mode": [0, 2], "amplitude": 0.3}], 0.048, 0.05),
]
FLAT = {"start": 0, "initial": {"waves": []}}
PLANE = {"nz": 1, "target": {"waves": [{"mode": [1, 0], "amplitude": 0.15}]}, **FLAT}
SENSED = {**PLANE, "law": "lqg", "sensors": {"grid": [8, 1], "interval": 0.25}}


@pytest.mark.parametrize("start", [FLAT, {}], ids=["flat", "developed"])
@pytest.mark.parametrize(("waves", "reference", "most"), TARGETS)
@pytest.mark.long_page
def test_the_reference_targets_are_held_as_predicted(waves, reference, most, start):
    run = stillfilm.run(target={"waves": waves}, **start)
    predicted = json.loads(run.summary)["closed_loop"]["target_error"]
    assert run.verdict == "stabilised"
    assert run.target_error <= most
    assert run.target_error == pytest.approx(reference, abs=1.5e-3)
    assert run.target_error == pytest.approx(predicted, abs=5e-4)

    phase = [2 * np.pi * (w["mode"][0] * run.x + w["mode"][1] * run.z) / 32 for w in waves]
    target = sum(wave["amplitude"] * np.cos(at) for wave, at in zip(waves, phase, strict=True))
    error = np.sqrt(((run.h[-1] - 1 - target) ** 2).mean() / (target**2).mean())
    assert run.target_error == pytest.approx(float(error), rel=1e-9)


@pytest.mark.parametrize(("waves", "most"), [(waves, most) for waves, _, most in TARGETS])
@pytest.mark.filterwarnings("ignore:grid.ny = 6 is too coarse")
@pytest.mark.long_page
def test_they_are_held_through_point_sensors(waves, most):
    run = stillfilm.run(target={"waves": waves}, law="lqg", sensors={"grid": [8, 8], "interval": 0.25})
    assert run.verdict == "stabilised"
    assert run.target_error <= most


@pytest.mark.parametrize(
    "settings",
    [
        {"control": {"flux": "measured"}},
        {"control": {"model": "navier-stokes"}, "lag": 1.0},
        {"simulation": {"model": "weighted-residual"}, "floor": 0.3},
        {"simulation": {"model": "benney"}, "control": {"model": "benney"}, "reynolds": 2},
        {"simulation": {"model": "benney"}, "control": {"flux": "measured"}, "reynolds": 2},
        {"law": "lqg"},
        {"law": "proportional", "reynolds": 3},
        {"law": "lqg", "sensors": {"grid": [8, 1], "interval": 0.25, "delay": 0.6}, "lag": 0.5},
        {"law": "static", "sensors": {"grid": [8, 1]}},
        {"actuators": {"positions": [[x, 0] for x in (1, 6, 9, 14, 18, 21, 26, 29)]}},
    ],
    ids=str,
)
def test_every_kind_of_loop_settles_on_the_very_surface_that_check_gives(settings):
    case = {**PLANE, **settings}
    checked = stillfilm.check(**case)
    run = stillfilm.run(**case, end=500, output={"interval": 25}, accuracy=1e-4)
    assert abs(run.h[-1] - checked.h).max() < 2e-5
    assert abs(run.amplitude[-1] - checked.steady_amplitude).max() < 2e-5
    assert run.verdict == "stabilised"


def test_the_area_and_the_pumping_of_a_small_wave_are_those_of_theory():
    # In a steady film q_x = f, and a long wave has q = 2h³/3, so an amplitude a needs 4a blown in all.
    amplitude, length = 0.01, 2000
    checked = stillfilm.check(
        nz=1,
        length=length,
        nx=256,
        reynolds=0.1,
        actuators={"grid": [64, 1]},
        target={"waves": [{"mode": [1, 0], "amplitude": amplitude}]},
    )
    shape = json.loads(checked.summary)["target"]
    assert shape["target_area_gain"] == pytest.approx((amplitude * 2 * np.pi / length) ** 2 / 4, rel=1e-6)
    assert shape["pumping"] == pytest.approx(4 * amplitude, rel=0.01)
    assert shape["pumping_share"] == pytest.approx(shape["pumping"] * 1.5)


def test_a_target_of_heights_is_that_of_its_waves_and_may_change_the_volume():
    heights = 1.015 + 0.15 * np.cos(2 * np.pi * np.arange(45) / 45)
    waves = [{"mode": [1, 0], "amplitude": 0.15}, {"mode": [0, 0], "amplitude": 0.015}]
    given = stillfilm.run(**{**PLANE, "target": {"file": heights}})
    assert abs(given.h - stillfilm.run(**{**PLANE, "target": {"waves": waves}}).h).max() < 1e-8
    assert given.mean_h[-1] == pytest.approx(1.015, abs=1e-4)


def test_a_target_that_the_jets_cannot_make_says_so():
    with pytest.warns(UserWarning, match="cannot make the target"):
        run = stillfilm.run(**{**PLANE, "target": {"waves": [{"mode": [8, 0], "amplitude": 0.1}]}})
    assert run.verdict == "not stabilised"
    assert run.target_error > 0.95


def test_a_rough_likeness_is_not_called_the_target():
    run = stillfilm.run(**PLANE, actuators={"grid": [3, 1]}, end=300)
    assert run.verdict == "stabilised" and run.target_error > 0.2
    assert "rough likeness" in run.message


def test_a_target_too_steep_for_a_steady_film_is_lowered_with_a_warning():
    with pytest.warns(UserWarning, match=r"aims at \d+% of it"):
        checked = stillfilm.check(**{**PLANE, "target": {"waves": [{"mode": [2, 0], "amplitude": 0.95}]}})
    assert checked.h.min() > 0
    assert checked.target_error > 0.1


def test_a_limit_leaves_room_for_the_feedback():
    free = abs(stillfilm.check(**PLANE).steady_amplitude).max().item()
    with pytest.warns(UserWarning, match="keeps the jets from the target"):
        run = stillfilm.run(**PLANE, limit=0.7 * free, end=300)
    assert 0.7 < abs(run.amplitude[-1]).max() / (0.7 * free) <= 0.8001
    assert run.target_error == pytest.approx(json.loads(run.summary)["target"]["error"], abs=1e-3)


def test_a_fault_that_moves_the_film_shows_in_the_verdict():
    with pytest.warns(UserWarning, match="sound rig"):
        run = stillfilm.run(**PLANE, actuators={"dead": [3]}, end=300)
    assert run.verdict == "not stabilised"
    assert "stays away" in run.message


@pytest.mark.parametrize("case", [PLANE, SENSED], ids=["lqr", "lqg"])
def test_a_run_resumes_bit_for_bit_within_its_ramp(case, tmp_path):
    whole = stillfilm.run(**case, end=30)
    stillfilm.run(**case, end=7, directory=tmp_path, report=False)
    resumed = stillfilm.run(directory=tmp_path, resume=True, end=30, report=False)
    xr.testing.assert_allclose(resumed[["h", "departure"]], whole[["h", "departure"]], rtol=0, atol=1e-13)


def test_a_stored_controller_holds_the_target_by_itself(tmp_path):
    design = stillfilm.design(**SENSED, directory=tmp_path, report=False)
    controller = stillfilm.Controller(tmp_path / "controller.nc")
    film = stillfilm.Simulation(**{**SENSED, "law": "none"})
    for step in range(600):
        if step == 30:
            controller = pickle.loads(pickle.dumps(controller))
        film.step(controller.update(film.film().readings), 0.25)
        if step == 39:
            halfway = film.film().h
    assert abs(film.film().h - design.h.values).max() < 1e-3
    assert abs(halfway - stillfilm.run(**SENSED, end=10).h[-1].values).max() < 1e-4


def test_a_replay_of_a_steered_run_gives_its_amplitudes(tmp_path):
    run = stillfilm.run(**SENSED, end=30, output={"interval": 0.25}, directory=tmp_path / "run", report=False)
    np.savetxt(tmp_path / "readings.csv", run.h[:, 0, 4::8], delimiter=",")
    replayed = stillfilm.replay(tmp_path / "run", tmp_path / "readings.csv")
    assert abs(run.amplitude[-1]).max() > 0.1
    assert abs(replayed.amplitude.values - run.amplitude.values).max() < 1e-10


def test_a_saved_controller_is_steered_to_the_target_of_the_case(tmp_path):
    stillfilm.design(**SENSED, directory=tmp_path, report=False)
    saved = {**SENSED, "gain_file": tmp_path / "controller.nc", "end": 150}
    other = stillfilm.run(**{**saved, "target": {"waves": [{"mode": [2, 0], "amplitude": 0.05}]}})
    assert other.verdict == "stabilised"
    with pytest.warns(UserWarning, match="made to flatten"):
        assert stillfilm.run(**{**saved, "target": {}}).final_rms < 1e-9


def test_the_exported_c_holds_the_target(tmp_path):
    design = stillfilm.design(**SENSED, directory=tmp_path / "design", report=False)
    with pytest.warns(UserWarning, match="add its bias"):
        stillfilm.export(tmp_path / "design", directory=tmp_path / "c", report=False)
    build = ["cc", "-Wall", "-Wextra", "-Werror", "-shared", "-fPIC", "controller.c", "-o", "controller.so"]
    subprocess.run(build, cwd=tmp_path / "c", check=True)
    update = ctypes.CDLL(str(tmp_path / "c/controller.so")).controller_update
    state, amplitudes = np.zeros(4096), np.zeros(8)
    film = stillfilm.Simulation(**{**SENSED, "law": "none"})
    for _ in range(800):
        update(state.ctypes, film.film().readings.ctypes, amplitudes.ctypes)
        film.step(amplitudes, 0.25)
    assert abs(film.film().h - design.h.values).max() < 1e-3


def test_the_exported_matrices_hold_the_target_when_used_as_the_manual_says(tmp_path):
    design = stillfilm.design(**SENSED, directory=tmp_path / "design", report=False)
    with pytest.warns(UserWarning, match="add its bias"):
        stillfilm.export(tmp_path / "design", directory=tmp_path / "out", report=False)
    mat = scipy.io.loadmat(tmp_path / "out/controller.mat")
    state, interval = np.zeros(len(mat["A"])), mat["Ts"].item()
    film = stillfilm.Simulation(**{**SENSED, "law": "none"})
    for update in range(800):
        waves = film.film().readings - 1
        bias = min(1, update * interval / mat["ramp"].item()) * mat["bias"].ravel()
        film.step(mat["C"] @ state + mat["D"] @ waves + bias, interval)
        state = mat["A"] @ state + mat["B"] @ waves + mat["E"] @ bias
    assert abs(film.film().h - design.h.values).max() < 1e-3


def test_the_report_shows_the_target_the_result_and_their_difference(tmp_path):
    stillfilm.run(**PLANE, end=40, directory=tmp_path)
    page = (tmp_path / "report.html").read_text()
    assert "Gain in surface area" in page and "Pumping" in page
    for figure, titles in (("target", ["'target'", "'result'"]), ("target-difference", ["'difference'"])):
        assert (tmp_path / f"figures/{figure}.png").exists()
        assert all(title in (tmp_path / f"figures/{figure}.gp").read_text() for title in titles)


def test_a_target_is_refused_on_a_plate_and_below_the_wall():
    with pytest.raises(ValueError, match=r"target\.waves = .*needs a periodic domain"):
        stillfilm.check(**PLANE, ends="open")
    with pytest.raises(ValueError, match=r"target\.waves = .*must have h > 0"):
        stillfilm.check(target={"waves": [{"mode": [n, 0], "amplitude": -0.6} for n in (1, 2)]})
