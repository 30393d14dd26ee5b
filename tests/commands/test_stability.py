import csv
import math
import re

import pytest

MODELS = ["navier-stokes", "weighted-residual", "benney", "second-order"]

# The eigenvalues of docs/validation.md: mode -> (weighted residual, Navier-Stokes).
EIGENVALUES = {
    (1, 0): (0.05251019 - 0.31435804j, 0.04841246 - 0.31221542j),
    (2, 0): (0.04724727 - 0.63951961j, 0.02677435 - 0.63017895j),
    (3, 0): (0.01219863 - 1.10458502j, -0.03834150 - 1.08023712j),
    (1, 1): (0.02566591 - 0.34153242j, 0.02091020 - 0.33526049j),
    (2, 1): (0.01871053 - 0.68937475j, -0.00002739 - 0.67672316j),
    (1, 2): (-0.09747775 - 0.41717895j, -0.06221450 - 0.48391798j),
    (0, 1): (-0.03465704, -0.03944736),
}


def spectrum(section):
    return {tuple(entry["mode"]): entry["growth"] - 1j * entry["frequency"] for entry in section["modes"]}


def stability(stillfilm, settings=None, modes=()):
    flags = [f"--mode={n},{m}" for n, m in modes]
    return stillfilm.summary("stability", *flags, settings=settings)["stability"]


@pytest.mark.parametrize("ny", [2, 6])
def test_eigenvalues_do_not_depend_on_ny(stillfilm, ny):
    result = stability(stillfilm, {"grid.ny": ny}, EIGENVALUES)
    for column, model in enumerate(["weighted-residual", "navier-stokes"]):
        expected = {mode: values[column] for mode, values in EIGENVALUES.items()}
        assert spectrum(result[model]) == pytest.approx(expected, abs=1e-8)
    assert result["navier-stokes"]["unstable_count"] == 9


def test_default_modes_and_rows(stillfilm):
    result = stability(stillfilm)
    assert result["weighted-residual"]["unstable_count"] == 15
    assert set(spectrum(result["weighted-residual"])) == {(1, 0), (2, 0), (3, 0), (1, 1), (2, 1)}
    assert set(spectrum(result["navier-stokes"])) == {(1, 0), (2, 0), (1, 1)}
    assert result["navier-stokes"]["actuator_rows"] == 3
    assert "3 evenly spaced rows" in result["navier-stokes"]["explanation"]


def test_published_counts(stillfilm):
    assert stability(stillfilm, {"domain.width": 64})["weighted-residual"]["unstable_count"] == 27
    for reynolds, count in [(47, 7), (48, 8)]:
        section = stability(stillfilm, {"film.reynolds": reynolds, "grid.nz": 1})["weighted-residual"]
        assert len(section["modes"]) + 1 == count
        assert (section["unstable_count"], section["actuator_rows"]) == (2 * count - 1, 1)


def test_long_waves_follow_benjamin_and_yih(stillfilm):
    k = 2e-3
    result = stability(stillfilm, {"domain.length": 2 * math.pi / k, "grid.nz": 1}, [(1, 0)])
    for model in MODELS:
        value = spectrum(result[model])[1, 0]
        assert value.real / k**2 == pytest.approx(8 * 12 / 15 - 2 / (3 * math.tan(math.pi / 3)), rel=2e-3)
        assert value.imag / k == pytest.approx(-2, rel=1e-3)


@pytest.mark.parametrize("factor", [0.99, 1.01])
def test_onset_is_at_five_quarters_cotangent(stillfilm, factor):
    settings = {"film.angle_deg": 45, "film.reynolds": 1.25 * factor, "domain.length": 1000}
    for section in stability(stillfilm, settings).values():
        assert (section["unstable_count"] > 1) == (factor > 1)


@pytest.mark.parametrize("angle", [90, 150])
def test_vertical_and_hanging_films_miss_no_mode(stillfilm, angle):
    settings = {"film.angle_deg": angle, "film.reynolds": 5, "domain.width": 80}
    box = [(n, m) for n in range(7) for m in range(9)]
    found, everything = stability(stillfilm, settings), stability(stillfilm, settings, box)
    for model in MODELS:
        growing = {mode for mode, value in spectrum(everything[model]).items() if value.real > 1e-10}
        assert set(spectrum(found[model])) == growing
        # Rayleigh-Taylor: spanwise waves grow where l² < -2 Ca cot(angle).
        assert {m for n, m in growing if n == 0} == ({1, 2, 3} if angle > 90 else set())
        assert found[model]["unstable_count"] == 1 + sum((1 + (n > 0)) * (1 + (m > 0)) for n, m in growing)


def test_modes_beyond_the_grid_are_counted_with_a_warning(stillfilm):
    settings = {"grid.nx": 4, "grid.nz": 4}
    assert "cannot hold every unstable mode" in stillfilm("stability", settings=settings).stderr
    assert stability(stillfilm, settings)["weighted-residual"]["unstable_count"] == 15


def test_a_flat_case_has_no_spanwise_mode(stillfilm):
    assert "--mode 1,1" in stillfilm("stability", "--mode", "1,1", settings={"grid.nz": 1}, status=2).stderr


@pytest.mark.heavy
def test_stored_map_encloses_the_neutral_curves(stillfilm):
    stillfilm("stability", "-o", "out", "--no-report")
    with open(stillfilm.folder / "out" / "dispersion.csv") as file:
        rows = [(float(row["k"]), float(row["l"]), float(row["growth"])) for row in csv.DictReader(file)]
    growing = [row for row in rows if row[2] > 0]
    for axis in (0, 1):
        assert max(row[axis] for row in growing) < max(row[axis] for row in rows)
    with open(stillfilm.folder / "out" / "modes.csv") as file:
        assert {row["model"] for row in csv.DictReader(file)} == set(MODELS)


@pytest.mark.parametrize(("reynolds", "growing"), [(0.5, 0), (12, 8)])
def test_the_neutral_mean_is_not_shown_as_a_growing_mode(stillfilm, tmp_path, reynolds, growing):
    section = stillfilm.summary("stability", "-o", "out", settings={"film.reynolds": reynolds})["stability"]
    section = section["navier-stokes"]
    assert (section["growing_count"], section["unstable_count"]) == (growing, growing + 1)
    page = re.sub(r"<[^>]*>|\s", "", (tmp_path / "out/report.html").read_text())
    assert f"Growingmodes,navier-stokes{growing}" in page and "Unstablemodes" not in page
