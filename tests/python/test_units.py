"""Values with units, against conversions by hand."""

import json
import math

import numpy as np
import pytest
import stillfilm
import tomllib
import xarray as xr

WATER = {"density": 998, "viscosity": 1e-3, "surface_tension": 0.072, "thickness": 2e-4, "angle_deg": 30}
METRES = 2e-4
SECONDS = METRES / (998 * 9.80665 * 0.5 * METRES**2 / 2e-3)
SMALL = {"film": WATER, "grid": {"nx": 16, "nz": 1, "ny": 4}, "actuators": {"grid": [3, 1]}}
# These tests are of the numbers that go in, so the domain and the grid are kept small.
short_domain = pytest.mark.filterwarnings("ignore:Longer waves grow")
coarse_grid = pytest.mark.filterwarnings("ignore:grid.n[xy] = .* is too coarse")


def bare(settings):
    """The case as film units give it."""
    return stillfilm._core.read_case("", [f"film.{k}={v}" for k, v in WATER.items()] + settings)


@pytest.mark.parametrize(
    ("setting", "name", "expected"),
    [
        ("domain.length=0.5 m", "length", 2500),
        ("domain.length=2in", "length", 254),
        ("domain.length=12 1/2 in", "length", 12.5 * 127),
        ("domain.length=12½ in.", "length", 12.5 * 127),
        ("domain.length=3/8 in", "length", 127 * 3 / 8),
        ("simulation.start=-0 1/4 s", "start", -0.25 / SECONDS),
        ("simulation.start=-1 1/2 s", "start", -1.5 / SECONDS),
        ("domain.width=+3e4 μm", "width", 150),
        ("actuators.limit=5 cm**3 per min", "limit", 5e-6 / 60 * SECONDS / METRES**3),
        ("actuators.limit=5 cm^3·min^(-1)", "limit", 5e-6 / 60 * SECONDS / METRES**3),
        ("actuators.limit=50 ml/(10 min)", "limit", 5e-6 / 60 * SECONDS / METRES**3),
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
    case = bare([setting])
    value = case.command_bounds[1] if name == "limit" else getattr(case, name)
    np.testing.assert_allclose(value, expected, rtol=1e-12)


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
        {"angle_deg": "1 pi/6 rad"},
        {"density": "998 kg/m^3", "viscosity": "1 mPa s", "thickness": "0.2 mm", "gravity": "980.665 cm/s2"},
    ],
)
@short_domain
def test_a_liquid_is_the_same_in_any_units(film):
    si = json.loads(stillfilm.check(SMALL, film=film).summary)["si"]
    assert (si["time_unit_s"], si["capillary"]) == pytest.approx((SECONDS, 1e-3 * METRES / SECONDS / 0.072))


def film_of(**film):
    return json.loads(stillfilm.stability(SMALL, film=film).summary)["si"]


@pytest.mark.parametrize(
    "viscosity",
    ["2 cp", "2 cps", "0.02 P", "20 mP", "0.02 poise", "2e-3 Ns/m2", "2e-3 N·s/m²", "2 mNs/m^2", "2e-3 Pa-s"]
    + ["2e-3 kg/m s", "2e-3 kg/(m.s)", "0.02 g/cm-s", "2.5 cSt", "2.5 cst", "0.025 St", "2.5 mm2/s"],
)
@short_domain
def test_a_viscosity_is_read_as_data_sheets_give_it(viscosity):
    speed = 800 * 9.80665 * 0.5 * METRES**2 / (2 * 2e-3)
    assert film_of(viscosity=viscosity, density="0.8 g/ml")["time_unit_s"] == pytest.approx(METRES / speed)


def test_a_kinematic_viscosity_needs_the_density_wherever_that_stands():
    liquid = ["film.viscosity=2 cSt", "film.surface_tension=0.07", "film.thickness=2e-4"]
    stored = stillfilm._core.read_case("", [*liquid, "film.density=900"]).toml
    assert tomllib.loads(stored)["film"]["viscosity"] == "2 cSt"
    with pytest.raises(ValueError, match="film.viscosity.*needs film.density"):
        stillfilm._core.read_case("", liquid)


