import json
import pickle
import shutil

import numpy as np
import pytest
import stillfilm

SMALL = {"nx": 16, "nz": 8, "ny": 4, "start": -1, "end": 2}
pytestmark = pytest.mark.filterwarnings("ignore:grid.n. = .* is too coarse")


def test_the_gain_applied_in_python_is_the_built_in_law():
    gain = stillfilm.design(SMALL)
    weights = (gain.gain_h + 2 / 3 * gain.gain_q).values * 32 * 32 / (16 * 8)
    own = stillfilm.run(SMALL, law=lambda surface: np.tensordot(weights, surface.h - 1))
    built_in = stillfilm.run(SMALL, limit=1e9)  # With a limit its steps look out for corners too.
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


PLANE = {"nx": 32, "nz": 1, "ny": 4, "start": -30}


@pytest.mark.parametrize("law", ["none", "lqr", "lqg"])
@pytest.mark.parametrize(("delay", "duration"), [(5, 0.5), (0.3, 0.5), (0.8, 2), (1.3, 0.35)])
@pytest.mark.filterwarnings("ignore:.sensors. has no effect")
def test_the_readings_of_a_simulation_are_those_of_the_earlier_film(law, delay, duration):
    case = PLANE | {"law": law, "sensors": {"grid": [4, 1], "interval": 0.5, "delay": delay}}
    simulation, earlier = stillfilm.Simulation(case), stillfilm.Simulation(case)
    np.testing.assert_array_equal(simulation.film().readings, 1)
    simulation.advance_to(-1)
    for _ in range(16):
        film = simulation.step(duration=duration)
        then = earlier.advance_to(film.time - delay)
        np.testing.assert_allclose(film.readings, then.h[0, 4::8], atol=0.01 * then.rms)


def test_a_delayed_law_equals_holding_its_amplitudes_and_readings_on_their_way_are_saved():
    case = PLANE | {"start": 0, "sensors": {"grid": [8, 1], "interval": 0.5, "delay": 1.2, "noise": 1e-3}}
    seen = []

    def law(surface):
        seen.append(surface.readings)
        return 0.3 * (1 - surface.readings)

    by_law, by_hand = stillfilm.Simulation(case, law=law), stillfilm.Simulation(case, law="none")
    for _ in range(8):
        np.testing.assert_allclose(by_law.film().readings, seen[-1], rtol=0, atol=1e-12)
        np.testing.assert_allclose(by_hand.film().readings, seen[-1], rtol=0, atol=1e-12)
        by_hand.step(0.3 * (1 - by_hand.film().readings), 0.5)
        by_law.step(duration=0.5)
    np.testing.assert_allclose(
        by_hand.film().h, stillfilm.run(case, law=law, end=4).h[-1], rtol=0, atol=1e-12
    )

    saved, copy = by_hand.save(), pickle.loads(pickle.dumps(by_hand))
    first = [by_hand.step(duration=0.5).readings for _ in range(4)]
    by_hand.restore(saved)
    for each in (by_hand, copy):
        np.testing.assert_array_equal([each.step(duration=0.5).readings for _ in range(4)], first)


def test_looking_at_late_readings_does_not_change_the_film():
    case = PLANE | {
        "law": "lqg",
        "end": 3,
        "sensors": {"grid": [4, 1], "interval": 0.4, "delay": 0.7, "warm_up": 5},
    }
    simulation = stillfilm.Simulation(case)
    films = [simulation.film()] + [simulation.step(duration=1) for _ in range(33)]
    np.testing.assert_array_equal([film.h for film in films], stillfilm.run(case).h)


@pytest.mark.parametrize("ends", ["periodic", "open"])
def test_an_odd_delay_takes_at_most_twice_the_steps(ends):
    case = PLANE | {"law": "lqg", "end": 100, "sensors": {"grid": [4, 1], "interval": 1}}
    if ends == "open":
        case = {"nz": 1, "ny": 4, "law": "lqg", "start": 0, "end": 160, "inlet": {"noise": 1e-3}}
        case |= {
            "domain": {"ends": ends, "length": 60},
            "actuators": {"positions": [[30, 0]], "diameter": 3.5},
        }
        case |= {"sensors": {"positions": [[15, 0]], "interval": 1}}
    whole = stillfilm.run(case, delay=1)
    for delay in (0.93, 0.99, 0.01):
        run = stillfilm.run(case, delay=delay)
        assert run.steps <= 2 * whole.steps
        assert run.verdict == whole.verdict == "stabilised"


@pytest.mark.parametrize("delay", [0.93, 0.99, 1.41])
def test_a_run_with_an_odd_delay_decays_as_check_says(delay):
    """A delay of 0.01 more changes this growth by 0.6%."""
    case = PLANE | {"start": 0, "end": 100, "initial": {"waves": [], "noise": 1e-7}, "law": "static"}
    run = stillfilm.run(case, sensors={"grid": [4, 1], "interval": 1, "delay": delay})
    assert run.growth == pytest.approx(run.predicted_growth, rel=1e-3)


