"""The guard, on the default developed wave, which few jets tear without it."""

import numpy as np
import pytest
import stillfilm

# The grids are small for speed, and the guard is tried on waves and jets that strain them.
pytestmark = pytest.mark.filterwarnings("ignore:grid.n. = .* is too coarse")

QUICK = {"accuracy": 0.03, "nx": 48, "nz": 48, "ny": 4, "output": {"interval": 0.5}}
STAGGERED = {"grid": [4, 2], "stagger": "z"}
SENSED = {"law": "lqg", "sensors": {"grid": [8, 8], "interval": 0.2}}
SLOT = {"nx": 64, "nz": 1, "ny": 4, "start": 0, "initial": {"waves": []}, "floor": 0.5}


@pytest.mark.heavy
@pytest.mark.parametrize(
    "case",
    [
        {"actuators": STAGGERED, "flux": "measured"},
        {"actuators": {"grid": [3, 3]}, "flux": "measured"},
        {"actuators": STAGGERED} | SENSED,
    ],
)
@pytest.mark.filterwarnings("ignore:.*the errors of the time steps")
def test_films_that_sparse_jets_tear_go_flat(case):
    with pytest.warns(UserWarning, match="The film ruptured"):
        torn = stillfilm.run(QUICK | case, end=10)
    assert torn.verdict == "broke down"
    assert "control.floor" in torn.message
    run = stillfilm.run(QUICK | case, floor=0.3)
    assert (run.verdict, run.final_rms < 3e-4) == ("stabilised", True)
    assert 0.3 < run.min_h.min() < run.max_h.max() < 2


@pytest.mark.heavy
@pytest.mark.parametrize("example", ["guard-4.toml", "guard-100.toml"])
@pytest.mark.filterwarnings("ignore:.*the errors of the time steps")
@pytest.mark.long_page
def test_the_guard_lets_four_jets_and_a_fast_film_go_flat(example, root):
    run = stillfilm.run(root / "examples" / example, accuracy=0.05, nz=48, output={"interval": 5})
    assert (run.verdict, run.final_rms < 1e-3) == ("stabilised", True)


@pytest.mark.parametrize("sensors", [{}, {"interval": 1}])
@pytest.mark.parametrize("lag", [0, 2])
def test_no_law_can_suck_the_film_dry_or_pile_it_up(sensors, lag):
    jets = {"grid": [2, 1], "lag": lag}
    run = stillfilm.run(SLOT, law=lambda _: np.array([-1e3, 1e3]), actuators=jets, sensors=sensors, end=20)
    assert 0.3 < run.min_h.min() < 0.9
    assert run.max_h.max() < 2.5


def test_amplitudes_from_outside_are_guarded_however_long_they_are_held():
    film = stillfilm.Simulation(SLOT, law="none", actuators={"grid": [2, 1]}).step([-1e3, 1e3], 20)
    assert 0.3 < film.h.min() < 0.8


def test_small_waves_never_meet_the_guard():
    # With a limit the steps of both look out for corners.
    case = {"nx": 32, "nz": 1, "start": 0, "end": 20, "limit": 1e9}
    np.testing.assert_allclose(stillfilm.run(case, floor=0.3).h, stillfilm.run(case).h, rtol=0, atol=1e-14)


PLATE = {
    "domain": {"ends": "open", "length": 80},
    "grid": {"nx": 128, "nz": 1, "ny": 4},
    "inlet": {"waves": [{"frequency": 0.4, "amplitude": 0.004}]},
    "actuators": {"positions": [[30, 0]], "diameter": 4},
    "sensors": {"positions": [[15, 0]], "interval": 0.5},
    "simulation": {"start": -80, "end": 40},
    "output": {"interval": 0.5},
}


@pytest.mark.filterwarnings("ignore:the outlet's rms is taken from")
def test_a_plate_estimates_the_film_under_its_jets():
    model = stillfilm.design(PLATE, floor=0.3)
    run = stillfilm.run(PLATE, floor=0.3)

    def filtered(taps, values):
        return np.convolve(values, taps.values.ravel())[: len(values)]

    amplitudes = run.amplitude.values[:, 0]
    free = run.h.sel(x=15).values[:, 0] - 1 - filtered(model.echo, amplitudes)
    estimate = filtered(model.surface, free) + filtered(model.dimple, amplitudes)
    true = run.h.sel(x=30).values[:, 0] - 1
    assert abs(estimate - true)[-100:].max() < 0.05 * abs(true).max()


@pytest.mark.parametrize(
    "case",
    [
        {"nx": 32, "nz": 1, "start": -80, "end": 5, "law": law, "actuators": {"grid": [2, 1]}}
        | {
            "sensors": {"grid": [8, 1], "interval": 0.5, "warm_up": 80},
            "output": {"interval": 0.5},
            "floor": 0.8,
        }
        for law in ("lqg", "static")
    ]
    + [PLATE | {"floor": 0.999, "sensors": PLATE["sensors"] | {"warm_up": 80}}],
)
@pytest.mark.filterwarnings("ignore:the outlet's rms is taken from")
def test_the_stored_controller_holds_its_guard(case, tmp_path):
    run = stillfilm.run(case, directory=tmp_path, report=False)
    free = stillfilm.run({key: value for key, value in case.items() if key != "floor"})
    assert abs(run.amplitude.sel(time=0)).max() < 0.9 * abs(free.amplitude.sel(time=0)).max()

    controller = stillfilm.Controller(tmp_path / "controller.nc")
    readings = run.h.isel(z=0).sel(x=controller.sensors[:, 0], method="nearest")
    for time, heights, amplitudes in zip(run.time, readings, run.amplitude, strict=True):
        if time < 0:
            controller.observe(heights)
        else:
            np.testing.assert_allclose(controller.update(heights), amplitudes, rtol=0, atol=1e-9)
