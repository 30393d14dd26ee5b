"""Answers that hang on something the user could not know to check must say so."""

import shutil

import pytest

WATER = {"film.density": 998, "film.viscosity": 1e-3, "film.surface_tension": 0.072, "film.thickness": 1e-4}
VERTICAL = {**WATER, "film.angle_deg": 90}
HANGING = {"film.reynolds": 1, "film.capillary": 0.002, "film.angle_deg": 120}
SMALL = {"grid.nx": 16, "grid.nz": 8, "grid.ny": 4, "simulation.start": -1, "simulation.end": 2}


def test_a_short_domain_does_not_make_a_vertical_film_stable(stillfilm, tmp_path):
    summary = stillfilm.summary("stability", "-o", "out", settings=VERTICAL)
    section = summary["stability"]["navier-stokes"]
    longer = section["longer_waves"]
    assert longer["fastest_length"] == pytest.approx(128, rel=0.03)
    assert "No wave grows" not in section["explanation"] and "domain.length" in section["explanation"]
    assert "only in so small a domain" in (tmp_path / "out/report.html").read_text()

    def at_length(length):
        settings = {**VERTICAL, "domain.length": length, "grid.nz": 1}
        return stillfilm.summary("stability", settings=settings)["stability"]["navier-stokes"]

    assert at_length(0.99 * longer["least_length"])["unstable_count"] == 1
    assert at_length(1.01 * longer["least_length"])["unstable_count"] == 3
    peak = at_length(longer["fastest_length"])
    assert "longer_waves" not in peak and peak["growth"] == pytest.approx(longer["growth"], rel=1e-3)
    assert all(
        at_length(factor * longer["fastest_length"])["growth"] < peak["growth"] for factor in (0.98, 1.02)
    )


def test_a_hanging_film_names_the_width_of_its_ridges(stillfilm):
    loop = stillfilm.summary("check", settings={**HANGING, **SMALL, "control.law": "none"})["closed_loop"]
    # Long-wave theory: ridges are neutral at l² = −2 Ca cot θ, and fastest at half that.
    neutral = 2 * 3.14159265 / (2 * 0.002 / 3**0.5) ** 0.5
    assert loop["wider_waves"]["least_width"] == pytest.approx(neutral, rel=2e-3)
    assert loop["wider_waves"]["fastest_width"] == pytest.approx(neutral * 2**0.5, rel=5e-3)
    assert "domain.length" in loop["explanation"] and "domain.width" in loop["explanation"]


@pytest.mark.parametrize(
    ("command", "settings", "words"),
    [
        ("run", {**VERTICAL, "control.law": "none"}, "Longer waves"),
        ("design", VERTICAL, "Longer waves"),
        ("check", {"domain.width": 10}, "Wider waves"),
        ("check", {**HANGING, "grid.nz": 1}, "grid.nz = 1 leaves out"),
        ("check", {"film.reynolds": 100, "grid.ny": 2, "control.law": "none"}, "grid.ny = 2 is too coarse"),
        ("check", {**WATER, "domain.length": 0.5}, "thicknesses"),
    ],
)
def test_the_summary_holds_the_warning(stillfilm, command, settings, words):
    summary = stillfilm.summary(command, "-o", "out", "--no-report", settings={**SMALL, **settings})
    assert words in " ".join(summary["warnings"])


def test_the_default_domain_and_a_stable_film_need_no_warning(stillfilm):
    for settings in ({}, {"film.reynolds": 0.5}):
        assert "warnings" not in stillfilm.summary("check", settings={**SMALL, **settings})


def test_a_run_gives_the_worst_of_each_direction_and_doubts_its_verdict(stillfilm):
    waves = "[{mode=[1,0],amplitude=0.2},{mode=[1,1],amplitude=1e-4}]"
    settings = {**SMALL, "initial.waves": waves, "simulation.start": -5, "actuators.grid": [3, 3]}
    summary = stillfilm.summary(
        "run", "-o", "out", "--no-report", settings={**settings, "actuators.limit": 3}
    )
    for direction in "xz":
        (warning,) = (w for w in summary["warnings"] if w.startswith(f"grid.n{direction}"))
        assert f"{100 * summary['run']['tails'][direction]:.2g}%" in warning
    assert summary["run"]["doubtful"] and "grid.nz = 8" in summary["run"]["message"]


def test_results_that_name_other_results_move_with_them(stillfilm, tmp_path):
    stillfilm("run", "-o", "old/first", "--no-report", settings=SMALL)
    inputs = {"initial.from": "old/first", "control.gain_file": "old/first/gain.nc"}
    stillfilm("run", "-o", "old/second", "--no-report", settings={**SMALL, **inputs})
    (tmp_path / "old/study.toml").write_text(
        'control.gain_file = "first/gain.nc"\nsweep.film.reynolds = [11]'
    )
    sweep = ("sweep", "--command", "check", "--no-report")
    stillfilm(*sweep, "old/study.toml", "-o", "old/sweep", settings=SMALL)
    shutil.move(tmp_path / "old", tmp_path / "new")

    stillfilm("run", "new/second/case.toml", "-o", "again", "--no-report")
    assert (tmp_path / "again/series.csv").read_text() == (tmp_path / "new/second/series.csv").read_text()
    stillfilm("run", "-o", "new/second", "--resume", "--no-report", settings={"simulation.end": 3})
    assert (
        stillfilm.summary(*sweep, "new/study.toml", "-o", "new/sweep", settings=SMALL)["sweep"]["computed"]
        == 0
    )


def test_the_filters_disturbances_are_keys(stillfilm):
    lqg = {**SMALL, "control.law": "lqg", "sensors.grid": [4, 4]}
    usual = stillfilm.summary("check", settings=lqg)["closed_loop"]["growth"]
    defaults = {
        "height_disturbance": 0.1,
        "velocity_disturbance": 0.01,
        "disturbance_roll_off": 2,
        "least_noise": 1e-3,
    }
    for key, value in defaults.items():
        same, other = (
            stillfilm.summary("check", settings={**lqg, f"sensors.{key}": v}) for v in (value, 4 * value)
        )
        assert same["closed_loop"]["growth"] == usual != other["closed_loop"]["growth"]


@pytest.mark.heavy
def test_vtk_opens_the_fields_and_the_gain(stillfilm, tmp_path):
    import xarray as xr
    from vtkmodules.util.numpy_support import vtk_to_numpy
    from vtkmodules.vtkIONetCDF import vtkNetCDFCFReader

    stillfilm("run", "-o", "out", "--no-report", settings=SMALL)
    for file, name in (("fields.nc", "h"), ("gain.nc", "gain_h")):
        reader = vtkNetCDFCFReader()
        reader.SetFileName(str(tmp_path / "out" / file))
        reader.UpdateTimeStep(-1)
        shown = vtk_to_numpy(reader.GetOutput().GetPointData().GetArray(name))
        stored = xr.load_dataset(tmp_path / "out" / file)[name]
        assert list(shown) == list((stored[0] if name == "h" else stored).values.ravel())


def test_a_row_of_totals_is_left_out_with_a_warning(stillfilm, tmp_path):
    (tmp_path / "jets.csv").write_text("id,x,z\n1,4,3\n2,22,26\nTotal,26,29\n")
    summary = stillfilm.summary("design", settings={**SMALL, "actuators.file": "jets.csv"})
    assert summary["design"]["actuators"] == 2 and "jets.csv:4" in summary["warnings"][0]
