"""Heat and a solute in runs and on waves, against exact solutions, a separate solver and each other."""

import json
import math
import shutil

import numpy as np
import pytest
import stillfilm
import xarray as xr
from pytest import approx
from test_inside import read_grid
from vtkmodules.util.numpy_support import vtk_to_numpy

FIELDS = ["h", "temperature", "concentration"]
FLAT_PLATE = {"ends": "open", "nz": 1, "start": 0, "end": 20}
WATER = {"density": 1000, "viscosity": 1e-3, "surface_tension": 0.072, "flow_rate": 5e-6, "angle_deg": 30}
PROPERTIES = {"conductivity": "0.6 W/mK", "heat_capacity": "4.2 kJ/(kg °C)"}
short_run = pytest.mark.filterwarnings("ignore:the outlet's rms is taken from")


def transfer(result):
    return json.loads(result.summary)["transfer"]


@pytest.mark.parametrize(
    ("section", "keys", "expected"),
    [
        ("heat", {}, 1.20880),
        ("heat", {"prandtl": 50}, 1.22554),
        ("heat", {"surface": "insulated"}, 0.92676),
        ("solute", {"schmidt": 7}, 1.34810),
        ("solute", {"schmidt": 50}, 1.59916),
        ("solute", {}, 1.62683),
    ],
)
def test_the_default_wave_transfers_as_a_separate_solver_finds(section, keys, expected):
    wave = stillfilm.wave({section: keys}, nz=1)
    assert wave.attrs[f"{section}_enhancement"] == approx(expected, rel=2e-4)


def test_a_flat_film_has_the_developed_numbers():
    both = transfer(stillfilm.wave(nz=1, heat={"prandtl": 100, "surface": "insulated"}, schmidt=100))
    assert both["heat"]["flat_nusselt"] == approx(1.885175, rel=1e-5)
    assert both["solute"]["flat_sherwood"] == approx(3.414446, rel=1e-5)


def test_a_branch_gives_the_enhancement_against_frequency():
    branch = stillfilm.wave(nz=1, frequency=0.3, to_frequency=0.28, schmidt=20)
    last = stillfilm.wave(nz=1, frequency=0.28, schmidt=20)
    assert branch.branch_solute_enhancement[-1] == approx(last.solute_enhancement, rel=1e-3)
    assert branch.branch_solute_enhancement[0] == approx(branch.solute_enhancement, rel=1e-3)
    assert last.concentration.min() >= 0 and last.concentration[-1].values == approx(1)


@short_run
@pytest.mark.parametrize("wall", [0, 1, -3])
def test_a_short_plate_absorbs_as_a_deep_layer_does(wall):
    """Only the speed of the surface matters then."""
    run = stillfilm.run(FLAT_PLATE | {"end": 150}, length=40, nx=160, schmidt=1e5, speed=wall)
    assert run.solute_sherwood == approx(math.sqrt(4 * 12e5 * abs(1 + wall) / (math.pi * 40)), rel=0.01)
    assert run.solute_enhancement == approx(1, abs=0.005)


@short_run
def test_the_cells_converge_at_second_order_and_know_their_error():
    runs = [
        stillfilm.run(FLAT_PLATE, length=2000, nx=128, reynolds=0.5, solute={"schmidt": 2000, "ny": ny})
        for ny in (16, 32, 64)
    ]
    first, second = np.diff([run.sherwood[-10] for run in runs])
    assert first / second == approx(4, rel=0.1)
    assert runs[2].sherwood[-10] + second / 3 == approx(3.414446, rel=3e-4)
    exact = runs[2].solute_sherwood + (runs[2].solute_sherwood - runs[1].solute_sherwood) / 3
    assert abs(runs[0].solute_sherwood / exact - 1) == approx(runs[0].solute_error, rel=0.7)


