"""Today's program still uses all that a release stored. tests/formats/README.md says how each file was made.

tests/python/test_controller.py replays the controller.nc of version 1.
"""

import json
import re
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest
import scipy.io
import tomllib
import xarray as xr

# The stored run took fixed steps of 0.1, which left errors of up to 1% of each departure from the flat film.
SHARE = 0.01
FLAT = {"h": 1, "min_h": 1, "max_h": 1, "mean_h": 1, "q": 2 / 3}
EXACT = {"t", "time", "x", "z", "actuator_x", "actuator_z"}
SECOND = Path(__file__).parents[1] / "formats/e2ac65d"
LATER = {"box": 4, "plate": "0.4 s", "continuous": 4, "static": 4}
CONTROLLERS = ["box", "plate", "static"]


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


@pytest.fixture
def second(tmp_path):
    """Copies a folder of the second release."""
    return lambda name: shutil.copytree(SECOND / name, tmp_path / name)


def assert_same_table(path, frozen, share):
    old, new = table(frozen), table(path)
    for column in old.dtype.names:
        size = np.nanmax(np.abs(old[column] - FLAT.get(column, 0)))
        # On these coarse grids the mean is mostly aliasing, which depends on the form of the equations.
        size = max(size, 0.1 * old["rms"].max()) if column in ("mean_h", "injected") else size
        np.testing.assert_allclose(
            new[column], old[column], rtol=0, atol=share * size + 1e-12, err_msg=column
        )


@pytest.mark.parametrize("name", LATER)
def test_a_checkpoint_goes_on_as_it_did_in_its_release(stillfilm, second, name):
    stored = second(name)
    stillfilm("run", "-o", stored, "--resume", "--no-report", settings={"simulation.end": LATER[name]})
    assert (stored / "series.csv").read_text().startswith((SECOND / name / "series.csv").read_text())
    assert_same_table(stored / "series.csv", SECOND / f"{name}-later.csv", SHARE)
    old, new = (xr.load_dataset(folder / "fields.nc") for folder in (SECOND / name, stored))
    xr.testing.assert_equal(new.sel(time=old.time), old)
    assert new.time.size == table(stored / "series.csv").size > old.time.size


@pytest.mark.parametrize("name", LATER)
def test_a_stored_case_gives_its_stored_run(stillfilm, tmp_path, name):
    stillfilm("run", SECOND / name / "case.toml", "-o", "again", "--no-report")
    assert_same_run(SECOND / name, tmp_path / "again")


@pytest.mark.parametrize("name", ["box", "plate"])
def test_a_new_run_starts_from_a_stored_film(stillfilm, tmp_path, name):
    settings = {"initial.from": SECOND / name, "simulation.start": 0, "simulation.end": 0.5}
    stillfilm("run", SECOND / name / "case.toml", "-o", "next", "--no-report", settings=settings)
    old, new = (xr.load_dataset(folder / "fields.nc") for folder in (SECOND / name, tmp_path / "next"))
    np.testing.assert_allclose(new.h[0], old.h[-1], rtol=0, atol=1e-9)


@pytest.mark.parametrize(
    ("name", "law"),
    [("box", "gain.nc"), ("continuous", "gain.nc"), *((name, "controller.nc") for name in CONTROLLERS)],
)
def test_a_stored_law_closes_the_loop_that_it_did(stillfilm, name, law):
    settings = {"control.gain_file": SECOND / name / law}
    loop = stillfilm.summary("check", SECOND / name / "case.toml", settings=settings)["closed_loop"]
    old = json.loads((SECOND / name / "summary.json").read_text())["closed_loop"]
    assert loop["verdict"] == old["verdict"]
    if name == "plate":
        # From a run of 100 s under this law. The stored prediction is 3.5% above it.
        assert loop["outlet_rms"] == pytest.approx(7.53e-4, rel=0.01)
    else:
        assert loop["growth"] == pytest.approx(old["growth"], rel=1e-4)


@pytest.mark.parametrize("name", CONTROLLERS)
def test_a_stored_controller_gives_the_commands_that_it_did(stillfilm, tmp_path, name):
    stillfilm("replay", SECOND / name, SECOND / f"inputs/{name}.csv", "-o", "out", "--no-report")
    for frozen in (SECOND / f"{name}-replay").glob("*.csv"):
        assert_same_table(tmp_path / "out" / frozen.name, frozen, 1e-9)


