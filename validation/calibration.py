"""Sets the errors that `calibrate` states beside its true errors, on seeded logs from Navier–Stokes.

    python3 -m validation.calibration FIRST_SEED COUNT FOLDER [--working]

The rig is the first 0.5 m of examples/lab-plate.toml, which has the two probes whose waves are small. Its
flow is up to 10% off, and its probes have offsets and drop out. With --working its law runs too, with
dither, through a pump that is not as the case says. Logs that are in FOLDER already are used again.
"""

import argparse
import random
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from statistics import fmean

from .program import ROOT, summary_of

CASE = ROOT / "examples/lab-plate.toml"
RIG: dict[str, object] = {
    "domain.length": "0.5 m",
    "sensors.positions": [["0.05 m", "0 m"], ["0.4 m", "0 m"]],
    "actuators.positions": [["0.1 m", "0 m"]],
}


def errors_of(seed: int, folder: Path, working: bool) -> dict[str, tuple[float, float]]:
    """For each key, the true error and the stated one, both relative."""
    draw = random.Random(seed)
    flow, noise = 1.05e-4 * draw.uniform(0.9, 1.1), 2e-6 * draw.uniform(0.7, 1.3)
    true = RIG | {
        "film.flow_rate": flow,
        "inlet.noise": f"{noise} m",
        "inlet.seed": seed,
        "sensors.seed": seed,
        "sensors.offset": [f"{draw.uniform(-20, 20)} um" for _ in range(2)],
        "sensors.dropouts": 0.01,
        "simulation.end": "60 s",
        "simulation.accuracy": 0.02,
        "output.interval": "1 s",
        "output.log": True,
    }
    strength, lag = draw.uniform(0.8, 1.2), draw.uniform(0.01, 0.03)
    if working:
        true |= {"control.dither": "1e-6 m2/s", "actuators.strength": strength, "actuators.lag": f"{lag} s"}
    else:
        true |= {"control.law": "none", "sensors.interval": "1 ms", "sensors.noise": "0.5 um"}
    run = folder / str(seed)
    if not (run / "summary.json").exists():
        summary_of(["run", CASE, "-o", run, "--overwrite", "--no-report", "--threads", 1], true)
    keys = (
        "film.flow_rate,inlet.noise,sensors.noise"
        + ",actuators.strength,actuators.lag,sensors.delay" * working
    )
    fitted = summary_of(["calibrate", CASE, run / "log.csv", "--fit", keys, "--threads", 1], RIG)
    metres, seconds = fitted["si"]["thickness_m"], fitted["si"]["time_unit_s"]
    truths = {
        "film.flow_rate": flow,
        "inlet.noise": noise / metres,
        "sensors.noise": (0.16e-6 if working else 0.5e-6 / 10**0.5) / metres,
        "actuators.strength": strength,
        "actuators.lag": lag / seconds,
        "sensors.delay": 0.01 / seconds,
    }
    return {
        one["key"]: (one["value"] / truths[one["key"]] - 1, one["error"] / truths[one["key"]])
        for one in fitted["calibrate"]["values"]
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("first", type=int)
    parser.add_argument("count", type=int)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--working", action="store_true")
    arguments = parser.parse_args()
    with ThreadPoolExecutor(2) as pool:
        seeds = range(arguments.first, arguments.first + arguments.count)
        logs = list(pool.map(lambda seed: errors_of(seed, arguments.folder, arguments.working), seeds))
    print("| Key | Mean error | Rms error | Worst | Stated | Within 1 | Within 2 |\n" + "|---" * 7 + "|")
    for key in logs[0]:
        true, stated = zip(*(log[key] for log in logs), strict=True)
        sizes = fmean(true), fmean(e**2 for e in true) ** 0.5, max(map(abs, true)), fmean(stated)
        within = [sum(abs(e) < n * s for e, s in zip(true, stated, strict=True)) for n in (1, 2)]
        print(
            "| "
            + " | ".join([f"`{key}`", *(f"{100 * size:.2g}%" for size in sizes), *map(str, within)])
            + " |"
        )


if __name__ == "__main__":
    main()
