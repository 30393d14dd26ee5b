import numpy as np
import pytest
import scipy.linalg
import stillfilm

import control

pytestmark = pytest.mark.filterwarnings("ignore:.*cannot hold")

CASES = {
    "lattice": {"nx": 10, "nz": 8, "actuators.grid": (4, 4), "domain.width": 24},
    "irregular": {"nx": 9, "nz": 7, "actuators": {"count": 7, "pattern": "random"}, "weight": 0.2},
    "two-dimensional": {"nx": 32, "nz": 1, "actuators.grid": (5, 1)},
    "benney": {"nx": 12, "nz": 1, "control.model": "benney", "reynolds": 3},
    "navier-stokes": {"nx": 7, "nz": 5, "ny": 3, "control.model": "navier-stokes"},
}


def by_scipy(s):
    return np.linalg.solve(s.R, s.B.T @ scipy.linalg.solve_continuous_are(s.A, s.B, s.Q, s.R))


def by_python_control(s):
    return control.lqr(s.A, s.B, s.Q, s.R)[0]


@pytest.mark.parametrize("solve", [by_scipy, by_python_control])
@pytest.mark.parametrize("case", CASES.values(), ids=CASES)
def test_our_gain_equals_that_of_another_solver(case, solve):
    system = stillfilm.linear_system(case)
    feedback = solve(system).reshape(system.B.shape[1], -1, len(system.basis))
    fields = -np.einsum("asf,fzx->sazx", feedback, system.basis)
    gain = stillfilm.design(case)
    np.testing.assert_allclose(gain.gain_h, fields[0], atol=1e-6 * abs(fields[0]).max())
    if len(fields) == 2:
        np.testing.assert_allclose(gain.gain_q, fields[1], atol=1e-6 * abs(fields[1]).max())


def test_the_matrices_predict_a_small_simulation():
    case = {**CASES["lattice"], "simulation.model": "weighted-residual", "start": 0, "dt": 0.005}
    system = stillfilm.linear_system(case)
    simulation = stillfilm.Simulation(case, law="none", waves=[{"mode": (1, -1), "amplitude": 1e-6}])

    def coefficients(film):
        return np.einsum("szx,fzx->sf", [film.h - 1, film.q - 2 / 3], system.basis).ravel() * 32 * 24 / 80

    amplitudes = 1e-5 * np.random.default_rng(1).normal(size=16)
    start = np.append(coefficients(simulation.film()), 1)
    generator = np.vstack([np.column_stack([system.A, system.B @ amplitudes]), np.zeros_like(start)])
    expected = (scipy.linalg.expm(2 * generator) @ start)[:-1]
    actual = coefficients(simulation.step(amplitudes, 2))
    np.testing.assert_allclose(actual, expected, atol=1e-3 * abs(expected).max())


def test_matrices_that_would_be_huge_are_refused():
    with pytest.raises(ValueError, match="coarser grid"):
        stillfilm.linear_system(nx=256, nz=256)


def test_the_spectrum_at_a_complex_wavenumber_is_that_of_brevdo():
    k = 0.170 - 0.179j
    eigenvalues = stillfilm.spectrum(k=k, reynolds=200, capillary=1 / 28.4, angle_deg=4.6, ny=32)
    assert abs(0.5j * eigenvalues - 0.575 * k - (0.0092 + 0.0031j)).min() < 1.5e-4
