"""What a grid with few points across the slope, or none, leaves out, and what it says about that."""

import json
import re

import numpy as np
import pytest
import stillfilm
from pytest import approx

PLATE = {"ends": "open", "length": 60, "ny": 3, "law": "none", "inlet.noise": 1e-4}


@pytest.mark.parametrize("command", [stillfilm.stability, stillfilm.check])
def test_the_laboratory_plate_in_2d_names_its_five_oblique_waves(root, command):
    with pytest.warns(UserWarning, match=r"300 mm\), 5 oblique waves grow too .* two-dimensional answer"):
        command(root / "examples/lab-plate.toml")


@pytest.mark.parametrize("ends", ["open", "periodic"])
@pytest.mark.parametrize("width", [70, 250])
def test_the_count_of_oblique_waves_is_that_of_three_dimensions(ends, width):
    case = {"ends": ends, "domain.width": width, "reynolds": 8, "length": 50}
    whole = stillfilm.stability(case).sel(model="navier-stokes")
    widest = int(whole.m[whole.growth > 0].max())
    with pytest.warns(UserWarning, match=f", {widest} oblique wave"):
        stillfilm.stability(case, nz=1)
    if ends == "open" and widest > 1:
        with pytest.warns(UserWarning, match=f", {widest - 1} oblique wave.* grid.nz = 3 leaves out"):
            stillfilm.stability(case, nz=3)


@pytest.mark.parametrize("width", [{}, {"domain.width": 12}], ids=["no width", "too narrow"])
def test_a_film_without_oblique_waves_has_no_such_warning(width):
    assert "warnings" not in json.loads(stillfilm.check(PLATE | width, nz=1).summary)


@pytest.mark.parametrize("coarse", [{"nz": 12, "nx": 160}, {"nz": 64, "nx": 48}])
def test_a_coarse_grid_says_how_much_it_overstates_the_inlets_noise(coarse):
    wide = PLATE | {"domain.width": 100, "length": 120}
    with pytest.warns(UserWarning, match="depends on the grid") as said:
        overstated = stillfilm.check(wide, **coarse)
    advice = str(said[0].message)
    advised = {side: int(points) for side, points in re.findall(r"grid\.(n[xz]) to (\d+)", advice)}
    followed = stillfilm.check(wide, **coarse | advised)
    assert "warnings" not in json.loads(followed.summary)
    fine = stillfilm.check(wide, nz=96)
    assert followed.outlet_rms == approx(fine.outlet_rms, rel=0.05)
    assert overstated.outlet_rms / fine.outlet_rms == approx(
        float(re.search(r"([\d.]+) times", advice)[1]), rel=0.05
    )


def test_a_streak_decays_at_the_rate_of_frequency_zero():
    case = PLATE | {"domain.width": 40, "nz": 4, "ny": 6, "start": 0, "inlet.noise": 0}
    case["inlet.waves"] = [{"frequency": 0, "amplitude": 1e-6, "m": 1}]
    streak = stillfilm.stability(case, frequencies=["0"]).sel(model="navier-stokes").isel(wave=1)
    simulation = stillfilm.Simulation(case)
    h = simulation.advance_to(300).h
    far = simulation.x > 30
    decay = np.polyfit(simulation.x[far], np.log(h[0, far] - h[2, far]), 1)[0]
    assert (streak.m, streak.wavenumber, streak.growth) == (1, 0, approx(decay, rel=1e-3))
    assert decay < 0


def test_a_simulation_and_a_law_of_your_own_hear_of_the_grid_too():
    coarse = PLATE | {"domain.width": 60, "nz": 6, "start": 0, "end": 1}
    with pytest.warns(UserWarning, match="depends on the grid"):
        stillfilm.Simulation(coarse)
    with pytest.warns(UserWarning) as said:
        stillfilm.run(coarse, law=lambda surface: [0.0], actuators={"positions": [[30, 0]]})
    assert any("depends on the grid" in str(warning.message) for warning in said)
