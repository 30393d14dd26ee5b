import shutil

import netCDF4
import numpy as np
import pytest
import xarray

SMALL = {"grid.nx": 16, "grid.nz": 12, "actuators.grid": [4, 4]}
# tests/formats/v1/gain.nc was designed for this case.
STORED = {"grid.nx": 8, "grid.nz": 5, "actuators.grid": [2, 3]}


def design(stillfilm, settings, folder="out"):
    return stillfilm.summary("design", "-o", folder, "--no-report", settings=settings)


def growth(stillfilm, settings):
    return stillfilm.summary("check", settings=settings)["closed_loop"]["growth"]


def test_gain_file_holds_the_reference_gain_for_every_actuator(stillfilm, tmp_path):
    summary = design(stillfilm, {})["design"]
    assert summary["riccati_residual"] < 1e-12
    assert summary["uncontrollable_modes"] == []
    assert summary["seconds"] > 0
    gain = xarray.load_dataset(tmp_path / "out" / "gain.nc")
    assert gain.gain_h.dims == gain.gain_q.dims == ("actuator", "z", "x")
    for actuator in gain.actuator:
        one = gain.sel(actuator=actuator)
        upstream = one.sel(x=(one.actuator_x - 1) % 32, z=one.actuator_z)
        assert upstream.gain_h.item() == pytest.approx(0.093377, abs=1e-6)
        assert upstream.gain_q.item() == pytest.approx(-0.109055, abs=1e-6)


def test_a_lattice_given_as_shuffled_positions_takes_the_fast_route(stillfilm, tmp_path):
    design(stillfilm, {**SMALL, "actuators.stagger": "z"}, "grid")
    grid = xarray.load_dataset(tmp_path / "grid" / "gain.nc")
    order = np.random.default_rng(1).permutation(16)
    positions = np.column_stack([grid.actuator_x, grid.actuator_z])[order].tolist()
    summary = design(stillfilm, {"grid.nx": 16, "grid.nz": 12, "actuators.positions": positions})
    assert summary["design"]["method"] == "lattice"
    listed = xarray.load_dataset(tmp_path / "out" / "gain.nc")
    np.testing.assert_allclose(listed.gain_h, grid.gain_h[order], atol=1e-12)


@pytest.mark.parametrize("pattern", ["regular", "random"])
def test_two_threads_give_the_gain_of_one(stillfilm, tmp_path, pattern):
    settings = {"grid.nx": 24, "grid.nz": 24, "actuators.grid": [2, 3], "actuators.pattern": pattern}
    for threads in (1, 2):
        stillfilm("design", "-o", threads, "--threads", threads, "--no-report", settings=settings)
    one, two = (xarray.load_dataset(tmp_path / folder / "gain.nc").gain_h for folder in "12")
    np.testing.assert_allclose(one, two, atol=1e-8)


def test_unreachable_modes_are_named_and_the_rest_designed(stillfilm):
    summary = design(stillfilm, {**SMALL, "actuators.grid": [4, 2]})
    assert summary["design"]["uncontrollable_modes"] == [[1, 1], [2, 1]]
    assert summary["design"]["riccati_residual"] < 1e-12
    assert "(1,1), (2,1)" in summary["warnings"][0]


def test_a_stored_gain_is_still_read(stillfilm, root):
    saved = {**STORED, "control.gain_file": root / "tests/formats/v1/gain.nc"}
    assert growth(stillfilm, saved) == pytest.approx(growth(stillfilm, STORED), abs=1e-10)


def test_a_saved_gain_keeps_its_own_reynolds_number_and_fits_another_grid(stillfilm):
    design(stillfilm, SMALL)
    saved = {**SMALL, "control.gain_file": "out/gain.nc"}
    assert growth(stillfilm, {**saved, "grid.nx": 21, "grid.nz": 16}) == pytest.approx(
        growth(stillfilm, SMALL), abs=1e-3
    )
    faster = {"film.reynolds": 20}
    assert abs(growth(stillfilm, {**saved, **faster}) - growth(stillfilm, {**SMALL, **faster})) > 1e-4


