"""The response and the small plant, beside simulations and dense matrices."""

import numpy as np
import pytest
import scipy.io
import scipy.linalg
import stillfilm
from pytest import approx

import control

PLATE = {
    "domain": {"ends": "open", "length": 80},
    "grid": {"nz": 1},
    "actuators": {"positions": [[30, 0]], "diameter": 4, "lag": 1.5},
    "sensors": {"positions": [[10, 0], [32, 0], [70, 0]], "interval": 0.8, "delay": 1.2},
    "simulation": {"start": 0, "accuracy": 1e-5},
}
WIDE = PLATE | {
    "domain": {"ends": "open", "length": 80, "width": 40},
    "grid": {"nz": 6},
    "actuators": {"positions": [[30, 3], [35, 20]], "diameter": 6},
    "sensors": {"positions": [[70, 0], [70, 15]], "interval": 1},
    "simulation": {"start": 0, "accuracy": 1e-5, "model": "second-order"},
}
BOX = {
    "grid": {"nx": 16, "nz": 6},
    "initial": {"waves": []},
    "actuators": {"positions": [[3, 4], [20, 9]], "lag": 0.7},
    "sensors": {"positions": [[10, 1], [25, 20], [3, 4]], "interval": 0.5, "delay": 0.8},
    "simulation": {"start": 0, "accuracy": 1e-5},
}


def plant_in(file):
    mat = scipy.io.loadmat(file)
    return control.ss(mat["A"], mat["B"], mat["C"], mat["D"], mat["Ts"].item())


@pytest.mark.parametrize("case", [PLATE, WIDE, BOX], ids=["plate", "wide plate", "box"])
def test_the_small_plant_answers_as_a_simulation_does(case, tmp_path):
    result = stillfilm.response(case, directory=tmp_path, report=False)
    plant = plant_in(tmp_path / "plant.mat")
    band = result.response.sel(frequency=slice(0, result.band))[::7]
    small = plant(np.exp(1j * band.frequency.values * plant.dt)).T
    assert np.all(abs(small - band) < 0.01 * np.maximum(abs(band), 0.1 * abs(band).max("sensor")))

    times, jets = plant.dt * np.arange(round(90 / plant.dt)), len(case["actuators"]["positions"])
    inputs = np.zeros((plant.ninputs, len(times)))
    inputs[jets - 1] = 1e-7 * np.exp(-(((times - 20) / 7) ** 2)) * np.sin(0.3 * times)
    simulation = stillfilm.Simulation(case, law="none")
    waves = np.array([simulation.step(commands[:jets], plant.dt).readings - 1 for commands in inputs.T[:-1]])
    expected = np.asarray(control.forced_response(plant, times, inputs).outputs).T[1:]
    assert waves == approx(expected, abs=0.01 * abs(expected).max())


def test_the_inlets_waves_grow_as_stability_says_in_both_plants():
    result = stillfilm.response(PLATE).sel(frequency=0.35, method="nearest")
    frequency = result.frequency.item()
    wave = stillfilm.stability(PLATE, frequencies=[frequency]).sel(model="navier-stokes")
    passage = np.exp((wave.growth.item() - 1j * wave.wavenumber.item()) * 38)
    inlet = result.response.sel(input="inlet").values
    assert inlet[2] / inlet[1] == approx(passage, rel=2e-3)

    system = stillfilm.linear_system(PLATE)
    assert np.linalg.eigvals(system.A).real.max() < 0
    from_inlet = control.ss(system.A, system.inlet_B, system.C, system.inlet_D)(1j * frequency)[:, 0]
    assert from_inlet * np.exp(-1.2j * frequency) == approx(inlet, rel=0.01)
    held = np.exp(-1.6j * frequency) * np.sinc(0.4 * frequency / np.pi)
    from_jet = control.ss(system.A, system.B, system.C, system.D)(1j * frequency)[2, 0]
    assert from_jet * held == approx(result.response.sel(input="a1", sensor=3).item(), rel=0.01)
    assert (
        np.linalg.eigvalsh(scipy.linalg.solve_continuous_are(system.A, system.B, system.Q, system.R)).max()
        > 0
    )


def test_a_boxs_c_reads_its_sensors():
    case = BOX | {"sensors": {"positions": [[2, 0], [10, 16]]}}
    system = stillfilm.linear_system(case)
    assert system.C[:, : len(system.basis)] == approx(system.basis[:, [0, 3], [1, 5]].T)
    assert not system.C[:, len(system.basis) :].any() and not system.D.any()


def test_the_plant_of_format_1_is_that_of_today(root, tmp_path):
    stillfilm.response(root / "examples/plate.toml", directory=tmp_path, report=False)
    old, new = plant_in(root / "tests/formats/plant-1/plant.mat"), plant_in(tmp_path / "plant.mat")
    assert new(np.exp(0.35j)) == approx(old(np.exp(0.35j)), abs=0.02)
