"""Heat that acts back on the film, and heaters."""

import json
import shutil

import numpy as np
import pytest
import stillfilm
from pytest import approx

HEAT = {"prandtl": 7, "surface": 0.5, "marangoni": 10}
SLOTS = {
    "film": {"reynolds": 0.5, "capillary": 0.02, "angle_deg": 80},
    "heat": {"surface": 1, "marangoni": 8},
    "domain": {"length": 48},
    "grid": {"nx": 32, "nz": 1, "ny": 4},
    "actuators": {"kind": "heater", "grid": [4, 1], "diameter": 16, "bias": 0.3},
    "initial": {"waves": [{"mode": [1, 0], "amplitude": 0.005}]},
    "simulation": {"start": -30, "end": 150},
}
plane = pytest.mark.filterwarnings("ignore:A heated film also grows ridges")


def test_the_eigenvalues_are_those_of_a_separate_solver():
    modes = stillfilm.stability(heat=HEAT, nz=128, modes=[(1, 0), (2, 1), (0, 1)])
    assert list(modes.model) == ["navier-stokes"] and "benney" in json.loads(modes.summary)["left_out"]
    assert modes.growth.values[0] == approx([0.056650, -0.006279, 0.006922], abs=2e-6)
    assert modes.frequency.values[0] == approx([0.301777, 0.642575, 0], abs=1e-6)


@plane
@pytest.mark.filterwarnings("ignore:Longer waves grow")
def test_long_waves_grow_as_theory_says():
    growth = stillfilm.stability(
        heat=HEAT | {"prandtl": 0.5}, nz=1, nx=4096, length=2e4, modes=[(1, 0)]
    ).growth.item()
    expected = 8 * 12 / 15 - 2 / np.tan(np.pi / 3) / 3 + 10 * 0.5 / (2 * 1.5**2)
    assert growth / (2 * np.pi / 2e4) ** 2 == approx(expected, rel=1e-3)


@pytest.mark.parametrize(("number", "grows"), [(112, False), (120, True)])
@pytest.mark.filterwarnings("ignore:Longer waves grow")
def test_rolls_begin_where_pearson_found(number, grows):
    """With a stiff surface and Bi = 1 that is at a Marangoni number of 116.1, and a wavenumber of 2.25."""
    film = {"reynolds": 1, "capillary": 1e-5}
    heat = {"prandtl": 10, "surface": 1, "marangoni": number / 5}
    mode = stillfilm.stability(
        film=film, heat=heat, domain={"width": 2 * np.pi / 2.25, "length": 3}, modes=[(0, 1)]
    )
    assert (mode.growth.item() > 0) == grows


@plane
def test_a_film_over_a_strong_heater_is_that_of_finite_elements():
    """The figures are from bench/finite_elements/heated.py."""
    heater = {"kind": "heater", "positions": [[16, 0]], "diameter": 6, "bias": 1.5}
    simulation = stillfilm.Simulation(
        {"reynolds": 5, "nx": 128, "nz": 1, "waves": [], "start": 0, "law": "none", "actuators": heater},
        heat={"prandtl": 2, "surface": 1, "marangoni": 10},
    )
    h = simulation.advance_to(30).h
    assert [h.max(), h.min()] == approx([2.1023, 0.2346], abs=5e-4)


@plane
def test_a_run_keeps_the_heated_wave():
    case = {"reynolds": 5, "nz": 1, "heat": {"prandtl": 2, "surface": 1, "marangoni": 10}}
    wave, cold = stillfilm.wave(case), stillfilm.wave(case, marangoni=0)
    assert wave.max_h > cold.max_h + 0.03
    run = stillfilm.run(case, initial={"wave": 1}, law="none", start=0, end=100)
    assert run.rms.values == approx(wave.h.std().item(), rel=1e-3)
    assert run.heat_nusselt == approx(wave.heat_nusselt, rel=5e-4)


