"""The time and the convergence of heat and gas transfer, and heat transfer beside a measured correlation.

build/venv/bin/python -m bench.transfer [--stillfilm build/stillfilm] [absorber] [enhance] [correlation]
"""

import csv
import statistics
import tempfile
from pathlib import Path

from bench.commands import Bench, run_parts
from validation.experiments import Film

ABSORBER = "examples/absorber.toml --no-report"


def absorber(bench: Bench) -> None:
    print("| Cells | Sherwood | Enhancement | Its `error` | Time |\n" + "|---" * 5 + "|")
    for label, settings in {'"auto"': "", "Twice as fine": "solute.ny=76 solute.refinement=2"}.items():
        run = bench.once(f"run {ABSORBER}", settings)
        solute = run.summary["transfer"]["solute"]
        print(
            f"| {label} | {solute['sherwood']:.3f} | {solute['enhancement']:.3f} | "
            f"{100 * solute['error']:.2f}% | {run.seconds:.0f} s |",
            flush=True,
        )


def enhance(bench: Bench) -> None:
    search = bench.once(f"enhance {ABSORBER}", "")
    print(f"`enhance` takes {search.seconds:.0f} s. {search.summary['enhance']['explanation']}")


def correlation(bench: Bench) -> None:
    """Water evaporates from a vertical plate with natural waves. Each figure is over the flat film's."""
    print("| 4Q/ν | Measured | Stillfilm | Difference |\n" + "|---" * 4 + "|")
    for flow in (10, 20, 50, 100, 200):
        settings = " ".join(f"{key}={value}" for key, value in Film(flow).settings().items())
        settings += " heat.prandtl=5 domain.ends=open domain.length=0.3m grid.nz=1 inlet.noise=1um"
        settings += " simulation.start=0 simulation.accuracy=0.02 output.interval=100"
        with tempfile.TemporaryDirectory() as folder:
            bench.into(folder, "run --no-report", settings)
            rows = list(csv.DictReader((Path(folder) / "along_plate.csv").read_text().splitlines()))
        ours = statistics.mean(float(row["nusselt"]) for row in rows[2 * len(rows) // 3 :])
        measured = 0.82 * (4 * flow) ** -0.22 / (4 / 3 / (4 * flow)) ** (1 / 3)
        print(
            f"| {4 * flow} | {measured:.2f} | {ours:.2f} | {100 * (ours / measured - 1):+.0f}% |", flush=True
        )


if __name__ == "__main__":
    run_parts(__doc__, [absorber, enhance], [correlation])
