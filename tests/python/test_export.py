"""The exported controller: its C is compiled, and closes the loop around the Navier–Stokes film."""

import json
import shutil

import numpy as np
import pytest
import scipy.io
import stillfilm
import xarray
from exported import Compiled, Matrices

import control

SLOTS = {
    "nx": 48,
    "nz": 1,
    "law": "lqg",
    "actuators": {"grid": [4, 1]},
    "sensors": {"grid": [4, 1], "interval": 0.5},
}

pytestmark = [
    # The loops start from large waves on coarse grids, and both controllers of a pair meet the same film.
    pytest.mark.filterwarnings("ignore:grid.n. = .* is too coarse"),
    pytest.mark.filterwarnings("ignore:.*the errors of the time steps"),
    # What each export of a guard or a target says.
    pytest.mark.filterwarnings("ignore:controller.mat holds the linear law alone"),
    pytest.mark.filterwarnings("ignore:A, B, C and D of controller.mat flatten the film"),
]


def exported(case, folder, **options):
    stillfilm.design(case, directory=folder / "design", report=False)
    return stillfilm.export(folder / "design", directory=folder / "out", **({"report": False} | options))


def close_loop(case, controller, interval, end):
    simulation = stillfilm.Simulation(case, law="none")
    simulation.advance_to(-50)
    film = simulation.film()
    for _ in range(round(50 / interval)):
        controller.observe(film.readings)
        film = simulation.step(duration=interval)
    for _ in range(round(end / interval)):
        film = simulation.step(controller.update(film.readings), interval)
    return film


@pytest.mark.heavy
@pytest.mark.long_page
def test_sixteen_jets_and_sensors_flatten_the_default_film_with_few_states(tmp_path):
    case = {
        "control": {"law": "lqg", "model": "navier-stokes"},
        "actuators": {"grid": [4, 4], "limit": 5},
        "sensors": {"grid": [4, 4], "interval": 0.5},
        "accuracy": 0.03,
    }
    result = exported(case, tmp_path, report=True)
    assert result.order <= 100
    assert result.cost_ratio <= 1.05
    whole = close_loop(case, stillfilm.Controller(tmp_path / "design/controller.nc"), 0.5, 100)
    small = close_loop(case, Compiled(tmp_path / "out"), 0.5, 100)
    assert small.rms < 0.01
    assert small.cost == pytest.approx(whole.cost, rel=0.05)


def test_the_matrices_and_the_c_are_one_controller_of_the_least_order(tmp_path):
    result = exported(SLOTS | {"lag": 0.5, "delay": 1}, tmp_path)
    mat = scipy.io.loadmat(tmp_path / "out/controller.mat")
    assert (mat["Ts"], mat["format_version"], len(mat["A"])) == (0.5, 2, result.order)
    np.testing.assert_array_equal(mat["sensor_x"].ravel(), [4, 12, 20, 28])

    waves = 0.01 * np.random.default_rng(1).normal(size=(4, 40))
    system = control.ss(mat["A"], mat["B"], mat["C"], mat["D"], 0.5)
    expected = control.forced_response(system, U=waves).outputs.T
    for real, tolerance in ((np.float64, 1e-12), (np.float32, 1e-5)):
        compiled = Compiled(tmp_path / "out", real)
        np.testing.assert_allclose([compiled.update(1 + row) for row in waves.T], expected, atol=tolerance)
    assert np.isfinite(compiled.update([np.nan, 1, np.inf, 1])).all()

    with pytest.warns(UserWarning, match="too low to handle missing readings.*differs by up to"):
        less = stillfilm.export(tmp_path / "design", directory=tmp_path / "less", order=result.order - 1)
    assert less.cost_ratio <= 1.05
    with pytest.raises(ValueError, match="unstable, so nothing was written"):
        stillfilm.export(tmp_path / "design", directory=tmp_path / "none", order=0)
    assert not (tmp_path / "none/controller.c").exists()


