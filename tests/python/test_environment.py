import pickle
import runpy

import gymnasium
import numpy as np
import pytest
import stillfilm
from gymnasium.utils.env_checker import check_env

FILM = {"nx": 32, "nz": 1, "start": -20, "end": 3, "sensors": {"grid": (8, 1), "interval": 0.5}}
pytestmark = pytest.mark.filterwarnings("ignore:.*too coarse")


def play(environment, action, **reset):
    steps = [(environment.reset(**reset)[0], 0.0, False, False, {})]
    while not (steps[-1][2] or steps[-1][3]):
        steps.append(environment.step(np.full(environment.action_space.shape, action, np.float32)))
    return steps


@pytest.mark.filterwarnings("error", "ignore:.*too coarse", "ignore:.*symmetric and normalized")
@pytest.mark.parametrize("model", ["navier-stokes", "weighted-residual", "benney", "second-order"])
@pytest.mark.parametrize("nz", [1, 8])
def test_gymnasiums_own_checker_passes(model, nz):
    case = {"nx": 16, "nz": nz, "ny": 3, "reynolds": 2, "start": -5, "sensors.noise": 1e-3}
    environment = gymnasium.make("stillfilm/Film-v0", case=case, simulation={"model": model})
    assert environment.observation_space.shape == (16 * nz,)
    check_env(environment.unwrapped)


def test_a_seed_decides_the_start_and_the_noise():
    def readings(seed):
        steps = play(stillfilm.FilmEnv(FILM, sensors={"noise": 1e-3}), 0.01, seed=seed)
        return np.array([step[0] for step in steps])

    np.testing.assert_array_equal(readings(3), readings(3))
    assert abs(readings(3) - readings(4)).max() > 0.01


def test_the_return_is_minus_the_cost_of_the_same_run():
    steps = play(stillfilm.FilmEnv(FILM, accuracy=1e-3), 2**-6, options={"phase": 0})
    run = stillfilm.run(FILM, law=lambda surface: np.full(8, 2**-6), output={"interval": 100})
    assert [step[2:4] for step in steps[1:]] == [(False, False)] * 5 + [(False, True)]
    assert sum(step[1] for step in steps) == pytest.approx(-run.cost[-1].item(), rel=1e-9)
    np.testing.assert_allclose(steps[-1][0], run.h[-1, 0, 2::4], rtol=1e-6)


def test_tearing_the_film_terminates_and_does_not_pay():
    environment = stillfilm.FilmEnv(FILM, end=20)
    torn, idle = play(environment, -1, seed=1), play(environment, 0, seed=1)
    assert torn[-1][2:4] == (True, False)
    assert "t = " in torn[-1][4]["breakdown"]
    assert torn[-1][0] in environment.observation_space
    assert idle[-1][2:4] == (False, True)
    assert torn[-1][1] < sum(step[1] for step in idle)
    with pytest.raises(gymnasium.error.ResetNeeded):
        environment.step(np.zeros(8))


def test_readings_are_as_old_as_the_delay():
    prompt = play(stillfilm.FilmEnv(FILM, accuracy=1e-5), 0, options={"phase": 0})
    late = play(stillfilm.FilmEnv(FILM, accuracy=1e-5, delay=1), 0, options={"phase": 0})
    np.testing.assert_allclose([step[0] for step in late[2:]], [step[0] for step in prompt[:-2]], atol=1e-6)


def test_a_settled_plate_scores_the_policy_and_not_its_start(root, tmp_path, monkeypatch, capsys):
    text = (root / "examples/plate.toml").read_text()
    for whole, short in (("length = 200", "length = 140"), ("-400", "-120"), ("600", "200")):
        text = text.replace(whole, short)
    (tmp_path / "plate.toml").write_text(text)

    def returns(*flags):
        monkeypatch.setattr("sys.argv", ["", str(tmp_path / "plate.toml"), "--episodes", "1", *flags])
        runpy.run_path(str(root / "examples/score_lqg.py"), run_name="__main__")
        return [float(row[12:].split()[0]) for row in capsys.readouterr().out.splitlines()[1:]]

    (idle, lqg), (_, lqg_from_waves) = returns("--settled"), returns()
    assert 1e-2 * idle < lqg < 0
    assert 1e-2 * lqg_from_waves < lqg


def test_scaled_observations_are_the_readings_over_their_rms(root):
    plate = {"case": root / "examples/plate.toml", "length": 60, "end": 300, "delay": 0.5, "settled": True}
    environment = stillfilm.FilmEnv(**plate, observation_scale="auto")
    scaled = np.array([step[0] for step in play(pickle.loads(pickle.dumps(environment)), 0, seed=2)])
    plain = np.array([step[0] for step in play(stillfilm.FilmEnv(**plate), 0, seed=2)])
    np.testing.assert_allclose(1 + scaled * environment.observation_scale, plain, rtol=0, atol=1e-7)
    assert 0.6 < scaled[30:].std() < 1.6
    assert all(row in environment.observation_space for row in scaled)
    assert stillfilm.FilmEnv(FILM, observation_scale=1e-9).reset(seed=1)[0].max() == 10


@pytest.mark.parametrize("scale", [0, -1, np.nan, [1, 2], "1 mm", True])
def test_a_wrong_scale_is_refused(scale):
    with pytest.raises(ValueError, match="observation_scale = .*must be"):
        stillfilm.FilmEnv(FILM, observation_scale=scale)


def test_only_a_plate_settles():
    with pytest.raises(ValueError, match="settled.*open"):
        stillfilm.FilmEnv(FILM, settled=True)


def test_the_developed_wave_is_computed_once(monkeypatch):
    first, _ = stillfilm.FilmEnv(FILM).reset(seed=5)
    monkeypatch.delattr(stillfilm._core.Simulation, "advance_to")
    np.testing.assert_array_equal(stillfilm.FilmEnv(FILM).reset(seed=5)[0], first)
