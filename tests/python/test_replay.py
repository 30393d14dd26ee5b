"""Measured heights, as people save them, through a stored controller."""

import json

import numpy as np
import pandas as pd
import pytest
import stillfilm

CASE = {
    "film": {
        "density": 998,
        "viscosity": 1e-3,
        "surface_tension": 0.072,
        "thickness": "0.2 mm",
        "angle_deg": 30,
    },
    "domain": {"length": "30 mm"},
    "grid": {"nx": 24, "nz": 1, "ny": 4},
    "actuators": {"grid": [3, 1]},
    "control": {"law": "lqg", "model": "navier-stokes"},
    "sensors": {"grid": [2, 1], "interval": "10 ms"},
}
HEIGHTS = np.array([[1.05, 0.95], [1.1, np.nan], [np.nan, np.nan], [0.9, 1]])


@pytest.fixture(scope="module")
def design(tmp_path_factory):
    folder = tmp_path_factory.mktemp("design")
    stillfilm.design(CASE, directory=folder, report=False)
    return folder


def replayed(design, folder, text, **options):
    (folder / "readings.csv").write_bytes(text if isinstance(text, bytes) else text.encode())
    return stillfilm.replay(design, folder / "readings.csv", **options)


def table(**options):
    frame = pd.DataFrame(
        {"t (s)": [0, 0.01, 0.02, 0.03], "h1 (mm)": 0.2 * HEIGHTS[:, 0], "h2 (mm)": 0.2 * HEIGHTS[:, 1]}
    )
    return frame.to_csv(**options)


@pytest.mark.filterwarnings(
    "ignore:.*no column of times and no rate",
    "ignore:.*labels a summary",
    'ignore:.*the heights are taken to be in "mm"',
    "ignore:.*the last row is cut short",
    "ignore:.*the columns are reordered",
)
@pytest.mark.parametrize(
    "text",
    [
        table(),
        table(index=False, na_rep="NA", lineterminator="\r\n").encode("utf-8-sig"),
        table(index=False, sep=";", decimal=",", na_rep="#N/A"),
        table(index=False, sep="\t").encode("utf-16"),
        pd.DataFrame(HEIGHTS).to_csv(),
        pd.DataFrame(HEIGHTS).to_csv(index=False),
        "1.05,0.95\n1.1,\n,\n0.9,1\n\n",
        "# h1 h2\n1.05 0.95\n1.1 nan\nnan nan\n0.9 1\n",
        "Run 7\n\ntime_ms,s2_um,s1_um,note\n0,190,210,start\n10,,220\n30,200,180,\n",
        "t,left,right\nms,mm,mm\n0,0.21,0.19\n10.4,0.22,-\n29.7,0.18,0.2\nmean,0.2,0.2\n",
        "time;a;b\n2026-01-05 23:59:59,98;0,21 mm;0,19 mm\n"
        "2026-01-05 23:59:59,99;0,22 mm;\n2026-01-06 00:00:00,01;180 µm;200 µm\n",
        "# heights in mm\nh1,T (degC),h2\n0.21,20,0.19\n0.22,20,NaN\n,20,\n0.18,21,0.2\n0.2",
        "| h1 [mm] | h2 [mm] |\n|---|---|\n| 0.21 | 0.19 |\n| 0.22 | |\n| nan | nan |\n| 0.18 | 0.2 |\n",
    ],
)
def test_each_form_gives_the_amplitudes_of_the_controller(text, design, tmp_path):
    controller = stillfilm.Controller(design / "controller.nc")
    result = replayed(design, tmp_path, text)
    np.testing.assert_allclose(
        result.amplitude, [controller.update_partial(row) for row in HEIGHTS], atol=1e-12
    )
    assert result.missing == 3


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ("", "holds no readings"),
        ("Rate;200 Hz\nNo;h1;h2\n", "holds no readings"),
        ("h1,h2,h3\n1,1,1\n", "readings.csv:1: has 3 columns of readings, but the controller has 2"),
        ("h1 (V),h2 (V)\n1,1\n", "readings.csv:1: .* must be a length"),
        ("h1,h2\n0.2,0.2\n", "mean of 0.2 film thicknesses"),
        ("h1,h2\n1,1\n1,-999\n", "readings.csv:3: column 2"),
        ("h1,h2\n1,1\n1,1.o2\n", "readings.csv:3: "),
        ("h1,h2\n1,1\n1\n1,1\n", "readings.csv:3: has 1 cells"),
        ("t,h1,h2\n0,1,1\n0.01,1,1\n", "readings.csv:3: .* reads every"),
        ("t (ms),h1,h2\n0,1,1\n20,1,1\n40,1,1\n60,1,1\n", "apart on average"),
        ("t (ms),h1,h2\n10,1,1\n0,1,1\n", "in order"),
    ],
)
def test_what_is_unclear_is_refused_by_its_line(text, complaint, design, tmp_path):
    with pytest.raises(ValueError, match=complaint):
        replayed(design, tmp_path, text)


def test_the_tables_are_stored_in_both_units(design, tmp_path):
    result = replayed(design, tmp_path, table(), directory=tmp_path / "out")
    unit = json.loads(result.summary)["si"]["amplitude_unit_m2_per_s"]
    amplitudes, flows = (pd.read_csv(tmp_path / "out" / name) for name in ("amplitudes.csv", "flows.csv"))
    np.testing.assert_allclose(amplitudes[["a1", "a2", "a3"]], result.amplitude)
    np.testing.assert_allclose(flows[["t (s)", "a2 (m2/s)"]].T, [[0, 0.01, 0.02, 0.03], unit * amplitudes.a2])
    replayed(design, tmp_path, table(), directory=tmp_path / "one.csv")
    assert (tmp_path / "one.csv").read_text() == (tmp_path / "out/amplitudes.csv").read_text()
    with pytest.raises(ValueError, match="that of the readings"):
        replayed(design, tmp_path, table(), directory=tmp_path / "readings.csv", overwrite=True)


@pytest.mark.filterwarnings("ignore:grid.nx = 32 is too coarse")
@pytest.mark.parametrize("plate", [False, True])
def test_a_film_stays_controlled_with_a_fifth_of_its_readings_missing(plate, root):
    slots = {"nx": 32, "nz": 1, "law": "lqg", "sensors": {"grid": [4, 1], "interval": 1}}
    case = root / "examples/plate.toml" if plate else slots
    controller = stillfilm.Controller.from_case(case)
    simulation = stillfilm.Simulation(case, law="none", start=0)
    film, random = simulation.film(), np.random.default_rng(1)
    for _ in range(300):
        heights = np.where(random.random(len(film.readings)) < 0.2, np.nan, film.readings)
        film = simulation.step(controller.update_partial(heights), 1)
    assert film.rms < (0.01 if plate else 1e-6)
    for bad, call in ((np.nan, controller.update), (np.inf, controller.update_partial)):
        with pytest.raises(ValueError, match="must be finite"):
            call(np.full(len(film.readings), bad))
