import csv

import pytest

# The predictions of docs/validation.md, to 0.001.
REYNOLDS = [8, 12, 15, 20, 40, 60, 80, 100]
PAPER_LAW = [-0.1178, -0.0693, -0.0464, -0.0229, -0.0010, 0.0129, 0.0200, 0.0231]
FLUX_TWO = [-0.1793, -0.1193, -0.0870, -0.0474, -0.0152, 0.0066, 0.0379, 0.0445]
GRIDS = [[2, 2], [4, 2], [2, 4], [4, 4], [8, 2], [8, 4], [2, 8], [4, 8]]
LAYOUTS = {
    "none": [0.0209, 0.0209, -0.0161, -0.0390, 0.0209, -0.0530, -0.0209, -0.0504],
    "x": [0.0209, 0.0209, -0.0262, -0.0391],
    "z": [-0.0079, -0.0262, -0.0159, -0.0381],
}
SMALL = {"grid.nx": 16, "grid.nz": 16}
MEDIUM = {"grid.nx": 32, "grid.nz": 32}


def check(stillfilm, settings):
    return stillfilm.summary("check", settings=settings)["closed_loop"]


@pytest.mark.heavy
@pytest.mark.parametrize(
    ("reynolds", "paper", "flux_two"), list(zip(REYNOLDS, PAPER_LAW, FLUX_TWO, strict=True))
)
def test_reynolds_table(stillfilm, reynolds, paper, flux_two):
    settings = {"film.reynolds": reynolds}
    result = check(stillfilm, settings)
    assert result["growth"] == pytest.approx(paper, abs=2e-4)
    assert result["mode"] == [2, 0]
    assert result["verdict"] == ("stable" if paper < 0 else "unstable")
    assert check(stillfilm, {**settings, "control.flux": 2})["growth"] == pytest.approx(flux_two, abs=2e-4)


@pytest.mark.heavy
@pytest.mark.parametrize(("reynolds", "growth"), [(60, -0.0282), (80, -0.0191), (100, -0.0139)])
def test_full_state_design(stillfilm, reynolds, growth):
    result = check(stillfilm, {**MEDIUM, "film.reynolds": reynolds, "control.model": "navier-stokes"})
    assert result["growth"] == pytest.approx(growth, abs=2e-4)


@pytest.mark.heavy
@pytest.mark.parametrize("stagger", LAYOUTS)
def test_layout_table(stillfilm, stagger):
    for grid, growth in zip(GRIDS, LAYOUTS[stagger], strict=False):
        result = check(stillfilm, {**MEDIUM, "actuators.grid": grid, "actuators.stagger": stagger})
        assert result["growth"] == pytest.approx(growth, abs=2e-4), grid


def test_a_mode_out_of_reach_gets_a_stagger_that_works(stillfilm):
    settings = {**SMALL, "actuators.grid": [4, 2], "actuators.stagger": "x"}
    result = check(stillfilm, settings)
    assert result["unreachable_modes"] == [result["mode"]] == [[1, 1]]
    assert "out of the layout's reach" in result["explanation"]
    assert 'stagger = "z"' in result["explanation"]
    assert (
        check(stillfilm, {**settings, "actuators.stagger": result["suggested_stagger"]})["verdict"]
        == "stable"
    )


def test_one_actuator_is_told_where_to_put_another(stillfilm):
    result = check(stillfilm, {**SMALL, "actuators.positions": [[3, 5]]})
    assert "An actuator 8 further in z" in result["explanation"]
    assert check(stillfilm, {**SMALL, "actuators.positions": [[3, 5], [3, 13]]})["unreachable_modes"] == []


def test_the_suggested_step_reaches_every_standing_wave(stillfilm):
    hanging = {**SMALL, "film.angle_deg": 170, "control.law": "proportional"}
    result = check(stillfilm, {**hanging, "actuators.positions": [[3, 5]]})
    assert {m for _, m in result["unreachable_modes"]} == {1, 2}
    assert "An actuator 4 further in z" in result["explanation"]
    assert check(stillfilm, {**hanging, "actuators.positions": [[3, 5], [3, 9]]})["unreachable_modes"] == []


def test_model_error_is_named(stillfilm):
    result = check(stillfilm, {**MEDIUM, "film.reynolds": 60})
    assert result["growth"] > 0
    assert "design model is stabilised" in result["explanation"]
    assert "but the flow is not" in result["explanation"]


def test_no_law_leaves_the_open_loop(stillfilm):
    result = check(stillfilm, {**SMALL, "control.law": "none"})
    assert (result["verdict"], result["mode"]) == ("unstable", [1, 0])
    assert (result["growth"], result["frequency"]) == pytest.approx((0.04841246, 0.31221542), abs=1e-6)
    assert check(stillfilm, {**SMALL, "control.law": "none", "film.reynolds": 0.5})["verdict"] == "stable"


def test_proportional_control_of_the_wrong_sign_feeds_the_mean(stillfilm):
    # 64 actuators on 16 x 16 points alias no other mode onto the mean, which grows at -gain 64 / area.
    settings = {**SMALL, "control.law": "proportional", "control.gain": -1, "film.reynolds": 0.5}
    result = check(stillfilm, settings)
    assert (result["mode"], result["growth"]) == ([0, 0], pytest.approx(64 / 1024, abs=1e-8))
    assert "control.gain" in result["explanation"]


def test_a_nudged_lattice_takes_the_general_route_to_the_same_growth(stillfilm):
    settings = {**SMALL, "actuators.grid": [4, 4]}
    nudged = check(stillfilm, {**settings, "actuators.pattern": "perturbed", "actuators.jitter": 1e-5})
    assert nudged["growth"] == pytest.approx(check(stillfilm, settings)["growth"], abs=1e-5)


def test_a_grid_that_misses_an_unstable_mode_is_reported(stillfilm):
    assert "mode (2,0) is unstable" in stillfilm("check", settings={"grid.nx": 4, "grid.nz": 4}).stderr


def test_eigenvalues_are_stored(stillfilm):
    result = stillfilm.summary("check", "-o", "out", "--no-report", settings=SMALL)["closed_loop"]
    with open(stillfilm.folder / "out" / "eigenvalues.csv") as file:
        rows = list(csv.DictReader(file))
    for loop, key in [("open", "open_loop_growth"), ("closed", "growth")]:
        assert max(float(row["growth"]) for row in rows if row["loop"] == loop) == result[key]