def test_a_flat_box_saturates_as_the_series_says():
    run = stillfilm.run(nz=1, nx=8, waves=[], law="none", start=0, end=30, schmidt=7, accuracy=1e-4)
    rates = ((np.arange(50) + 0.5) * np.pi) ** 2
    assert run.solute_mean == approx(1 - np.sum(2 / rates * np.exp(-rates * 30 / 84)), abs=1e-4)
    assert run.solute_enhancement == approx(1, abs=1e-4)


@pytest.mark.parametrize(
    "model", ["second-order", pytest.param("navier-stokes", marks=pytest.mark.long_page)]
)
@pytest.mark.filterwarnings("ignore:from t = .* the errors of the time steps")
def test_far_down_a_plate_the_transfer_is_that_of_the_wave(model):
    film = {"simulation": {"model": model}, "nz": 1, "heat": {}, "schmidt": 7}
    wave = stillfilm.wave(film, frequency=0.3)
    inlet = {"waves": [{"frequency": 0.3, "amplitude": 0.05}]}
    run = stillfilm.run(film, ends="open", length=340, nx=768, start=0, inlet=inlet, output={"interval": 100})
    far = run.sel(station=slice(260, 340))
    assert far.local_heat_enhancement.values == approx(wave.heat_enhancement, rel=0.006)
    assert far.local_solute_enhancement.values == approx(wave.solute_enhancement, rel=0.006)
    assert far.sherwood.values == approx(wave.solute_sherwood, rel=0.008)


def test_a_box_with_its_wave_has_the_wave_s_heat_transfer():
    wave = stillfilm.wave(nz=1, heat={"surface": 2})
    run = stillfilm.run(nz=1, initial={"wave": 1}, law="none", start=0, end=200, heat={"surface": 2})
    assert run.heat_nusselt == approx(wave.heat_nusselt, rel=5e-4)
    assert run.heat_enhancement == approx(wave.heat_enhancement, rel=5e-4)


def random_case(seed):
    random = np.random.default_rng(seed)
    model = ["navier-stokes", "second-order", "weighted-residual", "benney"][seed % 4]
    plate, wide = seed % 3 == 0, seed % 5 < 2
    waves = [{"mode": [1, 0], "amplitude": 0.15}] + wide * [{"mode": [1, 1], "amplitude": 0.1}]
    return {
        "film": {"reynolds": 0.5 if model == "benney" else random.uniform(2, 12)},
        "domain": {
            "ends": "open" if plate else "periodic",
            "sides": random.choice(["periodic", "slip"]).item(),
        },
        "wall": {"speed": random.choice([0, 0, 0.5, -3]).item()},
        "grid": {
            "nx": int(random.integers(30, 40)),
            "nz": int(random.integers(7, 11)) if wide else 1,
            "ny": 4,
        },
        "initial": {"waves": waves},
        "actuators": {"grid": [2, 2 if wide else 1], "diameter": 12, "lag": random.choice([0, 0.5]).item()},
        "control": {"law": "proportional", "gain": 3 if wide else 0.3, "floor": 0.5},
        "simulation": {"model": model, "start": -3, "end": 6},
        "output": {"interval": 3, "fields": FIELDS},
        "heat": {"prandtl": 10 ** random.uniform(0, 2), "surface": ["fixed", "insulated", 0.7][seed % 7 % 3]},
        "solute": {"schmidt": 10 ** random.uniform(0, 3), "refinement": 1 + seed % 2},
    }


@pytest.mark.parametrize("seed", range(16))
def test_scalars_are_conserved_and_bounded_in_any_film(seed, tmp_path, recwarn):
    run = stored(random_case(seed), tmp_path)
    assert run.verdict != "broke down" and np.abs(run.amplitude).max() > 0
    for figures in transfer(run).values():
        assert abs(figures["imbalance"]) < 1e-13 and 0 < figures["enhancement"] < 10
    for name in ("heat", "solute"):
        cells = xr.load_dataset(tmp_path / "checkpoint.nc")[f"state_{name}"]
        assert cells.min() >= 0 and cells.max() <= 1 + 1e-3


