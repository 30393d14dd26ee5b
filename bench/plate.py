"""Times the open plate, and prints the figures of its nonlinear runs.

PYTHONPATH=build/python build/venv/bin/python -m bench.plate [--stillfilm build/stillfilm]
"""

import argparse
import tempfile
from pathlib import Path

import numpy as np
import tomllib
import xarray as xr

from bench.commands import Bench, Measurement


def with_fields(bench: Bench, work: str, settings: str) -> tuple[Measurement, xr.DataArray]:
    with tempfile.TemporaryDirectory() as folder:
        run = bench.into(folder, work, settings)
        with xr.open_dataset(Path(folder, "fields.nc")) as fields:
            return run, fields.h.load()


def liu_gollub(bench: Bench) -> None:
    """The waves of the last 150 time units, between two thirds and five sixths of the plate."""
    text = Path("examples/liu-gollub.toml").read_text()
    print("| Forcing | Crest | Trough | Wavelength | Time |\n|---|---|---|---|---|")
    with tempfile.NamedTemporaryFile("w", suffix=".toml") as shared:
        shared.write(text.partition("[[sweep")[0])
        shared.flush()
        for case in tomllib.loads(text)["sweep"]["cases"]:
            name = case.pop("name")
            del case["inlet.waves"]
            settings = [
                f'inlet.waves=[{{frequency="{name.replace(" ", "")}",amplitude=0.01}}]',
                *(f"{k}={v}".replace(" ", "") for k, v in case.items()),
            ]
            run, h = with_fields(bench, f"run {shared.name} --no-report", " ".join(settings))
            frequency = 2 * np.pi * float(name.removesuffix(" Hz")) * run.summary["si"]["time_unit_s"]
            h = h.isel(z=0).sel(time=slice(0, None), x=slice(h.x[-1] * 2 / 3, h.x[-1] * 5 / 6))
            harmonic = (np.exp(1j * frequency * h.time.values) * np.hanning(len(h.time))) @ (h.values - 1)
            wavelength = 2 * np.pi / np.polyfit(h.x, np.unwrap(np.angle(harmonic)), 1)[0] * 1.282
            print(
                f"| {name} | {h.max():.3f} | {h.min():.3f} | {wavelength:.1f} mm | {run.seconds:.1f} s |",
                flush=True,
            )


def control(bench: Bench, example: str) -> None:
    """Without the law: the outlet from when the first waves have left until t = 0."""
    design = bench.once(f"design examples/{example} --no-report", "")
    run, h = with_fields(bench, f"run examples/{example} --no-report", "")
    free = np.sqrt(((h.sel(time=slice(h.time[0] + 160, 0))[..., -1] - 1) ** 2).mean())
    outlet, predicted = (run.summary[part]["outlet_rms"] for part in ("run", "closed_loop"))
    print(
        f"{example}: {free:.3g} at the outlet without the law and {outlet:.3g} with it "
        f"({free / outlet:.0f} ×), against {predicted:.3g} predicted. `design` takes {design.seconds:.1f} s, "
        f"and {h.time[-1] - h.time[0]:.0f} time units {run.seconds:.0f} s and {run.megabytes:.0f} MB.",
        flush=True,
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--stillfilm", default="build/stillfilm")
    bench = Bench(parser.parse_args().stillfilm, repeats=3)
    liu_gollub(bench)
    for example in ("plate.toml", "plate-3d.toml"):
        control(bench, example)


if __name__ == "__main__":
    main()
