"""A plate's law under probes that are off, and a flow that is not that of its design."""

import json
import pickle

import numpy as np
import pytest
import stillfilm
from exported import Compiled
from pytest import approx

RIG = {
    "film": {
        "density": 1070,
        "viscosity": 6.741e-3,
        "surface_tension": 0.067,
        "flow_rate": 1.05e-4,
        "angle_deg": 6.4,
    },
    "domain": {"ends": "open", "length": "0.4 m"},
    "grid": {"nz": 1},
    "inlet": {"noise": "2 um"},
    "actuators": {"positions": [["0.1 m", "0 m"], ["0.28 m", "0 m"]], "diameter": "5 mm", "lag": "20 ms"},
    "sensors": {"positions": [["0.03 m", "0 m"], ["0.21 m", "0 m"]], "noise": "0.1 um", "interval": "15 ms"},
    "simulation": {"start": 0, "end": "12 s", "accuracy": 0.02, "model": "second-order"},
    "output": {"interval": "1.5 s"},
}
FAULTS = {"sensors": {"offset": "20 um", "dropouts": 0.01}}


def outlet_of(run):
    return json.loads(run.summary)["run"]["outlet_rms"]


def test_a_law_ignores_offsets_unless_it_trusts_its_sensors(root):
    case, times = root / "examples/plate.toml", {"start": 0, "end": 900, "accuracy": 0.02}
    sound = stillfilm.check(case).expected_outlet_rms
    assert outlet_of(stillfilm.run(case, sensors={"offset": 0.01}, **times)) == approx(sound, rel=0.4)
    assert outlet_of(stillfilm.run(case, sensors={"offset": 0.01, "zeroing_time": 0}, **times)) > 5 * sound


def test_a_law_that_would_lose_much_by_it_says_that_it_trusts_them():
    assert "trusts the sensors' zeros" in stillfilm.check(RIG).explanation
    assert "trusts" not in stillfilm.check(RIG, zeroing_time="2 s").explanation


def test_sensors_behind_the_jets_lose_little_by_it(root):
    case, rows = root / "examples/plate.toml", {"sensors.positions": [[20, 0], [70, 0], [90, 0]]}
    trusting = stillfilm.check(case, zeroing_time=0, **rows).outlet_rms
    assert trusting < stillfilm.check(case, **rows).outlet_rms < 1.1 * trusting


def test_the_law_finds_a_flow_either_way_and_the_c_does_the_same(tmp_path):
    stillfilm.design(RIG, adapt=True, floor=0.7, limit="2e-5 m2/s", directory=tmp_path / "law", report=False)
    stored = {"gain_file": tmp_path / "law/controller.nc"}
    for factor in (0.9, 1.1):
        real = {"flow_rate": factor * 1.05e-4}
        best = stillfilm.check(RIG, zeroing_time="2 s", **real).outlet_rms
        assert stillfilm.check(RIG, **real, **stored).outlet_rms < 1.15 * best
        folder = tmp_path / str(factor)
        run = stillfilm.run(RIG, log=True, directory=folder, report=False, **real, **stored, **FAULTS)
        assert run.flow_factor == approx(factor, abs=0.01) and outlet_of(run) < 1.5 * best

    assert (
        "controller.mat"
        in stillfilm.export(tmp_path / "law", directory=tmp_path / "c", report=False).explanation
    )
    heights = np.genfromtxt(folder / "log.csv", delimiter=",", skip_header=1)[:, 1:3] / 1.22e-3
    heights[600:620] *= 0.8
    whole, compiled = stillfilm.Controller(stored["gain_file"]), Compiled(tmp_path / "c")
    for n, row in enumerate(heights):
        whole = pickle.loads(pickle.dumps(whole)) if n == 500 else whole
        assert compiled.update(row) == approx(whole.update_partial(row), abs=1e-7)
        assert n != 590 or whole.flow > 1.05


def test_a_reduced_controller_ignores_offsets_too(root, tmp_path):
    stillfilm.design(root / "examples/plate.toml", directory=tmp_path / "law", report=False)
    stillfilm.export(tmp_path / "law", directory=tmp_path / "c", report=False)
    compiled = Compiled(tmp_path / "c")
    commands = [compiled.update([1.01])[0] for _ in range(2000)]
    assert min(commands) < -0.01 and commands[-1] == approx(0, abs=1e-8)


def test_one_row_of_sensors_cannot_tell_the_flow(root):
    with pytest.raises(ValueError, match=r"control\.adapt = true: .* two places"):
        stillfilm.check(root / "examples/plate.toml", adapt=True)


@pytest.mark.parametrize("kind", ["bank", "identified", "arrays"])
def test_the_controllers_of_format_4_give_the_commands_that_they_did(root, kind):
    folder = root / "tests/formats/controller-4"
    controller = stillfilm.Controller(folder / f"{kind}.nc")
    table = np.genfromtxt(folder / f"{kind}.csv", delimiter=",")
    count = len(controller.sensors)
    commands = [controller.update_partial(row) for row in table[:, :count]]
    assert np.array(commands) == approx(table[:, count:], abs=1e-9)
