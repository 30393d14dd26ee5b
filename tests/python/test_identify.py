"""Laws from logs alone, beside those that know the plant."""

import json
import pickle

import numpy as np
import pytest
import scipy.linalg
import stillfilm
from exported import Compiled, Matrices
from pytest import approx

# Unstable, with a delay, in units that are nothing like a film's.
A = np.array([[1.01, 0.3, 0], [0, 0.8, 1], [0, 0, 0]])
B = np.array([[0], [0], [2.0]])
LEVELS = np.array([500, -3])


def play(law, dither, seed, steps=3000):
    random, state = np.random.default_rng(seed), np.zeros(3)
    readings, commands = np.zeros((steps, 2)), np.zeros((steps, 1))
    for n in range(steps):
        readings[n] = LEVELS + state[:2]
        commands[n] = law(readings[n], state) + dither * random.normal()
        state = A @ state + B @ commands[n] + [*random.normal(size=2), 0]
    return readings, commands


def weak(_, state):
    return -0.01 * state[0]


def test_any_plant_gets_nearly_the_law_of_least_variance():
    controller = pickle.loads(
        pickle.dumps(stillfilm.identify([play(weak, 1, 1), play(weak, 1, 2)], protect=[1]))
    )
    riccati = scipy.linalg.solve_discrete_are(A, B, np.diag([1, 0, 0]), 1e-9)
    gain = np.linalg.solve(B.T @ riccati @ B, B.T @ riccati @ A)
    best = play(lambda _, state: -gain @ state, 0, 3)[0][:, 0].std()
    assert play(lambda readings, _: controller.update(readings), 0, 3)[0][:, 0].std() < 1.1 * best


def test_a_limit_is_kept_and_missing_readings_are_borne():
    readings, commands = play(weak, 1, 1)
    readings[::97, 1] = np.nan
    controller = stillfilm.identify([(readings, commands)], protect=[1], limit=2)
    calm, commands = play(lambda readings, _: controller.update(readings), 0, 3)
    assert abs(commands).max() <= 2 and calm[:, 0].std() < 0.5 * readings[:, 0].std()


def test_the_dither_that_a_refusal_asks_for_is_enough():
    with pytest.raises(ValueError, match="too little dither"):
        stillfilm.identify([play(weak, 0, 1)])
    with pytest.raises(ValueError, match="too little dither.*rms of") as refusal:
        stillfilm.identify([play(weak, 0.03, 1)])
    with pytest.warns(UserWarning, match="foresees only"):
        assert stillfilm.identify([play(weak, float(str(refusal.value).split()[-1]), 2)], protect=[2])


@pytest.mark.parametrize(
    ("logs", "options", "words"),
    [
        ([], {}, "at least one"),
        ([(np.ones((200, 2)), np.ones(199))], {}, "a row for each sample"),
        ([(np.ones((200, 2)), np.ones(200))], {"protect": [0]}, "from 1 to 2"),
        ([(np.ones((200, 2)), np.ones(200))], {"limit": 0}, "limit = 0"),
        ([(np.ones((20, 2)), np.ones(20))], {}, "have 20 rows"),
        ([(np.ones((200, 2)), np.zeros(200))], {}, "too little dither"),
        ((np.ones((200, 2)), np.ones(200)), {}, "list of pairs"),
    ],
)
def test_bad_logs_are_refused(logs, options, words):
    with pytest.raises(ValueError, match=words):
        stillfilm.identify(logs, **options)


PLATE = {
    "domain": {"ends": "open", "length": 120},
    "grid": {"nz": 1},
    "inlet": {"noise": 1e-3},
    "actuators": {"positions": [[30, 0], [80, 0]], "diameter": 4, "lag": 1},
    "sensors": {"positions": [[10, 0], [60, 0], [110, 0]], "noise": 3e-5, "interval": 1, "delay": 1},
    "simulation": {"start": 0, "end": 1500, "accuracy": 0.02, "model": "second-order"},
    "output": {"interval": 100},
}


def outlet_of(run):
    return json.loads(run.summary)["run"]["outlet_rms"]