def test_the_c_holds_the_guard(tmp_path):
    case = SLOTS | {"actuators": {"grid": [3, 1]}, "weight": 0.99}
    exported(case | {"floor": 0.5}, tmp_path)
    whole = close_loop(case, stillfilm.Controller(tmp_path / "design/controller.nc"), 0.5, 80)
    small = close_loop(case, Compiled(tmp_path / "out"), 0.5, 80)
    assert small.rms < 0.01
    assert small.cost < 1.05 * whole.cost

    # With all the states that matter it is the stored controller, even where the guard decides.
    stillfilm.export(tmp_path / "design", directory=tmp_path / "all", order=200, report=False)
    controllers = (
        Compiled(tmp_path / "all"),
        stillfilm.Controller(tmp_path / "design/controller.nc"),
        stillfilm.Controller.from_case(case),
    )
    heights = 1 + 0.6 * np.sin(np.arange(4) * np.pi / 2 - 0.2 * np.arange(60)[:, None])
    compiled, stored, free = (np.array([each.update(row) for row in heights]) for each in controllers)
    np.testing.assert_allclose(compiled, stored, atol=0.01 * abs(stored).max())
    assert abs(free).max() > 1.5 * abs(stored).max()


def test_a_static_law_needs_no_states(tmp_path):
    assert exported(SLOTS | {"law": "static"}, tmp_path).order == 0
    heights = [1.01, 0.98, 1, 1.02]
    whole = stillfilm.Controller(tmp_path / "design/controller.nc")
    np.testing.assert_allclose(Compiled(tmp_path / "out").update(heights), whole.update(heights))
    assert scipy.io.loadmat(tmp_path / "out/controller.mat")["B"].shape == (0, 4)


def test_the_c_calms_an_open_plate(tmp_path, root):
    case = root / "examples/plate.toml"
    assert exported(case, tmp_path).order < 30
    whole = close_loop(case, stillfilm.Controller(tmp_path / "design/controller.nc"), 1, 300)
    small = close_loop(case, Compiled(tmp_path / "out"), 1, 300)
    assert small.rms < min(1.5 * whole.rms, 0.003)


def test_what_cannot_be_exported_is_refused_and_nothing_is_lost(tmp_path):
    for name, case, complaint in [
        ("fields", {"nz": 1}, "reads no sensors"),
        ("surface", {"nz": 1, "law": "lqg"}, "whole surface"),
    ]:
        stillfilm.design(case, directory=tmp_path / name, report=False)
        with pytest.raises(ValueError, match=complaint):
            stillfilm.export(tmp_path / name, directory=tmp_path / "out")
    stillfilm.design(SLOTS, directory=tmp_path / "law", report=False)
    with pytest.raises(ValueError, match="would remove"):
        stillfilm.export(tmp_path / "law", directory=tmp_path / "law", overwrite=True)
    assert (tmp_path / "law/controller.nc").exists()


def with_losses(simulation, start, controller, interval, end, lost):
    """The film at `end`, from a saved one. lost(update) says which readings are missing."""
    simulation.restore(start)
    controller.reset()
    film = simulation.film()
    for update in range(round((end - film.time) / interval)):
        heights = np.where(lost(update), np.nan, film.readings)
        if film.time < -interval / 2:
            controller.observe_partial(heights)
            film = simulation.step(duration=interval)
        else:
            film = simulation.step(controller.update_partial(heights), interval)
    return film


SMALL_WAVES = {"start": -10, "initial": {"waves": [], "noise": 3e-3}}
RIGS = {
    "lqg": SLOTS,
    "pumps": SLOTS
    | {"lag": 0.5, "delay": 0.3, "limit": 0.3, "floor": 0.5, "sensors": {"grid": [5, 1], "interval": 0.5}},
    "static": SLOTS | SMALL_WAVES | {"law": "static", "sensors": {"grid": [6, 1], "interval": 0.5}},
    "guarded static": SLOTS
    | SMALL_WAVES
    | {"law": "static", "floor": 0.5, "sensors": {"grid": [6, 1], "interval": 0.5}},
    "target": SLOTS | SMALL_WAVES | {"target": {"waves": [{"mode": [1, 0], "amplitude": 0.05}]}},
    "plate in units": {
        "film": {
            "density": "998 kg/m3",
            "viscosity": "1 mPa s",
            "surface_tension": "72 mN/m",
            "flow_rate": "0.72 l/min/m",
            "angle_deg": "10 deg",
        },
        "domain": {"ends": "open", "length": "0.1 m"},
        "grid": {"nx": 96, "nz": 1, "ny": 3},
        "inlet": {"noise": "0.2 um"},
        "actuators": {
            "positions": [["50 mm", 0]],
            "diameter": "4 mm",
            "lag": "20 ms",
            "limit": "5 ml/min/mm",
        },
        "sensors": {
            "positions": [["25 mm", 0], ["35 mm", 0]],
            "noise": "0.01 um",
            "interval": "20 ms",
            "delay": "7 ms",
        },
        "control": {"law": "lqg", "floor": "0.1 mm"},
        "simulation": {"start": 0, "accuracy": 0.1},
    },
}


