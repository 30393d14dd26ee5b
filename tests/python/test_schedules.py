"""Schedules, dead time, rate limits, the inlet and slopes, each against its closed form."""

import json
import shutil

import numpy as np
import pytest
import scipy.io
import stillfilm

FLAT = {"nx": 24, "nz": 1, "start": 0, "initial": {"waves": []}}
JET = {"positions": [[8, 0]], "diameter": 6}
PLATE = {"ends": "open", "length": 150, "nz": 1, "start": 0, "accuracy": 0.03}


def test_no_step_passes_over_a_pulse():
    pulse = [[40, 0], [40.001, 2], [40.003, 0], [70, 0], [70, 1], [70.01, 1], [70.01, 0]]
    film = stillfilm.Simulation(FLAT, actuators=JET, control={"schedule": pulse}).advance_to(100)
    assert 32 * (film.h.mean() - 1) == pytest.approx(0.003 + 0.01, rel=1e-9)


@pytest.mark.parametrize(
    ("pump", "expected"),
    [
        ({"delay": 1.5}, lambda t: 0.01 * (t > 2.5)),
        ({"rate": 0.004}, lambda t: np.clip(0.004 * (t - 1), 0, 0.01)),
        ({"delay": 0.5, "lag": 2}, lambda t: 0.01 * -np.expm1(-np.maximum(t - 1.5, 0) / 2)),
        (
            {"delay": 0.5, "rate": 0.001, "lag": 2, "bias": 0.002},
            lambda t: 0.002 + 0.001 * (s := np.maximum(t - 1.5, 0)) + 0.002 * np.expm1(-s / 2),
        ),
    ],
)
@pytest.mark.filterwarnings("ignore:actuators.bias adds liquid")
def test_a_pump_follows_a_step(pump, expected):
    simulation = stillfilm.Simulation(FLAT, actuators=JET | pump, control={"schedule": [[1, 0.01]]})
    for time in 0.7, 2.2, 3.1, 6:
        film = simulation.advance_to(time)
        assert film.amplitudes[0] == pytest.approx(expected(time), abs=1e-12)
    times = np.linspace(0, 6, 60001)
    assert 32 * (film.h.mean() - 1) == pytest.approx(np.trapezoid(expected(times), times), rel=1e-4)


@pytest.mark.filterwarnings("ignore:at domain.width")
def test_a_schedule_with_units_is_stored_with_its_case(root, tmp_path):
    (tmp_path / "pulse.csv").write_text("t (ms),a1 (Pa)\n0,0\n10,2\n20,0\n")
    case = {"nx": 16, "nz": 1, "start": 0, "end": "10 ms", "control": {"schedule": tmp_path / "pulse.csv"}}
    case |= {"actuators": JET | {"kind": "air-jet", "diameter": 80}, "initial": {"waves": []}}
    run = stillfilm.run(root / "examples/water.toml", **case, directory=tmp_path / "run", report=False)
    assert '"largest_peak_pressure_pa"' in run.summary
    (tmp_path / "pulse.csv").unlink()
    np.testing.assert_array_equal(stillfilm.run(tmp_path / "run/case.toml").h, run.h)


def test_the_design_knows_the_dead_time(tmp_path):
    case = {"nx": 24, "nz": 1, "law": "lqg", "start": -50, "end": 200}
    case |= {"sensors": {"grid": [4, 1], "interval": 0.5}, "actuators": {"grid": [4, 1], "diameter": 5}}
    case["initial"] = {"waves": [{"mode": [1, 0], "amplitude": 1e-5}], "noise": 1e-5}
    late = {"actuators.delay": 5.2}
    stillfilm.design(case, directory=tmp_path, report=False)
    assert stillfilm.check(case | late, gain_file=tmp_path / "controller.nc").growth > 0
    predicted = stillfilm.check(case | late).growth
    assert predicted < -0.02
    assert stillfilm.run(case | late).growth == pytest.approx(predicted, rel=0.05)