def two_rounds(case, folder, dither, **truth):
    logs, law = [], {"law": "none"}
    for seed, share in enumerate((1, 0.2)):
        own = {"inlet.seed": seed, "sensors.seed": seed, "dither": share * dither, "log": True}
        stillfilm.run(case, directory=folder / str(seed), report=False, **own, **law, **truth)
        logs.append(folder / f"{seed}/log.csv")
        controller = stillfilm.identify(case, logs, directory=folder / f"law{seed}", report=False)
        law = {"gain_file": folder / f"law{seed}/controller.nc"}
    return controller, law


@pytest.mark.filterwarnings("ignore:.*actuator 2.*another round")
def test_two_rows_learn_a_film_that_they_are_not_told_and_export_it(tmp_path):
    controller, law = two_rounds(
        PLATE, tmp_path, 0.005, reynolds=14, sensors={"offset": 0.01, "dropouts": 0.01}
    )
    assert json.loads(controller.summary)["identify"]["fit"] > 0.9
    learnt = stillfilm.check(PLATE, reynolds=14, **law).outlet_rms
    assert learnt < 1.5 * stillfilm.check(PLATE, reynolds=14, zeroing_time=180).outlet_rms
    assert outlet_of(stillfilm.run(PLATE, reynolds=14, sensors={"offset": 0.01}, end=3000, **law)) == approx(
        learnt, rel=0.3
    )
    half_blind = {"reynolds": 14, "sensors": {"dead": [3]}, **law}
    assert outlet_of(stillfilm.run(PLATE, **half_blind)) == approx(
        stillfilm.check(PLATE, **half_blind).outlet_rms, rel=0.3
    )

    stillfilm.export(tmp_path / "law1", directory=tmp_path / "c", report=False)
    compiled, matrices = Compiled(tmp_path / "c"), Matrices(tmp_path / "c")
    for row in np.genfromtxt(tmp_path / "1/log.csv", delimiter=",", skip_header=1)[:400, 1:4]:
        commands = controller.update_partial(row)
        assert compiled.update(row) == approx(commands, abs=1e-8)
        assert matrices.update(row) == approx(commands, abs=1e-8)


@pytest.mark.filterwarnings("ignore:(the result depends on the grid|grid.nz = 4 is too coarse)")
def test_a_row_across_the_slope_learns_each_mode(tmp_path):
    across = (5, 15, 25, 35)
    case = PLATE | {
        "domain": {"ends": "open", "length": 70, "width": 40},
        "grid": {"nz": 4},
        "actuators": {"positions": [[30, z] for z in across], "diameter": 5},
        "sensors": {"positions": [[x, z] for x in (10, 60) for z in across], "noise": 3e-5, "interval": 1},
    }
    _, law = two_rounds(case, tmp_path, 0.05, end=700)
    assert stillfilm.check(case, **law).outlet_rms < 1.5 * stillfilm.check(case, zeroing_time=180).outlet_rms


@pytest.mark.filterwarnings("ignore:grid.nx = 24 is too coarse")
def test_a_box_is_learnt_under_a_law_that_holds_it(tmp_path):
    case = {"nx": 24, "nz": 1, "law": "lqg", "start": 0, "end": 500, "simulation.model": "second-order"}
    case |= {"actuators": {"grid": [4, 1]}, "sensors": {"grid": [4, 1], "interval": 0.5, "noise": 1e-4}}
    stillfilm.run(case, dither=0.01, log=True, directory=tmp_path / "run", report=False)
    stillfilm.identify(case, tmp_path / "run/log.csv", directory=tmp_path / "law", report=False)
    assert stillfilm.check(case, gain_file=tmp_path / "law/controller.nc").growth < -0.02


def test_a_log_under_a_law_with_no_dither_is_refused(tmp_path):
    stillfilm.run(PLATE, end=800, log=True, directory=tmp_path, report=False)
    with pytest.raises(ValueError, match=r"too little dither.* about 0\.0\d* is needed"):
        stillfilm.identify(PLATE, tmp_path / "log.csv")
