"""Values with units, against conversions by hand."""

import json
import math

import numpy as np
import pytest
import stillfilm
import tomllib
import xarray as xr

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

WATER = {"density": 998, "viscosity": 1e-3, "surface_tension": 0.072, "thickness": 2e-4, "angle_deg": 30}
METRES = 2e-4
SECONDS = METRES / (998 * 9.80665 * 0.5 * METRES**2 / 2e-3)
SMALL = {"film": WATER, "grid": {"nx": 16, "nz": 1, "ny": 4}, "actuators": {"grid": [3, 1]}}


def bare(settings):
    """The case as film units give it."""
    return stillfilm._core.read_case("", [f"film.{k}={v}" for k, v in WATER.items()] + settings)


@pytest.mark.parametrize(
    ("setting", "name", "expected"),
    [
        ("domain.length=0.5 m", "length", 2500),
        ("domain.length=2in", "length", 254),
        ("domain.width=3e4 µm", "width", 150),
        ("domain.width=30\u00a0millimetres", "width", 150),
        ("simulation.start=−1.5 s", "start", -1.5 / SECONDS),
        ("sensors.delay=20 ms", "sensor_delay", 0.02 / SECONDS),
        ("actuators.limit=5 ml/min", "limit", 5e-6 / 60 * SECONDS / METRES**3),
        ("actuators.limit=0.3 L/h", "limit", 5e-6 / 60 * SECONDS / METRES**3),
        ("actuators.limit=80 mm³/s", "limit", 8e-8 * SECONDS / METRES**3),
        ('actuators.positions=[["1 mm", 3]]', "actuators", [[5, 3]]),
    ],
)
def test_a_unit_is_converted_to_the_films_own(setting, name, expected):
    np.testing.assert_allclose(getattr(bare([setting]), name), expected, rtol=1e-12)


@pytest.mark.parametrize(
    "film",
    [
        {"density": "0.998 g/cm3", "viscosity": "1 cP", "surface_tension": "72 dyn/cm", "angle_deg": "30°"},
        {
            "density": "998 kg m⁻³",
            "viscosity": "1 mPa·s",
            "surface_tension": "72 mN/m",
            "angle_deg": f"{math.pi / 6} rad",
        },
        {"density": "998 kg/m^3", "viscosity": "1 mPa s", "thickness": "0.2 mm", "gravity": "980.665 cm/s2"},
    ],
)
def test_a_liquid_is_the_same_in_any_units(film):
    si = json.loads(stillfilm.check(SMALL, film=film).summary)["si"]
    assert (si["time_unit_s"], si["capillary"]) == pytest.approx((SECONDS, 1e-3 * METRES / SECONDS / 0.072))


def test_hertz_counts_cycles():
    waves = stillfilm.stability(SMALL, ends="open", frequencies=["4.5 Hz", "10 rad/s"])
    np.testing.assert_allclose(waves.frequency, np.array([10, 9 * math.pi]) * SECONDS)


@pytest.mark.parametrize(
    ("settings", "complaint"),
    [
        ({"length": "20 ms"}, 'domain.length = "20 ms": .*wrong dimension.*must be a length'),
        ({"lag": "50 Hz"}, 'actuators.lag = "50 Hz": .*wrong dimension.*must be a time'),
        ({"viscosity": "1 cSt"}, "film.viscosity.*must be a dynamic viscosity"),
        ({"limit": "5 ml/min"}, "actuators.limit.*per unit of span"),
        ({"angle_deg": "30 %"}, "must be an angle"),
        ({"length": "3 parsnips"}, "not a known unit"),
        ({"length": "1,5 m"}, "decimal point"),
        ({"length": "1 500 mm"}, "not a known unit"),
        ({"ends": "open", "cutoff": "5 1/s"}, "cycles or radians"),
        ({"actuators": {"width": "2 mm"}}, "actuators.diameter"),
        ({"weight": "1 m"}, "control.weight.*must be a number"),
        ({"floor": "1 mm"}, "between 0 and 1.*where this is 5"),
    ],
)
def test_a_wrong_unit_is_refused_by_name(settings, complaint):
    with pytest.raises(ValueError, match=complaint):
        stillfilm.check(SMALL, **settings)


