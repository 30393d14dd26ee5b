"""Each margin of `robust`, by a run of the nonlinear film just inside it and one just outside."""

import json
import math

import numpy as np
import pytest
import stillfilm

FILM = {
    "grid": {"nx": 32, "nz": 1, "ny": 4},
    "actuators": {"positions": [[16 / 3, 0], [16, 0], [80 / 3, 0]]},
    "initial": {"waves": [], "noise": 1e-7},
    "simulation": {"start": 0, "end": 400},
}
SENSED = {"control": {"law": "lqg", "model": "navier-stokes"}, "sensors": {"grid": [3, 1], "interval": 0.5}}
# Beyond a margin the waves grow large, or tear the film, and only their early growth is used.
outgrows_its_grid = pytest.mark.filterwarnings(
    "ignore:The film ruptured:UserWarning",
    "ignore:The computation failed.*a pit about one grid cell wide:UserWarning",
    "ignore:grid.n[xy] = [0-9]+ is too coarse:UserWarning",
    "ignore:.*the errors of the time steps may add up:UserWarning",
)


@pytest.fixture(scope="module", params=["lqr", "lqr with lag", "lqg"])
def designed(request, tmp_path_factory):
    """A case that takes its saved law, and the law's margins."""
    folder = tmp_path_factory.mktemp("law")
    case = FILM | (SENSED if request.param == "lqg" else {}) | {"lag": 1 if "lag" in request.param else 0}
    stillfilm.design(case, directory=folder, report=False)
    saved = folder / ("controller.nc" if request.param == "lqg" else "gain.nc")
    return case | {"gain_file": saved}, stillfilm.robust(case)


def assert_edge(growth_at, edge, outward=1.0):
    """The last value that passed is within 1% of the first that fails."""
    assert growth_at(edge * 0.96**outward) < 0 < growth_at(edge * 1.05**outward)


@outgrows_its_grid
def test_the_margins_in_gain_lag_and_reynolds_number(designed):
    case, margins = designed
    found = 0
    for key, (low, high) in {"strength": margins.gain, "reynolds": margins.reynolds}.items():
        for edge, outward in ((low, -1), (high, 1)):
            if not math.isnan(edge):
                assert_edge(lambda value, key=key: stillfilm.run(case, **{key: value}).growth, edge, outward)
                found += 1
    assert found >= 2
    assert_edge(lambda added: stillfilm.run(case, lag=case["lag"] + added).growth, margins.lag)


@outgrows_its_grid
def test_the_margin_in_delay(designed):
    case, margins = designed
    if "sensors" in case:
        with pytest.warns(UserWarning, match="sensors.delay = .* is rounded up"):
            assert_edge(lambda delay: stillfilm.run(case, delay=delay).growth, margins.delay)
    elif case["lag"] == 0:
        gain = stillfilm.design(FILM)
        weights = (gain.gain_h + 2 / 3 * gain.gain_q).values[:, 0] * 32 / gain.sizes["x"]

        def growth(delay):
            # Holding an amplitude delays it by half the interval.
            sensors = {"interval": delay / 20.5, "delay": 20 * delay / 20.5}
            return stillfilm.run(FILM, law=lambda s: weights @ (s.readings - 1), sensors=sensors).growth

        assert_edge(growth, margins.delay)


@outgrows_its_grid
def test_the_worst_losses(designed):
    case, margins = designed
    for section, worst in (("actuators", margins.dead_actuator), ("sensors", margins.dead_sensor)):
        if section == "sensors" and section not in case:
            assert math.isnan(worst)
            continue
        runs = [
            stillfilm.run(case, **{section: {"dead": [number]}}, end=round(10 / abs(worst)))
            for number in (1, 2, 3)
        ]
        assert max(run.growth for run in runs) == pytest.approx(worst, rel=0.1, abs=1e-3)


@pytest.mark.filterwarnings("ignore:the actuators are not where:UserWarning")
@outgrows_its_grid
def test_the_tolerance_on_positions(designed):
    case, margins = designed
    places = stillfilm.Simulation(case).actuators
    errors = np.random.default_rng(1).normal(size=(60, 3, 1)) * [1, 0]

    def failures(rms):
        moved = [(places + rms * error) % 32 for error in errors]
        return [jets for jets in moved if stillfilm.check(case, actuators={"positions": jets}).growth > 0]

    inside, outside = failures(0.7 * margins.position), failures(1.5 * margins.position)
    assert len(inside) <= 3 < len(outside)
    worst = max(outside, key=lambda jets: stillfilm.check(case, actuators={"positions": jets}).growth)
    assert stillfilm.run(case, actuators={"positions": worst}).growth > 0
    for error in errors[:3]:
        jets = (places + 0.7 * margins.position * error) % 32
        assert stillfilm.run(case, actuators={"positions": jets}).final_rms < 1e-10


@pytest.mark.heavy
def test_in_three_dimensions_the_margins_are_those_of_the_eigenvalues(tmp_path):
    case = {"nx": 24, "nz": 24, "ny": 4, "actuators": {"grid": [4, 4]}}
    stillfilm.design(case, directory=tmp_path / "law", report=False)
    margins = stillfilm.robust(case, directory=tmp_path / "margins")
    case["gain_file"] = tmp_path / "law/gain.nc"
    assert_edge(lambda factor: stillfilm.check(case, strength=factor).growth, margins.gain[0], -1)
    assert_edge(lambda lag: stillfilm.check(case, lag=lag).growth, margins.lag)
    assert stillfilm.check(case, actuators={"dead": [7]}).growth == pytest.approx(margins.dead_actuator)
    assert (tmp_path / "margins/figures/margins.png").exists()


