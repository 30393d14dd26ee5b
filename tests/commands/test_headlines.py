"""Runs the README's headline cases, and shows that each needs the conditions that the README gives it.

The figures are those of docs/examples.md and docs/validation.md. test_demo.py runs the demo.
"""

import json
import subprocess
import sys

import pytest
import xarray

pytestmark = pytest.mark.heavy

BROKE_DOWN = 3
# A child's peak memory starts from its parent's, so the parent must be smaller than pytest.
MEASURE = """
import resource, subprocess, sys
subprocess.run(sys.argv[1:], stdout=subprocess.DEVNULL, check=True)
usage = resource.getrusage(resource.RUSAGE_CHILDREN)
print(usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024)
"""


def run(stillfilm, *case, settings=None, status=0):
    stillfilm("run", *case, "-o", "out", "--no-report", settings=settings, status=status)
    return json.loads((stillfilm.folder / "out/summary.json").read_text())["run"]


def check(stillfilm, *case, settings):
    return stillfilm.summary("check", *case, settings=settings)["closed_loop"]


def rupture_time(stillfilm, *case, settings):
    result = run(stillfilm, *case, settings=settings | {"simulation.end": 50}, status=BROKE_DOWN)
    assert result["verdict"] == "broke down"
    assert "ruptured" in result["message"]
    return result["end"]


def test_the_published_gain_is_quick_and_small(stillfilm, root, tmp_path):
    command = stillfilm.command("design", root / "examples/paper/gain.toml", "-o", "out", "--no-report")
    measured = subprocess.check_output(
        [sys.executable, "-S", "-c", MEASURE, *command], cwd=tmp_path, env=stillfilm.environment, text=True
    )
    cpu_seconds, megabytes = map(float, measured.split())
    # Room for a slower machine, but not for a dense solver.
    assert cpu_seconds < 1
    assert megabytes < 64

    assert json.loads((tmp_path / "out/summary.json").read_text())["design"]["riccati_residual"] < 1e-10
    gain = xarray.load_dataset(tmp_path / "out/gain.nc")
    assert dict(gain.gain_h.sizes) == {"actuator": 128, "z": 128, "x": 64}
    # As in the paper, the gain on h spans the width, and that on q is weaker and stays near its actuator.
    one = gain.isel(actuator=0)
    on_h, on_q = abs(one.gain_h).max("x"), abs(one.gain_q).max("x")
    assert on_h.min() > 0.25 * on_h.max()
    assert on_q.min() < 0.1 * on_q.max()
    assert on_q.max() < on_h.max()


@pytest.mark.parametrize(("reynolds", "final_rms"), [(60, 3.7e-3), (80, 5.1e-5), (100, 3.1e-5)])
@pytest.mark.long_page
def test_films_that_the_published_law_cannot_hold_go_flat(stillfilm, root, reynolds, final_rms):
    assert check(stillfilm, settings={"film.reynolds": reynolds})["verdict"] == "unstable"
    result = run(stillfilm, root / f"examples/lqg-{reynolds}.toml")
    assert (result["law"], result["verdict"]) == ("lqg", "stabilised")
    assert result["final_rms"] == pytest.approx(final_rms, rel=0.1)
    assert result["predicted_growth"] < 0


@pytest.mark.long_page
def test_the_default_jets_do_not_capture_the_wave_at_reynolds_100(stillfilm, root):
    defaults = {"actuators.width": 0.1, "control.weight": 0.5, "simulation.accuracy": 0.03}
    result = run(stillfilm, root / "examples/lqg-100.toml", settings=defaults | {"simulation.end": 60})
    assert (result["verdict"], result["end"]) == ("not stabilised", 60)
    assert result["final_rms"] > 0.18


@pytest.mark.long_page
def test_two_noisy_sensors_hold_the_default_film(stillfilm, root):
    coarse = {"grid.nx": 48, "grid.nz": 32}
    result = run(stillfilm, root / "examples/two-sensors.toml", settings=coarse)
    assert result["verdict"] == "stabilised"
    assert result["final_rms"] == pytest.approx(4.7e-3, rel=0.1)
    assert result["growth"] == pytest.approx(result["predicted_growth"], rel=0.05)


@pytest.mark.long_page
def test_two_sensors_rupture_the_film_without_the_limit(stillfilm, root):
    unlimited = {"actuators.limit": 1e6, "simulation.accuracy": 0.03}
    assert rupture_time(stillfilm, root / "examples/two-sensors.toml", settings=unlimited) > 0


@pytest.mark.parametrize("positions", [[[8, 8]], [[8, 8], [8, 24]]], ids=["one", "half the width apart"])
def test_fewer_or_evenly_spaced_sensors_miss_a_wave(stillfilm, root, positions):
    loop = check(stillfilm, root / "examples/two-sensors.toml", settings={"sensors.positions": positions})
    assert loop["verdict"] == "unstable"
    assert [1, 1] in loop["unseen_modes"]


@pytest.mark.parametrize(("columns", "time"), [(2, 4.5), (4, 4.0)])
@pytest.mark.long_page
def test_the_papers_sparsest_grids_rupture_the_film_unless_limited(stillfilm, columns, time):
    sparse = {"actuators.grid": [columns, 2]}
    assert rupture_time(stillfilm, settings=sparse) == pytest.approx(time, abs=0.1)
    limited = sparse | {"actuators.limit": 5, "simulation.end": 20}
    summary = stillfilm.summary("run", "-o", "limited", "--no-report", settings=limited)
    assert summary["run"]["end"] == 20
