import base64
import csv
import json
import os
import re
import shutil
import subprocess
from html import unescape
from pathlib import Path
from urllib.parse import unquote
from xml.etree import ElementTree

import matplotlib.image
import netCDF4
import numpy as np
import pytest

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
needs_browser = pytest.mark.skipif(not CHROMIUM, reason="Chromium is not installed")

SMALL = {
    "grid.nx": 16,
    "grid.nz": 12,
    "grid.ny": 3,
    "actuators.grid": "[4, 4]",
    "simulation.model": "weighted-residual",
    "simulation.start": -3,
    "simulation.end": 10,
}
PLANAR = {**SMALL, "grid.nz": 1, "actuators.grid": "[4, 1]"}
AWKWARD = "<b>it's</b> `a` @b $c {x_1^2} 5%s &#x; \"\\ 膜"


def browse(report):
    """What headless Chromium sees in a copy of the page that stands alone, with no network."""
    probe = Path(__file__).with_name("report_probe.js").read_text()
    folder = report.parent.parent / "browser"
    folder.mkdir(exist_ok=True)
    page = folder / "page.html"
    page.write_text(report.read_text().replace("<title>", f"<script>{probe}</script><title>", 1))
    flags = ["--headless", "--disable-gpu", "--disable-background-networking", "--virtual-time-budget=5000"]
    flags += ["--host-resolver-rules=MAP * ~NOTFOUND", f"--user-data-dir={folder / 'profile'}", "--dump-dom"]
    if os.geteuid() == 0:
        flags.append("--no-sandbox")  # Chromium does not start as root without it.
    result = subprocess.run([CHROMIUM, *flags, page.as_uri()], capture_output=True, text=True, timeout=120)
    found = re.search(r"<body>SEEN (\S+) ", result.stdout)
    assert found, result.stderr
    seen = json.loads(unquote(found[1]))
    assert seen["errors"] == [] and seen["requests"] == []
    assert seen["images"] and all(width > 0 for width in seen["images"])
    return seen


def figures(directory):
    """The names of the figures, each of which must be whole and on the page."""
    names = {script.stem for script in (directory / "figures").glob("*.gp")}
    page = (directory / "report.html").read_text()
    for name in names:
        assert svg_texts(directory, name)
        assert (directory / "figures" / f"{name}.png").read_bytes().startswith(b"\x89PNG")
        assert f'<figure id="{name}"' in page
    return names


def svg_texts(directory, name):
    tree = ElementTree.parse(directory / "figures" / f"{name}.svg")
    texts = ("".join(text.itertext()) for text in tree.iter("{http://www.w3.org/2000/svg}text"))
    return [text.strip().replace("\u2060", "") for text in texts]


def heading(directory):
    return re.search("<h1>(.*)</h1>", (directory / "report.html").read_text())[1]


def player_data(directory):
    return json.loads(
        re.search(r'application/json">(.*?)</script>', (directory / "report.html").read_text())[1]
    )


@needs_browser
@pytest.mark.heavy
@pytest.mark.parametrize("settings", [SMALL, PLANAR], ids=["3d", "2d"])
def test_the_slider_changes_the_picture(stillfilm, tmp_path, settings):
    summary = stillfilm.summary("run", "-o", "out", settings=settings)
    seen = browse(tmp_path / "out" / "report.html")
    assert seen["heading"].lower() == summary["run"]["verdict"]
    last, first, playing = seen["pictures"]
    assert last and all(len({a, b, c}) == 3 for a, b, c in zip(last, first, playing, strict=True))
    assert seen["readouts"][0].startswith("t = 10,") and seen["readouts"][1].startswith("t = -3,")