def test_on_a_plate_a_margin_ends_where_the_outlet_ratio_reaches_its_limit(tmp_path):
    case = {
        "domain": {"ends": "open", "length": 60},
        "grid": {"nx": 80, "nz": 1, "ny": 4},
        "inlet": {"noise": 1e-5},
        "actuators": {"positions": [[25, 0]], "diameter": 4},
        "sensors": {"positions": [[8, 0]]},
        "simulation": {"start": 0, "end": 500},
    }
    margins = stillfilm.robust(case, outlet_ratio=0.5)
    assert (margins.measure, margins.dead_actuator) == ("outlet_ratio", pytest.approx(1, rel=0.02))
    assert "It fails if jet 1 is lost" in margins.explanation
    stillfilm.design(case, directory=tmp_path, report=False)

    def outlet(**rig):
        return json.loads(stillfilm.run(case, **rig).summary)["run"]["outlet_rms"]

    free = outlet(law="none")
    for rig in ({"strength": margins.gain[0]}, {"strength": margins.gain[1]}, {"lag": margins.lag}):
        assert outlet(gain_file=tmp_path / "controller.nc", **rig) / free == pytest.approx(0.5, rel=0.1)


WEIGHTED = {"simulation.model": "weighted-residual", "nz": 1}


@pytest.mark.parametrize(
    ("case", "ends"),
    [
        ({"nz": 1, "actuators.count": 6, "control.gain": 0.5}, [0.968]),
        ({**WEIGHTED, "actuators.count": 5, "control.gain": 1}, [0.78, 1.046]),
    ],
)
def test_a_lightly_damped_wave_that_crosses_the_axis_ends_the_margin_in_gain(case, ends):
    case = case | {"control.law": "proportional", "control.offset": 2}
    found = stillfilm.robust(case).gain[: len(ends)]
    assert found == pytest.approx(ends, abs=3e-3)
    for edge, outward in zip(found, (-1, 1), strict=False):
        growths = [stillfilm.check(case, strength=edge * step**outward).growth for step in (1, 1.002)]
        assert growths[0] < 0 < growths[1]


def test_a_fast_ripple_ends_the_margin_in_delay():
    margins = stillfilm.robust(WEIGHTED, nx=24, actuators={"count": 3}, weight=0.1, flux="measured")
    assert margins.delay == pytest.approx(0.372, abs=2e-3)


def test_a_loss_that_leaves_the_loop_neutral_is_not_borne():
    case = {"reynolds": 0.5, "nx": 8, "nz": 1, "ny": 3, "actuators.count": 1}
    margins = stillfilm.robust(case)
    assert stillfilm.check(case, actuators={"dead": [1]}).verdict == "neutral"
    assert margins.dead_actuator == 0 and "It fails if jet 1 is lost" in margins.explanation


def test_a_real_liquid_is_told_of_its_flow_and_viscosity_and_keeps_its_reynolds_margin(tmp_path):
    liquid = {
        "density": 1070,
        "viscosity": 6.7e-3,
        "surface_tension": 0.067,
        "flow_rate": 5e-5,
        "angle_deg": 20,
    }
    rest = {"nx": 16, "nz": 1, "ny": 3, "actuators.count": 3}
    margins = stillfilm.robust({"film": liquid, "length": "40 mm"} | rest, directory=tmp_path)
    si = json.loads(margins.summary)["si"]
    for key, unit in (("flow_rate", "m2_per_s"), ("viscosity", "pa_s")):
        ends = np.array(si[f"{key}_margin_{unit}"], float)
        assert not np.isnan(ends).all()
        assert ends == pytest.approx(liquid[key] * np.array(margins.attrs[key]), nan_ok=True)
    assert "for a flow rate" in margins.explanation and "for Re" not in margins.explanation
    figure = (tmp_path / "figures/margins.gp").read_text()
    assert "flow rate" in figure and "viscosity" in figure and "Reynolds" not in figure

    film = {"reynolds": si["reynolds"], "capillary": si["capillary"], "angle_deg": 20}
    plain = stillfilm.robust({"film": film, "length": 0.04 / si["thickness_m"]} | rest)
    assert margins.reynolds == pytest.approx(plain.reynolds, nan_ok=True)
    assert "flow_rate" not in plain.attrs and "for Re" in plain.explanation


def test_a_margin_that_outgrows_the_grid_says_so():
    with pytest.warns(UserWarning, match=r"margin in Reynolds number may be narrower .* mode \(3,0\)"):
        stillfilm.robust(nx=6, nz=1, ny=3, actuators={"count": 5})


def test_a_law_that_fails_has_no_margins():
    with pytest.warns(UserWarning, match="fails on the case's own rig"):
        margins = stillfilm.robust(FILM, strength=0.01)
    assert margins.verdict == "fails"
    assert np.isnan([*margins.gain, margins.delay]).all()
    with pytest.raises(ValueError, match="robust needs a law"):
        stillfilm.robust(FILM, law="none")
