"""Error against time beside Dedalus, for crossed waves under the weighted-residual model, on one core.

PYTHONPATH=build/python build/bench-venv/bin/python -m bench.dedalus_peer build/dedalus/bin/python
"""

import argparse
import os
import subprocess
import tempfile
import time
import warnings
from dataclasses import asdict
from pathlib import Path

import numpy as np
import stillfilm
from numpy.typing import NDArray

from bench.finite_elements.film import Physics
from bench.finite_elements.plot import plot_error_against_time

Array = NDArray[np.float64]

PHYSICS = Physics()
END = 20.0
WAVES = [{"mode": [1, -1], "amplitude": 0.2}, {"mode": [1, 1], "amplitude": -0.2}]
# Each is nx and nz, and then the accuracy or the step.
OURS = [(24, 16, 0.1), (32, 16, 1e-2), (48, 24, 1e-3), (64, 32, 1e-4)]
THEIRS = {
    "SBDF2": [(32, 16, 0.1), (32, 16, 0.05), (48, 24, 0.02), (48, 24, 0.005)],
    "RK443": [(32, 16, 0.25), (48, 24, 0.1), (48, 24, 0.04), (64, 32, 0.02)],
}
FINE = (192, 96, 1e-6)


def simulation(nx: int, nz: int, accuracy: float) -> stillfilm.Simulation:
    settings = {"model": "weighted-residual", "start": 0, "accuracy": accuracy}
    case = {"initial": {"waves": WAVES}, "control": {"law": "none"}, "simulation": settings}
    film = asdict(PHYSICS)
    domain = {side: film.pop(side) for side in ("length", "width")}
    return stillfilm.Simulation(case, nx=nx, nz=nz, film=film, domain=domain)


def ours(nx: int, nz: int, accuracy: float, repeats: int) -> tuple[Array, float]:
    seconds = []
    for _ in range(repeats):
        film = simulation(nx, nz, accuracy)
        began = time.perf_counter()
        film.advance_to(END)
        seconds.append(time.perf_counter() - began)
    return film.film().h, min(seconds)


def theirs(python: str, scheme: str, nx: int, nz: int, dt: float) -> tuple[Array, float]:
    film = simulation(nx, nz, 1).film()
    with tempfile.TemporaryDirectory() as folder:
        start, result = Path(folder, "start.npz"), Path(folder, "result.npz")
        np.savez(start, h=film.h, q=film.q, cot_angle=PHYSICS.cot_angle, **asdict(PHYSICS))
        command = [python, Path(__file__).with_name("solve.py"), start, scheme, dt, END, result]
        subprocess.run(list(map(str, command)), check=True, env=os.environ | {"OMP_NUM_THREADS": "1"})
        with np.load(result) as stored:
            return stored["h"], float(stored["seconds"])


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m bench.dedalus_peer", description=__doc__)
    parser.add_argument("python", help="that of an environment with Dedalus")
    python = parser.parse_args().python
    warnings.filterwarnings("ignore", ".*(too coarse|errors of the time steps)")
    stillfilm.set_progress(False)
    exact, _ = ours(*FINE, repeats=1)
    stillfilm.set_threads(1)

    curves: dict[str, list[tuple[float, float]]] = {}
    print("| Code | nx × nz | Accuracy, or step | Largest error in h | A time unit |\n|---|---|---|---|---|")

    def add(name: str, setting: float, h: Array, seconds: float) -> None:
        nz, nx = h.shape
        error = float(np.abs(h - exact[:: FINE[1] // nz, :: FINE[0] // nx]).max())
        print(
            f"| {name} | {nx} × {nz} | {setting:g} | {error:.1e} | {1e3 * seconds / END:.3g} ms |", flush=True
        )
        curves.setdefault(name, []).append((error, seconds / END))

    for nx, nz, accuracy in OURS:
        add("Stillfilm", accuracy, *ours(nx, nz, accuracy, repeats=5))
    for scheme, runs in THEIRS.items():
        for nx, nz, dt in runs:
            add(f"Dedalus, {scheme}", dt, *theirs(python, scheme, nx, nz, dt))
    plot_error_against_time(curves, Path("build/error-against-time-reduced.png"))


if __name__ == "__main__":
    main()