DRIVER = r"""
#include <stdio.h>
#include "controller.h"
int main(void) {
  static controller_state state;
  controller_real heights[CONTROLLER_SENSORS], amplitudes[CONTROLLER_ACTUATORS];
  int step, i;
  controller_reset(&state);
  for (step = 0; step < 30; ++step) {
    for (i = 0; i < CONTROLLER_SENSORS; ++i) heights[i] = 1 + 1e-4 * ((step / 3 + i) % 5 - 2);
    if (step < 2) controller_observe(&state, heights);
    else controller_update(&state, heights, amplitudes);
    for (i = 0; step >= 2 && i < CONTROLLER_ACTUATORS; ++i) printf("%.17g\n", amplitudes[i]);
  }
  return !(controller_sensors[0][0] > 0 && controller_actuators[0][0] > 0);
}
"""


@pytest.mark.heavy
@pytest.mark.parametrize("name", CONTROLLERS)
def test_an_export_serves_the_programs_that_used_the_released_one(stillfilm, tmp_path, name):
    stillfilm("export", SECOND / name, "--as", "controller", "-o", "out", "--no-report")
    folders = SECOND / f"{name}-export", tmp_path / "out"
    old, new = (scipy.io.loadmat(folder / "controller.mat") for folder in folders)
    assert set(old) <= set(new)
    for key in set(old) & {"Ts", "sensor_x", "sensor_z", "actuator_x", "actuator_z", "delay", "lag", "limit"}:
        np.testing.assert_array_equal(new[key], old[key], err_msg=key)
    old, new = (set(re.findall(r"#define (\w+)", (f / "controller.h").read_text())) for f in folders)
    assert old <= new

    def commands(folder):
        (tmp_path / "main.c").write_text(DRIVER)
        subprocess.run(["cc", f"-I{folder}", "main.c", folder / "controller.c"], cwd=tmp_path, check=True)
        return np.array(subprocess.check_output(tmp_path / "a.out").split(), float)

    # Each is a reduction of one law, to within 5% of its cost, and so to about √0.05 in its commands.
    old, new = map(commands, folders)
    assert np.linalg.norm(new - old) < 0.25 * np.linalg.norm(old)


def test_the_target_and_the_grids_for_paraview_are_written_as_they_were(stillfilm, tmp_path):
    stillfilm("check", SECOND / "check/case.toml", "-o", "check", "--no-report")
    old, new = (xr.load_dataset(folder / "check/target.nc") for folder in (SECOND, tmp_path))
    # A grid of 10 × 5 has aliasing, which depends on the form of the equations.
    for name, stored in old.items():
        xr.testing.assert_allclose(new[name], stored, rtol=0, atol=0.002 * np.ptp(stored.values) + 1e-9)

    stillfilm("export", SECOND / "box", "--as", "vtk", "-o", "vtk", "--no-report")
    for frozen in (SECOND / "vtk").glob("film*"):
        assert (tmp_path / "vtk" / frozen.name).read_bytes() == frozen.read_bytes(), frozen.name


def test_a_stored_layout_is_read_to_the_same_places(stillfilm, tmp_path):
    place = json.loads((SECOND / "plate-place/summary.json").read_text())["place"]
    places = {"actuators.positions": place["positions"], "sensors.positions": place["sensor_positions"]}
    old = stillfilm.summary("check", SECOND / "plate/case.toml", settings=places)["closed_loop"][
        "outlet_ratio"
    ]
    files = {
        "actuators.file": SECOND / "plate-place/layout.csv",
        "sensors.file": SECOND / "plate-place/sensors.csv",
    }
    for case, settings in (("plate-place", {}), ("plate", files)):
        loop = stillfilm.summary("check", SECOND / case / "case.toml", settings=settings)["closed_loop"]
        assert loop["outlet_ratio"] == pytest.approx(old, rel=1e-3)


def test_a_stored_sweep_keeps_its_cases(stillfilm, second):
    stored = second("sweep")
    summary = stillfilm.summary("sweep", SECOND / "inputs/study.toml", "-o", stored, "--no-report")
    assert summary["sweep"]["done"] == 2
    frozen = sorted((SECOND / "sweep").glob("cases/*/summary.json"))
    assert [path.read_text() for path in sorted(stored.glob("cases/*/summary.json"))] == [
        path.read_text() for path in frozen
    ]


@pytest.mark.heavy
@pytest.mark.parametrize("name", sorted(path.parent.name for path in SECOND.glob("*/summary.json")))
def test_every_stored_result_gets_its_report(stillfilm, second, name):
    stored = second(name)
    result = stillfilm("report", stored, "--json")
    assert json.loads(result.stdout) == json.loads((SECOND / name / "summary.json").read_text())
    assert "warning" not in result.stderr
    assert "</html>" in (stored / "report.html").read_text()
