"""`cmake --install` gives the program, the library and find_package(stillfilm)."""

import json
import subprocess

import pytest


@pytest.fixture(scope="module")
def prefix(outside, root):
    """Moved after installing, so that no test can pass on a path that was written into a file."""
    outside("cmake", "--install", root / "build", "--prefix", outside.folder / "first")
    return (outside.folder / "first").rename(outside.folder / "moved prefix")


def test_the_program_runs_the_main_job_on_its_own_library(outside, prefix):
    assert outside.library_of(prefix / "bin/stillfilm").is_relative_to(prefix)
    outside.assert_runs_main_job(prefix / "bin/stillfilm", "main")


def test_a_library_that_is_too_old_is_refused_by_name(root, tmp_path):
    (tmp_path / "fmtConfig.cmake").touch()
    (tmp_path / "fmtConfigVersion.cmake").write_text("set(PACKAGE_VERSION 8.1.1)")
    command = ["cmake", "-S", root, "-B", tmp_path / "build", f"-Dfmt_DIR={tmp_path}"]
    result = subprocess.run(command, capture_output=True, text=True, check=False)
    assert result.returncode != 0
    assert "fmt 8.1.1 is too old: Stillfilm needs 9.1 or later" in result.stderr


def test_the_umbrella_header_includes_every_other(prefix):
    headers = prefix / "include/stillfilm"
    umbrella = (headers / "stillfilm.hpp").read_text()
    left_out = {path.name for path in headers.iterdir() if f'"stillfilm/{path.name}"' not in umbrella}
    assert left_out == {"stillfilm.hpp"}


def test_an_outside_project_plugs_in_its_own_law(outside, prefix):
    example = prefix / "share/doc/stillfilm/examples/own-law"
    outside("cmake", "-S", example, "-B", "own-law", f"-DCMAKE_PREFIX_PATH={prefix}")
    outside("cmake", "--build", "own-law")
    program = outside.folder / "own-law/own_law"
    assert outside.library_of(program).is_relative_to(prefix)

    outside(program, "valves")
    run = json.loads((outside.folder / "valves/summary.json").read_text())["run"]
    assert run["law"] == "user"
    assert run["final_rms"] < 0.02  # Without control it is near 0.3.
    assert (outside.folder / "valves/report.html").exists()
