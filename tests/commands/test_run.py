"""What `run` stores, and how it ends. test_resume.py has the runs that are stopped."""

import json
import os
import resource
import shutil
import subprocess
import time

import numpy as np
import pytest
import xarray as xr

SMALL = {"grid.nx": 16, "grid.nz": 8, "grid.ny": 4, "simulation.start": -2, "simulation.end": 3}
FLAT_2D = {"grid.nx": 32, "grid.nz": 1, "simulation.model": "weighted-residual"}
RUN = ("run", "-o", "out", "--no-report")


def series(folder):
    return np.genfromtxt(folder / "series.csv", delimiter=",", names=True)


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def test_the_fields_agree_with_the_series_and_the_case(stillfilm, tmp_path):
    summary = stillfilm.summary(*RUN, settings={**SMALL, "actuators.grid": "[4,2]", "domain.width": 24})
    assert summary == json.loads((tmp_path / "out/summary.json").read_text())
    assert (summary["command"], summary["format_version"]) == ("run", 1)
    rows = series(tmp_path / "out")
    assert rows.dtype.names[:7] == ("t", "rms", "min_h", "max_h", "mean_h", "injected", "cost")
    assert summary["run"]["final_rms"] == rows["rms"][-1]
    assert summary["run"]["cost"] == rows["cost"][-1] > 0

    fields = xr.load_dataset(tmp_path / "out/fields.nc")
    assert fields.h.dims == fields.q.dims == fields.f.dims == ("time", "z", "x")
    assert list(fields.time) == list(rows["t"]) == [-2, -1, 0, 1, 2, 3]
    assert list(fields.x) == [2 * i for i in range(16)]
    assert list(fields.z) == [3 * j for j in range(8)]
    assert list(fields.amplitude.actuator_x) == [4, 12, 20, 28] * 2
    k, l = 2 * np.pi * fields.x / 32, 2 * np.pi * fields.z / 24  # noqa: E741
    assert abs(fields.h[0] - 1 - 0.01 * np.sin(k) * (1 + np.sin(l))).max() < 1e-14
    np.testing.assert_allclose(np.sqrt(((fields.h - 1) ** 2).mean(["x", "z"])), rows["rms"], rtol=1e-12)
    np.testing.assert_allclose(
        fields.f.mean(["x", "z"]) * 32 * 24, fields.amplitude.sum("actuator"), atol=1e-13
    )
    assert not fields.amplitude[:2].any() and fields.amplitude[2].any()


@pytest.mark.heavy
def test_the_fitted_growth_meets_the_prediction(stillfilm):
    summary = stillfilm.summary(*RUN, settings={"grid.nx": 32, "grid.nz": 1})
    assert summary["run"]["verdict"] == "stabilised"
    assert summary["run"]["predicted_growth"] == summary["closed_loop"]["growth"]
    assert summary["run"]["growth"] == pytest.approx(summary["closed_loop"]["growth"], abs=0.002)


@pytest.mark.heavy
@pytest.mark.parametrize(
    ("settings", "verdict"),
    [
        ({"control.law": "none"}, "not stabilised"),
        ({"simulation.end": 8}, "decaying"),
        ({"simulation.end": 600}, "stabilised"),
    ],
)
def test_verdicts(stillfilm, settings, verdict):
    assert stillfilm.summary(*RUN, settings={**FLAT_2D, **settings})["run"]["verdict"] == verdict


def test_the_stored_case_repeats_the_run(stillfilm, tmp_path):
    stillfilm(*RUN, settings={**SMALL, "initial.noise": 0.01, "actuators.pattern": "perturbed"})
    stillfilm("run", "out/case.toml", "-o", "again", "--no-report")
    assert (tmp_path / "again/fields.nc").read_bytes() == (tmp_path / "out/fields.nc").read_bytes()


def test_a_breakdown_leaves_readable_results_and_a_report(stillfilm, tmp_path):
    settings = {**FLAT_2D, "simulation.model": "benney", "control.law": "none"}
    result = stillfilm("run", "-o", "out", "--json", settings=settings, status=3)
    run = json.loads(result.stdout)["run"]
    assert run["verdict"] == "broke down"
    assert "Benney" in run["message"] and "Benney" in result.stderr
    fields = xr.load_dataset(tmp_path / "out/fields.nc")
    assert list(fields.time) == list(series(tmp_path / "out")["t"])
    assert fields.time[-1] == run["end"] < 100
    assert np.isfinite(fields.h).all()
    assert "broke down" in (tmp_path / "out/report.html").read_text().lower()

    before = (tmp_path / "out/series.csv").read_bytes()
    stillfilm(*RUN, "--resume", status=3)
    assert (tmp_path / "out/series.csv").read_bytes() == before


def test_a_new_case_starts_from_another_runs_film(stillfilm, tmp_path):
    stillfilm(*RUN, settings=SMALL)
    finer = {**SMALL, "grid.nx": 32, "grid.nz": 16, "film.reynolds": 15, "simulation.end": -1}
    stillfilm("run", "-o", "finer", "--no-report", settings={**finer, "initial.from": "out"})
    last = xr.load_dataset(tmp_path / "out/fields.nc").isel(time=-1)
    first = xr.load_dataset(tmp_path / "finer/fields.nc").isel(time=0)
    assert first.time == -2
    np.testing.assert_allclose(first.h[::2, ::2], last.h, atol=1e-14)
    np.testing.assert_allclose(first.q[::2, ::2], last.q, atol=1e-14)


