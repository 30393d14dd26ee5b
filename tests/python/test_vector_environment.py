"""A vector environment gives what its films would alone."""

import gymnasium
import numpy as np
import pytest
import stillfilm

pytestmark = pytest.mark.filterwarnings("ignore:.*too coarse")
BOX = {"nx": 32, "nz": 1, "start": -20, "end": 3, "sensors": {"grid": (8, 1), "interval": 0.5, "noise": 1e-3}}
PLATE = {
    "domain": {"ends": "open", "length": 60},
    "grid": {"nz": 1},
    "inlet": {"noise": 1e-3},
    "actuators": {"positions": [[30, 0]], "diameter": 3.53, "lag": 0.5},
    "sensors": {"positions": [[10, 0], [20, 0]], "interval": 1, "noise": 1e-5},
    "simulation": {"start": -30, "end": 6},
}


def in_step(settings, steps):
    """Yields each step of three films side by side, and of the same films one after another."""
    together = stillfilm.FilmVectorEnv(3, **settings)
    in_turn = gymnasium.vector.SyncVectorEnv([lambda: stillfilm.FilmEnv(**settings)] * 3)
    assert together.observation_space == in_turn.observation_space
    assert together.action_space == in_turn.action_space
    np.testing.assert_equal(together.reset(seed=4), in_turn.reset(seed=4))
    together.action_space.seed(1)
    for _ in range(steps):
        actions = 0.3 * together.action_space.sample()
        yield together.step(actions), in_turn.step(actions)


@pytest.mark.parametrize(
    "settings",
    [
        BOX,
        BOX | {"sensors.delay": 0.2},
        BOX | {"sensors.delay": 1.0},
        BOX | {"sensors.delay": 1.3, "observation_scale": 0.1},
        {"nx": 16, "nz": 8, "ny": 3, "start": -5, "end": 0.6},
        {"case": PLATE, "settled": True},
        {"case": PLATE, "sensors.delay": 1.5, "simulation.model": "second-order"},
    ],
)
def test_each_film_plays_as_it_would_alone_through_several_episodes(settings):
    ends = 0
    for ours, theirs in in_step(settings, 16):
        np.testing.assert_equal(ours, theirs)
        ends += ours[3].sum()
    assert ends == 6


def test_a_film_that_tears_ends_alone_and_starts_again():
    torn = np.zeros(3, int)
    settings = BOX | {"actuators.limit": 50, "end": 30}
    together, alone = stillfilm.FilmVectorEnv(3, **settings), stillfilm.FilmEnv(**settings)
    together.reset(seed=4)
    alone.reset(seed=4)
    actions = np.zeros((3, 8))
    actions[0] = -50
    while not torn.any():
        _, rewards, torn, _, info = together.step(actions)
        _, reward, _, _, own = alone.step(actions[0])
    assert torn.tolist() == [True, False, False]
    assert (rewards[0], info["breakdown"][0]) == (reward, own["breakdown"])
    _, rewards, torn, _, info = together.step(actions)
    assert (rewards[0], info["time"][0], torn.any()) == (0, 0, False)


def test_bad_input_is_named_and_moves_no_film():
    with pytest.raises(ValueError, match="num_envs = 0: must be a whole number"):
        stillfilm.FilmVectorEnv(0, **BOX)
    films = stillfilm.FilmVectorEnv(2, **BOX)
    with pytest.raises(gymnasium.error.ResetNeeded):
        films.step(np.zeros((2, 8)))
    with pytest.raises(ValueError, match="one for each of the 2 films"):
        films.reset(seed=[1])
    films.reset(seed=[1, 2])
    with pytest.raises(ValueError, match=r"shape \(8,\): must have the shape \(2, 8\)"):
        films.step(np.zeros(8))
    with pytest.raises(ValueError, match="must be finite"):
        films.step([[0] * 8, [np.nan] * 8])
    assert films.step(np.zeros((2, 8)))[-1]["time"] == pytest.approx([0.5, 0.5])


def test_gymnasiums_wrappers_take_it():
    films = gymnasium.wrappers.vector.RecordEpisodeStatistics(stillfilm.FilmVectorEnv(2, **BOX))
    films.reset(seed=0)
    steps = [films.step(np.zeros((2, 8))) for _ in range(6)]
    assert steps[-1][-1]["episode"]["r"] == pytest.approx(sum(step[1] for step in steps))
