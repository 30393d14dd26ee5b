"""What the figures show: read from their PDFs, their SVGs and their data."""

import re
import subprocess

import netCDF4
import numpy as np
import pytest
from matplotlib.image import imread

SMALL = {"grid.nx": 32, "grid.nz": 16, "grid.ny": 4}


def pdf_text(figures, name):
    return subprocess.check_output(["pdftotext", "-layout", figures / f"{name}.pdf", "-"], text=True)


def curves(figures, name):
    """The data of each curve in a figure, by its label."""
    files = sorted(figures.glob(f"data/{name}-[0-9]*.dat"))
    return {file.read_text().splitlines()[0].strip("# '"): np.loadtxt(file, ndmin=2) for file in files}


def assert_curves_keep_inside(figures, name):
    low, high = map(
        float, re.search(r"set yrange \[(.*?):(.*?)\]", (figures / f"{name}.gp").read_text()).groups()
    )
    found = curves(figures, name)
    assert found
    for label, data in found.items():
        assert low < np.nanmin(data[:, 1]) and np.nanmax(data[:, 1]) < high, f"{name}: {label}"


def assert_nothing_is_cut_off(figures):
    """No PNG has ink at its sides, and the legends of each SVG end within it, at 7 pixels a letter."""
    pictures = sorted(figures.glob("*.png"))
    assert pictures
    for picture in pictures:
        assert imread(picture)[:, [0, 1, -2, -1], :3].min() > 0.9, picture.name
        svg = picture.with_suffix(".svg").read_text()
        width = float(re.search(r'viewBox="0 0 (\d+)', svg)[1])
        for x, text in re.findall(r'translate\(([-\d.]+),[^>]*"start">\s*<text>([^<]*)</text>', svg):
            assert 0 < float(x) <= width - 7 * len(text), f"{picture.stem}: {text}"


@pytest.mark.heavy
def test_a_run_has_no_blank_snapshot_and_explains_its_marks(stillfilm, tmp_path):
    stillfilm("run", "-o", "out", settings=SMALL)
    figures = tmp_path / "out/figures"
    assert {path.stem for path in figures.glob("*.pdf")} == {path.stem for path in figures.glob("*.gp")}

    text = pdf_text(figures, "snapshots")
    panels = re.findall(r"t ?= ?(\d+)(?: ?\(× ?(\S+)\))?", text)
    with netCDF4.Dataset(tmp_path / "out/fields.nc") as fields:
        sizes = dict(zip(fields["time"][:], np.abs(fields["h"][:] - 1).max(axis=(1, 2)), strict=True))
    assert len(panels) == 6 and (panels[0], panels[-1][0]) == (("0", ""), "100")
    assert all(0.095 < sizes[int(time)] * float(factor or 1) / sizes[0] <= 1 for time, factor in panels)
    # The last panel is magnified by its script, and its data are the film's own.
    last = np.loadtxt(figures / "data/snapshots-11.dat")[1:, 1:]
    assert np.abs(last - 1).max() == pytest.approx(sizes[100], rel=0.05)

    assert all(mark in text for mark in ("blowing", "suction", "magnified"))
    for name, mark in [("thickness", "control on"), ("eigenvalues", "no growth"), ("gain", "the jet")]:
        assert mark in pdf_text(figures, name)
    for name in ("decay", "effort", "eigenvalues", "spectrum"):
        assert_curves_keep_inside(figures, name)
    assert_nothing_is_cut_off(figures)


@pytest.mark.heavy
def test_the_long_numbers_of_a_calm_plate_fit_their_figures(stillfilm, tmp_path):
    plate = {"domain.ends": "open", "domain.length": 60, "grid.nz": 1, "inlet.noise": 1e-4}
    brief = {"control.law": "none", "simulation.start": 0, "simulation.end": 40}
    stillfilm("run", "-o", "out", settings=plate | brief)
    assert {"plate", "space-time"} <= {path.stem for path in tmp_path.glob("out/figures/*.png")}
    assert_nothing_is_cut_off(tmp_path / "out/figures")


def test_the_mark_on_the_gain_is_at_its_peak(stillfilm, tmp_path):
    stillfilm("design", "-o", "out", settings=SMALL)
    gain, mark = (np.loadtxt(tmp_path / f"out/figures/data/gain-{number}.dat") for number in (3, 4))
    row, column = np.unravel_index(gain[1:, 1:].argmin(), gain[1:, 1:].shape)
    assert mark[:2] == pytest.approx([gain[0, column + 1], gain[row + 1, 0]], abs=1)


@pytest.mark.heavy
@pytest.mark.parametrize(
    "settings", [{}, {"domain.ends": "open", "domain.length": 100}], ids=["box", "plate"]
)
def test_growth_curves_keep_inside_their_axes(stillfilm, tmp_path, settings):
    stillfilm("stability", "-o", "out", settings=settings)
    assert "benney" in curves(tmp_path / "out/figures", "growth-benney")
    for name in ("growth", "growth-benney"):
        assert_curves_keep_inside(tmp_path / "out/figures", name)
    assert_nothing_is_cut_off(tmp_path / "out/figures")


@pytest.mark.parametrize(
    ("settings", "lines"),
    [
        ({"actuators.grid": [4, 2]}, [8, 24]),
        ({"actuators.positions": [[4, 19], [20, 19]]}, [3, 19]),
        ({"control.law": "lqg", "sensors.grid": [4, 1]}, [0, 16]),
        ({"actuators.grid": [4, 2], "actuators.stagger": "z"}, []),
        ({"actuators.grid": [4, 4], "control.law": "proportional", "control.gain": -1}, None),
    ],
)
def test_check_draws_the_nodal_lines_that_defeat_it(stillfilm, tmp_path, settings, lines):
    verdict = stillfilm.summary("check", "-o", "out", settings=SMALL | settings)["closed_loop"]["verdict"]
    assert (verdict == "stable") == (lines == [])
    drawn = [
        data[:, 1] for label, data in curves(tmp_path / "out/figures", "layout").items() if "nodal" in label
    ]
    assert sorted({z for heights in drawn for z in heights}) == (lines or [])
    assert ("nodal lines of mode" in pdf_text(tmp_path / "out/figures", "layout")) == bool(lines)


def test_a_broken_pdf_does_not_take_the_other_pictures_with_it(stillfilm, tmp_path):
    script = '#!/bin/sh\necho "<svg></svg>" > "${2%.gp}.svg"\necho %PDF-1.5 > "${2%.gp}.pdf"\n'
    (tmp_path / "gnuplot").write_text(script)
    (tmp_path / "gnuplot").chmod(0o755)
    result = stillfilm("check", "-o", "out", settings=SMALL, environment={"PATH": str(tmp_path)})
    assert "could not draw layout.pdf" in result.stderr
    assert (tmp_path / "out/figures/layout.svg").exists() and not list(tmp_path.glob("out/figures/*.pdf"))