@pytest.mark.heavy
@pytest.mark.parametrize(
    "law",
    [
        {"control.flux": "measured"},
        {"control.flux": "measured", "simulation.model": "weighted-residual"},
        {"control.flux": "measured", "simulation.model": "benney", "film.reynolds": 2},
        {"control.model": "benney", "simulation.model": "benney", "film.reynolds": 2},
        {"control.model": "navier-stokes"},
        {"control.law": "proportional", "control.gain": 2, "control.offset": 0.5},
    ],
)
def test_each_law_decays_at_its_predicted_rate(stillfilm, law):
    film = {"grid.nx": 16, "grid.nz": 1, "actuators.grid": [4, 1], "control.weight": 0.001}
    # The mean height can be the slowest to recover, and noise leaves it alone.
    waves = {"initial.waves": "[{mode = [0, 0], amplitude = 1e-3}]", "initial.noise": 1e-3}
    start = {**waves, "simulation.start": 0, "simulation.end": 400}
    summary = stillfilm.summary("run", "-o", "out", "--no-report", settings={**film, **start, **law})
    assert summary["run"]["growth"] == pytest.approx(summary["closed_loop"]["growth"], abs=2e-3)


def test_a_saved_gain_drives_the_same_run_as_its_design(stillfilm, tmp_path):
    settings = {**SMALL, "simulation.start": 0, "simulation.end": 2}
    stillfilm("run", "-o", "a", "--no-report", settings=settings)
    stillfilm("run", "-o", "b", "--no-report", settings={**settings, "control.gain_file": "a/gain.nc"})
    assert (tmp_path / "a" / "series.csv").read_text() == (tmp_path / "b" / "series.csv").read_text()


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"domain.length": 30}, "domain.length = 32, not 30"),
        ({"domain.width": 64}, "domain.width = 32, not 64"),
        ({"grid.nz": 1, "actuators.grid": [6, 1]}, "three-dimensional film, but grid.nz = 1"),
        ({"actuators.grid": [2, 4]}, "6 actuators, but the case has 8"),
    ],
)
def test_a_gain_for_another_layout_is_refused(stillfilm, root, change, message):
    settings = {**STORED, **change, "control.gain_file": root / "tests/formats/v1/gain.nc"}
    assert message in stillfilm("check", settings=settings, status=2).stderr


def truncate(path):
    path.write_bytes(path.read_bytes()[:-40])


def replace_with_text(path):
    path.write_text("x,z\n1,2\n")


def edit(change):
    def apply(path):
        with netCDF4.Dataset(path, "a") as file:
            change(file)

    return apply


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (truncate, "truncated"),
        (replace_with_text, "gain file"),
        (edit(lambda file: file.setncattr("stillfilm_format", "fields")), "gain file"),
        (edit(lambda file: file.setncattr("format_version", 99)), "version 99"),
        (edit(lambda file: file.setncattr("design_model", "benney")), "damaged"),
        (edit(lambda file: file["coefficients"].__setitem__(0, np.nan)), "damaged"),
        (edit(lambda file: file["actuator_x"].__setitem__(1, 3.0)), "damaged"),
    ],
)
def test_a_bad_gain_file_gives_one_message(stillfilm, root, tmp_path, damage, message):
    damage(shutil.copy(root / "tests/formats/v1/gain.nc", tmp_path / "bad.nc"))
    result = stillfilm("check", settings={**STORED, "control.gain_file": "bad.nc"}, status=2)
    assert len(result.stderr.splitlines()) == 1
    assert "bad.nc" in result.stderr
    assert message in result.stderr


def test_a_full_state_law_needs_the_navier_stokes_simulation(stillfilm):
    settings = {**SMALL, "control.model": "navier-stokes", "simulation.model": "benney"}
    assert "lqg" in stillfilm("check", settings=settings, status=2).stderr


@pytest.mark.heavy
def test_a_design_that_fails_its_checks_is_an_error_and_stores_no_gain(stillfilm, tmp_path):
    # One actuator cannot hold dozens of fast-growing waves within double precision.
    settings = {"grid.nx": 128, "grid.nz": 1, "actuators.grid": [1, 1], "actuators.width": 0.01}
    film = {"domain.length": 3000, "film.reynolds": 200, "control.model": "benney"}
    result = stillfilm("design", "-o", "out", settings={**settings, **film}, status=1)
    assert "no gain was found" in result.stderr
    assert not (tmp_path / "out" / "gain.nc").exists()
