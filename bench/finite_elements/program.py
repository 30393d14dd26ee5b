"""Runs Stillfilm on an uncontrolled film, and reads the result from its checkpoint."""

import subprocess
from dataclasses import dataclass
from pathlib import Path

import netCDF4
import numpy as np

from .film import Film, Physics


@dataclass(frozen=True)
class Stillfilm:
    program: str
    threads: int

    def run(self, directory: Path, physics: Physics, settings: dict[str, object], end: float) -> None:
        """Carries on from `directory` if it holds a run."""
        case = {
            "film.reynolds": physics.reynolds,
            "film.capillary": physics.capillary,
            "film.angle_deg": physics.angle_deg,
            "domain.length": physics.length,
            "domain.width": physics.width,
            "control.law": "none",
            "simulation.start": 0,
            "simulation.end": end,
            "output.interval": 1000,
        } | settings
        command = [self.program, "run", "--no-report", "--json", "--resume", "-o", str(directory)]
        command += ["--threads", str(self.threads)]
        for key, value in case.items():
            command += ["--set", f"{key}={value}"]
        done = subprocess.run(command, capture_output=True, text=True, check=False)
        if done.returncode != 0:
            raise RuntimeError(f"{self.program} ended with status {done.returncode}:\n{done.stderr}")

    def history(
        self, directory: Path, physics: Physics, settings: dict[str, object], end: float, dt: float
    ) -> list[Film]:
        """The film at `end` and at two steps before, newest first, from which the elements can start."""
        films = []
        for age in (2, 1, 0):
            self.run(directory, physics, settings, end - age * dt)
            films.append(read_film(directory, physics))
        return films[::-1]


def read_film(directory: Path, physics: Physics) -> Film:
    with netCDF4.Dataset(directory / "checkpoint.nc") as file:
        nx, nz, components = (int(count) for count in file["state_film_shape"][:])
        numbers = np.array(file["state_film_levels"][:], dtype=np.float64)
    newest = numbers.view(np.complex128).reshape(-1, components, (nx + 1) // 2, nz)[0]
    # The last component is the blowing, which is zero.
    return Film(physics, newest[:-1])
