"""The film as an RGB image, for environments that are recorded."""

import numpy as np
from numpy.typing import NDArray

from stillfilm._simulation import Array

_WIDTH = 384
_TROUGH, _FLAT, _CREST = (33, 102, 172), (247, 247, 247), (178, 24, 43)


def picture_of(h: Array, aspect: float) -> NDArray[np.uint8]:
    """`h` is over (z, x), and `aspect` the domain's width over its length. The flow is from left to right.

    A film with one row is drawn from the side, for h from 0 to 2, and any other from above.
    """
    nz, nx = h.shape
    x = np.arange(_WIDTH) * nx / _WIDTH
    rows = np.array([np.interp(x, np.arange(nx), row, period=nx) for row in h])
    if nz == 1:
        wet = np.linspace(2, 0, _WIDTH // 3)[:, None] < rows
        return np.where(wet[..., None], _TROUGH, _FLAT).astype(np.uint8)
    height = 2 * round(_WIDTH * min(max(aspect, 0.1), 2) / 2)  # Video needs even sizes.
    z = np.arange(height)[::-1] * nz / height
    surface = np.array([np.interp(z, np.arange(nz), column, period=nz) for column in rows.T]).T
    channels = [np.interp(surface, (0.5, 1, 1.5), c) for c in zip(_TROUGH, _FLAT, _CREST, strict=True)]
    return np.stack(channels, axis=-1).astype(np.uint8)