def test_the_gas_in_the_fields_is_what_the_summary_counts():
    run = stillfilm.run(
        nz=1, law="none", start=0, end=60, initial={"wave": 1}, schmidt=7, fields=["concentration"]
    )
    last = run.isel(time=-1)
    held = (last.concentration.integrate("s_concentration") * last.h).mean()
    assert held == approx(run.solute_mean, rel=1e-3)


def stored(case, folder, **settings):
    return stillfilm.run(case, directory=folder, report=False, resume=True, **settings)


@pytest.mark.parametrize("seed", [0, 1])
def test_a_run_resumes_exactly_on_any_threads(seed, tmp_path, recwarn):
    whole = stored(random_case(seed), tmp_path / "whole")
    stillfilm.set_threads(2)
    stored(random_case(seed), tmp_path / "parts", end=3)
    parts = stored(random_case(seed), tmp_path / "parts")
    xr.testing.assert_equal(parts, whole)
    assert transfer(parts) == transfer(whole)


def test_a_run_from_another_takes_its_scalar_along(tmp_path):
    case = {"nz": 1, "law": "none", "start": 0, "end": 20, "schmidt": 7, "initial": {"wave": 1}}
    whole = stillfilm.run(case, end=40)
    stored(case, tmp_path)
    later = stillfilm.run(case | {"initial": {"from": tmp_path}})
    assert later.solute_mean == approx(whole.solute_mean, rel=1e-3)
    assert later.solute_flat_mean == approx(whole.solute_flat_mean, rel=1e-3)


@pytest.mark.filterwarnings("ignore:A heated film also grows ridges")
def test_a_checkpoint_of_format_7_resumes(root, tmp_path):
    folder = shutil.copytree(root / "tests/formats/checkpoint-7", tmp_path / "run")
    with pytest.warns(UserWarning, match="fields.nc is missing"):
        resumed = stored(folder / "case.toml", folder, end=10)
    straight = stillfilm.run(folder / "case.toml", end=10)
    for name in ("h", "temperature", "concentration"):
        np.testing.assert_allclose(resumed[name][-1], straight[name][-1], atol=1e-4)
    assert resumed.solute_sherwood == approx(straight.solute_sherwood, rel=1e-3)


def test_the_fields_reach_a_simulation_paraview_and_the_report(tmp_path):
    case = {"nz": 1, "start": -20, "end": 0, "heat": {}, "schmidt": 7, "fields": [*FIELDS, "velocity"]}
    last = stillfilm.run(case, output={"interval": 20}, directory=tmp_path / "run").isel(time=-1)
    simulation = stillfilm.Simulation(case)
    simulation.advance_to(0)
    assert simulation.flow().concentration == approx(last.concentration.values, abs=1e-12)
    assert simulation.flow().s_temperature == approx(last.s_temperature.values)
    assert {"temperature.png", "concentration.png"} <= {
        file.name for file in (tmp_path / "run/figures").iterdir()
    }

    stillfilm.export(tmp_path / "run", "vtk", directory=tmp_path / "vtk")
    grid = read_grid(tmp_path / "vtk/film_0001.vts")
    s = vtk_to_numpy(grid.GetPoints().GetData()).reshape(-1, 64, 3)[:, 0, 1] / last.h[0, 0].item()
    shown = vtk_to_numpy(grid.GetPointData().GetArray("concentration")).reshape(-1, 64)[:, 0]
    assert shown == approx(np.interp(s, last.s_concentration, last.concentration[:, 0, 0]), abs=1e-6)


