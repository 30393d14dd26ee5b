"""The saturated two-dimensional wave of one wavelength, by both codes.

The elements start from Stillfilm's wave and run until they have settled on their own. Stillfilm's steady
wave has no error from its steps, while that of the elements is O(dt²). A mesh's error is therefore measured
against the finest mesh at the same step, and the codes are compared as dt → 0.
"""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from .film import Array, Film, Physics
from .problem import Elements, FilmProblem
from .program import Stillfilm
from .stepper import KeptJacobianStepper
from .table import print_header, print_row

PHYSICS = Physics()
DT = 0.1
COARSE_MESHES = [Elements(32, 2), Elements(48, 2), Elements(64, 1), Elements(64, 2)]
FINE_MESH = Elements(96, 3)
SATURATION_TIME = 500.0
# A disturbance to the wave shrinks about fifty times in this time.
SETTLING_TIME = 100.0
# The speed is measured over this time, in which the wave travels less than half its length.
FLIGHT_TIME = 5.0
PROFILE_POINTS = 4096


@dataclass(frozen=True)
class Wave:
    speed: float
    profile: Array
    """h, shifted so that the crest of its first harmonic is at x = 0."""

    @staticmethod
    def between(earlier: Array, later: Array) -> "Wave":
        """From h at evenly spaced points, FLIGHT_TIME apart."""
        spectrum = np.fft.rfft(later, norm="forward")
        turn = np.angle(np.fft.rfft(earlier)[1] / spectrum[1])
        centred = spectrum * np.exp(-1j * np.angle(spectrum[1]) * np.arange(len(spectrum)))
        speed = float(turn) * PHYSICS.length / (2 * np.pi * FLIGHT_TIME)
        return Wave(speed, np.fft.irfft(centred, PROFILE_POINTS, norm="forward"))

    def extrapolated(self, at_twice_the_step: "Wave") -> "Wave":
        other = at_twice_the_step
        return Wave((4 * self.speed - other.speed) / 3, (4 * self.profile - other.profile) / 3)

    def distance(self, other: "Wave") -> str:
        return f"{np.abs(self.profile - other.profile).max():.1e}"

    def figures(self) -> list[str]:
        return [f"{value:.4f}" for value in (self.speed, self.profile.max(), self.profile.min())]


def stillfilm_wave(stillfilm: Stillfilm, dt: float, directory: Path) -> tuple[Wave, list[Film]]:
    x = np.linspace(0, PHYSICS.length, 256, endpoint=False)
    heights = []
    for end in (SATURATION_TIME, SATURATION_TIME + FLIGHT_TIME):
        history = stillfilm.history(directory, PHYSICS, {"grid.nz": 1, "simulation.accuracy": 1e-5}, end, dt)
        heights.append(history[0].height(x, np.zeros_like(x)))
    return Wave.between(*heights), history


def element_wave(mesh: Elements, dt: float, history: list[Film], scratch: Path) -> Wave:
    # These meshes are too small to gain from threads.
    with FilmProblem(PHYSICS, mesh, 1, scratch / f"mesh{mesh.x}-{mesh.y}-{dt}") as problem:
        stepper = KeptJacobianStepper(problem, dt, history, lifetime=4)
        heights = []
        for span in (SETTLING_TIME, FLIGHT_TIME):
            stepper.advance(round(span / dt))
            _, _, h = stepper.surface()
            heights.append(h[:-1])
    return Wave.between(*heights)


def compare_waves(stillfilm: Stillfilm, scratch: Path) -> None:
    ours, history = stillfilm_wave(stillfilm, DT, scratch / "whole")
    _, history_halved = stillfilm_wave(stillfilm, DT / 2, scratch / "halved")
    print_header("Code", "dt", "Speed", "Max h", "Min h", "Difference in h")
    print_row("Stillfilm", "", *ours.figures(), "")

    fine = element_wave(FINE_MESH, DT, history, scratch)
    halved = element_wave(FINE_MESH, DT / 2, history_halved, scratch)
    limit = halved.extrapolated(fine)
    for step, wave in ((DT, fine), (DT / 2, halved), ("→ 0", limit)):
        print_row(f"pyoomph, {FINE_MESH}", step, *wave.figures(), f"{wave.distance(ours)} from Stillfilm")
    for mesh in COARSE_MESHES:
        wave = element_wave(mesh, DT, history, scratch)
        print_row(f"pyoomph, {mesh}", DT, *wave.figures(), f"{wave.distance(fine)} from {FINE_MESH}")