UNCLEAR = {
    "domain.length": "1 ft 6|1 ft 6 in|5ft1|1m1|1 m 50|30.0(5) mm|30 mm (5)|30 ± 5 mm|30 +/- 5 mm|+-30 mm"
    "|30 mm +5|30 mm ±5%|20-30 mm|20–30 mm|20 to 30 mm|20 mm - 30 mm|20..30 mm|1,500 mm|1'500 mm"
    "|1\u202f500 mm|1_500 mm|1.500.000 um|12-1/2 in|12 3/2 in|1.5 1/2 in|1/2/3 m|1/0 m|1/2|2 x 30 mm"
    "|30 mm 2|30 mm/2|30 mm.5|10² mm|30 mm¹|30 % m|30 ppm m|30 percent m|30 mm @ 5|30 mm since 5"
    "|30 lg(re 1 mm)|30 Mm|30 mm deg|30 mm sr",
    "film.angle_deg": "10° 30'|10°30′|10°2|10 deg 1|10° 2 arcmin|0.5 sr|0.5 rad2|30 deg rad|1:10|30 °C|5 %",
    "simulation.end": "1 min 30|1 min 30 s|1h1|1:30 min|2 s after 1|5 Ms",
    "inlet.cutoff": "5 sr/s|5 Hz 2|4-5 Hz|5 count/s",
    "film.viscosity": "1 MPa s|1 mPa s @ 20|1 cP 20|1.002(3) mPa s|1 cSt rad",
}


@pytest.mark.parametrize("key", UNCLEAR)
def test_a_quantity_that_is_not_one_number_and_its_unit_is_refused(key):
    for text in UNCLEAR[key].split("|"):
        with pytest.raises(ValueError, match=f"{key} = .*must be") as refusal:
            bare(["domain.ends=open", f"{key}={text}"])
        assert "in film units, where" not in str(refusal.value), text


def test_a_point_between_thousands_is_doubted_in_a_density():
    with pytest.warns(UserWarning, match="film.density = 1.07 "):
        film_of(density="1.070 kg/m3", viscosity="1 mPa s", thickness="0.2 mm")


def test_hertz_counts_cycles():
    waves = stillfilm.stability(SMALL, ends="open", frequencies=["4.5 Hz", "10 rad/s"])
    np.testing.assert_allclose(waves.frequency, np.array([10, 9 * math.pi]) * SECONDS)


@pytest.mark.parametrize(
    ("settings", "complaint"),
    [
        ({"length": "20 ms"}, 'domain.length = "20 ms": .*wrong dimension.*must be a length'),
        ({"lag": "50 Hz"}, 'actuators.lag = "50 Hz": .*wrong dimension.*must be a time'),
        ({"viscosity": "1 cm/s"}, "film.viscosity.*must be a dynamic viscosity"),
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


@coarse_grid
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


@short_domain
def test_a_stored_case_keeps_its_flow_rate_when_the_liquid_changes(tmp_path):
    for flow in (8e-6, "0.48 l/min/m", "0.144 l/min/(30 cm)"):
        film = {key: value for key, value in WATER.items() if key != "thickness"} | {"flow_rate": flow}
        stillfilm.stability(SMALL | {"film": film}, directory=tmp_path, overwrite=True, report=False)
        si = json.loads(stillfilm.stability(tmp_path / "case.toml", viscosity="2 cP").summary)["si"]
        assert 2 / 3 * si["thickness_m"] ** 2 / si["time_unit_s"] == pytest.approx(8e-6)


PLATE = {"ends": "open", "nx": 64, "inlet": {"noise": "0.1 um"}, "simulation": {"model": "weighted-residual"}}


@pytest.mark.parametrize("rig", [{}, PLATE | {"sensors": {"count": 1}}], ids=["periodic", "open"])
def test_a_placed_layout_stays_where_it_is_when_the_flow_changes(rig, tmp_path):
    placed = stillfilm.place(SMALL | rig, count=1, length="30 mm", seconds=0.2, directory=tmp_path)
    metres = json.loads(placed.summary)["place"]["positions"][0][0] * METRES
    assert np.loadtxt(tmp_path / "layout.csv", delimiter=",", skiprows=1)[0] == pytest.approx(metres)
    read = stillfilm._core.read_case
    before = read(tmp_path / "case.toml", [])
    for layout in ([], [f"actuators.file={tmp_path}/layout.csv"]):
        after = read(tmp_path / "case.toml", ["film.thickness=0.25 mm", *layout])
        assert after.actuators[0, 0] * 2.5e-4 == pytest.approx(metres, rel=1e-12)
        np.testing.assert_allclose(after.sensors * 2.5e-4, before.sensors * METRES, rtol=1e-12)


def test_a_placed_layout_follows_a_domain_in_film_units(tmp_path):
    placed = stillfilm.place(SMALL, count=1, length=150, seconds=0.2, directory=tmp_path, report=False)
    after = stillfilm._core.read_case(tmp_path / "case.toml", ["film.thickness=0.25 mm"])
    np.testing.assert_array_equal(after.actuators, json.loads(placed.summary)["place"]["positions"])


@pytest.mark.parametrize("law", ["lqr", "lqg"])
@coarse_grid
@pytest.mark.filterwarnings(r"ignore:\[sensors\] has no effect on control.law = .lqr")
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
