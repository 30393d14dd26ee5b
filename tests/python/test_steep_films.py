"""Films whose crests are many times as thick as their troughs."""

import json

import pytest
import stillfilm
from pytest import approx

FAST_WATER = {
    "film": {"reynolds": 150, "capillary": 0.00666, "angle_deg": 90},
    "domain": {"length": 45},
    "grid": {"nx": 128, "nz": 1},
    "initial": {"waves": [{"mode": [1, 0], "amplitude": 0.1}, {"mode": [2, 0], "amplitude": 0.1}]},
    "control": {"law": "none"},
    "simulation": {"start": 0, "end": 50},
}
pytestmark = pytest.mark.filterwarnings("ignore:.*errors of the time steps may add up")


def residuals_a_step(result):
    run = json.loads(result.summary)["run"]
    return run["residuals"] / run["steps"]


def test_deep_troughs_converge_with_the_grid_and_take_few_iterations():
    coarse, fine = (stillfilm.run(FAST_WATER, grid={"nx": nx, "ny": ny}) for nx, ny in [(128, 6), (256, 9)])
    assert fine.min_h.min() < 0.25
    assert coarse.h[-1].values == approx(fine.h[-1, :, ::2].values, abs=0.01)
    assert max(residuals_a_step(coarse), residuals_a_step(fine)) < 12


def test_long_steps_stay_stable_in_deep_troughs():
    rough, exact = (stillfilm.run(FAST_WATER, end=100, simulation={"accuracy": a}) for a in (0.02, 0.001))
    assert rough.rms.values == approx(exact.rms.values, rel=0.01)
    assert json.loads(rough.summary)["run"]["steps"] < json.loads(exact.summary)["run"]["steps"] / 3


@pytest.mark.filterwarnings("ignore:grid.n. = .* is too coarse")
@pytest.mark.parametrize("nz", [24, 25])
def test_a_bent_wave_takes_few_iterations_on_even_and_odd_grids(root, nz):
    run = stillfilm.run(root / "examples/steep-wave.toml", end=110, grid={"nx": 96, "nz": nz})
    assert run.max_h[-1] > 5 * run.min_h[-1]
    assert residuals_a_step(run) < 18  # Preconditioned by one flat film, it takes about 35.


def test_a_steep_film_resumes_bit_for_bit(tmp_path):
    stillfilm.run(FAST_WATER, end=40, directory=tmp_path, report=False)
    resumed = stillfilm.run(FAST_WATER, directory=tmp_path, resume=True, report=False)
    assert (resumed.h[-1] == stillfilm.run(FAST_WATER).h[-1]).all()
