"""Times the commands at a laboratory's size: the plate of 1.5 m, and vertical water.

build/venv/bin/python -m bench.laboratory [--stillfilm build/stillfilm] [plate] [waves] [water]
"""

import tempfile

from bench.commands import Bench, run_parts
from validation.experiments import Film

LAB_PLATE = "examples/lab-plate.toml --no-report"


def plate(bench: Bench) -> None:
    print("| Work | Time | Memory |\n|---|---|---|")
    for command in ("check", "run", "robust"):
        bench.row(f"`{command}`", f"{command} {LAB_PLATE}")
    with tempfile.TemporaryDirectory() as folder:
        placed = bench.into(folder, f"place {LAB_PLATE} --outlet-rms 2um", "")
        ran = bench.once(f"run {folder}/case.toml --no-report", "")
    rows = placed.summary["place"]["rows"]
    print(
        f"\n`place --outlet-rms` takes {placed.seconds:.0f} s, and finds {rows} rows. "
        f"A run of them leaves {1e6 * ran.summary['si']['outlet_rms_m']:.2f} µm."
    )


def waves(bench: Bench) -> None:
    """Each frequency is that at which Nosoko's fit has the wavelength."""
    wavelengths = (0.01, 0.02, 0.04, 0.06)
    print(
        "| Q/ν | "
        + " | ".join(f"{1e3 * length:.0f} mm" for length in wavelengths)
        + " |\n"
        + "|---" * 5
        + "|"
    )
    for flow in (10, 20, 40, 60, 90):
        film = Film(flow)
        settings = " ".join(f"{key}={value}" for key, value in film.settings().items())
        cells = []
        for length in wavelengths:
            work = f"wave --no-report --frequency {film.nosoko(length)[0] / length}Hz"
            wave = bench.once(work, f"{settings} grid.nx=auto grid.ny=auto grid.nz=1")
            cells.append(f"{wave.seconds:.1f} s")
        print(f"| {flow} | {' | '.join(cells)} |", flush=True)


def water(bench: Bench) -> None:
    print("| Case | Hz | Speed | Crest | Trough | Time |\n" + "|---" * 6 + "|")
    forced = 'inlet.noise=0 inlet.waves=[{frequency="20Hz",amplitude=0.05}]'
    cases = {
        "Q/ν = 20": "",
        "Q/ν = 40, forced": f"film.flow_rate=4e-5 simulation.end=2.5s {forced}",
        "Q/ν = 100": "film.flow_rate=1e-4 simulation.end=1.7s",
        "Q/ν = 20 in 3D": "grid.nz=25 domain.width=20mm simulation.end=1s",
    }
    for label, settings in cases.items():
        run = bench.once("run examples/vertical-water.toml --no-report", settings)
        si = run.summary["si"]
        print(
            f"| {label} | {si['wave_frequency_hz']:.1f} | {1e3 * si['wave_speed_m_per_s']:.0f} mm/s | "
            f"{1e6 * si['crest_m']:.0f} µm | {1e6 * si['trough_m']:.0f} µm | {run.seconds:.0f} s |",
            flush=True,
        )


if __name__ == "__main__":
    run_parts(__doc__, [plate, waves], [water])
