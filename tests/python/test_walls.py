"""A moving wall is a change of frame, and side walls are the even part of a box twice as wide."""

import json

import numpy as np
import pytest
import stillfilm

WAVE = {"waves": [{"mode": [1, 0], "amplitude": 0.02}]}


@pytest.mark.parametrize("model", ["navier-stokes", "second-order", "weighted-residual", "benney"])
def test_a_moving_wall_carries_the_film_along(model):
    case = {"nx": 32, "nz": 1, "reynolds": 3, "law": "none", "start": 0, "initial": WAVE, "accuracy": 1e-5}
    case["simulation"] = {"model": model}
    still, moving = (stillfilm.Simulation(case, speed=speed).advance_to(10).h for speed in (0, -0.7))
    np.testing.assert_allclose(moving, np.roll(still, -7, axis=-1), atol=1e-6)
    poles = [stillfilm.spectrum(case, speed=speed, k=0.2)[0] for speed in (0, -0.7)]
    assert poles[1] - poles[0] == pytest.approx(0.7 * 0.2j)


def test_waves_that_stand_still_are_absolutely_unstable():
    plate = {"ends": "open", "length": 100, "nz": 1}
    for speed, absolute in (0, False), (-1.7, True), (-2, True), (-5, False):
        result = stillfilm.stability(plate, speed=speed)
        assert result.absolute.sel(model="navier-stokes").item() == absolute, speed


def test_waves_that_are_carried_uphill_enter_at_the_lower_end():
    plate = {"ends": "open", "length": 150, "nz": 1, "speed": -4.5}
    wave = stillfilm.stability(plate, frequencies=[0.5]).sel(model="navier-stokes")
    inlet = {"waves": [{"frequency": 0.5, "amplitude": 1e-5}]}
    simulation = stillfilm.Simulation(plate, inlet=inlet, start=0)
    now, later = (simulation.advance_to(t).h.ravel() - 1 for t in (200, 200 + np.pi))
    heights = np.hypot(now, later) / np.exp(wave.growth.item() * (150 - simulation.x))
    assert heights[-1] == pytest.approx(1e-5, rel=0.01)
    # Part of that is a wave that dies away.
    np.testing.assert_allclose(heights[:100], heights[0], rtol=1e-3)


def test_a_law_calms_a_plate_whose_waves_run_uphill():
    case = {"ends": "open", "length": 150, "nz": 1, "speed": -4.5, "inlet": {"noise": 1e-4}, "accuracy": 0.03}
    case |= {"actuators": {"positions": [[100, 0]], "diameter": 4}, "sensors": {"positions": [[130, 0]]}}
    check = stillfilm.check(case)
    assert check.expected_outlet_rms < 0.2 * check.expected_open_loop_outlet_rms
    run = stillfilm.run(case, start=0, end=400)
    assert json.loads(run.summary)["run"]["outlet_rms"] == pytest.approx(check.expected_outlet_rms, rel=0.4)


JETS = [[4, 3], [14, 11], [25, 6], [20, 14]]


def box(width, nz, jets, waves, sides="periodic"):
    return {
        "domain": {"width": width, "sides": sides},
        "grid": {"nx": 16, "nz": nz},
        "initial": {"waves": [{"mode": mode, "amplitude": size} for mode, size in waves]},
        "actuators": {"positions": jets, "diameter": 6},
        "simulation": {"start": 0, "accuracy": 1e-4},
    }


@pytest.mark.filterwarnings("ignore:grid.n. = .* is too coarse")
def test_side_walls_hold_the_even_part_of_a_box_twice_as_wide():
    walled = box(16, 6, JETS, [([1, 1], 2e-3), ([1, 0], 1e-3)], "slip")
    mirrored = JETS + [[x, 32 - z] for x, z in JETS]
    double = box(32, 12, mirrored, [([1, 1], 1e-3), ([1, -1], 1e-3), ([1, 0], 1e-3)])
    half, whole = (stillfilm.Simulation(each).advance_to(10) for each in (walled, double))
    np.testing.assert_allclose(half.h, whole.h[:6], atol=1e-7)


@pytest.mark.filterwarnings("ignore:grid.n. = .* is too coarse")
def test_sensors_between_side_walls_do_as_check_predicts():
    case = box(16, 6, JETS, [([1, 1], 2e-4), ([1, 0], 1e-4)], "slip") | {"law": "lqg"}
    case["sensors"] = {"positions": [[1, 2], [9, 13], [18, 5], [28, 9]], "interval": 0.5}
    predicted = stillfilm.check(case).growth
    assert predicted < 0
    assert stillfilm.run(case, end=400, accuracy=0.01).growth == pytest.approx(predicted, rel=0.1)