def test_results_are_not_overwritten_unasked(stillfilm, tmp_path):
    stillfilm(*RUN, settings=SMALL)
    before = contents(tmp_path / "out")
    assert "--overwrite" in stillfilm(*RUN, settings=SMALL, status=2).stderr
    assert "--overwrite" in stillfilm("design", "-o", "out", settings=SMALL, status=2).stderr
    for key, path in [("initial.from", "out"), ("control.gain_file", "out/gain.nc")]:
        assert key in stillfilm(*RUN, "--overwrite", settings={**SMALL, key: path}, status=2).stderr
    stillfilm(*RUN, "--overwrite", settings={**SMALL, "initial.from": "nowhere"}, status=2)
    stillfilm(*RUN, "--overwrite", "--resume", settings=SMALL, status=2)
    assert contents(tmp_path / "out") == before


@pytest.mark.heavy
def test_overwrite_removes_only_our_own_files(stillfilm, tmp_path):
    out = tmp_path / "out"
    stillfilm("run", "-o", "out", settings=SMALL)
    theirs = [out / "notes.txt", out / "layout.csv", out / "figures/mine.svg"]
    for path in theirs:
        path.write_text("mine")
    stillfilm("report", "out")
    stillfilm("design", "-o", "out", "--overwrite", "--no-report", settings=SMALL)
    ours = [out / name for name in (".stillfilm", "case.toml", "summary.json", "gain.nc")]
    assert sorted(contents(out)) == sorted(theirs + ours)


def test_a_users_case_file_is_never_replaced(stillfilm, tmp_path):
    (tmp_path / "case.toml").write_text("# mine\n")
    result = stillfilm("run", "case.toml", "-o", ".", "--overwrite", settings=SMALL, status=2)
    assert "did not write" in result.stderr
    assert (tmp_path / "case.toml").read_text() == "# mine\n"


def test_results_copied_without_their_hidden_list_are_still_ours(stillfilm, tmp_path):
    stillfilm("run", "-o", "first", "--no-report", settings=SMALL)
    shutil.copytree(tmp_path / "first", tmp_path / "out", ignore=shutil.ignore_patterns(".*"))
    stillfilm(*RUN, "--resume", settings={"simulation.end": 4})
    assert series(tmp_path / "out")["t"][-1] == 4


def test_two_processes_cannot_write_one_directory(stillfilm, tmp_path):
    command = stillfilm.command(*RUN, settings={**SMALL, "simulation.end": 1e5, "output.interval": 1e3})
    with subprocess.Popen(command, cwd=tmp_path, env=stillfilm.environment) as first:
        try:
            while not (tmp_path / "out/series.csv").exists():
                assert first.poll() is None
                time.sleep(0.01)
            for flag in ("--overwrite", "--resume"):
                assert "in use" in stillfilm(*RUN, flag, status=1).stderr
        finally:
            first.kill()


def test_a_directory_that_cannot_be_made_gives_one_message(stillfilm, tmp_path):
    (tmp_path / "file").touch()
    message = stillfilm("run", "-o", "file/out", status=1).stderr
    assert "file/out" in message and len(message.splitlines()) == 1


def test_an_unwritable_directory_gives_one_message(stillfilm, tmp_path):
    (tmp_path / "out").mkdir(mode=0o555)
    # Root writes anywhere unless it gives up that power.
    modest = ["setpriv", "--bounding-set=-dac_override", "--inh-caps=-all"] if os.geteuid() == 0 else []
    result = subprocess.run([*modest, *stillfilm.command(*RUN)], cwd=tmp_path, capture_output=True, text=True)
    assert (result.returncode, result.stderr) == (1, "stillfilm: cannot write out: Permission denied\n")


def test_a_full_disk_gives_one_message_and_keeps_the_checkpoint(stillfilm, tmp_path):
    stillfilm(*RUN, settings=SMALL)
    before = (tmp_path / "out/checkpoint.nc").read_bytes()
    (tmp_path / "out/series.csv.partial").symlink_to("/dev/full")
    message = stillfilm(*RUN, "--resume", settings={"simulation.end": 4}, status=1).stderr
    assert "series.csv" in message and "the disk is full" in message.splitlines()[-1]
    assert (tmp_path / "out/checkpoint.nc").read_bytes() == before
    stillfilm(*RUN, "--resume")


@pytest.mark.parametrize("room", [3_000, 30_000, 70_000])
def test_a_run_that_ran_out_of_room_resumes(stillfilm, tmp_path, room):
    settings = {
        **FLAT_2D,
        "simulation.start": -10,
        "control.law": "proportional",
        "output.checkpoint_seconds": 0,
    }
    result = subprocess.run(
        stillfilm.command(*RUN, settings=settings),
        cwd=tmp_path,
        env=stillfilm.environment,
        capture_output=True,
        text=True,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (room, room)),
    )
    assert result.returncode == 1
    assert result.stderr.count("cannot write") == 1
    assert not list(tmp_path.glob("out/*.partial"))
    if room > 3_000:
        assert list(xr.load_dataset(tmp_path / "out/fields.nc").time) == list(series(tmp_path / "out")["t"])

    settings["output.checkpoint_seconds"] = 60
    stillfilm(*RUN, "--resume", settings=settings)
    stillfilm("run", "-o", "whole", "--no-report", settings=settings)
    assert (tmp_path / "out/fields.nc").read_bytes() == (tmp_path / "whole/fields.nc").read_bytes()
