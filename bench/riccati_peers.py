"""Times the default film's LQR gain in Stillfilm, SciPy and SLICOT, and compares the gains.

    OMP_NUM_THREADS=1 build/bench-venv/bin/python bench/riccati_peers.py [--points 24] [--actuators 4]

The peers get the real, dense weighted-residual system, built here from its equations. They take minutes at
24 × 24 points, and their time grows as the sixth power of `--points`.
"""

import argparse
import json
import subprocess
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import scipy.linalg
import scipy.special
import xarray
from numpy.typing import NDArray

import control

Array = NDArray[np.float64]

REYNOLDS, CAPILLARY, ANGLE, LENGTH, ACTUATOR_WIDTH, WEIGHT = 12, 0.025, np.pi / 3, 32, 0.1, 0.5


@dataclass
class System:
    """The state holds h and q of each field in `basis`, whose rows are orthonormal over the domain."""

    a: Array
    b: Array
    q: Array
    r: Array
    basis: Array


def mode_matrix(k: float, l_: float) -> NDArray[np.complex128]:
    sigma = 2 / np.tan(ANGLE) + (k**2 + l_**2) / CAPILLARY
    from_h = 5 / REYNOLDS + 4j * k / 7 - 5j * k * sigma / (6 * REYNOLDS)
    return np.array([[-(l_**2) * sigma / 3, -1j * k], [from_h, -2.5 / REYNOLDS - 34j * k / 21]])


def film_system(points: int, actuators: int) -> System:
    z, x = np.indices((points, points)).reshape(2, -1) * LENGTH / points
    at_z, at_x = (np.indices((actuators, actuators)).reshape(2, -1) + 0.5) * LENGTH / actuators
    last = (points - 1) // 2
    bessel = scipy.special.ive(np.arange(last + 1), ACTUATOR_WIDTH**-2)
    blocks, forcing, basis = (
        [mode_matrix(0, 0).real],
        [np.ones_like(at_x) / LENGTH],
        [np.ones_like(x) / LENGTH],
    )
    for n in range(last + 1):
        for m in range(-last if n > 0 else 1, last + 1):
            k, l_ = 2 * np.pi * n / LENGTH, 2 * np.pi * m / LENGTH
            a = mode_matrix(k, l_)
            blocks.append(np.block([[a.real, a.imag], [-a.imag, a.real]]))
            shape = bessel[n] * bessel[abs(m)] / bessel[0] ** 2
            for wave in (np.cos, np.sin):
                basis.append(np.sqrt(2) / LENGTH * wave(k * x + l_ * z))
                forcing.append(np.sqrt(2) / LENGTH * shape * wave(k * at_x + l_ * at_z))
    b = np.kron(np.array(forcing), np.array([[1], [1 / 3]]))
    q, r = WEIGHT * np.eye(b.shape[0]), (1 - WEIGHT) * np.eye(b.shape[1])
    return System(scipy.linalg.block_diag(*blocks), b, q, r, np.array(basis))


def scipy_gain(s: System) -> Array:
    return np.asarray(np.linalg.solve(s.r, s.b.T @ scipy.linalg.solve_continuous_are(s.a, s.b, s.q, s.r)))


def slicot_gain(s: System) -> Array:
    return np.asarray(control.lqr(s.a, s.b, s.q, s.r, method="slycot")[0])


def stillfilm_gain(program: str, points: int, actuators: int) -> tuple[float, Array]:
    """The design's seconds, and gain_h by actuator and grid point."""
    settings = [f"grid.nx={points}", f"grid.nz={points}", f"actuators.grid=[{actuators},{actuators}]"]
    flags = [word for setting in settings for word in ("--set", setting)]
    with tempfile.TemporaryDirectory() as folder:
        command = [program, "design", *flags, "--threads", "1", "--json", "--no-report", "-o", folder]
        summary = json.loads(subprocess.run(command, check=True, capture_output=True).stdout)
        gain = xarray.load_dataset(Path(folder) / "gain.nc")["gain_h"].to_numpy()
    return summary["design"]["seconds"], gain.reshape(actuators**2, -1)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--stillfilm", default="build/stillfilm")
    parser.add_argument("--points", type=int, default=24, help="grid points each way")
    parser.add_argument("--actuators", type=int, default=4, help="actuators each way")
    arguments = parser.parse_args()

    seconds, ours = stillfilm_gain(arguments.stillfilm, arguments.points, arguments.actuators)
    system = film_system(arguments.points, arguments.actuators)
    print("| Solver | Time | Processor time | Relative difference in gain_h |\n|---|---|---|---|")
    print(f"| Stillfilm | {seconds:.3g} s | | |", flush=True)
    peers: dict[str, Callable[[System], Array]] = {
        "SLICOT, through python-control": slicot_gain,
        "SciPy, `solve_continuous_are`": scipy_gain,
    }
    for name, solver in peers.items():
        start, start_processor = time.perf_counter(), time.process_time()
        gain = solver(system)
        seconds, processor = time.perf_counter() - start, time.process_time() - start_processor
        difference = np.linalg.norm(-gain[:, ::2] @ system.basis - ours) / np.linalg.norm(ours)
        print(f"| {name} | {seconds:.3g} s | {processor:.3g} s | {difference:.1e} |", flush=True)


if __name__ == "__main__":
    main()
