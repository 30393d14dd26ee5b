import numpy as np
import pytest
import stillfilm

SMALL = {"nx": 16, "nz": 8, "ny": 4, "start": -1, "end": 2}
pytestmark = pytest.mark.filterwarnings("ignore:.*too coarse")


def test_the_gain_applied_in_python_is_the_built_in_law():
    gain = stillfilm.design(SMALL)
    weights = (gain.gain_h + 2 / 3 * gain.gain_q).values * 32 * 32 / (16 * 8)
    own = stillfilm.run(SMALL, law=lambda surface: np.tensordot(weights, surface.h - 1))
    built_in = stillfilm.run(SMALL)
    assert (own.law, built_in.law) == ("user", "lqr")
    np.testing.assert_allclose(own.h, built_in.h, atol=1e-10)
    np.testing.assert_allclose(own.amplitude, built_in.amplitude, atol=1e-10)


def test_stepping_repeats_a_run():
    simulation = stillfilm.Simulation(SMALL)
    films = [simulation.film()] + [simulation.step(duration=1) for _ in range(3)]
    np.testing.assert_array_equal([film.h for film in films], stillfilm.run(SMALL).h)


def test_a_sampled_law_equals_holding_its_amplitudes():
    case = {**SMALL, "start": 0, "sensors": {"grid": (8, 8), "interval": 0.5, "noise": 1e-3}}
    times = []

    def law(surface):
        times.append(surface.time)
        return 1 - surface.readings

    by_law = stillfilm.Simulation(case, law=law).advance_to(2)
    assert times == [0, 0.5, 1, 1.5, 2]
    by_hand = stillfilm.Simulation(case, law="none")
    for _ in range(4):
        by_hand.step(1 - by_hand.film().readings, 0.5)
    np.testing.assert_array_equal(by_hand.film().h, by_law.h)


def test_readings_are_the_heights_at_the_sensors_with_their_noise():
    simulation = stillfilm.Simulation(SMALL, law="none", sensors={"positions": [(4, 8), (10, 20)]})
    film = simulation.film()
    np.testing.assert_allclose(film.readings, [film.h[2, 2], film.h[5, 5]], atol=1e-14)
    noisy = stillfilm.Simulation(law="none", sensors={"noise": 0.1}).film()
    assert np.std(noisy.readings - noisy.h.ravel()) == pytest.approx(0.1, rel=0.05)


def test_restore_goes_back_exactly():
    simulation = stillfilm.Simulation(SMALL)
    simulation.advance_to(0.5)
    saved = simulation.save()
    first = simulation.advance_to(2)
    simulation.restore(saved)
    np.testing.assert_array_equal(simulation.advance_to(2).h, first.h)


@pytest.mark.parametrize(
    ("law", "error", "words"),
    [
        (lambda surface: 1 / 0, ZeroDivisionError, "division"),
        (lambda surface: [0, 0], ValueError, "each of the 64 actuators"),
        (lambda surface: None, ValueError, "returned None"),
        (lambda surface: np.full(64, np.nan), stillfilm.Breakdown, "finite"),
        (lambda surface: np.full(64, -50), stillfilm.Breakdown, "t = "),
    ],
)
def test_a_faulty_law_raises(law, error, words):
    with pytest.raises(error, match=words):
        stillfilm.Simulation(SMALL, law=law).advance_to(2)


def test_a_law_cannot_advance_its_own_simulation():
    simulation = stillfilm.Simulation(SMALL, law=lambda surface: simulation.step().amplitudes)
    with pytest.raises(RuntimeError, match="in use"):
        simulation.advance_to(1)
    assert simulation.time == 0


def test_amplitudes_need_a_simulation_without_a_law():
    with pytest.raises(ValueError, match="no law"):
        stillfilm.Simulation(SMALL).step(np.zeros(64))


def test_a_law_of_ones_own_gets_delayed_readings():
    case = {**SMALL, "sensors": {"positions": [(4, 8)], "interval": 0.5, "delay": 0.75}}
    seen = []
    stillfilm.Simulation(
        case, law=lambda surface: seen.append(surface.readings[0]) or np.zeros(64)
    ).advance_to(1)
    free = stillfilm.Simulation(case, law="none")
    assert seen == pytest.approx([free.advance_to(t - 0.75).h[2, 2] for t in (0, 0.5, 1)], abs=1e-5)
