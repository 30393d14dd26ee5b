"""The second-order model beside Navier–Stokes, and in each command."""

import json

import numpy as np
import pytest
import stillfilm

MODEL = {"simulation": {"model": "second-order"}, "control": {"model": "second-order"}}
SLOTS = MODEL | {"nx": 64, "nz": 1, "actuators": {"grid": [4, 1]}}
SENSED = SLOTS | {"law": "lqg", "sensors": {"grid": [4, 1], "interval": 0.5}}


def misses(film, model):
    """By what share the wave of a model misses that of Navier–Stokes in its speed, crest and trough."""
    exact, wave = (
        stillfilm.wave(film, nz=1, simulation={"model": name}) for name in ("navier-stokes", model)
    )
    return np.array([abs(wave.attrs[key] / exact.attrs[key] - 1) for key in ("speed", "max_h", "min_h")])


@pytest.mark.parametrize(
    "film",
    [
        {"nx": 96},
        {"nx": 96, "reynolds": 27.85, "capillary": 0.01391, "angle_deg": 6.4, "length": 25.3},
        {"nx": 192, "reynolds": 15, "capillary": 0.00144, "angle_deg": 90, "length": 130},
    ],
    ids=["default", "gentle slope", "vertical water"],
)
@pytest.mark.filterwarnings("ignore:a run would not settle")
def test_its_waves_are_those_of_navier_stokes(film):
    assert misses(film, "second-order").max() < min(0.05, misses(film, "weighted-residual").max() / 4)


def test_its_three_dimensional_waves_grow_as_those_of_navier_stokes():
    def waves(model):
        film = stillfilm.Simulation(law="none", nx=48, nz=24, start=0, simulation={"model": model})
        return film.advance_to(80).h - 1

    exact = waves("navier-stokes")
    second, weighted = (np.linalg.norm(waves(name) - exact) for name in ("second-order", "weighted-residual"))
    assert second < min(0.05 * np.linalg.norm(exact), weighted / 5)


def test_a_law_designed_on_it_holds_a_faster_film():
    def growth(model):
        return stillfilm.check(reynolds=60, nx=24, nz=24, flux="measured", control={"model": model}).growth

    assert growth("second-order") < 0


@pytest.mark.parametrize("case", [SLOTS, SENSED], ids=["lqr", "lqg"])
def test_a_run_ends_as_check_says(case):
    run = stillfilm.run(case, start=-20, end=150)
    assert run.growth == pytest.approx(stillfilm.check(case).growth, rel=0.1)


@pytest.mark.filterwarnings("ignore:.*cannot reach")  # The search may start from any layout.
def test_its_rig_is_placed_and_exported(tmp_path):
    assert stillfilm.place(SLOTS, count=3, seconds=0.5).growth < 0
    stillfilm.design(SENSED, directory=tmp_path / "law", report=False)
    exported = stillfilm.export(tmp_path / "law", directory=tmp_path / "out", report=False)
    assert json.loads(exported.summary)["export"]["growth"] < 0
