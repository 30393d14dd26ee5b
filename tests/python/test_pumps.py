"""Pumps that lag, and rigs that differ from their design, against dense matrices and against runs."""

import json

import numpy as np
import pytest
import scipy.linalg
import stillfilm

# The grids are small for speed, and each test compares two answers on the same grid.
pytestmark = pytest.mark.filterwarnings("ignore:grid.n. = .* is too coarse")

SMALL = {"nx": 12, "nz": 6, "flux": "measured", "simulation": {"model": "weighted-residual"}}
SLOTS = {"nx": 32, "nz": 1, "start": 0, "initial": {"waves": [], "noise": 1e-5}}
SENSED = {"law": "lqg", "sensors": {"grid": [4, 1], "interval": 0.5, "delay": 0.75}}


def dense(case, lag, **settings):
    """The film behind its pumps, as A, B, Q and R."""
    system = stillfilm.linear_system(case, **settings)
    a, b, q, r = system.A, system.B, system.Q, system.R
    jets = b.shape[1]
    whole = np.block([[a, b], [np.zeros((jets, len(a))), -np.eye(jets) / lag]])
    return whole, np.vstack([0 * b, np.eye(jets) / lag]), scipy.linalg.block_diag(q, 0 * r), r


@pytest.mark.parametrize(
    "jets", [{"grid": [3, 3]}, {"grid": [2, 2], "stagger": "z"}, {"count": 6, "pattern": "random"}]
)
@pytest.mark.filterwarnings("ignore:the actuators are not where the gain")
@pytest.mark.filterwarnings("ignore:positions outside the periodic domain are wrapped")
def test_the_design_with_lag_is_that_of_the_dense_riccati_equation(jets, tmp_path):
    a, b, q, r = dense(SMALL, 1.5, actuators=jets)
    own = stillfilm.linear_system(SMALL, actuators=jets, lag=1.5)
    np.testing.assert_allclose(np.hstack([own.A, own.B, own.Q]), np.hstack([a, b, q]))
    gain = -np.linalg.solve(r, b.T @ scipy.linalg.solve_continuous_are(a, b, q, r))
    stillfilm.design(SMALL, actuators=jets, lag=1.5, directory=tmp_path, report=False)

    def growth(**rig):
        return stillfilm.check(SMALL, actuators=jets | rig, gain_file=tmp_path / "gain.nc").growth

    def dense_growth(a, b):
        return np.linalg.eigvals(a + b @ gain).real.max()

    assert growth(lag=1.5) == pytest.approx(dense_growth(a, b), abs=1e-7)
    assert growth(lag=4) == pytest.approx(dense_growth(*dense(SMALL, 4, actuators=jets)[:2]), abs=1e-7)
    assert growth() == pytest.approx(dense_growth(*dense(SMALL, 1e-6, actuators=jets)[:2]), abs=1e-5)
    shares = 0.7 * (np.arange(b.shape[1]) != 1)
    assert growth(lag=1.5, strength=0.7, dead=[2]) == pytest.approx(dense_growth(a, b * shares), abs=1e-7)

    moved = stillfilm.Simulation(SMALL, actuators=jets, law="none").actuators + [[0.5, -0.3]]
    moved[0] += 1
    found = stillfilm.check(SMALL, actuators={"positions": moved, "lag": 1.5}, gain_file=tmp_path / "gain.nc")
    assert found.growth == pytest.approx(
        dense_growth(*dense(SMALL, 1.5, actuators={"positions": moved})[:2]), abs=1e-7
    )
    assert "not where the gain" in json.loads(found.summary)["warnings"][-1]


@pytest.mark.parametrize("lag", [0.01, 0.4, 3])
def test_a_held_command_is_followed_exponentially(lag):
    simulation = stillfilm.Simulation(SLOTS, law="none", actuators={"grid": [2, 1], "lag": lag, "dead": [2]})
    film = simulation.step([0.01, 0.01], 2)
    risen = 1 - np.exp(-2 / lag)
    assert film.amplitudes == pytest.approx([0.01 * risen, 0], rel=1e-12)
    assert film.h.mean() - 1 == pytest.approx(0.01 * (2 - lag * risen) / 32, rel=1e-6)