ONE_JET = PLANE | {"actuators": {"grid": [1, 1]}, "end": 8}


@pytest.mark.parametrize("start", [0, -60])
@pytest.mark.parametrize(
    ("pulse", "duration"),
    [
        (lambda t: 5.2 <= t < 5.8, 0.6),
        (lambda t: 5 < t <= 6, 1),
        (lambda t: 5 <= t < 5.03, 0.03),
        (lambda t: 0 < t < 0.123, 0.123),
        (lambda t: t % 1 > 0.9, 0.8),
    ],
)
def test_a_pulse_of_a_continuous_law_is_blown_in_full(start, pulse, duration):
    run = stillfilm.run(ONE_JET, start=start, law=lambda surface: [0.5 * pulse(surface.time)])
    assert run.injected[-1] == pytest.approx(0.5 * duration / 32, rel=1e-4)


def test_a_smooth_pulse_is_not_passed_over():
    run = stillfilm.run(ONE_JET, law=lambda surface: [0.5 * np.exp(-(((surface.time - 5.4) / 0.03) ** 2))])
    assert run.injected[-1] == pytest.approx(0.5 * 0.03 * np.sqrt(np.pi) / 32, rel=0.02)


def test_a_law_that_a_passing_crest_trips_is_not_passed_over():
    def law(surface):
        return [1e-4 * (surface.h[0, 0] > 1 + 0.995 * (surface.h.max() - 1))]

    case = ONE_JET | {
        "nx": 128,
        "start": 0,
        "end": 50,
        "initial": {"waves": [{"mode": [1, 0], "amplitude": 0.01}]},
    }
    free, fine = stillfilm.run(case, law=law), stillfilm.run(case, law=law, dt=0.02)
    assert fine.injected[-1] > 0
    assert free.injected[-1] == pytest.approx(float(fine.injected[-1]), rel=0.1)


@pytest.mark.filterwarnings("ignore:.*the errors of the time steps")  # Of the noise, once the waves are gone.
def test_the_growth_and_the_verdict_do_not_depend_on_the_outputs():
    case = {"nz": 1, "law": "lqg", "end": 200, "sensors": {"grid": [4, 1], "noise": 1e-3, "interval": 0.5}}
    runs = [stillfilm.run(case, output={"interval": interval}) for interval in (1, 25, 400)]
    assert [run.growth for run in runs] == pytest.approx([-0.104] * 3, abs=1e-3)
    assert {run.verdict for run in runs} == {"stabilised"}


def test_the_outlet_of_a_plate_does_not_depend_on_the_outputs():
    case = {"nz": 1, "ny": 4, "law": "none", "start": 0, "end": 120, "inlet": {"noise": 1e-3}}
    case["domain"] = {"ends": "open", "length": 60}
    often, seldom = (
        json.loads(stillfilm.run(case, output={"interval": interval}).summary)["run"]["outlet_rms"]
        for interval in (1, 120)
    )
    assert seldom == pytest.approx(often, rel=0.01)


def test_a_checkpoint_of_format_5_resumes_with_its_probes(root, tmp_path):
    """The part that follows it is shorter than one period."""
    folder = shutil.copytree(root / "tests/formats/checkpoint-5", tmp_path / "run")
    with pytest.warns(UserWarning, match="fields.nc is missing"):
        resumed = stillfilm.run(folder / "case.toml", end=110, directory=folder, resume=True, report=False)
    assert resumed.frequency[-1].item() == pytest.approx(0.4, rel=0.02)


def test_a_checkpoint_of_format_4_resumes_with_its_pumps(root, tmp_path):
    folder = shutil.copytree(root / "tests/formats/checkpoint-4", tmp_path / "run")
    with pytest.warns(UserWarning, match="fields.nc is missing"):
        resumed = stillfilm.run(folder / "case.toml", end=10, directory=folder, resume=True, report=False)
    straight = stillfilm.run(folder / "case.toml", end=10)
    assert resumed.final_rms == pytest.approx(straight.final_rms, rel=1e-3)
    assert resumed.cost[-1].item() == pytest.approx(straight.cost[-1].item(), rel=1e-3)


def test_a_checkpoint_of_format_3_resumes_with_its_trend(root, tmp_path):
    folder = shutil.copytree(root / "tests/formats/checkpoint-3", tmp_path / "run")
    with pytest.warns(UserWarning, match="fields.nc is missing"):
        resumed = stillfilm.run(folder / "case.toml", end=100, directory=folder, resume=True, report=False)
    straight = stillfilm.run(folder / "case.toml", end=100, output={"interval": 1})
    assert resumed.growth_window[1] < 75
    assert resumed.growth == pytest.approx(straight.growth, rel=0.01)
