"""The exported controller: its C is compiled, and closes the loop around the Navier–Stokes film."""

import ctypes
import re
import subprocess

import numpy as np
import pytest
import scipy.io
import stillfilm

import control

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

SLOTS = {
    "nx": 48,
    "nz": 1,
    "law": "lqg",
    "actuators": {"grid": [4, 1]},
    "sensors": {"grid": [4, 1], "interval": 0.5},
}


class Compiled:
    def __init__(self, folder, real=np.float64):
        flags = [
            "-std=c99",
            "-pedantic",
            "-Wall",
            "-Wextra",
            "-Werror",
            "-O1",
            "-nostdlib",
            "-shared",
            "-fPIC",
        ]
        flags += ["-DCONTROLLER_FLOAT"] if real == np.float32 else []
        library = folder / f"{real.__name__}.so"
        subprocess.run(["cc", *flags, folder / "controller.c", "-o", library], check=True)
        sizes = dict(re.findall(r"#define CONTROLLER_(\w+) (\d+)\n", (folder / "controller.h").read_text()))
        self.library, self.real = ctypes.CDLL(library), real
        self.state = np.ones(int(sizes["STATES"]) + 1 + int(sizes["SENSORS"]), real)
        self.amplitudes = np.zeros(int(sizes["ACTUATORS"]), real)
        self.library.controller_reset(self.state.ctypes)

    def update(self, heights):
        self.library.controller_update(
            self.state.ctypes, np.array(heights, self.real).ctypes, self.amplitudes.ctypes
        )
        return self.amplitudes.astype(float)

    def observe(self, heights):
        self.library.controller_observe(self.state.ctypes, np.array(heights, self.real).ctypes)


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
    assert (mat["Ts"], mat["format_version"], len(mat["A"])) == (0.5, 1, result.order)
    np.testing.assert_array_equal(mat["sensor_x"].ravel(), [4, 12, 20, 28])

    waves = 0.01 * np.random.default_rng(1).normal(size=(4, 40))
    system = control.ss(mat["A"], mat["B"], mat["C"], mat["D"], 0.5)
    expected = control.forced_response(system, U=waves).outputs.T
    for real, tolerance in ((np.float64, 1e-12), (np.float32, 1e-5)):
        compiled = Compiled(tmp_path / "out", real)
        np.testing.assert_allclose([compiled.update(1 + row) for row in waves.T], expected, atol=tolerance)
    assert np.isfinite(compiled.update([np.nan, 1, np.inf, 1])).all()

    try:
        less = stillfilm.export(tmp_path / "design", directory=tmp_path / "less", order=result.order - 1)
    except ValueError as error:
        assert "unstable" in str(error)
    else:
        assert less.cost_ratio > 1.05
        assert "too low" in less.summary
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
