"""Runs every code block of the manual as it is printed, and checks the figures that the tasks quote."""

import re
from pathlib import Path

import pytest
from pytest import approx

ROOT = Path(__file__).resolve().parents[2]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md"))]


def flatten(reader, summaries):
    stability, check, run, two_rows, staggered, fast, estimated, *water = summaries
    growths = [mode["growth"] for mode in stability["stability"]["navier-stokes"]["modes"]]
    assert len(growths) == 3 and growths[0] == approx(0.048, abs=5e-4)
    assert check["closed_loop"]["growth"] == approx(-0.069, abs=5e-4)
    assert run["run"]["final_rms"] == approx(7e-5, abs=5e-6)
    assert two_rows["closed_loop"]["unreachable_modes"] == [[1, 1]]
    assert staggered["run"]["verdict"] == "stabilised"
    assert staggered["closed_loop"]["growth"] == approx(-0.026, abs=5e-4)
    assert (fast["closed_loop"]["verdict"], estimated["closed_loop"]["verdict"]) == ("unstable", "stable")
    real_liquid(*water)


def real_liquid(placed, run, drifted, raised, _, ideal, lagging):
    for summary in (placed, drifted):
        assert summary["closed_loop"]["verdict"] == "stable"
    assert (raised["closed_loop"]["verdict"], raised["closed_loop"]["mode"]) == ("unstable", [4, 0])
    assert run["run"]["verdict"] == "stabilised"
    assert run["si"]["final_rms_m"] < 1e-7
    assert "lag of 0" in ideal["closed_loop"]["explanation"]
    assert lagging["run"]["verdict"] == "stabilised"


def real_plate(reader, summaries):
    stability, one_row, two_rows, run, robust, exported = summaries
    assert stability["si"]["peak_frequency_hz"] == approx(4.6, abs=0.05)
    assert stability["stability"]["navier-stokes"]["amplification"] == approx(3900, abs=50)
    loops = [each["closed_loop"] for each in (one_row, two_rows)]
    calmer = [loop["expected_open_loop_outlet_rms"] / loop["expected_outlet_rms"] for loop in loops]
    assert calmer == approx([3.3, 100], rel=0.05)
    assert run["run"]["verdict"] == "stabilised"
    assert run["si"]["outlet_rms_m"] == approx(run["si"]["predicted_outlet_rms_m"], rel=0.2)
    assert run["si"]["outlet_rms_m"] == approx(0.3e-6, abs=0.05e-6)
    assert run["si"]["largest_peak_flow_m3_per_s"] * 6e7 == approx(0.9, abs=0.1)
    assert robust["robust"]["gain"] == approx([0.84, 1.16], abs=0.02)
    assert robust["robust"]["flow_rate"] == approx([0.93, 1.03], abs=0.01)
    assert [robust["si"][key] for key in ("delay_margin_s", "position_margin_m")] == approx(
        [0.005, 0.0009], rel=0.1
    )
    assert robust["robust"]["dead_actuator"] == approx(1 / 6, rel=0.1)
    assert exported["export"]["order"] == approx(129, abs=10) and exported["export"]["outlet_ratio"] < 0.005
    assert "CONTROLLER_INTERVAL_S 0.01" in (reader.clone / "results/controller/controller.h").read_text()


def from_a_log(reader, summaries):
    _, fitted, _, rehearsed, _ = summaries
    flow = fitted["calibrate"]["values"][0]
    assert flow["value"] == approx(1.134e-4, abs=3 * flow["error"]) and flow["error"] < 1.5e-3 * flow["value"]
    assert rehearsed["run"]["flow_factor"] == approx(0.9, abs=0.01) and rehearsed["si"]["outlet_rms_m"] < 1e-6
    # The film is flat while the loop observes it. Then a crest comes, which the pumps must answer.
    (reader.clone / "rig.c").write_text(
        """#include <stdlib.h>
        static int n;
        int read_probes(double *h) { h[0] = h[1] = n < 300 ? 1.25e-3 : 1.26e-3; return ++n < 330; }
        void set_pumps(const double *flows) { if (flows[0] < -1e-6 && n > 300) exit(42); }"""
    )
    folder = "results/controller"
    reader.call(
        "cc", "-std=c99", "-Wall", "-Werror", f"-I{folder}", "loop.c", "rig.c", f"{folder}/controller.c"
    )
    assert reader.call("./a.out", check=False).returncode == 42


