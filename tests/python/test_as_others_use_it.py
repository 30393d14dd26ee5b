"""What other libraries ask of the package: copies, pickles, pictures, delays and a module to run."""

import copy
import pickle
import subprocess
import sys

import gymnasium
import numpy as np
import pytest
import stillfilm

FILM = {"nx": 32, "nz": 1, "start": -5, "end": 3, "sensors": {"grid": (8, 1), "interval": 0.5}}
ROUGH = {"sensors.noise": 1e-3, "sensors.delay": 0.7}
pytestmark = pytest.mark.filterwarnings("ignore:.*too coarse")
copies = pytest.mark.parametrize("twin_of", [copy.deepcopy, lambda thing: pickle.loads(pickle.dumps(thing))])


@copies
def test_a_copy_of_a_simulation_goes_on_alike(twin_of):
    simulation = stillfilm.Simulation(FILM, law="lqg", **ROUGH)
    simulation.advance_to(0.8)
    twin, saved = twin_of(simulation), twin_of(simulation.save())
    expected = simulation.advance_to(2).h
    np.testing.assert_array_equal(twin.advance_to(2).h, expected)
    simulation.restore(saved)
    np.testing.assert_array_equal(simulation.advance_to(2).h, expected)


@copies
def test_a_copy_of_a_controller_keeps_its_estimate(twin_of):
    controller = stillfilm.Controller.from_case(FILM, **ROUGH)
    heights = 1 + 0.01 * np.arange(8)
    controller.update(heights)
    np.testing.assert_array_equal(twin_of(controller).update(heights), controller.update(heights))


@copies
def test_a_copy_of_an_environment_goes_on_alike(twin_of):
    environment = stillfilm.FilmEnv(FILM, **ROUGH)
    environment.reset(seed=2)
    action = np.full(8, 0.01)
    environment.step(action)
    twin = twin_of(environment)
    for _ in range(3):
        np.testing.assert_equal(twin.step(action), environment.step(action))


def test_restoring_a_state_from_before_the_first_reading_forgets_the_estimate():
    simulation = stillfilm.Simulation(FILM, law="lqg", warm_up=2, **ROUGH)
    saved = simulation.save()
    first = simulation.advance_to(2).h
    simulation.restore(saved)
    np.testing.assert_array_equal(simulation.advance_to(2).h, first)


@pytest.mark.parametrize("scale", [170, 0.17, 1.7e-4, 0])
def test_a_controller_refuses_heights_in_other_units(scale):
    with pytest.raises(ValueError, match="film thicknesses"):
        stillfilm.Controller.from_case(FILM).update(scale * (1 + 0.01 * np.arange(8)))


@pytest.mark.parametrize("delay", [0.2, 0.5, 1.3])
def test_delayed_observations_are_those_of_the_earlier_film(delay):
    environment = stillfilm.FilmEnv(FILM, sensors={"delay": delay})
    seen = [environment.reset(options={"phase": 0})[0]] + [environment.step(np.zeros(8))[0] for _ in range(4)]
    free = stillfilm.Simulation(FILM, law="none")
    np.testing.assert_allclose(seen, [free.advance_to(0.5 * i - delay).readings for i in range(5)], atol=2e-5)


def test_the_reward_says_which_cost_it_is_and_a_key_chooses_it():
    def reward(**control):
        environment = stillfilm.FilmEnv(FILM, control=control)
        environment.reset(seed=1)
        _, value, *_, info = environment.step(np.zeros(8))
        return value, info["cost_terms"]

    assert reward(model="benney") == reward(cost="height") != reward()
    assert reward(model="benney", cost="height-and-flux", law="none") == reward()
    assert (reward()[1], reward(cost="height")[1]) == ("height-and-flux", "height")


@pytest.mark.parametrize("nz", [1, 8])
def test_a_picture_shows_the_film(nz):
    environment = gymnasium.make("stillfilm/Film-v0", nx=16, nz=nz, start=-20, render_mode="rgb_array")
    environment.reset(options={"phase": 0})
    first = environment.render()
    environment.reset(options={"phase": 8})
    assert first.dtype == np.uint8 and first.shape[1:] == (384, 3)
    assert (first != environment.render()).any()


def test_the_module_is_the_program(program):
    def module(*words):
        command = [sys.executable, "-m", "stillfilm", *words]
        return subprocess.run(command, cwd=program.parent / "python", capture_output=True, text=True)

    assert "Predicted closed loop: stable" in module("check", "--set", "grid.nz=1").stdout
    assert module("check", "--set", "grid.nz=0").returncode == 2
