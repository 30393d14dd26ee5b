import csv

import pytest
import xarray as xr

# A search tries thousands of layouts, so these films have very few modes.
CHEAP = {"simulation.model": "weighted-residual", "film.reynolds": 8}
SMALL = {**CHEAP, "grid.nx": 3, "grid.nz": 3}
FLAT = {**CHEAP, "grid.nx": 5, "grid.nz": 1}


def place(stillfilm, *words, settings, folder="out"):
    # A budget that is never used up, so that the result does not depend on the machine's speed.
    return stillfilm.summary(
        "place", *words, "--seconds", 1e4, "-o", folder, "--no-report", settings=settings
    )


def growth(stillfilm, *words, settings=None):
    return stillfilm.summary("check", *words, settings=settings)["closed_loop"]["growth"]


@pytest.mark.heavy
def test_two_free_actuators_beat_the_lattices_and_check_agrees(stillfilm):
    summary = place(stillfilm, "--count", 2, settings=SMALL)
    result = summary["place"]
    assert result["growth"] < result["lattice_growth"] - 1e-3
    assert not result["ran_out_of_time"]
    with open(stillfilm.folder / "out" / "layout.csv") as file:
        assert [[float(row["x"]), float(row["z"])] for row in csv.DictReader(file)] == result["positions"]
    assert summary["closed_loop"]["growth"] == result["growth"]
    assert growth(stillfilm, "out/case.toml") == pytest.approx(result["growth"], abs=1e-10)
    from_file = growth(stillfilm, settings={**SMALL, "actuators.file": "out/layout.csv"})
    assert from_file == pytest.approx(result["growth"], abs=1e-10)


@pytest.mark.heavy
def test_max_gain_trades_decay_for_a_smaller_gain(stillfilm):
    def rms_gain(*words, settings=None):
        stillfilm("design", *words, "-o", "gain", "--overwrite", "--no-report", settings=settings)
        with xr.open_dataset(stillfilm.folder / "gain/gain.nc") as gain:
            return float((gain.gain_h**2).mean() ** 0.5)

    free = place(stillfilm, "--count", 2, settings=SMALL, folder="free")["place"]
    ratio = rms_gain("free/case.toml") / rms_gain(
        settings={**SMALL, "actuators.positions": [[0, 0], [16, 16]]}
    )
    assert free["gain_ratio"] == pytest.approx(ratio)
    most = 0.95 * ratio
    gentle = place(stillfilm, "--count", 2, "--max-gain", most, settings=SMALL)["place"]
    assert gentle["gain_ratio"] <= most
    assert free["growth"] < gentle["growth"] < gentle["lattice_growth"]


@pytest.mark.heavy
def test_the_seed_decides_the_layout_whatever_the_threads(stillfilm):
    first = place(stillfilm, "--count", 2, "--seed", 5, settings=FLAT)["place"]
    again = place(stillfilm, "--count", 2, "--seed", 5, "--threads", 2, settings=FLAT, folder="again")[
        "place"
    ]
    assert (first["positions"], first["evaluations"]) == (again["positions"], again["evaluations"])
    assert all(0 <= x < 32 and z == 0 for x, z in first["positions"])


@pytest.mark.heavy
def test_target_growth_finds_the_fewest(stillfilm):
    result = place(stillfilm, "--target-growth", -0.1, settings=FLAT)["place"]
    assert result["reached"] and result["growth"] <= -0.1
    fewer = place(stillfilm, "--count", result["count"] - 1, settings=FLAT, folder="fewer")["place"]
    assert fewer["growth"] > -0.1


def test_an_impossible_target_still_gives_the_nearest_layout(stillfilm):
    summary = stillfilm.summary("place", "--target-growth", -50, "--seconds", 0.3, "-o", "out", settings=FLAT)
    assert not summary["place"]["reached"]
    assert summary["place"]["ran_out_of_time"]
    assert "No layout found reaches" in summary["warnings"][0]
    assert len(summary["place"]["positions"]) == summary["place"]["count"]


def test_a_spent_budget_still_gives_a_lattice(stillfilm):
    result = stillfilm.summary("place", "--count", 6, "--seconds", 1e-3, "-o", "out", settings=SMALL)["place"]
    assert result["ran_out_of_time"]
    assert len(result["positions"]) == 6
    assert result["growth"] == pytest.approx(result["lattice_growth"], abs=1e-10)


@pytest.mark.parametrize(
    ("words", "named"),
    [
        ([], "--count"),
        (["--count", -1], "--count"),
        (["--count", 2, "--target-growth", -0.1], "--target-growth"),
        (["--count", 2, "--seconds", 0], "--seconds"),
        (["--count", 2, "--max-gain", 0.5], "--max-gain"),
        (["--count", 2, "--set", "control.law=none"], "control.law"),
    ],
)
def test_bad_requests_are_refused(stillfilm, words, named):
    assert named in stillfilm("place", *words, "-o", "out", status=2).stderr


@pytest.mark.heavy
@pytest.mark.parametrize(
    ("name", "target"), [("4", 1.2 * -0.0079), ("4-fastest", 1.2 * -0.0079), ("8", -0.0262)]
)
def test_the_examples_beat_the_best_staggered_grids(stillfilm, root, name, target):
    assert growth(stillfilm, root / "examples" / f"placed-{name}.toml") < target