def test_a_run_report_shows_the_stored_film(stillfilm, tmp_path):
    result = stillfilm("run", "-o", "out", settings=SMALL)
    out = tmp_path / "out"
    assert "gnuplot" not in result.stderr
    assert figures(out) >= {"decay", "effort", "snapshots", "spectrum", "eigenvalues", "gain"}
    assert any(text.startswith("predicted") for text in svg_texts(out, "decay"))

    film = player_data(out)
    with netCDF4.Dataset(out / "fields.nc") as fields:
        h, amplitude = fields["h"][:].data, fields["amplitude"][:].data

    def decoded(name, scales):
        values = np.frombuffer(base64.b64decode(film[name]), np.int8).reshape(len(h), -1)
        return values * np.array(film[scales])[:, None] / 127

    shown = decoded("heights", "heightScale").reshape(-1, film["nz"], film["nx"])
    shown = shown[:, :: film["nz"] // 12, :: film["nx"] // 16]
    assert np.abs(shown - (h - 1)).max() < 0.005 * np.abs(h - 1).max()
    assert np.abs(decoded("amplitudes", "amplitudeScale") - amplitude).max() < 0.005 * np.abs(amplitude).max()

    # Parseval: the spectrum at t = 0 adds up to the rms.
    spectrum = np.loadtxt(out / "figures" / "data" / "spectrum-1.dat")
    assert np.linalg.norm(spectrum[:, 1]) == pytest.approx(np.sqrt(np.mean((h[3] - 1) ** 2)), rel=1e-6)


def test_a_long_run_is_thinned_but_keeps_its_ends(stillfilm, tmp_path):
    settings = {**PLANAR, "output.interval": 0.01}
    stillfilm("run", "-o", "out", settings=settings, environment={"PATH": ""})
    times = player_data(tmp_path / "out")["times"]
    assert 200 < len(times) <= 401 and (times[0], times[-1]) == (-3, 10)
    assert np.all(np.diff(times) > 0)


def test_a_breakdown_gets_a_report_that_says_so(stillfilm, tmp_path):
    settings = {**PLANAR, "grid.nx": 64, "simulation.model": "benney", "simulation.start": -100}
    stillfilm("run", "-o", "out", settings=settings, status=3)
    assert heading(tmp_path / "out") == "Broke down"
    assert figures(tmp_path / "out") >= {"decay", "thickness", "snapshots"}


def test_a_flat_film_in_si_units_is_drawn(stillfilm, tmp_path):
    water = {"density": 998, "viscosity": 1e-3, "surface_tension": 0.072, "thickness": 1e-4}
    settings = {**PLANAR, "initial.waves": "[]", **{f"film.{key}": value for key, value in water.items()}}
    stillfilm("run", "-o", "out", settings=settings)
    assert figures(tmp_path / "out") >= {"decay", "snapshots"}
    assert "time (s)" in svg_texts(tmp_path / "out", "decay")
    speed = 998 * 9.80665 * 1e-8 * np.sin(np.pi / 3) / 2e-3
    assert player_data(tmp_path / "out")["seconds"] == pytest.approx(1e-4 / speed)


@pytest.mark.parametrize(
    ("words", "expected"),
    [
        (["stability"], {"neutral", "growth", "growth-benney"}),
        (["design"], {"gain", "gain-slice", "layout"}),
        (["check"], {"eigenvalues", "layout"}),
        (["place", "--count", "4", "--seconds", "1"], {"layout", "search", "eigenvalues"}),
    ],
    ids=["stability", "design", "check", "place"],
)
def test_every_command_draws_its_pictures(stillfilm, tmp_path, words, expected):
    stillfilm(*words, "-o", "out", settings=SMALL)
    assert figures(tmp_path / "out") == expected


def test_without_gnuplot_the_data_is_saved_and_can_be_drawn_later(stillfilm, tmp_path):
    result = stillfilm("check", "-o", "out", settings=SMALL, environment={"PATH": str(tmp_path)})
    out = tmp_path / "out"
    assert result.stderr.count("install gnuplot") == 1 and "stillfilm report" in result.stderr
    assert "install gnuplot" in (out / "report.html").read_text()
    assert not list(out.glob("figures/*.svg"))

    subprocess.run(["gnuplot", "layout.gp"], cwd=out / "figures", check=True)
    assert "jets" in svg_texts(out, "layout")
    stillfilm("report", "out")
    assert figures(out) == {"eigenvalues", "layout"}
    assert "install gnuplot" not in (out / "report.html").read_text()


def test_a_gnuplot_that_fails_is_quoted_and_leaves_no_stale_picture(stillfilm, tmp_path):
    stillfilm("check", "-o", "out", settings=SMALL)
    (tmp_path / "gnuplot").write_text("#!/bin/sh\necho 'unknown terminal' >&2\nexit 1\n")
    (tmp_path / "gnuplot").chmod(0o755)
    result = stillfilm("report", "out", environment={"PATH": str(tmp_path)})
    assert "could not draw eigenvalues, layout: unknown terminal" in result.stderr
    assert not list(tmp_path.glob("out/figures/*.png"))


def test_two_swept_keys_give_a_map_of_the_predictions(stillfilm, tmp_path):
    study = '[sweep]\ncommand = "check"\n"film.reynolds" = [4, 12]\n"control.weight" = [0.1, 0.5, 0.9]\n'
    (tmp_path / "study.toml").write_text(study)
    stillfilm("sweep", "study.toml", "-o", "out", settings=PLANAR)
    with open(tmp_path / "out" / "sweep.csv") as table:
        growths = [f"{float(row['growth']):.4f}" for row in csv.DictReader(table)]
    assert figures(tmp_path / "out") == {"map"}
    assert len(growths) == 6 and set(growths) <= set(svg_texts(tmp_path / "out", "map"))


@pytest.mark.heavy
def test_the_neutral_curve_meets_the_axis_at_the_cut_off(stillfilm, root, tmp_path):
    stillfilm(
        "sweep",
        root / "examples/paper/neutral-reynolds.toml",
        "-o",
        "out",
        settings={"sweep.film.reynolds": [4, 8, 12]},
    )
    folder = tmp_path / "out" / "figures"
    assert "Re = 8" in svg_texts(tmp_path / "out", "neutral")
    script = "load 'neutral.gp'; set print '-'; print $curve2"
    printed = subprocess.run(
        ["gnuplot", "-e", script], cwd=folder, capture_output=True, text=True, check=True
    )
    curve = np.loadtxt(printed.stdout.splitlines())
    # The weighted-residual model is neutral at k² = Ca (8 Re / 5 − 2 cot θ).
    assert curve[:, 0].max() == pytest.approx(np.sqrt(0.025 * (8 * 12 / 5 - 2 / np.tan(np.pi / 3))), rel=0.01)


@needs_browser
@pytest.mark.heavy
def test_users_text_stays_text(stillfilm, tmp_path):
    cases = "".join(
        f'[[sweep.cases]]\nname = {json.dumps(name, ensure_ascii=False)}\n"film.reynolds" = {reynolds}\n'
        for name, reynolds in [(AWKWARD, 4), ("two\nlines }", 12)]
    )
    study = "<i>a `b` & c.toml"
    (tmp_path / study).write_text(cases)
    out = tmp_path / "it's `a` $folder"
    stillfilm("sweep", study, "-o", out, settings=PLANAR)
    assert figures(out) == {"decay", "trend", "snapshots"}
    for name in ["decay", "snapshots"]:
        assert {AWKWARD, "two lines }"} <= set(svg_texts(out, name))
    text = browse(out / "report.html")["text"]
    assert AWKWARD in text and "<i>a `b` & c" in text


QUOTED = ["2'' jets", "'best' case", "'", "a'''`b` @c"]
JAPANESE = "5%の薄膜の流れを制御するための長い名前"
UNASSIGNED = "\U0003fff0 case"  # No font has it.


@pytest.mark.heavy
def test_any_name_is_drawn_as_text(stillfilm, tmp_path):
    names = [*QUOTED, JAPANESE, UNASSIGNED]
    cases = "".join(
        f'[[sweep.cases]]\nname = {json.dumps(name, ensure_ascii=False)}\n"actuators.grid" = [{3 + i}, 1]\n'
        for i, name in enumerate(names)
    )
    (tmp_path / "study.toml").write_text(cases)
    settings = {key: value for key, value in PLANAR.items() if key != "actuators.grid"}
    result = stillfilm("sweep", "study.toml", "-o", "out", settings=settings)
    assert re.search("no installed font has the letters .*\U0003fff0", result.stderr)
    out = tmp_path / "out"
    assert figures(out) == {"decay", "trend", "snapshots"}
    assert set(names) <= set(svg_texts(out, "decay"))
    assert {*QUOTED, JAPANESE[:16] + "…"} <= set(svg_texts(out, "trend"))
    for name in figures(out):
        assert (matplotlib.image.imread(out / f"figures/{name}.png")[..., :3].max(axis=2) < 0.1).mean() < 0.03
        assert (out / f"figures/{name}.pdf").exists()


def test_the_tiles_of_a_real_liquid_lead_with_si_units(stillfilm, root, tmp_path):
    settings = {"grid.nz": 1, "actuators.grid": "[4, 1]", "simulation.start": 0, "simulation.end": 200}
    summary = stillfilm.summary("run", root / "examples/water.toml", "-o", "out", settings=settings)
    page = unescape((tmp_path / "out/report.html").read_text()).replace("−", "-")
    tiles = dict(re.findall("<dt>(.*?)</dt><dd>(.*?)</dd>", page))
    si, run = summary["si"], summary["run"]
    number, prefix, bare = re.fullmatch(r"(\S+) ([mµn])m \((\S+)\)", tiles["Final rms of h - 1"]).groups()
    metres = float(number) * {"m": 1e-3, "µ": 1e-6, "n": 1e-9}[prefix]
    assert (metres / si["thickness_m"], float(bare)) == pytest.approx([run["final_rms"]] * 2, rel=0.01)
    per_second = float(tiles["Predicted growth"].partition("/s (")[0])
    assert per_second * si["time_unit_s"] == pytest.approx(summary["closed_loop"]["growth"], rel=0.01)


@pytest.mark.heavy
def test_an_ffmpeg_without_h264_says_what_it_wrote(stillfilm, tmp_path):
    stillfilm("run", "-o", "run", "--no-report", settings={"grid.nz": 1, "simulation.start": 99})
    (tmp_path / "bin").mkdir()
    (tmp_path / "bin/ffmpeg").write_text(
        '#!/bin/sh\ncase "$*" in *264*) echo "Unknown encoder"; exit 1;; esac\n'
        f'exec {shutil.which("ffmpeg")} "$@"\n'
    )
    (tmp_path / "bin/ffmpeg").chmod(0o755)
    path = {"PATH": f"{tmp_path / 'bin'}:{stillfilm.environment['PATH']}"}
    result = stillfilm("export", "run", "--as", "movie", "-o", "talk.mp4", environment=path)
    assert "could not write H.264" in result.stderr
    assert b"mp4v" in (tmp_path / "talk.mp4").read_bytes()


@pytest.mark.heavy
def test_the_paper_index_names_its_studies(root):
    page = (root / "examples/paper/index.html").read_text()
    script = (root / "scripts/paper").read_text()
    studies = {path.stem for path in root.glob("examples/paper/*.toml")}
    assert set(re.findall(r'(?:href|src)="([\w-]+)/', page)) == studies
    assert studies <= set(re.findall(r"[\w-]+", script))
