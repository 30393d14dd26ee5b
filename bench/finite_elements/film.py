"""A film at one instant, which either code can start from and be compared with.

With s = y/h, ψ_j' the Legendre polynomial of degree j on [0, 1] and ψ_j(0) = 0,

    h = 1 + η,   h u = 2s − s² + Σ U_j ψ_j(s),   h w = Σ W_j ψ_j(s),
    v = s (h_x u + h_z w) − Σ (U_j,x + W_j,z) ∫₀ˢ ψ_j.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.polynomial import Legendre
from numpy.typing import NDArray

Array = NDArray[np.float64]
Spectra = NDArray[np.complex128]


@dataclass(frozen=True)
class Physics:
    reynolds: float = 12
    capillary: float = 0.025
    angle_deg: float = 60
    length: float = 32
    width: float = 32

    @property
    def cot_angle(self) -> float:
        return 1 / math.tan(math.radians(self.angle_deg))


@dataclass(frozen=True)
class Film:
    physics: Physics
    spectra: Spectra
    """[component, n ≥ 0, m in FFT order] of η, then the U_j, then the W_j."""

    def height(self, x: Array, z: Array) -> Array:
        return 1 + self._sum(self.spectra[0], x, z)

    def velocity(self, x: Array, s: Array, z: Array) -> tuple[Array, Array, Array]:
        k, ell = self._wavenumbers()
        d_dx, d_dz = 1j * k[:, None], 1j * ell
        eta, depth = self.spectra[0], len(self.spectra) // 2
        h = self.height(x, z)
        u, v, w = (2 * s - s**2) / h, np.zeros_like(s), np.zeros_like(s)
        for j in range(depth):
            psi = Legendre.basis(j, domain=[0, 1]).integ(lbnd=0)
            along, across = self.spectra[1 + j], self.spectra[1 + depth + j]
            u += self._sum(along, x, z) * psi(s) / h
            w += self._sum(across, x, z) * psi(s) / h
            v -= self._sum(d_dx * along + d_dz * across, x, z) * psi.integ(lbnd=0)(s)
        v += s * (self._sum(d_dx * eta, x, z) * u + self._sum(d_dz * eta, x, z) * w)
        return u, v, w

    def long_wave_pressure(self, x: Array, s: Array, z: Array) -> Array:
        """Weight and surface tension alone: a first guess."""
        k, ell = self._wavenumbers()
        curvature = self._sum((k[:, None] ** 2 + ell**2) * self.spectra[0], x, z)
        weight = 2 * self.physics.cot_angle * self.height(x, z) * (1 - s)
        return weight + curvature / self.physics.capillary

    def _wavenumbers(self) -> tuple[Array, Array]:
        _, columns, nz = self.spectra.shape
        k = 2 * np.pi * np.arange(columns, dtype=np.float64) / self.physics.length
        ell = 2 * np.pi * np.fft.fftfreq(nz, self.physics.width / nz).astype(np.float64)
        return k, ell

    def _sum(self, spectrum: Spectra, x: Array, z: Array) -> Array:
        """The Fourier series at the points (x_i, z_i), which repeat few distinct coordinates."""
        k, ell = self._wavenumbers()
        xs, column = np.unique(x, return_inverse=True)
        zs, row = np.unique(z, return_inverse=True)
        waves = np.where(k > 0, 2, 1) * np.exp(1j * np.outer(xs, k))
        table: Spectra = waves @ spectrum @ np.exp(1j * np.outer(ell, zs))
        return table.real[column, row]
