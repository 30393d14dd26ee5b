"""Today's program still uses all of a run that was stored in version 1 of each format.

tests/formats/v1 is what `stillfilm run case.toml -o v1 --no-report` stored. Users hold files like these, so a
new version of a format gets a new folder. tests/python/test_controller.py replays controller.nc.
"""

import json
import re
import shutil

import numpy as np
import pytest
import tomllib
import xarray as xr

# The stored run took fixed steps of 0.1, which left errors of up to 1% of each departure from the flat film.
SHARE = 0.01
FLAT = {"h": 1, "min_h": 1, "max_h": 1, "mean_h": 1, "q": 2 / 3}
EXACT = {"t", "time", "x", "z", "actuator_x", "actuator_z"}


@pytest.fixture
def stored(root, tmp_path):
    return shutil.copytree(root / "tests/formats/v1", tmp_path / "stored")


def table(path):
    return np.genfromtxt(path, delimiter=",", names=True)


def assert_close(first, second, name):
    size = 0 if name in EXACT else np.nanmax(np.abs(first - FLAT.get(name, 0)))
    np.testing.assert_allclose(first, second, rtol=0, atol=max(SHARE * size, 1e-5), err_msg=name)


def assert_same_run(first, second):
    fields = [xr.load_dataset(folder / "fields.nc") for folder in (first, second)]
    fields = [dataset.drop_vars("Area", errors="ignore") for dataset in fields]  # A stored file may lack it.
    for name, values in fields[0].variables.items():
        assert_close(values.values, fields[1][name].values, name)
    series = [table(folder / "series.csv") for folder in (first, second)]
    for column in series[0].dtype.names:
        assert_close(series[0][column], series[1][column], column)


def test_the_case_keeps_every_key_and_its_meaning(stillfilm, stored, tmp_path):
    stillfilm("run", stored / "case.toml", "-o", "again", "--no-report")
    old, new = (tomllib.loads((folder / "case.toml").read_text()) for folder in (stored, tmp_path / "again"))
    assert old.pop("format_version") == 1
    for section, keys in old.items():
        assert {key: new[section][key] for key in keys} == keys
    assert_same_run(stored, tmp_path / "again")


def test_the_gain_closes_the_same_loop_as_a_new_design(stillfilm, stored, tmp_path):
    for name, settings in {"saved": {"control.gain_file": stored / "gain.nc"}, "new": {}}.items():
        stillfilm("check", stored / "case.toml", "-o", name, "--no-report", settings=settings)
    saved, new = (table(tmp_path / name / "eigenvalues.csv")["growth"] for name in ("saved", "new"))
    np.testing.assert_allclose(saved, new, rtol=0, atol=1e-8)


@pytest.mark.parametrize("listed", [True, False], ids=["with its list", "without its list"])
def test_the_checkpoint_extends_the_series_and_the_fields(stillfilm, stored, tmp_path, listed):
    if not listed:
        (stored / ".stillfilm").unlink()
    series, fields = (stored / "series.csv").read_text(), xr.load_dataset(stored / "fields.nc")
    later = {"simulation.end": 4}
    summary = stillfilm.summary("run", "-o", stored, "--resume", "--no-report", settings=later)
    assert (summary["run"]["end"], summary["closed_loop"]["verdict"]) == (4, "stable")
    assert (stored / "series.csv").read_text().startswith(series)
    xr.testing.assert_equal(xr.load_dataset(stored / "fields.nc").sel(time=fields.time), fields)

    stillfilm("run", stored / "case.toml", "-o", "unbroken", "--no-report")
    assert_same_run(stored, tmp_path / "unbroken")


def test_the_report_shows_the_summary_every_row_and_every_frame(stillfilm, stored):
    summary = json.loads((stored / "summary.json").read_text())
    assert stillfilm.summary("report", stored) == summary
    page = (stored / "report.html").read_text()
    assert summary["run"]["message"] in page

    series = table(stored / "series.csv")
    frames = json.loads(re.search(r'<script id="frames"[^>]*>(.*?)</script>', page)[1])
    curve = np.loadtxt(stored / "figures/data/decay-1.dat").T
    for drawn in (curve, (frames["times"], frames["rms"])):
        np.testing.assert_allclose(drawn, (series["t"], series["rms"]), rtol=1e-6)
    for figure in ("gain", "eigenvalues", "effort", "estimation"):
        assert (stored / f"figures/{figure}.gp").exists()
