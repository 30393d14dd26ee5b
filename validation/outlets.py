"""Sets what `check` expects at a plate's outlet beside a run in Navier–Stokes, on seeded laboratory rigs.

python3 -m validation.outlets FIRST_SEED COUNT [--louder FACTOR]
"""

import argparse
import math
import random
import tempfile
from concurrent.futures import ThreadPoolExecutor

from .program import summary_of

GRAVITY = 9.81


def rig_of(seed: int, louder: float) -> dict[str, object]:
    """Glycerin and water, or water, on a slope where waves grow 30 to 30,000 times. Each sixth rig is 3D."""
    draw = random.Random(seed)

    def between(low: float, high: float) -> float:
        return math.exp(draw.uniform(math.log(low), math.log(high)))

    rows, wide = 1 + seed % 5, seed % 6 == 0
    viscosity, angle = between(1e-6, 1e-5), between(5, 20)
    reynolds = 1.25 / math.tan(math.radians(angle)) * between(2, 3) + between(2, 8)
    flow = 2 * reynolds * viscosity / 3
    thickness = (3 * viscosity * flow / (GRAVITY * math.sin(math.radians(angle)))) ** (1 / 3)
    unit = thickness**2 / (1.5 * flow)
    rig: dict[str, object] = {
        "film.density": 1070,
        "film.viscosity": 1070 * viscosity,
        "film.surface_tension": 0.067,
        "film.flow_rate": flow,
        "film.angle_deg": angle,
        "domain.ends": "open",
        "grid.nz": 1,
    }
    linear = summary_of(["stability"], rig)["stability"]["navier-stokes"]
    length = min(math.log(between(30, 3e3 if wide else 3e4)) / linear["growth"], 500 if wide else 1500)
    lead = min(draw.uniform(25, 50), 0.4 * length / rows)
    first, last = draw.uniform(15, 0.3 * length), draw.uniform(0.55, 0.85) * length - lead
    places = [first + (last - first) * i / max(rows - 1, 1) for i in range(rows)]
    across = [0.0]
    if wide:
        rig |= {"domain.width": 30, "grid.nz": 8}
        lanes = summary_of(["stability"], rig)["stability"]["navier-stokes"]["actuator_rows"] + 1
        across = [30 * (i + 0.5) / lanes for i in range(lanes)]
    interval = draw.uniform(0.7, 2)
    return rig | {
        "domain.length": length,
        "inlet.noise": louder * between(0.5e-6, 4e-6) / thickness,
        "inlet.seed": seed,
        "actuators.positions": [[x + lead, z] for x in places for z in across],
        "actuators.diameter": draw.uniform(2.5, 5) * (2 if wide else 1),
        "actuators.lag": min(between(0.005, 0.03) / unit, 4),
        "sensors.positions": [[x, z] for x in places for z in across],
        "sensors.noise": between(0.05e-6, 0.3e-6) / thickness,
        "sensors.interval": interval,
        "sensors.delay": interval,
        "simulation.start": 0,
        "simulation.end": round(max(2 * length, 1600)),
        "output.interval": 100,
    }


def compared(seed: int, louder: float) -> tuple[float, bool]:
    rig = rig_of(seed, louder)
    checked = summary_of(["check", "--threads", 1], rig)
    with tempfile.TemporaryDirectory() as folder:
        ran = summary_of(["run", "--threads", 1, "--no-report", "-o", folder], rig)
    loop, left = checked["closed_loop"], ran["run"]["outlet_rms"] or math.nan
    ratio, warned = loop["expected_outlet_rms"] / left, "warnings" in checked
    cells = [
        seed,
        1 + seed % 5,
        rig["grid.nz"],
        f"{loop['outlet_rms']:.2e}",
        f"{loop['expected_outlet_rms']:.2e}",
    ]
    cells += [
        f"{left:.2e}",
        f"{ratio:.2f}",
        "yes" if warned else "",
        f"{checked['took']:.1f} s",
        f"{ran['took']:.0f} s",
    ]
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)
    return ratio, warned


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("first", type=int)
    parser.add_argument("count", type=int)
    parser.add_argument("--louder", type=float, default=1, help="a factor on the noise at the inlet")
    arguments = parser.parse_args()
    print(
        "| Seed | Rows | nz | Linear | Expected | Run | Ratio | Warned | check | run |\n" + "|---" * 10 + "|"
    )
    with ThreadPoolExecutor(2) as pool:
        seeds = range(arguments.first, arguments.first + arguments.count)
        results = list(pool.map(lambda seed: compared(seed, arguments.louder), seeds))
    missed = [warned for ratio, warned in results if not 0.5 <= ratio <= 2]
    print(f"\n{len(results) - len(missed)} are within a factor of 2. Of the others, {sum(missed)} warn.")


if __name__ == "__main__":
    main()
