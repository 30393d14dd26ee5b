"""Runs with no keys for the steps are right, and a grid that is left to the program is fine enough."""

import re

import numpy as np
import pytest
import tomllib
import xarray as xr

SLICE = {"grid.nz": 1, "simulation.start": 0, "simulation.end": 20}
BENNEY = {"grid.nx": 32, "simulation.model": "benney", "control.model": "benney", "film.reynolds": 50}
STEEP = {"grid.nz": 1, "film.reynolds": 30, "control.law": "none", "simulation.end": 10}


def run(stillfilm, settings, *flags, folder="out"):
    return stillfilm.summary("run", "-o", folder, "--no-report", *flags, settings=settings)


@pytest.mark.heavy
def test_the_default_run_is_that_of_fixed_steps_extrapolated_to_zero(stillfilm, tmp_path):
    summary = run(stillfilm, {})
    series = np.genfromtxt(tmp_path / "out/series.csv", delimiter=",", names=True)
    converged = {-50: 0.08381, -20: 0.22221, 0: 0.27437, 5: 0.11105, 10: 0.069297, 20: 0.027721}
    for time, rms in (converged | {50: 0.0023925, 100: 6.9368e-5}).items():
        assert series["rms"][time + 100] == pytest.approx(rms, rel=2e-3)
    assert summary["run"]["step_error"] < 3e-3
    assert not summary.get("warnings")


@pytest.mark.parametrize(
    ("settings", "cost"),
    [({"control.weight": 0.999}, 0.01465), ({"control.law": "proportional", "control.gain": 100}, 0.0334)],
)
def test_a_stiff_law_costs_what_it_does_with_tiny_steps(stillfilm, settings, cost):
    assert run(stillfilm, SLICE | settings)["run"]["cost"] == pytest.approx(cost, rel=0.01)


def test_a_fast_benney_film_is_stabilised(stillfilm):
    assert run(stillfilm, SLICE | BENNEY | {"simulation.end": 10})["run"]["verdict"] == "stabilised"


@pytest.mark.heavy
def test_a_restless_film_says_that_its_errors_add_up(stillfilm):
    long = {"domain.length": 128, "grid.nx": 192, "initial.noise": 0.01, "simulation.end": 300}
    summary = run(stillfilm, STEEP | long | {"film.reynolds": 12})
    assert summary["run"]["step_error"] > 3e-3
    assert any("simulation.accuracy = 0.001" in warning for warning in summary["warnings"])


def test_the_grid_that_a_warning_names_will_do(stillfilm):
    warnings = run(stillfilm, STEEP | {"grid.nx": 32, "grid.ny": 3})["warnings"]
    named = dict(re.findall(r"(grid\.n.) = \d+ is too coarse.*?Raise it to (\d+)", " ".join(warnings)))
    assert set(named) == {"grid.nx", "grid.ny"}
    assert "too coarse" not in str(run(stillfilm, STEEP | named, folder="finer"))


def test_an_automatic_grid_holds_the_film_and_resumes(stillfilm, tmp_path):
    automatic = STEEP | {"grid.nx": "auto", "grid.ny": "auto"}
    summary = run(stillfilm, automatic)
    assert "too coarse" not in str(summary)
    grid = summary["run"]["grid"]
    assert 32 < grid["nx"] <= 128
    assert tomllib.loads((tmp_path / "out/case.toml").read_text())["grid"] == grid

    run(stillfilm, STEEP | {"grid.nx": 2 * grid["nx"], "grid.ny": 10}, folder="fine")
    chosen, fine = (xr.load_dataset(tmp_path / name / "fields.nc").h[-1, 0] for name in ("out", "fine"))
    assert np.std(chosen.values - fine.values[::2]) < 3e-3 * np.std(fine.values)
    assert run(stillfilm, automatic | {"simulation.end": 12}, "--resume")["run"]["grid"] == grid


def test_a_smooth_film_gets_a_small_grid(stillfilm):
    gentle = {"control.law": "none", "simulation.start": 0, "simulation.end": 5}
    grid = run(stillfilm, gentle | {"grid.nx": "auto", "grid.nz": "auto"})["run"]["grid"]
    assert grid == {"nx": 32, "nz": 16, "ny": 6}