@pytest.mark.parametrize("rig", RIGS)
def test_with_each_sensor_dead_the_c_does_what_the_stored_controller_does(rig, tmp_path):
    case = RIGS[rig]
    summary = json.loads(exported(case, tmp_path).summary)["export"]
    assert summary["dead_sensor_cost_ratio"] <= 1.05
    assert summary["vital_sensors"] == summary["fatal_sensors"] == []
    assert "With any one sensor dead it is still stable" in summary["explanation"]

    stored = stillfilm.Controller(tmp_path / "design/controller.nc")
    compiled = [Compiled(tmp_path / "out", real) for real in (np.float64, np.float32)]
    simulation = stillfilm.Simulation(case, law="none")
    simulation.advance_to(max(simulation.time, -50))
    start, count, end = simulation.save(), len(stored.sensors), 300 if "plate" in rig else 70
    free = simulation.advance_to(round(end / stored.interval) * stored.interval)
    at_random = np.random.default_rng(1).random((1000, count)) < 0.1
    losses = [lambda _, dead=dead: np.arange(count) == dead for dead in range(count)]
    for i, lost in enumerate([*losses, at_random.__getitem__]):
        whole, small = (
            with_losses(simulation, start, each, stored.interval, end, lost)
            for each in (stored, compiled[i % 2])
        )
        # The stated 5% is for small waves. Two of the rigs start from the developed wave.
        assert small.cost == pytest.approx(whole.cost, rel=0.1 if rig in ("lqg", "pumps") else 0.05)
        if "plate" in rig:
            assert abs(small.h - whole.h).max() < 0.15 * abs(free.h - whole.h).max()
        assert small.rms < 1.25 * whole.rms + 1e-3 * (rig in ("lqg", "pumps")) + 2e-5


@pytest.mark.parametrize("rig", ["pumps", "static", "target", "plate in units"])
@pytest.mark.filterwarnings("ignore:the guard of control.floor = 0.9 holds back")
def test_the_exported_state_space_loads_and_runs_as_the_c_does(rig, tmp_path):
    case = RIGS[rig] | ({"floor": 0.9} if rig == "target" else {})
    summary = json.loads(exported(case, tmp_path).summary)["export"]
    small = tmp_path / "out/controller.nc"
    compiled, loaded = Compiled(tmp_path / "out"), stillfilm.Controller(small)
    random = np.random.default_rng(2)
    heights = 1 + 0.1 * random.normal(size=(60, len(loaded.sensors)))
    heights[random.random(heights.shape) < 0.1] = np.nan
    for row in heights:
        np.testing.assert_allclose(loaded.update_partial(row), compiled.update(row), atol=1e-10)

    measure = "outlet_ratio" if "plate" in rig else "growth"
    checked = json.loads(stillfilm.check(case, gain_file=small).summary)["closed_loop"]
    assert checked[measure] == pytest.approx(summary[measure], rel=1e-3)
    end = 600 if "plate" in rig else 40
    whole = stillfilm.run(case, end=end)
    again = stillfilm.run(case, end=end, gain_file=small, directory=tmp_path / "run", report=False)
    assert again.cost[-1].item() == pytest.approx(whole.cost[-1].item(), rel=0.1)
    stored = stillfilm.Controller(tmp_path / "run/controller.nc")
    loaded.reset()
    for row in heights:
        np.testing.assert_array_equal(stored.update_partial(row), loaded.update_partial(row))


def test_a_controller_of_format_3_does_what_its_matrices_say(root):
    frozen = root / "tests/formats/controller-3/controller.nc"
    with xarray.open_dataset(frozen) as file:
        a, b, c, d = (file[name].values for name in "abcd")
    controller, state = stillfilm.Controller(frozen), np.zeros(len(a))
    for waves in 0.01 * np.random.default_rng(3).normal(size=(20, 4)):
        commands = (c @ state + d @ waves)[:4]
        state = a @ state + b @ np.concatenate([waves, commands])
        np.testing.assert_allclose(controller.update(1 + waves), commands, atol=1e-13)
    assert stillfilm.check(SLOTS, gain_file=frozen).growth < -0.1


