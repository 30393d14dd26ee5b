"""`wave` and a target, from the program and in sweeps."""

import csv
import shutil

import pytest

PLANE = "grid.nz = 1\ngrid.nx = 48\ngrid.ny = 4\n"


def swept(stillfilm, study, *words, status=0):
    (stillfilm.folder / "study.toml").write_text(PLANE + study)
    stillfilm("sweep", "study.toml", "-o", "sweep", *words, status=status)
    with (stillfilm.folder / "sweep/sweep.csv").open() as table:
        return list(csv.DictReader(table))


def test_a_wave_is_drawn_with_its_branch_and_exported(stillfilm):
    settings = {"simulation.model": "weighted-residual", "grid.nz": 5}
    summary = stillfilm.summary("wave", "--to-reynolds", 11, "-o", "wave", settings=settings)
    assert [ripple["m"] for ripple in summary["wave"]["spanwise"]] == [1, 2]
    assert summary["branch"]["last"]["reynolds"] == pytest.approx(11)
    for figure in ("streamlines", "wall-shear", "ripples", "branch-speed"):
        assert (stillfilm.folder / f"wave/figures/{figure}.svg").exists()
    assert stillfilm.summary("export", "wave", "--as", "vtk", "-o", "vtk")["export"]["frames"] == 1


def test_a_sweep_of_waves_lists_those_that_exist(stillfilm):
    one, two, none = swept(stillfilm, '[sweep]\n"initial.wave" = [1, 2, 3]\n', "--command", "wave", status=1)
    assert (one["verdict"], two["verdict"], none["verdict"]) == ("stable", "unstable", "failed")
    assert float(one["speed"]) == pytest.approx(1.8026, abs=5e-3)


def test_a_sweep_shares_its_free_film_among_layouts_that_hold_a_target(stillfilm):
    (stillfilm.folder / "shape.csv").write_text("1.1,1,0.9,1\n")
    study = 'target.file = "shape.csv"\nsimulation.start = -5\nsimulation.end = 30\n'
    study += 'output.fields = ["velocity"]\n[sweep]\n"actuators.count" = [6, 12]\n'
    few, many = swept(stillfilm, study)
    assert float(many["target_error"]) < float(few["target_error"])
    folder = stillfilm.folder / "sweep" / few["directory"]
    alone = stillfilm.summary("run", folder / "case.toml", "-o", "alone")
    assert alone["run"]["target_error"] == float(few["target_error"])
    for name in ("fields.nc", "series.csv"):
        assert (folder / name).read_bytes() == (stillfilm.folder / "alone" / name).read_bytes()


def test_without_ffmpeg_a_movie_is_a_gif(stillfilm):
    stillfilm("run", "-o", "run", "--no-report", settings={"grid.nz": 1, "simulation.start": 97})
    (stillfilm.folder / "bin").mkdir()
    (stillfilm.folder / "bin/gnuplot").symlink_to(shutil.which("gnuplot"))
    bare = {"PATH": str(stillfilm.folder / "bin")}
    stillfilm("export", "run", "--as", "movie", "-o", "talk", environment=bare)
    assert (stillfilm.folder / "talk/film.gif").read_bytes().startswith(b"GIF8")
    refused = stillfilm("export", "run", "--as", "movie", "-o", "talk.mp4", environment=bare, status=2)
    assert "needs ffmpeg" in refused.stderr
