import runpy

import numpy as np
import pytest
import stillfilm
import xarray as xr

FILM = {"nx": 32, "nz": 1, "start": -4, "end": 3, "sensors": {"grid": (6, 1), "interval": 0.5}}
pytestmark = pytest.mark.filterwarnings("ignore:grid.n. = .* is too coarse")


@pytest.mark.parametrize("delay", [0, 0.2, 1, 1.35])
def test_a_controller_stepped_by_hand_repeats_the_run_that_stored_it(delay, tmp_path):
    run = stillfilm.run(FILM, delay=delay, law="lqg", directory=tmp_path, report=False)
    controller = stillfilm.Controller(tmp_path / "controller.nc")
    simulation = stillfilm.Simulation(FILM, delay=delay, law="none")
    np.testing.assert_array_equal(controller.sensors, simulation.sensors)
    np.testing.assert_array_equal(controller.actuators, simulation.actuators)
    assert (controller.interval, controller.delay) == pytest.approx((0.5, delay))

    film = simulation.film()
    while film.time < 0:
        controller.observe(film.readings)
        film = simulation.step(duration=0.5)
    while film.time < 3:
        film = simulation.step(controller.update(film.readings), 0.5)
    assert film.cost > 0
    np.testing.assert_allclose(film.h, run.h[-1], rtol=0, atol=1e-12)


def test_a_controller_stored_in_format_1_gives_the_amplitudes_of_its_run(root):
    controller = stillfilm.Controller(root / "tests/formats/v1/controller.nc")
    run = xr.load_dataset(root / "tests/formats/v1/fields.nc")
    assert controller.delay == controller.interval == 0.5
    x, z = (xr.DataArray(values, dims="sensor") for values in controller.sensors.T)
    # The sensors sit on the grid, and each reading arrives one record late.
    readings = run.h.sel(x=x, z=z, method="nearest").shift(time=1, fill_value=1)
    for time, heights, amplitudes in zip(run.time, readings, run.amplitude, strict=True):
        if time < 0:
            controller.observe(heights)
        else:
            np.testing.assert_allclose(controller.update(heights), amplitudes, rtol=0, atol=1e-10)


def test_reset_forgets_and_bad_heights_change_nothing():
    controller = stillfilm.Controller.from_case(FILM)
    heights = 1 + 0.01 * np.arange(6)
    first, second = controller.update(heights), controller.update(heights)
    assert abs(first - second).max() > 1e-6
    controller.reset()
    with pytest.raises(ValueError, match="each of the 6 sensors"):
        controller.update(heights[:5])
    with pytest.raises(ValueError, match="finite"):
        controller.observe(heights * np.nan)
    np.testing.assert_array_equal(controller.update(heights), first)


def test_a_wrong_unit_is_refused_but_a_probe_that_starts_late_is_not():
    controller = stillfilm.Controller.from_case(FILM)
    for height in (170, 0.17, 1.7e-4):
        with pytest.raises(ValueError, match="film thicknesses"):
            controller.update_partial([np.nan, 0, *[height] * 4])
    for height in (0, -9.99, np.nan):
        assert not controller.update_partial([height] * 6).any()
    assert controller.update([-9.99, 9999, 1, 1, 1, 1.01]).any()
    assert np.isfinite(controller.update_partial([9999] * 6)).all()
    with pytest.raises(ValueError, match="film thicknesses"):
        controller.update([9999] * 6)


def test_a_missing_file_is_named(tmp_path):
    with pytest.raises(ValueError, match="absent.nc"):
        stillfilm.Controller(tmp_path / "absent.nc")


def test_the_example_scores_lqg_far_above_no_control(root, capsys, monkeypatch):
    monkeypatch.setattr("sys.argv", ["score_lqg.py"])
    runpy.run_path(str(root / "examples/score_lqg.py"), run_name="__main__")
    idle, lqg = (
        [float(word) for word in row.split()[-3:]] for row in capsys.readouterr().out.splitlines()[1:]
    )
    assert idle[0] < 4 * lqg[0] < 0
    assert lqg[2] < 2e-3 < 0.1 < idle[2]
