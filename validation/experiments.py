"""Sets Stillfilm's waves beside measured ones, as a page.

python3 -m validation.experiments DIRECTORY [FLAG…]

Each FLAG goes to the run of the horseshoe.
"""

import math
import string
import subprocess
import sys
from collections.abc import Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from .program import ROOT, summary_of

GRAVITY = 9.81
FLOWS = (15, 20, 40, 60, 90)
WAVELENGTHS = (0.01, 0.015, 0.025, 0.04, 0.06)


@dataclass(frozen=True)
class Film:
    """A vertical one, in SI units."""

    flow: float  # Over the kinematic viscosity.
    viscosity: float = 1e-6  # Kinematic.
    tension: float = 72e-6  # Over the density.

    def settings(self) -> dict[str, object]:
        return {
            "film.density": 1000,
            "film.viscosity": 1000 * self.viscosity,
            "film.surface_tension": 1000 * self.tension,
            "film.flow_rate": self.flow * self.viscosity,
            "film.angle_deg": 90,
        }

    def nosoko(self, wavelength: float) -> tuple[float, float]:
        """The speed and the crest by the fits of Nosoko and others."""
        length = (self.viscosity**2 / GRAVITY) ** (1 / 3)
        k = self.viscosity**4 * GRAVITY / self.tension**3
        speed = 1.13 * k**0.02 * (wavelength / length) ** 0.31 * self.flow**0.37
        crest = 0.49 * k**0.044 * (wavelength / length) ** 0.39 * self.flow**0.46
        return speed * (self.viscosity * GRAVITY) ** (1 / 3), crest * length

    def wave(self, frequency: float) -> dict[str, Any]:
        grid = {"grid.nz": 1, "grid.nx": "auto", "grid.ny": "auto"}
        return summary_of(["wave", "--threads", 1, "--frequency", f"{frequency} Hz"], self.settings() | grid)

    def wave_of_length(self, wavelength: float, speed: float) -> dict[str, Any]:
        frequency = speed / wavelength
        for _ in range(12):
            wave = self.wave(frequency)
            excess = wave["si"]["wavelength_m"] / wavelength
            if abs(excess - 1) < 2e-3:
                return wave
            frequency *= excess**0.85
        raise RuntimeError(f"no frequency gives a wavelength of {wavelength} m")


KAPITZA = (
    ("Water", Film(17.6, 1.14e-6, 74e-6), 0.008, 0.217),
    ("Alcohol", Film(6.09, 2.02e-6, 29e-6), 0.0177, 0.195),
)


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    def line(tag: str, cells: Sequence[object]) -> str:
        return "<tr>" + "".join(f"<{tag}>{cell}</{tag}>" for cell in cells) + "</tr>\n"

    return "<table>\n" + line("th", header) + "".join(line("td", row) for row in rows) + "</table>"


def excess(ours: float, measured: float) -> str:
    return f"{100 * (ours / measured - 1):+.1f}%".replace("-", "−")


def nosoko_figure(path: Path, label: str, blocks: Sequence[Sequence[tuple[float, float, float]]]) -> None:
    """A block has the wavelength, our value and the fit's, for one of FLOWS."""
    script = [
        "set terminal svg size 520,400 font 'sans-serif,13' background 'white'",
        f"set output '{path.name}'",
    ]
    script += [f"set xlabel 'wavelength (mm)'; set ylabel '{label}'; set xrange [0:70]; set yrange [0:]"]
    script += ["set key top left reverse Left samplen 2"]
    plots = []
    for i, (flow, block) in enumerate(zip(FLOWS, blocks, strict=True), 1):
        colour = (1, 2, 3, 4, 7)[i - 1]
        script += [f"$flow{i} << end", *(" ".join(map(str, row)) for row in block), "end"]
        plots += [
            f"$flow{i} using 1:2 with points linetype {colour} pointtype 7 pointsize 0.6 title 'Q/ν = {flow}'"
        ]
        plots += [f"$flow{i} using 1:3 with lines linetype {colour} notitle"]
    script += ["plot " + ", ".join(reversed(plots))]
    subprocess.run(["gnuplot"], input="\n".join(script) + "\n", text=True, cwd=path.parent, check=True)


