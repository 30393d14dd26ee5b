"""The program on an open plate: its files, pages and refusals."""

import csv
import json

import numpy as np
import pytest
import xarray as xr

CASE = """
[domain]
ends = "open"
length = 60
[grid]
nx = 48
nz = 1
ny = 3
[inlet]
noise = 1e-3
waves = [{ frequency = 0.3, amplitude = 1e-3 }]
[actuators]
positions = [[24, 0]]
diameter = 5
[sensors]
positions = [[8, 0]]
noise = 1e-5
[simulation]
start = -70
end = 110
"""
THREE_D = {"grid.nz": 4, "actuators.positions": "[[24, 4], [24, 20]]"}


@pytest.fixture(autouse=True)
def case_file(tmp_path):
    (tmp_path / "plate.toml").write_text(CASE)


def figures(folder):
    return {path.stem for path in (folder / "figures").glob("*.svg")}


@pytest.mark.parametrize("settings", [{}, THREE_D])
def test_a_run_stores_and_draws_the_plate_alone(stillfilm, tmp_path, settings):
    summary = stillfilm.summary("run", "plate.toml", "-o", "out", settings=settings)
    fields = xr.open_dataset(tmp_path / "out/fields.nc")
    assert np.allclose(fields.x, np.arange(48) * 60 / 48)
    assert (fields.h[0] == 1).all()
    outlet = np.sqrt(((fields.h.sel(time=slice(55, None))[..., -1] - 1) ** 2).mean())
    assert summary["run"]["outlet_rms"] == pytest.approx(float(outlet), rel=0.03)
    assert summary["run"]["final_rms"] == pytest.approx(np.sqrt(((fields.h.values[-1] - 1) ** 2).mean()))
    assert figures(tmp_path / "out") >= {"plate", "space-time", "along-plate", "outlet-spectrum"}


@pytest.mark.parametrize(
    ("words", "expected"),
    [
        (["stability", "--set", "grid.nz=4"], {"growth", "growth-benney", "oblique-growth"}),
        (["design"], {"along-plate", "layout"}),
        (["check", "--set", "control.law=none"], {"along-plate"}),
        (["place", "--count", "1", "--seconds", "2"], {"along-plate", "layout", "search"}),
        (["run", "--set", "simulation.end=-69.5"], {"plate", "decay", "thickness"}),
    ],
)
def test_each_command_has_its_page(stillfilm, tmp_path, words, expected):
    stillfilm(*words, "plate.toml", "-o", "out")
    assert figures(tmp_path / "out") == expected


def test_a_resumed_run_equals_an_unbroken_one(stillfilm, tmp_path):
    stillfilm("run", "plate.toml", "-o", "whole", "--no-report")
    stillfilm("run", "plate.toml", "-o", "parts", "--no-report", settings={"simulation.end": 17})
    stillfilm("run", "-o", "parts", "--resume", "--no-report", settings={"simulation.end": 110})
    for name in ("series.csv", "fields.nc"):
        assert (tmp_path / "whole" / name).read_bytes() == (tmp_path / "parts" / name).read_bytes()


def test_a_plate_starts_from_another_on_a_finer_grid(stillfilm, tmp_path):
    stillfilm("run", "plate.toml", "-o", "first", "--no-report", settings={"simulation.end": 0})
    again = {"initial.from": "first", "simulation.start": 0, "simulation.end": 1}
    stillfilm("run", "plate.toml", "-o", "second", "--no-report", settings={**again, "grid.nx": 96})
    first, second = (xr.open_dataset(tmp_path / name / "fields.nc").h for name in ("first", "second"))
    assert abs(second[0, 0, ::2].values - first[-1, 0].values).max() < 1e-6 * abs(first[-1] - 1).max()
    assert "do not join up" in stillfilm("run", "-o", "box", settings=again, status=2).stderr


@pytest.mark.parametrize(
    ("command", "column"), [("run", "outlet_rms"), ("check", "outlet_ratio"), ("design", "outlet_ratio")]
)
def test_a_sweep_gives_what_its_cases_give_alone(stillfilm, tmp_path, command, column):
    (tmp_path / "study.toml").write_text(CASE + '[sweep]\n"sensors.noise" = [1e-5, 1e-3]\n')
    assert column in stillfilm("sweep", "study.toml", "-o", "out", "--command", command).stdout
    rows = list(csv.DictReader((tmp_path / "out/sweep.csv").read_text().splitlines()))
    alone = stillfilm.summary(command, "plate.toml", "-o", "alone", "--no-report")
    assert (
        float(rows[0][column])
        == alone["run" if command == "run" else "closed_loop"][column]
        < float(rows[1][column])
    )
    assert figures(tmp_path / "out") >= {"trend", "along-plate"}


def test_a_sweep_finds_where_a_hanging_film_turns_absolute(stillfilm, tmp_path):
    (tmp_path / "study.toml").write_text(CASE + '[sweep]\n"film.angle_deg" = [2, 60, 176]\n')
    cases = stillfilm.summary("sweep", "study.toml", "-o", "out", "--command", "stability")["sweep"]["cases"]
    assert [case["verdict"] for case in cases] == ["stable", "unstable", "absolutely unstable"]
    assert "spatial-growth" in figures(tmp_path / "out")


def test_a_run_that_ends_before_the_waves_arrive_says_so(stillfilm):
    summary = stillfilm.summary(
        "run", "plate.toml", "-o", "out", "--no-report", settings={"simulation.end": 20}
    )
    assert "too short" in summary["run"]["message"]
    assert "raise simulation.end" in json.dumps(summary["warnings"])


@pytest.mark.parametrize(
    ("words", "settings", "message"),
    [
        ("check", {"control.law": "lqr"}, 'control.law = "lqr": conflicts with domain.ends'),
        ("check", {"control.law": "static"}, 'control.law = "static": conflicts with domain.ends'),
        ("design", {"film.angle_deg": 176}, "absolutely unstable"),
        ("check", {"control.protect": "[30, 70]"}, "control.protect = [30"),
        ("check", {"actuators.positions": "[[61, 0]]"}, "off the open plate"),
        ("check", {"control.cost": "height-and-flux"}, "counts only the height"),
        ("run", {"inlet.waves": "[{frequency=0.3, amplitude=0.01, m=1}]"}, "cannot hold m = 1"),
        ("run", {"inlet.waves": "[{frequency=30, amplitude=0.01}]"}, "cannot launch it"),
        ("run", {"inlet.waves": "[{frequncy=0.3, amplitude=0.01}]"}, "did you mean frequency"),
        ("run", {"domain.ends": "periodic"}, 'needs domain.ends = "open"'),
        ("stability --mode 1,0", {}, "use --frequency"),
        ("place --target-growth=-0.1", {}, "give --count or --outlet-rms alone"),
    ],
)
def test_what_makes_no_sense_on_a_plate_is_refused(stillfilm, tmp_path, words, settings, message):
    assert message in stillfilm(*words.split(), "plate.toml", "-o", "out", settings=settings, status=2).stderr
    assert not list(tmp_path.glob("out/[!.]*"))
