"""Air jets, against a separate solver's dents and responses, and under feedback."""

import json

import numpy as np
import pytest
import stillfilm
from exported import Compiled

AIR = {"kind": "air-jet", "diameter": 6, "shear": 0.1, "bias": 1}
SLOTS = {"nx": 32, "nz": 1, "start": 0, "actuators": AIR | {"grid": [4, 1]}}


def dented(nx, nz, **jet):
    simulation = stillfilm.Simulation(
        film={"reynolds": 0.5, "capillary": 0.05, "angle_deg": 45},
        domain={"length": 24, "width": 24},
        grid={"nx": nx, "nz": nz},
        initial={"waves": []},
        actuators={"kind": "air-jet", "positions": [[12, 12]], "diameter": 4, "bias": 5} | jet,
        law="none",
        start=0,
        accuracy=0.1,
    )
    return simulation.advance_to(500).h


@pytest.mark.parametrize(
    ("shear", "expected"), [(0, (0.86508, 1.19326, 0.92288)), (0.1, (0.81032, 1.27628, 0.89468))]
)
def test_a_slot_leaves_the_dent_of_a_separate_solver(shear, expected):
    h = dented(96, 1, shear=shear).ravel()
    np.testing.assert_allclose([h.min(), h.max(), h[48]], expected, atol=2e-5)


def test_a_slot_across_a_wide_film_is_the_plane_one():
    np.testing.assert_allclose(dented(32, 4, shape="slot"), np.tile(dented(32, 1), (4, 1)), atol=1e-6)


@pytest.mark.filterwarnings("ignore:the dents of actuators.bias reach 32%")
def test_a_round_jet_leaves_the_dent_of_a_separate_solver():
    steady = stillfilm.check(
        film={"reynolds": 0.5, "capillary": 0.05, "angle_deg": 45},
        domain={"length": 24, "width": 24},
        grid={"nx": 48, "nz": 48},
        actuators={"kind": "air-jet", "positions": [[12, 12]], "diameter": 4, "bias": 5},
        law="none",
    )
    steady = json.loads(steady.summary)["steady"]
    np.testing.assert_allclose([steady["min_h"], steady["max_h"]], [0.6777, 1.0788], atol=2e-4)
    assert steady["streak_rms"] > 0


@pytest.mark.parametrize("model", ["navier-stokes", "second-order", "weighted-residual"])
def test_waves_die_about_the_dents_as_check_predicts(model):
    case = SLOTS | {"simulation": {"model": model, "end": 120}, "control": {"model": model}}
    case["actuators"] = case["actuators"] | {"bias": 0.05}
    check = stillfilm.check(case)
    run = stillfilm.run(case, initial={"waves": [{"mode": check.attrs["mode"], "amplitude": 1e-3}]})
    assert run.growth == pytest.approx(check.growth, rel=0.05)
    assert np.std(run.h[-1]) == pytest.approx(json.loads(run.summary)["steady"]["rms"], rel=0.1)


def test_air_never_sucks():
    simulation = stillfilm.Simulation(SLOTS, law="none", limit=3)
    film = simulation.step([-5, -0.5, 0, 5], 0.1)
    np.testing.assert_allclose(film.amplitudes, [0, 0.5, 1, 3])
    assert film.h.mean() == pytest.approx(1, abs=1e-13)
    with pytest.raises(ValueError, match=r"actuators\.bias = -1.*cannot suck"):
        stillfilm.check(SLOTS, bias=-1)


def test_the_environment_has_the_bounds_of_each_group():
    groups = [AIR | {"grid": [2, 1]}, {"grid": [1, 1], "limit": 0.3}]
    env = stillfilm.FilmEnv(nx=32, nz=1, start=0, actuators=groups, sensors={"grid": [3, 1], "kind": "slope"})
    np.testing.assert_allclose(env.action_space.high, [1, 1, 0.3])
    np.testing.assert_allclose(env.action_space.low, [-1, -1, -0.3])
    observation, _ = env.reset(seed=1)
    assert observation in env.observation_space
    assert 0 < np.abs(observation).max() < 0.05


def test_an_exported_law_for_air_and_slopes_commands_as_the_whole_one(tmp_path):
    sensors = {"grid": [4, 1], "kind": "slope", "interval": 0.5}
    groups = [AIR | {"grid": [3, 1], "bias": 0.2, "delay": 0.7}, {"grid": [1, 1], "lag": 0.5}]
    case = SLOTS | {"law": "lqg", "sensors": sensors, "actuators": groups}
    stillfilm.design(case, directory=tmp_path / "design", report=False)
    stillfilm.export(tmp_path / "design", directory=tmp_path / "out", report=False)
    costs = []
    for controller in stillfilm.Controller(tmp_path / "design/controller.nc"), Compiled(tmp_path / "out"):
        simulation = stillfilm.Simulation(case, law="none")
        film = simulation.film()
        first = film.rms
        for _ in range(200):
            film = simulation.step(controller.update(film.readings), 0.5)
        assert film.rms < 0.2 * first
        costs.append(film.cost)
    assert costs[1] == pytest.approx(costs[0], rel=0.1)
