"""A run that is stopped, in whatever way, goes on to the very same bytes as one that was not."""

import random
import shutil
import signal
import subprocess
import time

import netCDF4
import numpy as np
import pytest
import xarray as xr

SMALL = {"grid.nx": 16, "grid.nz": 8, "grid.ny": 4, "simulation.start": -2, "simulation.end": 3}
NOISY_LQG = {
    "control.law": "lqg",
    "sensors.grid": [6, 5],
    "sensors.noise": 1e-3,
    "sensors.interval": 0.3,
    "sensors.delay": 0.4,
}
RUN = ("run", "-o", "out", "--no-report")


def assert_same_as_unbroken(stillfilm, settings):
    stillfilm("run", "-o", "whole", "--no-report", settings={**settings, "output.checkpoint_seconds": 60})
    for name in ("series.csv", "fields.nc"):
        assert (stillfilm.folder / "out" / name).read_bytes() == (
            stillfilm.folder / "whole" / name
        ).read_bytes()


def rows_written(folder):
    try:
        return (folder / "out/series.csv").read_bytes().count(b"\n") - 1
    except FileNotFoundError:
        return 0


def stop_run(stillfilm, settings, rows, delay, how):
    """Sends the signal `delay` after the series has reached `rows`, and returns the exit status."""
    command = stillfilm.command(*RUN, "--resume", settings=settings)
    with subprocess.Popen(command, cwd=stillfilm.folder, env=stillfilm.environment) as process:
        while process.poll() is None and rows_written(stillfilm.folder) < rows:
            time.sleep(0.001)
        time.sleep(delay)
        process.send_signal(how)
    return process.returncode


@pytest.mark.heavy
@pytest.mark.parametrize(
    "changes",
    [
        {"output.checkpoint_seconds": 0},  # Most of the time goes on writing, so most kills land in a write.
        {"output.checkpoint_seconds": 0.002, "output.interval": 0.7, "simulation.end": 250},
        {"output.checkpoint_seconds": 0, **NOISY_LQG},
    ],
)
def test_twenty_kills_change_nothing(stillfilm, changes):
    settings = {**SMALL, "simulation.start": -10, "simulation.end": 70, "output.interval": 0.2, **changes}
    chance = random.Random(7)
    for kill in range(20):
        # The first kills fall in the start-up, and some later ones while a resume is mending the files.
        rows = (
            0 if kill < 3 or chance.random() < 0.25 else rows_written(stillfilm.folder) + chance.randint(1, 6)
        )
        delay = chance.uniform(0, 0.05 if rows == 0 else 0.004)
        assert stop_run(stillfilm, settings, rows, delay, signal.SIGKILL) == -signal.SIGKILL
    stillfilm(*RUN, "--resume", settings={**settings, "output.checkpoint_seconds": 60})
    assert_same_as_unbroken(stillfilm, settings)
    assert not list(stillfilm.folder.glob("out/*.partial"))


@pytest.mark.heavy
@pytest.mark.parametrize(
    "how", [signal.SIGINT, signal.SIGTERM, signal.SIGUSR1, signal.SIGUSR2, signal.SIGXCPU, signal.SIGALRM]
)
def test_a_signal_writes_a_checkpoint_first(stillfilm, tmp_path, how):
    settings = {**SMALL, "simulation.end": 1e4}
    assert stop_run(stillfilm, settings, 5, 0, how) == 128 + how
    rows = rows_written(tmp_path)
    assert xr.load_dataset(tmp_path / "out/checkpoint.nc").series.size == 9 * rows
    settings["simulation.end"] = rows + 2
    stillfilm(*RUN, "--resume", settings=settings)
    assert_same_as_unbroken(stillfilm, settings)


@pytest.mark.parametrize("model", ["navier-stokes", "weighted-residual", "benney", "second-order"])
@pytest.mark.parametrize("end", [-1, 0, 1])
def test_a_later_end_extends_a_finished_run(stillfilm, model, end):
    settings = {**SMALL, "simulation.model": model, "film.reynolds": 3}
    stillfilm(*RUN, settings={**settings, "simulation.end": end})
    summary = stillfilm.summary(*RUN, "--resume", settings={"simulation.end": 3})
    assert summary["run"]["end"] == 3
    assert_same_as_unbroken(stillfilm, settings)