def test_a_lagged_film_is_that_under_many_short_holds():
    case = SLOTS | {"actuators": {"grid": [2, 1]}, "accuracy": 1e-5, "law": "none"}
    smooth = stillfilm.Simulation(case, lag=0.7).step([0.3, -0.3], 3)
    stepped = stillfilm.Simulation(case)
    for k in range(300):
        film = stepped.step(np.array([0.3, -0.3]) * (1 - np.exp(-(k + 0.5) * 0.01 / 0.7)), 0.01)
    assert abs(smooth.h - film.h).max() < 2e-4 * abs(film.h - 1).max()


@pytest.mark.parametrize(
    "law",
    [
        {},
        {"flux": "measured"},
        SENSED,
        {"law": "static", "sensors": {"grid": [4, 1]}},
        {"law": "proportional", "offset": 1},
    ],
)
@pytest.mark.filterwarnings("ignore:.*the errors of the time steps")
def test_a_run_with_lag_decays_as_predicted(law):
    run = stillfilm.run(SLOTS | law, actuators={"grid": [4, 1], "lag": 1.2}, end=300)
    assert run.growth == pytest.approx(run.predicted_growth, rel=0.03, abs=3e-4)


@pytest.mark.parametrize("law", [{}, SENSED])
def test_a_run_with_lag_and_guard_resumes_bit_for_bit(law, tmp_path):
    case = {"nx": 32, "nz": 1, "start": -60, "lag": 0.8, "floor": 0.6, "report": False} | law
    whole = stillfilm.run(end=6, **case)
    stillfilm.run(end=2, directory=tmp_path, **case)
    resumed = stillfilm.run(end=6, directory=tmp_path, resume=True, **case)
    np.testing.assert_array_equal(resumed.h, whole.h)
    np.testing.assert_array_equal(resumed.rms_flow, whole.rms_flow)


@pytest.mark.parametrize("law", [{}, SENSED])
def test_the_summary_gives_the_flows_of_each_pump(law):
    run = stillfilm.run(SLOTS | law, lag=0.5, end=10, output={"interval": 0.05})
    assert run.peak_flow == pytest.approx(abs(run.amplitude).max("time").values, rel=0.01)
    assert run.rms_flow == pytest.approx(np.sqrt((run.amplitude**2).integrate("time") / 10).values, rel=0.01)


PLATE = {
    "domain": {"ends": "open", "length": 100},
    "grid": {"nx": 128, "nz": 1, "ny": 4},
    "inlet": {"waves": [{"frequency": 0.4, "amplitude": 1e-5}]},
    "actuators": {"positions": [[30, 0], [45, 0]], "diameter": 4, "lag": 2},
    "sensors": {"positions": [[8, 0], [12, 0], [38, 0]]},
    "simulation": {"start": 0, "end": 600},
}


@pytest.mark.parametrize(
    "rig",
    [
        {},
        {"lag": 3},
        {"actuators": {"dead": [1]}},
        {"actuators": {"positions": [[31, 0], [44.5, 0]], "strength": 0.9}},
        {"sensors": {"dead": [2]}},
        {"sensors": {"delay": 0.5}},
    ],
)
@pytest.mark.filterwarnings("ignore:the actuators are not where the controller")
def test_a_saved_controller_leaves_on_another_plate_what_is_predicted(rig, tmp_path):
    designed = stillfilm.design(PLATE, directory=tmp_path, report=False)
    run = stillfilm.run(PLATE, gain_file=tmp_path / "controller.nc", **rig)
    summary = json.loads(run.summary)
    assert designed.with_law[-1] < 0.01 * designed.without_law[-1]
    assert summary["run"]["outlet_rms"] == pytest.approx(
        summary["closed_loop"]["outlet_rms"], rel=0.1, abs=2e-7
    )


@pytest.mark.filterwarnings("ignore:.sensors. has no effect")
def test_a_saved_controller_must_fit_its_case(tmp_path):
    stillfilm.design(SLOTS | SENSED, directory=tmp_path, report=False)
    for change, complaint in [
        ({"sensors": {"interval": 1}}, "sensors.interval = 0.5, not 1"),
        ({"sensors": {"grid": [5, 1]}}, "4 sensors, but the case has 5"),
        ({"law": "lqr"}, 'control.law = "lqg", not "lqr"'),
        ({"floor": 0.3}, "no guard"),
        ({"sensors": {"dead": [5]}}, "sensors.dead = .5.: must count the sensors from 1 to 4"),
    ]:
        with pytest.raises(ValueError, match=complaint):
            stillfilm.check(SLOTS | SENSED, gain_file=tmp_path / "controller.nc", **change)
