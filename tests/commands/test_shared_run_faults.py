"""Whatever stops one rank of a shared run ends them all, is told once, and leaves a run that resumes."""

import os
import re
import signal
import subprocess
import threading
import time
from pathlib import Path

import netCDF4
import pytest

pytestmark = pytest.mark.heavy

CASE = {
    "grid.nx": 40,
    "grid.nz": 14,
    "actuators.grid": [4, 3],
    "simulation.model": "weighted-residual",
    "simulation.start": -3,
    "simulation.end": 3,
}
ENDLESS = {**CASE, "control.law": "none", "simulation.end": 5000, "output.checkpoint_seconds": 0.01}
RUN = ["run", "--no-report", "-o", "out"]


def complaints(result):
    return re.findall(r"^stillfilm: (.*)", result.stderr, re.MULTILINE)


def rows(folder):
    return (folder / "series.csv").read_text().splitlines()[1:]


@pytest.fixture
def under_way(stillfilm, ranks, tmp_path):
    """A run on three ranks that has stored some rows, and the process of each rank."""
    note_process = ["sh", "-c", 'echo $$ > pid$OMPI_COMM_WORLD_RANK; exec "$@"', "sh"]
    job = ranks.start(3, [*note_process, *stillfilm.command(*RUN, settings=ENDLESS)])
    while not (tmp_path / "out/series.csv").exists() or len(rows(tmp_path / "out")) < 8:
        assert job.poll() is None, job.communicate()
        time.sleep(0.01)
    yield job, [int((tmp_path / f"pid{rank}").read_text()) for rank in range(3)]
    job.terminate()


def assert_resumes(stillfilm, ranks, folder):
    end = round(float(rows(folder)[-1].split(",")[0])) + 3
    ranks(2, *RUN, "--resume", settings={"simulation.end": end})
    whole = stillfilm.summary(
        "run", "--no-report", "-o", "whole", settings={**ENDLESS, "simulation.end": end}
    )
    with netCDF4.Dataset(folder / "fields.nc") as fields:
        assert list(fields["time"][:]) == list(range(-3, end + 1))
        assert fields["h"][-1].std() == pytest.approx(whole["run"]["final_rms"], rel=1e-8)


@pytest.mark.parametrize("rank", [0, 2])
def test_a_killed_rank(stillfilm, ranks, under_way, tmp_path, rank):
    job, processes = under_way
    os.kill(processes[rank], signal.SIGKILL)
    result = ranks.wait(job, status=None, seconds=60)
    # The launcher names the rank. It may kill the others before they can add their own line.
    assert f"rank {rank}" in result.stderr and len(complaints(result)) <= 1
    assert_resumes(stillfilm, ranks, tmp_path / "out")


def test_a_rank_that_does_not_answer_a_signal_is_told_of(ranks, under_way):
    job, processes = under_way
    os.kill(processes[2], signal.SIGSTOP)
    while Path(f"/proc/{processes[2]}/stat").read_text().split()[2] != "T":
        time.sleep(0.01)
    time.sleep(2)
    os.kill(processes[0], signal.SIGTERM)
    deadline = threading.Timer(60, job.terminate)
    deadline.start()
    try:
        line = next(line for line in job.stderr if line.startswith("stillfilm: "))
    finally:
        deadline.cancel()
        os.kill(processes[2], signal.SIGCONT)
    assert "another rank does not answer" in line and "--resume" in line
    ranks.wait(job, status=128 + signal.SIGTERM)


@pytest.mark.parametrize("to", ["launcher", "last rank"])
def test_a_schedulers_signal(stillfilm, ranks, under_way, tmp_path, to):
    job, processes = under_way
    os.kill(job.pid if to == "launcher" else processes[-1], signal.SIGUSR1)
    result = ranks.wait(job, status=128 + signal.SIGUSR1 if to == "launcher" else 1)
    assert complaints(result)[-1:] == ["interrupted; continue from the checkpoint with --resume"]
    with netCDF4.Dataset(tmp_path / "out/checkpoint.nc") as checkpoint:
        assert checkpoint["state_clock"][0] >= float(rows(tmp_path / "out")[-1].split(",")[0])
    assert_resumes(stillfilm, ranks, tmp_path / "out")


@pytest.fixture(scope="module")
def filling(tmp_path_factory):
    library = tmp_path_factory.mktemp("shim") / "filling_disk.so"
    subprocess.run(
        ["cc", "-shared", "-fPIC", Path(__file__).with_name("filling_disk.c"), "-o", library], check=True
    )
    return library


# Rank 0 takes the space beforehand. Where a file system cannot do that, any rank's write may fail.
@pytest.mark.parametrize(
    ("rank", "file"), [(0, "fields.nc"), (1, "fields.nc"), (0, "checkpoint.nc"), (2, "checkpoint.nc")]
)
def test_a_full_disk(stillfilm, ranks, filling, tmp_path, rank, file):
    ranks(3, *RUN, settings={**ENDLESS, "simulation.end": 0})
    full = ["env", f"LD_PRELOAD={filling}", f"FULL_RANK={rank}", f"FULL_FILE={file}"]
    job = ranks.start(3, [*full, *stillfilm.command(*RUN, "--resume", settings={"simulation.end": 3})])
    (complaint,) = complaints(ranks.wait(job, status=1))
    assert re.search(f"cannot write out/{file}.*full.*--resume", complaint)
    assert not list(tmp_path.glob("out/*.partial"))
    with netCDF4.Dataset(tmp_path / "out/fields.nc") as fields:
        assert len(fields["time"]) == len(rows(tmp_path / "out"))
    assert_resumes(stillfilm, ranks, tmp_path / "out")


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["--set", "film.reynolds=-1"], "film.reynolds"),
        (["--sett"], "--sett"),
        ([], "already holds results"),
        (["--resume", "--set", "film.reynolds=11"], "film.reynolds is 11"),
        (["--overwrite", "--set", "initial.from=nowhere"], "initial.from"),
    ],
)
def test_bad_input_is_told_once_and_loses_nothing(stillfilm, ranks, tmp_path, words, message):
    stillfilm(*RUN, settings=CASE)
    before = {path: path.read_bytes() for path in (tmp_path / "out").iterdir()}
    (complaint,) = complaints(ranks(3, *RUN, *words, settings=CASE, status=2))
    assert message in complaint
    assert {path: path.read_bytes() for path in (tmp_path / "out").iterdir()} == before


def test_a_damaged_checkpoint_is_refused(stillfilm, ranks, tmp_path):
    stillfilm(*RUN, settings=CASE)
    with netCDF4.Dataset(tmp_path / "out/checkpoint.nc", "a") as checkpoint:
        checkpoint["state_film_waves"][-9] += 1
    (complaint,) = complaints(ranks(2, *RUN, "--resume", status=2))
    assert "fails its checksum" in complaint


def test_ranks_with_unlike_cases_are_refused(stillfilm, ranks):
    unlike = ["sh", "-c", 'exec "$@" --set film.reynolds=1$OMPI_COMM_WORLD_RANK', "sh"]
    (complaint,) = complaints(
        ranks.wait(ranks.start(2, [*unlike, *stillfilm.command(*RUN, settings=CASE)]), 2)
    )
    assert complaint.startswith("on rank 1: its case is not that of rank 0")


def test_a_directory_may_have_any_name(stillfilm, ranks, tmp_path):
    name = "runs of 12:30/" + 150 * "x" + "/" + 150 * "y"
    ranks(2, "run", "--no-report", "-o", name, settings=CASE)
    assert len(rows(tmp_path / name)) == 7