def test_other_physics_is_refused_by_its_key(stillfilm, tmp_path):
    stillfilm(*RUN, settings=SMALL)
    before = {path: path.read_bytes() for path in (tmp_path / "out").iterdir()}
    for key, value in [
        ("film.reynolds", 13),
        ("grid.nx", 24),
        ("control.weight", 0.4),
        ("simulation.end", 2),
    ]:
        assert key in stillfilm(*RUN, "--resume", settings={**SMALL, key: value}, status=2).stderr
    assert before == {path: path.read_bytes() for path in (tmp_path / "out").iterdir()}


def test_a_run_outlives_the_files_it_started_from(stillfilm, tmp_path):
    stillfilm("run", "-o", "source", "--no-report", settings=SMALL)
    settings = {**SMALL, "initial.from": "source", "control.gain_file": "source/gain.nc"}
    stillfilm(*RUN, settings={**settings, "simulation.end": 1})
    (tmp_path / "source").rename(tmp_path / "away")
    stillfilm(*RUN, "--resume", settings={"simulation.end": 3})
    (tmp_path / "away").rename(tmp_path / "source")
    assert_same_as_unbroken(stillfilm, settings)


def test_a_saved_gain_on_a_grid_without_its_unreachable_mode_resumes(stillfilm, tmp_path):
    two_rows = {**SMALL, "actuators.grid": [4, 2]}
    stillfilm("design", "-o", "gain", "--no-report", settings=two_rows)
    settings = {**two_rows, "grid.nx": 4, "film.reynolds": 9, "control.gain_file": "gain/gain.nc"}
    stillfilm(*RUN, settings={**settings, "simulation.end": 1})
    stillfilm(*RUN, "--resume", settings=settings)
    assert_same_as_unbroken(stillfilm, settings)
    assert xr.load_dataset(tmp_path / "out/gain.nc").reynolds == 12


def test_the_checkpoint_alone_is_enough(stillfilm, tmp_path):
    stillfilm("run", "-o", "first", "--no-report", settings={**SMALL, "simulation.end": 1})
    (tmp_path / "out").mkdir()
    shutil.copy(tmp_path / "first/checkpoint.nc", tmp_path / "out")
    assert (
        "fields.nc is missing" in stillfilm(*RUN, "--resume", settings={**SMALL, "simulation.end": 2}).stderr
    )
    stillfilm(*RUN, "--resume", settings=SMALL)
    assert list(xr.load_dataset(tmp_path / "out/fields.nc").time) == [2, 3]
    stillfilm("run", "-o", "first", "--no-report", "--resume", settings=SMALL)
    assert (tmp_path / "out/series.csv").read_bytes() == (tmp_path / "first/series.csv").read_bytes()


def test_results_without_a_checkpoint_are_kept(stillfilm, tmp_path):
    stillfilm(*RUN, settings=SMALL)
    (tmp_path / "out/checkpoint.nc").unlink()
    assert "no checkpoint.nc" in stillfilm(*RUN, "--resume", status=2).stderr
    assert rows_written(tmp_path) == 6


def truncate(path):
    path.write_bytes(path.read_bytes()[:-100])


def replace_with_text(path):
    path.write_text("t,rms\n")


def replace_with_other_netcdf(path):
    xr.Dataset({"h": ("x", [1.0])}).to_netcdf(path)


def make_newer(path):
    with netCDF4.Dataset(path, "a") as file:
        file.format_version = np.int32(99)


@pytest.mark.parametrize("name", ["checkpoint.nc", "gain.nc", "fields.nc"])
def test_a_spoiled_file_gives_one_clear_message(stillfilm, tmp_path, name):
    stillfilm(*RUN, settings=SMALL)
    path = tmp_path / "out" / name
    whole = path.read_bytes()
    for spoil, words in [
        (truncate, "truncated"),
        (replace_with_text, "not a NetCDF file"),
        (replace_with_other_netcdf, "Stillfilm did not write"),
        (make_newer, "format version 99 is newer"),
    ]:
        path.write_bytes(whole)
        spoil(path)
        message = stillfilm(*RUN, "--resume", status=2).stderr.splitlines()[-1]
        assert name in message and words in message
        assert (tmp_path / "out/summary.json").exists()


def test_a_newer_summary_is_refused_by_name(stillfilm, tmp_path):
    (tmp_path / "summary.json").write_text('{"command": "run", "format_version": 2}')
    message = stillfilm("report", ".", status=2).stderr
    assert "summary.json" in message and "format version 2 is newer" in message
