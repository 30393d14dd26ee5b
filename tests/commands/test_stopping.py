"""Long searches show their progress, and stop on a signal."""

import json
import signal
import subprocess

import pytest

pytestmark = pytest.mark.heavy


def stop_at(stillfilm, progress, *words, settings=None):
    command = stillfilm.command(*words, "-o", "out", "--no-report", settings=settings)
    options = {"cwd": stillfilm.folder, "env": stillfilm.environment, "text": True}
    with subprocess.Popen(command, stderr=subprocess.PIPE, **options) as process:
        assert any(line.startswith(progress) for line in process.stderr)
        process.send_signal(signal.SIGTERM)
        assert process.wait() == 128 + signal.SIGTERM


def test_robust_keeps_what_it_has_found(stillfilm, root, tmp_path):
    stop_at(stillfilm, "margins: 100%", "robust", root / "examples/plate.toml")
    robust = json.loads((tmp_path / "out/summary.json").read_text())["robust"]
    assert robust["verdict"] == "stopped"
    assert robust["gain"][0] < 1 < robust["gain"][1]
    assert "position" in robust["unfinished"]
    assert "position" not in robust


def test_the_search_for_a_wave_stops(stillfilm, root):
    wave = ["wave", root / "examples/vertical-water.toml", "--frequency", "6 Hz"]
    stop_at(stillfilm, "stretching the wave", *wave, settings={"film.flow_rate": 9e-5})