def test_a_unit_needs_a_liquid():
    with pytest.raises(ValueError, match="domain.length.*needs a real liquid"):
        stillfilm.check(length="1 m")


@pytest.mark.parametrize(
    "text",
    [
        "x (mm),z (mm)\n1,2\n3,0.5\n",
        "x [cm];z [µm]\n0,1;2000\n0,3;500\n",
        "x_mm,z_mm\n1,2\n3,0.5\n",
        "x,z (mm)\n1,2\n3,0.5\n",
        "x (mm),z (h)\n1,10\n3,2.5\n",
        "x,z\nmm,mm\n1,2\n3,0.5\n",
        "x,z\n1 mm,2 mm\n3mm,500 um\n",
        "x,z,unit\n1,2,mm\n3,0.5,mm\n",
        "# positions in millimetres\n1,2\n3,0.5\n",
    ],
)
def test_a_layout_file_takes_units(text, tmp_path):
    (tmp_path / "jets.csv").write_text(text)
    np.testing.assert_allclose(bare([f"actuators.file={tmp_path}/jets.csv"]).actuators, [[5, 10], [15, 2.5]])


@pytest.mark.parametrize(
    "text",
    [
        "x (s),z (s)\n1,2\n",
        "x (0.1 mm),z (0.1 mm)\n1,2\n",
        "# in units of 10 mm\nx,z\n1,2\n",
        "# in cm\nx (mm),z (mm)\n1,2\n",
        "x,z\n1 mm,2 mm\n3,4\n",
        "x (px),z (px)\n1,2\n",
    ],
)
def test_a_layout_with_an_unclear_unit_is_refused(text, tmp_path):
    (tmp_path / "jets.csv").write_text(text)
    with pytest.raises(ValueError, match=r"jets.csv:\d"):
        bare([f"actuators.file={tmp_path}/jets.csv"])


def test_results_carry_their_units_and_a_stored_case_keeps_its_own(tmp_path):
    run = stillfilm.run(SMALL, length="30 mm", lag="5 ms", start=0, end="50 ms", directory=tmp_path)
    assert (run.h.units, run.x.units) == ("0.0002 m", "0.0002 m")
    assert float(run.time.units.removesuffix(" s")) == pytest.approx(SECONDS)
    assert "(50 ms)" in run.message
    flows = json.loads(run.summary)["si"]["peak_flow_m2_per_s"]
    np.testing.assert_allclose(flows, np.array(run.peak_flow) * METRES**2 / SECONDS)

    assert tomllib.loads((tmp_path / "case.toml").read_text())["actuators"]["lag"] == "5 ms"
    thicker = json.loads(stillfilm.check(tmp_path / "case.toml", thickness="0.22 mm").summary)
    assert thicker["si"]["length_m"] == pytest.approx(0.03)


@pytest.mark.parametrize("law", ["lqr", "lqg"])
def test_a_saved_law_stays_the_same_in_si_units_when_the_liquid_changes(law, tmp_path):
    case = SMALL | {
        "length": "30 mm",
        "law": law,
        "lag": "4 ms",
        "start": 0,
        "end": "40 ms",
        "flux": "measured",
    }
    case |= {"output": {"interval": "10 ms"}, "sensors": {"grid": [4, 1], "interval": "10 ms"}}
    stillfilm.design(case, directory=tmp_path / "old", report=False)
    name = "gain.nc" if law == "lqr" else "controller.nc"
    run = stillfilm.run(
        case, thickness="0.25 mm", gain_file=tmp_path / "old" / name, directory=tmp_path / "new", report=False
    )
    per_metre = {}
    for folder, thickness in (("old", 2e-4), ("new", 2.5e-4)):
        flow = thickness**2 / (SECONDS * METRES / thickness)
        if law == "lqr":
            with xr.open_dataset(tmp_path / folder / name) as gain:
                per_metre[folder] = gain.gain_h.values * flow / thickness**2
        else:
            controller = stillfilm.Controller(tmp_path / folder / name)
            waves = np.array([[1e-6, 0, -2e-6, 0], [0, 3e-6, 0, 0], [0, 0, 0, 0]])
            per_metre[folder] = [controller.update(1 + row / thickness) * flow for row in waves]
    assert run.verdict != "broke down"
    np.testing.assert_allclose(per_metre["new"], per_metre["old"], rtol=1e-7)
