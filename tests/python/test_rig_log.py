"""What a run records for a rehearsal: its log, its dither and its faulty sensors."""

import numpy as np
import pytest
import stillfilm
from pytest import approx

PLATE = {
    "domain": {"ends": "open", "length": 60},
    "grid": {"nz": 1},
    "inlet": {"noise": 1e-3},
    "actuators": {"positions": [[30, 0]], "diameter": 3.5, "lag": 0.5},
    "sensors": {"positions": [[10, 0], [50, 0]], "noise": 1e-5, "interval": 1},
    "simulation": {"start": 0, "end": 200, "model": "second-order"},
    "output": {"log": True, "interval": 7},
}
BOX = {"nx": 16, "nz": 1, "start": 0, "end": 3, "actuators": {"grid": [4, 1]}, "sensors": {"grid": [2, 1]}}


def log_of(case, folder, **settings):
    stillfilm.run(case, directory=folder, report=False, **settings)
    return np.genfromtxt(folder / "log.csv", delimiter=",", names=True)


def test_a_replay_of_the_log_gives_its_commands(tmp_path):
    log = log_of(PLATE, tmp_path, sensors={"dropouts": 0.05, "offset": [1e-3, -2e-3]})
    assert log.dtype.names == ("t", "h1", "h2", "a1") and list(log["t"]) == list(range(201))
    assert 2 < np.isnan(log["h1"]).sum() < 25
    replayed = stillfilm.replay(tmp_path, tmp_path / "log.csv").amplitude.values[:, 0]
    assert replayed == approx(log["a1"], abs=1e-12) and log["a1"].std() > 1e-3


def test_faults_and_dither_have_their_sizes(tmp_path):
    quiet = {"law": "none", "inlet": {"noise": 0}, "actuators": {"strength": 0}, "end": 1000}
    log = log_of(PLATE, tmp_path, dither=0.01, sensors={"offset": [0.01, -0.02], "drift": 1e-5}, **quiet)
    assert np.polyfit(log["t"], log["h2"], 1) == approx([1e-5, 0.98], rel=1e-3)
    assert log["h1"][0] == approx(1.01, abs=1e-4)
    assert log["a1"].std() == approx(0.01, rel=0.1)
    assert abs(np.corrcoef(log["a1"][1:], log["a1"][:-1])[0, 1]) < 0.1


def test_a_resumed_run_has_the_same_log(tmp_path):
    faults = {"dither": 1e-3, "sensors": {"dropouts": 0.5, "delay": 2.5}}
    log_of(PLATE, tmp_path / "whole", **faults)
    log_of(PLATE, tmp_path / "parts", end=105, **faults)
    with (tmp_path / "parts/log.csv").open("a") as file:
        file.write("106,1,1,0\n")
    log_of(PLATE, tmp_path / "parts", resume=True, **faults)
    assert (tmp_path / "parts/log.csv").read_text() == (tmp_path / "whole/log.csv").read_text()


def test_rows_between_the_steps_are_those_of_a_run_that_stops_at_each(tmp_path):
    fast = {"law": "none", "sensors": {"interval": 0.1, "noise": 0, "delay": 0.33}, "end": 100}
    interpolated = log_of(PLATE, tmp_path / "a", **fast)
    exact = log_of(PLATE, tmp_path / "b", dither=1e-15, **fast)
    assert interpolated["h1"] == approx(exact["h1"], abs=0.01 * exact["h1"].std())


@pytest.mark.filterwarnings("ignore:grid.nx = 16 is too coarse")
def test_dither_moves_the_film_alike_under_an_idle_continuous_law_and_under_none():
    small = BOX | {"dither": 0.05, "accuracy": 1e-5, "sensors": {"interval": 0.5}}
    with pytest.warns(UserWarning, match="has no effect"):
        idle = stillfilm.run(small, law="proportional", gain=0)
    held = stillfilm.run(small, law="none")
    assert idle.h.values == approx(held.h.values, abs=1e-6)
    assert abs(held.h - stillfilm.run(small, law="none", dither=0).h).max() > 1e-3


def test_a_dead_time_is_a_delay_that_the_log_does_not_show_in_its_readings(tmp_path):
    exact = {"sensors.noise": 0, "sensors.least_noise": 1e-5}
    late_pumps = log_of(PLATE, tmp_path / "a", actuators={"delay": 2}, **exact)[:-2]
    late_probes = log_of(PLATE, tmp_path / "b", sensors={"delay": 2}, **exact)
    assert late_pumps["a1"] == approx(late_probes["a1"], abs=1e-13)
    assert late_pumps["t"] == approx(late_probes["t"] - 2)


def test_a_liquid_may_be_given_by_its_reynolds_number_and_kinematic_viscosity(root):
    film = {"kinematic_viscosity": "12.6 cSt", "reynolds": 12.5}
    same = stillfilm.spectrum(root / "examples/lab-plate.toml", k=0.1, viscosity="13.482 mPa s")
    assert stillfilm.spectrum(root / "examples/lab-plate.toml", k=0.1, film=film) == approx(same)


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"sensors.offset": [0, 0.1, 0]}, "one for each of the 2 sensors"),
        ({"sensors.dropouts": 1}, "1% is 0.01"),
        ({"control.protect_sensors": [3]}, "from 1 to 2"),
        ({"output.log": "yes"}, "true or false"),
        ({"control.adapt": True, "control.law": "proportional"}, "control.adapt"),
        ({"actuators.delay": -1}, "actuators.delay = -1"),
        ({"actuators.rate": 0}, "actuators.rate = 0"),
        ({"actuators.shear": 0.1}, "air-jet"),
        ({"control.schedule": [[1, 0], [0, 1]]}, "control.schedule"),
    ],
)
def test_bad_keys_are_named(settings, words):
    with pytest.raises(ValueError, match=words):
        stillfilm.check(PLATE, **settings)
