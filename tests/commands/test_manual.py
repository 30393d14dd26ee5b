"""Runs the commands of the README and the tutorial as they are printed, and follows the manual's links."""

import json
import re
import shlex

import pytest


def printed_commands(page):
    blocks = re.findall(r"```sh\n(.*?)```", page.read_text(), re.DOTALL)
    return [shlex.split(line, comments=True) for block in blocks for line in block.splitlines()]


def follow(stillfilm, root, page):
    if not (stillfilm.folder / "examples").exists():
        (stillfilm.folder / "examples").symlink_to(root / "examples")
    commands = [words for words in printed_commands(root / page) if words[0].endswith("stillfilm")]
    return [stillfilm.summary(*words[1:]) for words in commands]


@pytest.mark.heavy
def test_the_tutorial_gives_what_it_says(stillfilm, root):
    stability, square, staggered, three_rows, placed, run, drifted, raised, _, ideal, lagging = follow(
        stillfilm, root, "docs/tutorial.md"
    )
    assert stability["stability"]["navier-stokes"]["actuator_rows"] == 3
    assert square["closed_loop"]["suggested_stagger"] == "z"
    for summary in (staggered, three_rows, placed, drifted):
        assert summary["closed_loop"]["verdict"] == "stable"
    assert (raised["closed_loop"]["verdict"], raised["closed_loop"]["mode"]) == ("unstable", [4, 0])
    assert run["run"]["verdict"] == "stabilised"
    assert run["si"]["final_rms_m"] < 1e-7
    assert "lag of 0" in ideal["closed_loop"]["explanation"]
    assert lagging["run"]["verdict"] == "stabilised"


@pytest.mark.heavy
def test_the_water_plate_goes_from_si_units_to_c(stillfilm, root):
    """With half the points across the plate, and without the margins, which have tests of their own."""
    case, coarse = root / "examples/water-plate.toml", {"grid.nz": 8, "simulation.start": "-1 s"}
    run = stillfilm.summary("run", case, "-o", "plate", settings=coarse)
    assert run["run"]["verdict"] == "stabilised"
    assert run["si"]["outlet_rms_m"] == pytest.approx(run["si"]["predicted_outlet_rms_m"], rel=0.2)
    assert 0 < run["si"]["largest_peak_flow_m3_per_s"] < 5e-6 / 60
    exported = stillfilm.summary("export", "plate", "--as", "controller", "-o", "controller")["export"]
    assert exported["outlet_ratio"] < 0.005
    assert "CONTROLLER_INTERVAL_S 0.01" in (stillfilm.folder / "controller/controller.h").read_text()


@pytest.mark.heavy
def test_the_readme_commands_answer(stillfilm, root):
    for summary in follow(stillfilm, root, "README.md"):
        assert summary["command"] in ("stability", "design", "check")
    assert (stillfilm.folder / "results/gain/report.html").exists()


@pytest.mark.heavy
def test_the_demo_follows_the_reference_history(stillfilm, root):
    makefile = (root / "Makefile").read_text()
    for words in printed_commands(root / "README.md"):
        assert words[0] != "make" or f"\n{words[1]}:" in makefile
    stillfilm(*shlex.split(re.search(r"^demo:.*\n\tbuild/stillfilm (.*)", makefile, re.MULTILINE)[1]))

    folder = stillfilm.folder / "results/demo"
    rows = [line.split(",") for line in (folder / "series.csv").read_text().splitlines()[1:]]
    rms = {float(row[0]): float(row[1]) for row in rows}
    assert (rms[0], rms[100]) == pytest.approx((0.27437, 6.9368e-5), rel=0.002)
    run = json.loads((folder / "summary.json").read_text())["run"]
    assert (run["verdict"], run["growth"]) == ("stabilised", pytest.approx(-0.069, abs=0.002))
    assert (folder / "report.html").exists()


@pytest.mark.heavy
def test_the_pages_on_shapes_and_waves_give_what_they_say(stillfilm, root):
    checked, held = follow(stillfilm, root, "docs/shapes.md")
    assert checked["target"]["error"] == pytest.approx(0.092, abs=5e-4)
    assert held["run"]["target_error"] == pytest.approx(0.092, abs=5e-4)
    one, two, branch, *_ = follow(stillfilm, root, "docs/waves.md")
    assert (one["wave"]["verdict"], two["wave"]["verdict"]) == ("stable", "unstable")
    assert branch["branch"]["folds"] == pytest.approx([25.03], abs=5e-3)


def anchors(page):
    titles = re.findall(r"^#+ (.*)", page.read_text(), re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", title.lower()).replace(" ", "-") for title in titles}


def test_every_link_leads_somewhere(root):
    for page in [root / "README.md", *root.glob("docs/*.md")]:
        prose = re.sub(r"```.*?```", "", page.read_text(), flags=re.DOTALL)
        for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", prose):
            target = page.parent / path if path else page
            assert target.exists(), f"{page.name}: {path}"
            assert not anchor or anchor in anchors(target), f"{page.name}: {path}#{anchor}"