@pytest.fixture(scope="module")
def slots(tmp_path_factory):
    folder = tmp_path_factory.mktemp("slots")
    exported(SLOTS, folder)
    return folder


@pytest.mark.parametrize("real", [np.float64, np.float32])
@pytest.mark.parametrize("optimise", [("-O1",), ("-O2", "-ffast-math")])
def test_all_agree_on_what_is_missing(slots, real, optimise):
    heights = 1 + 0.01 * np.sin(np.arange(4) * np.pi / 2 - 0.2 * np.arange(12)[:, None])
    compiled = Compiled(slots / "out", real, optimise)
    stored = stillfilm.Controller(slots / "design/controller.nc")

    def commands(controller, call, value):
        controller.reset()
        spoilt = heights.copy()
        spoilt[[0, 5, 6, 7], [2, 1, 1, 1]] = value
        return np.array([call(row) for row in spoilt])

    expected = commands(compiled, compiled.update, np.nan)
    skipped = commands(stored, stored.update_partial, np.nan)
    np.testing.assert_allclose(expected, skipped, atol=0.1 * abs(skipped).max())
    for value in (-np.nan, np.inf, -np.inf, 0, -0.0, -9.99, 1e-30, 0.005, 20, 9999, 3e38):
        np.testing.assert_array_equal(commands(compiled, compiled.update, value), expected)
        np.testing.assert_array_equal(commands(stored, stored.update_partial, value), skipped)
        if np.isfinite(value):
            np.testing.assert_array_equal(commands(stored, stored.update, value), skipped)
    for value in (0.02, 5):
        assert abs(commands(compiled, compiled.update, value)).max() > 10 * abs(expected).max()
        assert abs(commands(stored, stored.update, value)).max() > 10 * abs(expected).max()


def test_the_files_of_format_2_skip_missing_readings_as_new_ones_do(slots, root, tmp_path):
    frozen = shutil.copytree(root / "tests/formats/exported-2", tmp_path / "frozen")
    heights = 1 + 0.01 * np.sin(np.arange(4) * np.pi / 2 - 0.2 * np.arange(40)[:, None])
    heights[10:25, 1], heights[20, :] = np.nan, 0
    stored = stillfilm.Controller(slots / "design/controller.nc")
    whole = np.array([stored.update_partial(row) for row in heights])
    for folder in (frozen, slots / "out"):
        compiled, matrices = (
            np.array([each.update(row) for row in heights]) for each in (Compiled(folder), Matrices(folder))
        )
        np.testing.assert_allclose(matrices, compiled, atol=1e-12)
        np.testing.assert_allclose(compiled, whole, atol=0.1 * abs(whole).max())


@pytest.mark.filterwarnings("ignore:.*too low")
@pytest.mark.parametrize("order", [11, 25, 27])
def test_an_odd_order_has_the_growth_of_its_dense_loop(slots, order, tmp_path):
    result = stillfilm.export(slots / "design", directory=tmp_path, order=order, report=False)
    mat = scipy.io.loadmat(tmp_path / "controller.mat")
    film = stillfilm.linear_system(SLOTS, control={"model": "navier-stokes"})
    sensors = np.zeros((4, len(film.A)))
    sensors[:, : len(film.basis)] = film.basis[:, 0, 6::12].T
    plant = control.ss(film.A, film.B, sensors, 0).sample(0.5)
    loop = control.feedback(plant, control.ss(mat["A"], mat["B"], mat["C"], mat["D"], 0.5), sign=1)
    assert result.growth == pytest.approx(np.log(abs(loop.poles()).max()) / 0.5, abs=1e-3)
    assert result.growth < -0.05


def test_a_sensor_that_cannot_be_lost_is_named(tmp_path):
    pair = SLOTS | {"sensors": {"positions": [[4, 0], [13, 0]], "interval": 0.5}}
    with pytest.warns(UserWarning, match="too low") as caught:
        small = exported(pair, tmp_path / "pair", order=2)
    assert "missing readings as the whole controller does: it is unstable without" in str(caught[-1].message)
    assert json.loads(small.summary)["export"]["fatal_sensors"]

    summary = json.loads(exported(SLOTS | {"sensors": {"grid": [1, 1], "interval": 0.5}}, tmp_path).summary)
    assert summary["export"]["vital_sensors"] == [1]
    assert summary["export"]["dead_sensor_cost_ratio"] is None
    assert "No sensor may fail" in summary["export"]["explanation"]
