from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from stillfilm import _core
from stillfilm._case import CaseSource, read_case
from stillfilm._simulation import Array


@dataclass(frozen=True)
class LinearSystem:
    """dx/dt = A x + B a, with the cost ∫ (xᵀ Q x + aᵀ R a) dt.

    x lists the fields of the design model (h − 1 first), each as its coefficients in `basis`: orthonormal
    cosines and sines over (function, z, x), whose waves (n, m) are the rows of `modes`.
    """

    A: Array
    B: Array
    Q: Array
    R: Array
    basis: Array
    modes: NDArray[np.int32]


def linear_system(case: CaseSource = None, **settings: Any) -> LinearSystem:
    """The LQR problem that `design` solves, on `control.model`, as dense real matrices."""
    whole = read_case(case, settings)
    a, b, q, r, basis, modes = _core.linear_system(whole)
    return LinearSystem(a, b, q, r, basis.T.reshape(-1, whole.nz, whole.nx), modes)


def spectrum(
    case: CaseSource = None,
    *,
    k: complex,
    l: complex = 0,  # noqa: E741
    **settings: Any,
) -> NDArray[np.complex128]:
    """The eigenvalues λ of waves exp(λt + i(kx + lz)) on `simulation.model`, least damped first.

    Navier–Stokes uses `grid.ny` polynomials: raise it until the eigenvalues that you need settle.
    """
    return _core.spectrum(read_case(case, settings), complex(k), complex(l))