@short_run
def test_a_real_liquid_has_results_in_si_units(tmp_path):
    heat = PROPERTIES | {"wall_temperature": "22 °C", "gas_temperature": "68 °F", "surface": "insulated"}
    case = FLAT_PLATE | {
        "film": WATER,
        "heat": heat,
        "diffusivity": "2e-5 cm2/s",
        "length": "5 mm",
        "end": "0.2 s",
    }
    si = json.loads(stored(case, tmp_path).summary)["si"]
    # The balance of an exchanger, with its logarithmic mean difference.
    warmed = 1 - math.exp(-si["heat_transfer_w_per_m2_k"] * 0.005 / (1000 * 4200 * 5e-6))
    assert si["outlet_temperature_k"] == approx(293.15 + 2 * warmed, abs=0.005)
    assert si["outlet_saturation"] == approx(
        1 - math.exp(-si["mass_transfer_m_per_s"] * 0.005 / 5e-6), rel=1e-3
    )
    assert 'wall_temperature = "22 °C"' in (tmp_path / "case.toml").read_text()


def test_a_surface_may_have_a_coefficient_in_si_units(tmp_path):
    heat = PROPERTIES | {"surface": "500 W/m2K"}
    wave = stillfilm.wave(film=WATER, heat=heat, nz=1, ends="open", frequency="7 Hz", directory=tmp_path)
    assert f"moves to the right at {wave.speed:.4g}" in (tmp_path / "report.html").read_text()
    si = json.loads(wave.summary)["si"]
    assert si["flat_heat_transfer_w_per_m2_k"] == approx(1 / (1 / 500 + si["thickness_m"] / 0.6), rel=1e-6)


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"wall_temperature": "30 °C", "gas_temperature": "20 °C"}, "viscosity would change by 27%"),
        (
            {"wall_temperature": "24 °C", "gas_temperature": "20 °C", "latent_heat": "50 kJ/kg"},
            "could evaporate 66%",
        ),
        ({"wall_temperature": 300, "gas_temperature": 290, "viscosity_slope": "-2 %/°C"}, "change by 22%"),
        ({"wall_temperature": 22, "gas_temperature": 20}, "is read in K; if you meant °C"),
    ],
)
def test_what_the_model_leaves_out_is_warned_of(keys, words, recwarn):
    stillfilm.stability(
        film=WATER, ends="open", nz=1, length="10 mm", heat=PROPERTIES | keys, frequencies=[0.1]
    )
    assert any(words in str(warning.message) for warning in recwarn)


def test_an_eddy_in_the_crest_is_warned_of(root):
    with pytest.warns(UserWarning, match="crest holds an eddy"):
        stillfilm.wave(root / "examples/absorber.toml", frequency="10 Hz", schmidt=15)


def test_coarse_cells_are_warned_of():
    with pytest.warns(UserWarning, match="solute.ny = 8 and solute.refinement = 1 are too coarse"):
        stillfilm.run(nz=1, initial={"wave": 1}, law="none", start=0, end=300, solute={"ny": 8})


@pytest.mark.parametrize(
    ("case", "words"),
    [
        ({"surface": "open"}, 'heat.surface = "open": must be "fixed", "insulated" or a Biot number'),
        ({"surface": -1}, "heat.surface = -1: must be"),
        ({"schmidt": 0}, "solute.schmidt = 0: the Schmidt number"),
        ({"conductivity": 0.6}, "heat.conductivity = 0.6: needs a real liquid"),
        ({"film": WATER, "solute": {}}, "needs solute.diffusivity or solute.schmidt"),
        ({"film": WATER, "heat_capacity": 4200}, "heat.heat_capacity = 4200: needs heat.conductivity"),
        ({"film": WATER, "prandtl": 7, "wall_temperature": "3 m"}, "must be a temperature in K, °C or °F"),
        ({"film": WATER, "prandtl": 7, "wall_temperature": 300}, "give both"),
        ({"fields": ["temperature"]}, r"needs a section \[heat\]"),
        ({"solute": {"ny": 3}}, "solute.ny = 3: must be from 8"),
        ({"ends": "open", "speed": -0.3, "solute": {}}, "wall.speed = -0.3: draws liquid back"),
    ],
)
def test_bad_input_is_refused_by_its_key(case, words):
    with pytest.raises(ValueError, match=words):
        stillfilm.run(case)
