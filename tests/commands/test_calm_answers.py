"""Answers that hang on something the user could not know to check must say so."""

import shutil

import pytest

WATER = {"film.density": 998, "film.viscosity": 1e-3, "film.surface_tension": 0.072, "film.thickness": 1e-4}
VERTICAL = {**WATER, "film.angle_deg": 90}
HANGING = {"film.reynolds": 1, "film.capillary": 0.002, "film.angle_deg": 120}
SMALL = {"grid.nx": 16, "grid.nz": 8, "grid.ny": 4, "simulation.start": -1, "simulation.end": 2}


def test_a_short_domain_does_not_make_a_vertical_film_stable(stillfilm, tmp_path):
    summary = stillfilm.summary("stability", "-o", "out", settings=VERTICAL)
    section = summary["stability"]["navier-stokes"]
    longer = section["longer_waves"]
    assert longer["fastest_length"] == pytest.approx(128, abs=1)
    assert "No wave grows" not in section["explanation"] and "domain.length" in section["explanation"]
    assert "only in so small a domain" in (tmp_path / "out/report.html").read_text()

    def at_length(length):
        settings = {**VERTICAL, "domain.length": length, "grid.nz": 1}
        return stillfilm.summary("stability", settings=settings)["stability"]["navier-stokes"]

    assert at_length(0.99 * longer["least_length"])["unstable_count"] == 1
    assert at_length(1.01 * longer["least_length"])["unstable_count"] == 3
    peak = at_length(longer["fastest_length"])
    assert "longer_waves" not in peak and peak["growth"] == pytest.approx(longer["growth"], rel=1e-3)


def test_a_hanging_film_names_the_width_of_its_ridges(stillfilm):
    loop = stillfilm.summary("check", settings={**HANGING, **SMALL, "control.law": "none"})["closed_loop"]
    # Long-wave theory: ridges are neutral at l² = −2 Ca cot θ, and fastest at half that.
    neutral = 2 * 3.14159265 / (2 * 0.002 / 3**0.5) ** 0.5
    assert loop["wider_waves"]["least_width"] == pytest.approx(neutral, rel=2e-3)
    assert loop["wider_waves"]["fastest_width"] == pytest.approx(neutral * 2**0.5, rel=5e-3)
    assert "domain.length" in loop["explanation"] and "domain.width" in loop["explanation"]


@pytest.mark.parametrize(
    ("command", "settings", "words"),
    [
        ("run", {**VERTICAL, "control.law": "none"}, "Longer waves"),
        ("design", VERTICAL, "Longer waves"),
        ("check", {"domain.width": 10}, "Wider waves"),
        ("check", {**HANGING, "grid.nz": 1}, "grid.nz = 1 leaves out"),
        ("check", {"film.reynolds": 100, "grid.ny": 2, "control.law": "none"}, "grid.ny = 2 is too coarse"),
        ("check", {**WATER, "domain.length": 0.5}, "thicknesses"),
    ],
)
def test_the_summary_holds_the_warning(stillfilm, command, settings, words):
    summary = stillfilm.summary(command, "-o", "out", "--no-report", settings={**SMALL, **settings})
    assert words in " ".join(summary["warnings"])


def test_the_default_domain_and_a_stable_film_need_no_warning(stillfilm):
    for settings in ({}, {"film.reynolds": 0.5}):
        assert "warnings" not in stillfilm.summary("check", settings={**SMALL, **settings})
