from dataclasses import dataclass, field
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from stillfilm import _core
from stillfilm._case import CaseSource, Path, read_case
from stillfilm._commands import described
from stillfilm._simulation import Array


def _nothing() -> Array:
    return np.empty((0, 0))


@dataclass(frozen=True)
class LinearSystem:
    """dx/dt = A x + B a, with the readings 1 + C x + D a and the cost ∫ (xᵀ Q x + aᵀ R a) dt.

    In a box, x lists the fields of the design model (h − 1 first), each as its coefficients in `basis`:
    orthonormal cosines and sines over (function, z, x), whose waves (n, m) are the rows of `modes`.

    A plate has a small plant instead, which is right to 1% over the growing band, and those two are empty.
    `inlet_B` and `inlet_D` are its B and D for h − 1 at the inlet.
    """

    A: Array
    B: Array
    Q: Array
    R: Array
    basis: Array
    modes: NDArray[np.int32]
    C: Array = field(default_factory=_nothing)
    D: Array = field(default_factory=_nothing)
    inlet_B: Array = field(default_factory=_nothing)
    inlet_D: Array = field(default_factory=_nothing)


def linear_system(case: CaseSource = None, **settings: Any) -> LinearSystem:
    """The linear film of `control.model`, with its cost, as dense real matrices in continuous time."""
    whole = read_case(case, settings)
    (a, b, q, r, basis, *outputs), modes = _core.linear_system(whole)
    return LinearSystem(a, b, q, r, basis.T.reshape(-1, whole.nz, whole.nx), modes, *outputs)


def response(
    case: CaseSource = None,
    *,
    directory: Path | None = None,
    overwrite: bool = False,
    report: bool = True,
    **settings: Any,
) -> xr.Dataset:
    """The complex `response` over (frequency, input, sensor), and the small plant `A`, `B`, `C` and `D`.

    The plant is sampled at the attribute `interval`. Signals go as exp(iωt).
    """
    to = _core.Destination(directory or "", overwrite, report)
    summary, frequencies, inputs, values, (a, b, c, d) = _core.response(read_case(case, settings), to)
    dataset = xr.Dataset(
        {
            "response": (("frequency", "input", "sensor"), values.reshape(len(frequencies), len(inputs), -1)),
            "A": (("next_state", "state"), a),
            "B": (("next_state", "input"), b),
            "C": (("sensor", "state"), c),
            "D": (("sensor", "input"), d),
        },
        coords={"frequency": frequencies, "input": inputs, "sensor": 1 + np.arange(len(c))},
    )
    return described(dataset, summary, "response")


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
