"""A write that fails is reported with its true cause, and leaves nothing in the way of the next try."""

import resource
import subprocess

import pytest

SENSED = {
    "grid.nx": 16,
    "grid.nz": 1,
    "grid.ny": 3,
    "control.law": "lqg",
    "actuators.count": 3,
    "sensors.count": 3,
    "sensors.interval": 0.5,
}
EXPORT = ["export", "law", "--as", "controller", "-o", "out", "--no-report"]


def with_room(stillfilm, room, *words, settings=None):
    return subprocess.run(
        stillfilm.command(*words, settings=settings),
        cwd=stillfilm.folder,
        env=stillfilm.environment,
        capture_output=True,
        text=True,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (room, room)),
    )


# Never link a NetCDF file to /dev/full: its library may remove what it fails to write, and root lets it.
@pytest.mark.heavy
@pytest.mark.parametrize("name", ["case.toml", "controller.mat", "controller.c", "orders.csv"])
def test_an_export_names_the_full_disk_and_removes_its_half(stillfilm, tmp_path, name):
    stillfilm("design", "-o", "law", "--no-report", settings=SENSED)
    (tmp_path / "out").mkdir()
    (tmp_path / "out/notes.txt").write_text("mine")
    (tmp_path / f"out/{name}.partial").symlink_to("/dev/full")
    message = stillfilm(*EXPORT, status=1).stderr
    assert f"cannot write out/{name}: No space left on device (the disk is full)" in message
    assert [file.name for file in (tmp_path / "out").iterdir()] == ["notes.txt"]
    stillfilm(*EXPORT)


@pytest.mark.heavy
def test_an_export_that_lacks_only_its_summary_is_kept(stillfilm, tmp_path):
    stillfilm("design", "-o", "law", "--no-report", settings=SENSED)
    (tmp_path / "out").mkdir()
    (tmp_path / "out/notes.txt").write_text("mine")
    (tmp_path / "out/summary.json.partial").symlink_to("/dev/full")
    assert "cannot write out/summary.json: No space left" in stillfilm(*EXPORT, status=1).stderr
    assert {file.suffix for file in (tmp_path / "out").glob("controller.*")} == {".nc", ".mat", ".h", ".c"}


@pytest.mark.heavy
def test_a_mat_file_that_lacks_only_its_last_bytes_is_not_published(stillfilm, tmp_path):
    stillfilm("design", "-o", "law", "--no-report", settings=SENSED)
    stillfilm(*EXPORT)
    size = (tmp_path / "out/controller.mat").stat().st_size
    for room in (size // 2, size - 4):
        result = with_room(stillfilm, room, "export", "law", "--as", "controller", "-o", "cut")
        assert result.returncode == 1
        assert "cannot write cut/controller.mat: File too large" in result.stderr
        assert not list((tmp_path / "cut").iterdir())


@pytest.mark.parametrize("command", ["design", "check", "stability", "run"])
def test_no_command_leaves_half_its_results(stillfilm, tmp_path, command):
    result = with_room(stillfilm, 1500, command, "-o", "out", "--no-report", settings=SENSED)
    assert result.returncode == 1
    assert "File too large" in result.stderr
    assert not list((tmp_path / "out").iterdir())
