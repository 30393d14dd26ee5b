"""The law "lqg": its predictions against theory, and its runs against its predictions."""

import subprocess

import numpy as np
import pytest

LQG = {"control.law": "lqg"}
SMALL = {**LQG, "grid.nx": 12, "grid.nz": 8, "grid.ny": 4, "actuators.grid": [4, 4]}
LINE = {**LQG, "grid.nx": 24, "grid.nz": 1, "grid.ny": 4, "sensors.grid": [8, 1], "sensors.interval": 0.5}


def loop(stillfilm, settings):
    return stillfilm.summary("check", settings=settings)["closed_loop"]


def series(stillfilm, settings, folder="out"):
    stillfilm("run", "-o", folder, "--no-report", settings=settings)
    return np.genfromtxt(stillfilm.folder / folder / "series.csv", delimiter=",", names=True)


def test_on_its_own_model_the_loop_keeps_the_regulators_slowest_mode(stillfilm):
    # The separation principle, up to the effect of holding the amplitudes.
    film = {**SMALL, "control.model": "navier-stokes", "film.reynolds": 60}
    full_state = loop(stillfilm, {**film, "control.law": "lqr"})
    estimated = loop(stillfilm, film)
    assert estimated["growth"] == pytest.approx(full_state["growth"], abs=1e-4)
    assert estimated["mode"] == full_state["mode"]


@pytest.mark.heavy
@pytest.mark.parametrize(
    "change",
    [
        {},
        {"sensors.delay": 1.2},
        {"control.model": "navier-stokes", "sensors.pattern": "perturbed"},
        {"control.model": "benney", "film.reynolds": 3, "simulation.model": "weighted-residual"},
    ],
)
def test_a_run_decays_at_the_predicted_rate(stillfilm, change):
    waves = {"initial.waves": "[{mode = [0, 0], amplitude = 1e-3}]", "initial.noise": 1e-3}
    times = {"simulation.start": 0, "simulation.end": 300, "simulation.dt": 0.05}
    settings = {**LINE, **waves, **times, "control.weight": 0.01, **change}
    summary = stillfilm.summary("run", "-o", "out", "--no-report", settings=settings)
    assert summary["run"]["growth"] == pytest.approx(summary["closed_loop"]["growth"], abs=2e-3)


def test_two_rows_of_sensors_miss_the_standing_wave_until_staggered(stillfilm):
    settings = {**SMALL, "sensors.grid": [8, 2]}
    summary = stillfilm.summary("check", settings=settings)
    assert [1, 1] in summary["closed_loop"]["unseen_modes"]
    assert summary["closed_loop"]["growth"] == pytest.approx(0.0209, abs=1e-4)
    assert "cannot see" in summary["warnings"][0]
    assert loop(stillfilm, {**settings, "sensors.stagger": "z"})["unseen_modes"] == []


@pytest.mark.heavy
@pytest.mark.parametrize(
    "sensors", [{}, {"sensors.grid": [8, 8], "sensors.interval": 0.5, "sensors.noise": 1e-3}]
)
@pytest.mark.parametrize("model", ["weighted-residual", "navier-stokes"])
def test_either_design_model_holds_the_flow_with_sensors_on_the_jets(stillfilm, model, sensors):
    settings = {**LQG, "grid.nx": 32, "grid.nz": 24, "control.model": model, **sensors}
    assert loop(stillfilm, settings)["growth"] < -0.05


@pytest.mark.heavy
def test_noise_follows_its_seed_and_sets_the_floor(stillfilm):
    settings = {**LINE, "initial.waves": "[]", "simulation.start": 0, "simulation.end": 60}
    noisy = {**settings, "sensors.noise": 1e-4}
    first = series(stillfilm, noisy, "first")
    assert (series(stillfilm, noisy, "again") == first).all()
    assert (series(stillfilm, {**noisy, "sensors.seed": 2}, "other")["rms"][1:] != first["rms"][1:]).all()
    assert 1e-6 < first["rms"][20:].mean() < 1e-4
    assert series(stillfilm, settings, "quiet")["rms"].max() < 1e-12


def test_the_estimate_settles_before_control_starts(stillfilm):
    settings = {**LINE, "control.model": "navier-stokes", "simulation.start": -20, "simulation.end": 1}
    rows = series(stillfilm, settings)
    at_start = rows[rows["t"] == 0][0]
    assert at_start["estimation_error"] < 0.05 * at_start["rms"]
    assert not rows["effort"][rows["t"] < 0].any()


def test_a_saved_gain_brings_the_filter_of_its_own_film(stillfilm, tmp_path):
    stillfilm("design", "-o", "saved", "--no-report", settings=SMALL)
    faster = {"film.reynolds": 20, "simulation.start": 0, "simulation.end": 0.1}
    series(stillfilm, {**SMALL, **faster, "control.gain_file": "saved/gain.nc"})
    assert (tmp_path / "out/controller.nc").read_bytes() == (tmp_path / "saved/controller.nc").read_bytes()


@pytest.mark.heavy
def test_the_real_time_example_answers_each_line_of_heights(stillfilm):
    stillfilm("design", "-o", "out", "--no-report", settings=LINE)
    command = [stillfilm.path.with_name("examples_real_time"), stillfilm.folder / "out/controller.nc"]
    heights = "1 " * 8 + "\n" + "1.01 " * 8 + "\n"
    printed = subprocess.run(command, input=heights, capture_output=True, text=True, check=True).stdout
    flat, thick = np.loadtxt(printed.splitlines())
    assert len(flat) == 8 and not flat.any()
    assert (thick < 0).all()
