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
@pytest.mark.parametrize("model", ["navier-stokes", "weighted-residual", "benney"])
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


def test_the_developed_wave_is_computed_once(monkeypatch):
    first, _ = stillfilm.FilmEnv(FILM).reset(seed=5)
    monkeypatch.delattr(stillfilm._core.Simulation, "advance_to")
    np.testing.assert_array_equal(stillfilm.FilmEnv(FILM).reset(seed=5)[0], first)