def nosoko_table(directory: Path) -> str:
    def wave(film: Film, wavelength: float) -> dict[str, Any]:
        return film.wave(film.nosoko(wavelength)[0] / wavelength)

    with ThreadPoolExecutor(2) as pool:
        waves = {flow: [pool.submit(wave, Film(flow), length) for length in WAVELENGTHS] for flow in FLOWS}
    rows, speeds, crests = [], [], []
    for flow, found in waves.items():
        points = []
        for summary in (future.result() for future in found):
            length, speed, crest = (
                summary["si"][key] for key in ("wavelength_m", "wave_speed_m_per_s", "max_h_m")
            )
            fitted_speed, fitted_crest = Film(flow).nosoko(length)
            points.append((1e3 * length, 1e3 * speed, 1e3 * fitted_speed, 1e6 * crest, 1e6 * fitted_crest))
            rows.append(
                [
                    flow,
                    f"{summary['si']['wave_frequency_hz']:.1f}",
                    f"{1e3 * length:.1f}",
                    f"{1e3 * speed:.0f}",
                    excess(speed, fitted_speed),
                    f"{1e6 * crest:.0f}",
                    excess(crest, fitted_crest),
                    summary["wave"]["verdict"],
                ]
            )
        speeds.append([point[:3] for point in points])
        crests.append([(point[0], point[3], point[4]) for point in points])
    nosoko_figure(directory / "nosoko-speed.svg", "speed (mm/s)", speeds)
    nosoko_figure(directory / "nosoko-crest.svg", "crest (µm)", crests)
    header = [
        "Q/ν",
        "Hz",
        "Wavelength (mm)",
        "Speed (mm/s)",
        "Over the fit",
        "Crest (µm)",
        "Over the fit",
        "In 2D",
    ]
    return table(header, rows)


def kapitza_table() -> str:
    rows = []
    for name, film, wavelength, measured in KAPITZA:
        speed = film.wave_of_length(wavelength, measured)["si"]["wave_speed_m_per_s"]
        rows.append(
            [
                name,
                film.flow,
                f"{1e3 * wavelength:g}",
                f"{1e3 * measured:.0f}",
                f"{1e3 * speed:.0f}",
                excess(speed, measured),
            ]
        )
    return table(
        ["Liquid", "Q/ν", "Wavelength (mm)", "Measured (mm/s)", "Stillfilm (mm/s)", "Over the measured"], rows
    )


def critical_reynolds(angle_deg: float) -> float:
    """By halving, from whether `stability` finds a frequency that grows along a plate."""
    low, high = 1.0, 100.0
    while high / low > 1.001:
        middle = math.sqrt(low * high)
        film = {"film.reynolds": middle, "film.capillary": 0.01, "film.angle_deg": angle_deg}
        linear = summary_of(["stability"], film | {"domain.ends": "open", "grid.nz": 1})["stability"]
        low, high = (low, middle) if linear["navier-stokes"]["band"] else (middle, high)
    return high


def main() -> None:
    directory = Path(sys.argv[1])
    directory.mkdir(parents=True, exist_ok=True)
    horseshoe = ["run", ROOT / "examples/steep-wave.toml", "-o", directory / "horseshoe", "--overwrite"]
    summary_of([*horseshoe, *sys.argv[2:]], {"simulation.end": 180})
    critical = critical_reynolds(5.6)
    page = string.Template((ROOT / "examples/paper/experiments.html").read_text()).substitute(
        nosoko=nosoko_table(directory),
        kapitza=kapitza_table(),
        critical=f"{critical:.2f}",
        critical_excess=excess(critical, 12.4),
    )
    (directory / "experiments.html").write_text(page)


if __name__ == "__main__":
    main()
