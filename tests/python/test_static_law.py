"""The law "static", through every door."""

import numpy as np
import pytest
import scipy.linalg
import stillfilm
import xarray as xr

FILM = {"nx": 32, "nz": 1, "control.law": "static", "actuators.grid": (6, 1), "sensors.grid": (3, 1)}
SMALL_WAVE = {"start": 0, "end": 400, "waves": [{"mode": (n, 0), "amplitude": 1e-6} for n in range(4)]}


def test_no_nearby_matrix_costs_less():
    design, s = stillfilm.design(FILM), stillfilm.linear_system(FILM)
    phases = np.outer(design.sensor_x, s.modes[:, 0] * 2 * np.pi / 32)
    waves = np.where(np.arange(len(s.modes)) % 2, np.cos(phases), np.sin(phases)) / 4
    waves[:, 0] = 32**-0.5
    reading = np.hstack([waves, 0 * waves])

    def cost(matrix):
        gain = matrix @ reading
        return scipy.linalg.solve_continuous_lyapunov(
            (s.A + s.B @ gain).T, -s.Q - gain.T @ s.R @ gain
        ).trace()

    best = design.direct.values
    nearby = best + 1e-3 * np.random.default_rng(1).normal(size=(20, *best.shape))
    assert 0 < cost(best) < min(cost(matrix) for matrix in nearby)


@pytest.mark.parametrize("timing", [{}, {"interval": 0.2, "delay": 0.1}])
def test_a_run_decays_as_check_predicts(timing):
    predicted = stillfilm.check(FILM, sensors=timing).growth
    assert predicted < 0
    assert stillfilm.run(FILM, sensors=timing, dt=0.025, **SMALL_WAVE).growth == pytest.approx(
        predicted, abs=2e-3
    )


def test_it_resumes_and_its_controller_applies_the_matrix(tmp_path):
    case = {**FILM, **SMALL_WAVE}
    stillfilm.run(case, directory=tmp_path, report=False, end=2)
    xr.testing.assert_equal(stillfilm.run(directory=tmp_path, resume=True, end=4), stillfilm.run(case, end=4))
    waves = np.array([0.01, -0.02, 0.03])
    amplitudes = stillfilm.Controller(tmp_path / "controller.nc").update(1 + waves)
    np.testing.assert_allclose(amplitudes, stillfilm.design(FILM).direct.values @ waves, atol=1e-14)


def test_it_says_what_it_lacks():
    with pytest.raises(ValueError, match="needs point sensors"):
        stillfilm.check(nz=1, law="static")
    with pytest.warns(UserWarning, match="No constant matrix"):
        result = stillfilm.check(FILM, nx=16, actuators={"grid": (1, 1)}, sensors={"grid": (1, 1)})
    assert result.verdict == "unstable"
