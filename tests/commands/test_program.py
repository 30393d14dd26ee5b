"""The command line itself: arguments, exit statuses, progress and signals, and input as users bring it."""

import json
import math
import os
import pty
import re
import resource
import signal
import subprocess

import pytest
import tomllib

SMALL = {"grid.nx": 16, "grid.nz": 16, "actuators.grid": "[4,4]"}
ENDLESS = {"grid.nz": 1, "simulation.end": 1e6, "output.interval": 1e3, "control.law": "none"}


def test_help_and_version(stillfilm):
    assert re.fullmatch(r"stillfilm \d+\.\d+\.\d+\n", stillfilm("--version").stdout)
    overview = stillfilm("--help").stdout
    for command in ("stability", "design", "check", "run", "sweep", "place", "report"):
        assert command in overview
        assert all(flag in stillfilm(command, "--help").stdout for flag in ("--set", "--threads", "--json"))


@pytest.mark.parametrize(
    ("words", "complaint"),
    [
        ([], "no command"),
        (["stabilty"], "did you mean stability?"),
        (["check", "--fast"], "--fast"),
        (["check", "absent.toml"], "cannot read absent.toml"),
        (["check", ""], "empty path"),
        (["check", "--threads", "0"], "--threads 0"),
        (["run"], "-o DIR"),
        (["stability", "--mode", "1"], "N,M"),
        (["stability", "--mode", "1,a"], "whole number"),
        (["place", "-o", "out"], "--count"),
        (["place", "-o", "out", "--count", "4", "--target-growth", "-0.01"], "only one of them"),
        (["place", "-o", "out", "--count", "0"], "--count 0"),
        (["report", "."], "no finished results"),
        (["run", "-o", "out", "--set", "film.reynold=3"], "did you mean film.reynolds?"),
    ],
)
def test_bad_arguments_exit_with_2_and_write_nothing(stillfilm, words, complaint):
    result = stillfilm(*words, status=2)
    assert complaint in result.stderr
    assert result.stdout == ""
    assert not list(stillfilm.folder.iterdir())


def test_options_may_come_before_the_case(stillfilm, tmp_path):
    (tmp_path / "case.toml").write_text("film.reynolds = 20")
    words = ["design", "--set", "domain.width=64", "case.toml", "-o", "out", "--no-report"]
    summary = stillfilm.summary(*words, settings=SMALL)
    assert summary == json.loads((tmp_path / "out/summary.json").read_text())
    stored = tomllib.loads((tmp_path / "out/case.toml").read_text())
    assert (stored["film"]["reynolds"], stored["film"]["angle_deg"], stored["domain"]["width"]) == (
        20,
        60,
        64,
    )
    assert not (tmp_path / "out/report.html").exists()


def test_paths_are_relative_to_the_case_file_in_any_script_and_locale(stillfilm, tmp_path):
    folder = tmp_path / "плёнка 膜"
    folder.mkdir()
    (folder / "meine Düsen.csv").write_text("Düsen\r\nZ;X\r\n2,5;1\r\n20;16,25\r\n", encoding="cp1252")
    (folder / "case.toml").write_text('actuators.file = "meine Düsen.csv"', encoding="utf-16")
    for locale in ("C", "de_DE.UTF-8"):
        words = ["design", folder / "case.toml", "-o", "out", "--overwrite", "--no-report"]
        stillfilm(*words, settings={"grid.nx": 8, "grid.nz": 8}, environment={"LC_ALL": locale})
        stored = tomllib.loads((tmp_path / "out/case.toml").read_text())
        assert stored["actuators"]["positions"] == [[1, 2.5], [16.25, 20]]


def test_a_liquid_gets_results_in_si_units(stillfilm, root):
    summary = stillfilm.summary("check", root / "examples/water.toml", settings=SMALL)
    thickness = (3 * 1e-3 * 8e-6 / (998 * 9.80665 * 0.5)) ** (1 / 3)
    speed = 1.5 * 8e-6 / thickness
    si = summary["si"]
    assert si["reynolds"] == pytest.approx(1.5 * 998 * 8e-6 / 1e-3)
    assert si["length_m"] == pytest.approx(200 * thickness)
    assert si["closed_loop_growth_per_s"] == pytest.approx(
        summary["closed_loop"]["growth"] * speed / thickness
    )
    # Benney's waves travel at twice the surface speed.
    waves = stillfilm.summary("stability", root / "examples/water.toml", "--mode", "-1,0")["si"]["modes"]
    assert math.isclose(waves["benney"][0]["speed_m_per_s"], 2 * speed)


def test_what_cannot_fit_is_refused(stillfilm):
    huge = {"grid.nx": 4096, "grid.nz": 4096}
    scattered = {"actuators.grid": "[256,256]", "actuators.pattern": "random"}
    assert "of memory" in stillfilm("design", settings=huge | scattered, status=2).stderr
    long = {"grid.nx": 512, "grid.nz": 512, "simulation.model": "benney", "simulation.end": 9e6}
    message = stillfilm("run", "-o", "out", settings=long, status=2).stderr
    assert "disk" in message
    assert "output.interval" in message
    assert not list(stillfilm.folder.iterdir())


def test_a_closed_pipe_is_reported(stillfilm):
    reader, writer = os.pipe()
    os.close(reader)
    result = subprocess.run(stillfilm.command("--help"), stdout=writer, stderr=subprocess.PIPE, check=False)
    os.close(writer)
    assert result.returncode == 1
    assert b"cannot write to standard output" in result.stderr


def test_a_file_size_limit_is_reported(stillfilm):
    result = subprocess.run(
        stillfilm.command("design", "-o", "out", "--threads", "1", settings=SMALL),
        cwd=stillfilm.folder,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (4096, 4096)),
        capture_output=True,
        check=False,
    )
    assert result.returncode == 1
    assert b"gain.nc" in result.stderr


@pytest.mark.heavy
def test_a_log_gets_plain_lines(stillfilm):
    log = stillfilm("run", "-o", "out", "--no-report", settings={"grid.nz": 1}).stderr
    assert ": 100%\n" in log
    assert not re.search("[\r\x1b]", log)


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM])
def test_a_terminal_gets_a_bar_and_a_signal_stops_cleanly(stillfilm, stop):
    screen, terminal = pty.openpty()
    environment = {key: value for key, value in os.environ.items() if not key.endswith("_NUM_THREADS")}
    command = stillfilm.command("run", "-o", "out", "--threads", "1", settings=ENDLESS)
    with subprocess.Popen(command, cwd=stillfilm.folder, env=environment, stderr=terminal) as process:
        os.close(terminal)
        shown = b""
        try:
            while not re.search(rb"\r[^\r]+\[#* *\] +\d+%, [\d.]+ (s|min|h) left", shown):
                shown += os.read(screen, 4096)
            assert len(os.listdir(f"/proc/{process.pid}/task")) == 1, "BLAS has started threads of its own"
        finally:
            process.send_signal(stop)
        assert process.wait() == 128 + stop
    assert b"--resume" in os.read(screen, 65536)
    os.close(screen)