def shapes(reader, summaries):
    checked, held = summaries
    assert [checked["target"]["error"], held["run"]["target_error"]] == approx([0.092, 0.092], abs=5e-4)


def waves(reader, summaries):
    plate, one, two, _, branch, *_ = summaries
    assert plate["si"]["peak_frequency_hz"] == approx(3.8, abs=0.05)
    assert (one["wave"]["verdict"], two["wave"]["verdict"]) == ("stable", "unstable")
    assert branch["branch"]["folds"] == approx([25.03], abs=5e-3)


def transfer(reader, summaries):
    wave, branch, free, held = summaries
    assert [each["enhancement"] for each in wave["transfer"].values()] == approx([1.21, 1.63], abs=0.005)
    assert branch["branch"]["arrived"] and branch["branch"]["last"]["solute_enhancement"] > 1
    assert free["run"]["final_rms"] > 0.6
    assert held["run"]["verdict"] == "stabilised" and held["run"]["final_rms"] < 1e-3


def policy(reader, summaries):
    idle, lqg, learned = map(float, re.findall(r"-[\d.]+", reader.printed))
    assert (idle, lqg, learned) == (approx(-139, abs=1), approx(-4.97, abs=0.02), approx(-4.75, abs=0.1))


CLAIMS = {
    check.__name__: check for check in (flatten, real_plate, from_a_log, shapes, waves, transfer, policy)
}
LONG = {"real-plate", "policy", "rig", "waves", "sweeps", "accuracy", "results", "python", "cluster"}
LONG |= {"flatten", "cpp-api", "own-law", "analysis", "plate", "from-a-log", "transfer"}
# The slowest page goes first, so that the others run beside it.
WITH_CODE = sorted(
    (page for page in PAGES if "```" in page.read_text()), key=lambda page: page.stem != "real-plate"
)


@pytest.mark.parametrize(
    "page",
    [pytest.param(page, marks=[pytest.mark.long_page] if page.stem in LONG else []) for page in WITH_CODE],
    ids=lambda page: page.stem,
)
def test_a_reader_can_follow(reader, page):
    summaries = reader.follow(page)
    if check := CLAIMS.get(page.stem.replace("-", "_")):
        check(reader, summaries)


def test_what_is_run_elsewhere_is_still_shown(run_elsewhere):
    shown = {line.partition("#")[0].strip() for page in PAGES for line in page.read_text().splitlines()}
    assert set(run_elsewhere) <= shown
    targets = {
        target
        for page in PAGES
        for target in re.findall(r"(?:`|^)make ([a-z-]+)(?:`|$)", page.read_text(), re.M)
    }
    assert targets <= set(re.findall(r"^([a-z-]+):", (ROOT / "Makefile").read_text(), re.MULTILINE))


def test_the_oldest_versions_are_those_that_cmake_checks():
    cmake = "".join(file.read_text() for file in ROOT.glob("cmake/*.cmake"))
    checked = re.findall(r"^ *require_\w+\(.* ([\d.]+)\)", cmake, re.MULTILINE)
    checked += re.findall(r"cmake_minimum_required\(VERSION (.*)\)", (ROOT / "CMakeLists.txt").read_text())
    stated = re.findall(
        r"^\| .* \| ([\d.]+) \| [\d.]+ \|$", (ROOT / "docs/install.md").read_text(), re.MULTILINE
    )
    assert sorted(stated) == sorted(checked)


def prose_of(page):
    return re.sub(r"```.*?```", "", page.read_text(), flags=re.DOTALL)


def anchors(page):
    titles = re.findall(r"^#+ (.*)", prose_of(page), re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", title.lower()).replace(" ", "-") for title in titles}


def test_every_link_leads_somewhere_and_every_page_is_linked():
    broken, linked = [], {PAGES[0]}
    for page in PAGES:
        for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", prose_of(page)):
            target = (page.parent / path).resolve() if path else page
            linked.add(target)
            if not target.exists() or (anchor and anchor not in anchors(target)):
                broken.append(f"{page.name}: {path}#{anchor}")
    assert not broken
    assert set(PAGES) <= linked