@plane
@pytest.mark.parametrize(
    "more", [{}, {"lag": 2, "floor": 0.5}, {"law": "lqg", "sensors": {"grid": [4, 1], "interval": 1}}]
)
def test_heaters_flatten_a_film_as_check_predicts(more):
    run = stillfilm.run(SLOTS, **more)
    assert run.verdict == "stabilised" and run.amplitude.min() >= 0
    assert run.growth == approx(run.predicted_growth, rel=0.1)


@plane
def test_a_bias_warms_the_film_that_check_judges():
    """Heaters that overlap warm the wall evenly, which is the same as a larger M."""
    even = SLOTS | {"law": "none"}
    warming = 0.3 * 4 * 16 * np.sqrt(np.pi / (4 * np.log(2))) / 48
    hotter = stillfilm.check(even, bias=0, marangoni=8 * (1 + warming)).growth
    assert stillfilm.check(even).growth == approx(hotter, rel=1e-6)
    run = stillfilm.run(even, end=30, waves=[{"mode": [2, 0], "amplitude": 1e-3}])
    assert run.growth == approx(hotter, rel=0.02)
    assert run.heat_enhancement == approx(1, abs=1e-3)


@plane
def test_a_real_liquid_takes_its_heaters_in_kelvin(tmp_path):
    film = {
        "density": 930,
        "viscosity": "9.3 mPa s",
        "surface_tension": 0.02,
        "thickness": "0.2 mm",
        "angle_deg": 90,
    }
    heat = {"prandtl": 10, "surface": 1, "tension_slope": "-0.07 mN/m/K", "viscosity_slope": 0}
    heat |= {"wall_temperature": "330 K", "gas_temperature": "290 K"}
    case = SLOTS | {"film": film, "heat": heat, "length": "20 mm", "end": "50 ms"}
    run = stillfilm.run(
        case, actuators={"diameter": "6 mm", "bias": "4 K", "limit": "10 K"}, directory=tmp_path
    )
    si = json.loads(run.summary)["si"]
    assert si["amplitude_unit_k"] == approx(40) and run.amplitude[0].values == approx(0.1)
    assert 4 < si["largest_peak_warming_k"] <= 10
    stress = 7e-5 * 40 / (9.3e-3 * si["surface_speed_m_per_s"])
    bare = {"reynolds": si["reynolds"], "capillary": si["capillary"], "angle_deg": 90}
    same = stillfilm.stability(
        film=bare, heat={"prandtl": 10, "surface": 1, "marangoni": stress}, nz=1, length=100
    )
    with pytest.warns(UserWarning, match="a heater cannot cool"):
        unbiased = stillfilm.stability(case, bias=0)
    assert unbiased.growth.values == approx(same.growth.values, rel=1e-9)


@plane
def test_the_frozen_laws_of_heaters_still_hold_their_film(root, tmp_path):
    folder = shutil.copytree(root / "tests/formats/checkpoint-7", tmp_path / "run")
    designed = stillfilm.check(folder / "case.toml").growth
    assert designed < 0
    for name in ("gain.nc", "controller.nc"):
        assert stillfilm.check(folder / "case.toml", gain_file=folder / name).growth == approx(
            designed, rel=1e-6
        )


@pytest.mark.parametrize(
    ("case", "words"),
    [
        (
            {"heat": HEAT, "simulation": {"model": "benney"}},
            'simulation.model = "benney": the benney model cannot',
        ),
        (
            {"heat": HEAT, "control": {"model": "second-order"}},
            'control.model = "second-order": the second-order',
        ),
        ({"marangoni": 3}, 'heat.marangoni = 3: conflicts with heat.surface = "fixed"'),
        ({"actuators": {"kind": "heater"}}, 'actuators.kind = "heater": needs heat.marangoni'),
        (SLOTS | {"bias": -1}, "a heater cannot cool"),
    ],
)
def test_what_cannot_carry_the_stress_refuses_by_name(case, words):
    with pytest.raises(ValueError, match=words):
        stillfilm.check(case)