def test_the_inlet_raises_the_film_as_its_flow_says():
    film = stillfilm.Simulation(
        PLATE, reynolds=0.5, actuators={"kind": "inlet"}, control={"schedule": [[0, 0], [20, 0.02]]}
    ).advance_to(200)
    np.testing.assert_allclose(film.h.ravel()[20:], (1 + 1.5 * 0.02) ** (1 / 3), atol=1e-4)


@pytest.mark.filterwarnings("ignore:the result depends on the grid")
def test_the_inlet_says_what_it_cannot_do():
    case = PLATE | {"nz": 5, "domain": {"width": 64}, "sensors": {"positions": [[10, 0]]}, "length": 40}
    explanation = stillfilm.check(case, actuators={"kind": "inlet"}).explanation
    assert "cannot cancel the oblique waves" in explanation
    assert "cancels what repeats, but not noise" in explanation


def test_slopes_and_two_kinds_calm_a_plate_as_check_expects():
    groups = [
        {"kind": "air-jet", "positions": [[40, 0]], "diameter": 8, "bias": 0.02, "delay": 1.3},
        {"positions": [[100, 0]], "diameter": 4, "lag": 1},
    ]
    case = PLATE | {"actuators": groups, "inlet": {"noise": 1e-4}, "end": 500}
    case["sensors"] = {"positions": [[15, 0], [75, 0]], "kind": "slope", "noise": 1e-6}
    check = stillfilm.check(case)
    assert check.expected_outlet_rms < 0.1 * check.expected_open_loop_outlet_rms
    run = json.loads(stillfilm.run(case).summary)["run"]
    assert run["outlet_rms"] == pytest.approx(check.expected_outlet_rms, rel=0.4)


def test_a_slope_sensor_reads_the_slope():
    wave = {"waves": [{"mode": [2, 0], "amplitude": 0.01}]}
    sensors = {"kind": "slope", "positions": [[3, 0], [10.5, 0]]}
    film = stillfilm.Simulation(FLAT, initial=wave, sensors=sensors, law="none").film()
    k = np.pi / 8
    np.testing.assert_allclose(film.readings, -0.01 * k * np.sin(k * np.array([3, 10.5])), atol=1e-14)


def test_a_checkpoint_of_format_6_resumes_with_its_commands_on_their_way(root, tmp_path):
    folder = shutil.copytree(root / "tests/formats/checkpoint-6", tmp_path / "run")
    with pytest.warns(UserWarning, match="(fields.nc|log.csv) is missing"):
        resumed = stillfilm.run(folder / "case.toml", end=10, directory=folder, resume=True, report=False)
    straight = stillfilm.run(folder / "case.toml", end=10, log=False)
    np.testing.assert_allclose(resumed.h[-1], straight.h[-1], atol=1e-5)
    np.testing.assert_allclose(resumed.amplitude[-1], straight.amplitude[-1], atol=1e-4)


def test_the_frozen_files_of_several_groups_still_command_alike(root):
    formats = root / "tests/formats"
    case = formats / "checkpoint-6/case.toml"
    log = np.loadtxt(formats / "groups/log.csv", delimiter=",", skiprows=1)
    controller = stillfilm.Controller(formats / "checkpoint-6/controller.nc")
    np.testing.assert_allclose([controller.update(row[1:5]) for row in log], log[:, 5:], atol=1e-9)
    designed = stillfilm.check(case).growth
    assert stillfilm.check(case, gain_file=formats / "groups/gain.nc").growth == pytest.approx(
        designed, rel=1e-6
    )
    mat = scipy.io.loadmat(formats / "groups/controller.mat")
    assert mat["format_version"] == 3
    first = (mat["D"] @ (log[0, 1:5] - mat["calm"].ravel())).clip(*mat["bounds"].T[:2])
    np.testing.assert_allclose(first, log[0, 5:], atol=0.3 * np.abs(log[:, 5:]).max())
