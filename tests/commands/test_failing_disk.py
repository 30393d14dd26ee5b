"""A write that fails late, at close or fsync, is an error, and leaves nothing that claims to be finished."""

import subprocess
from pathlib import Path

import pytest

# The sanitizers must be the first library to load.
pytestmark = pytest.mark.heavy

SMALL = {"grid.nx": 16, "grid.nz": 1, "grid.ny": 4, "simulation.start": -1, "simulation.end": 2}


@pytest.fixture(scope="module")
def failing(tmp_path_factory):
    library = tmp_path_factory.mktemp("shim") / "failing_disk.so"
    source = Path(__file__).with_name("failing_disk.c")
    subprocess.run(["cc", "-shared", "-fPIC", source, "-o", library], check=True)
    return lambda call, file: {"LD_PRELOAD": str(library), "FAILING_CALL": call, "FAILING_FILE": file}


@pytest.mark.parametrize("call", ["close", "fsync"])
@pytest.mark.parametrize(
    ("command", "file"),
    [
        ("check", "summary.json"),
        ("check", "case.toml"),
        ("check", "eigenvalues.csv"),
        ("design", "gain.nc"),
        ("run", "series.csv"),
        ("run", "fields.nc"),
        ("run", "checkpoint.nc"),
    ],
)
def test_a_file_that_fails_late_is_not_published(stillfilm, failing, tmp_path, call, command, file):
    result = stillfilm(command, "-o", "out", settings=SMALL, environment=failing(call, file), status=1)
    assert f"cannot write out/{file}: Disk quota exceeded" in result.stderr
    assert not {file, f"{file}.partial", "summary.json"} & {
        path.name for path in (tmp_path / "out").iterdir()
    }


@pytest.mark.parametrize("call", ["close", "fsync"])
def test_rows_that_were_appended_are_stored_before_the_summary(stillfilm, failing, tmp_path, call):
    # The header is written under the name series.csv.partial, and only the later rows under the real one.
    environment = {**failing(call, "series.csv"), "SPARED_FILE": ".partial"}
    result = stillfilm("run", "-o", "out", settings=SMALL, environment=environment, status=1)
    assert "cannot write out/series.csv" in result.stderr
    assert (tmp_path / "out/checkpoint.nc").exists() and not (tmp_path / "out/summary.json").exists()
    assert stillfilm.summary("run", "-o", "out", "--resume", "--no-report")["run"]["end"] == 2


def test_the_data_of_a_figure_is_checked_too(stillfilm, failing):
    result = stillfilm("check", "-o", "out", settings=SMALL, environment=failing("close", ".dat"), status=1)
    assert "cannot write out/figures/data/" in result.stderr


@pytest.mark.parametrize("call", ["close", "fsync"])
def test_a_sweep_computes_such_a_case_again(stillfilm, failing, tmp_path, call):
    (tmp_path / "study.toml").write_text('[sweep]\ncommand = "check"\n"film.reynolds" = [8, 12]\n')
    words = ("sweep", "study.toml", "-o", "out", "--no-report")
    directory = stillfilm.summary(*words, settings=SMALL)["sweep"]["cases"][1]["directory"]
    environment = failing(call, f"{directory}/summary.json")
    sweep = stillfilm.summary(*words, "--overwrite", settings=SMALL, environment=environment, status=1)[
        "sweep"
    ]
    assert [case["status"] for case in sweep["cases"]] == ["done", "failed"]
    sweep = stillfilm.summary(*words, settings=SMALL)["sweep"]
    assert (sweep["done"], sweep["computed"]) == (2, 1)


def test_a_picture_that_is_cut_short_is_not_shown(stillfilm, tmp_path):
    (tmp_path / "gnuplot").write_text('#!/bin/sh\necho "<svg><g" > "${2%.gp}.svg"\n')
    (tmp_path / "gnuplot").chmod(0o755)
    result = stillfilm("check", "-o", "out", settings=SMALL, environment={"PATH": str(tmp_path)})
    assert "cut short" in result.stderr
    assert not list(tmp_path.glob("out/figures/*.svg"))
