"""Runs the recipe of `make demo`."""

import json
import re
import shlex

import pytest


@pytest.mark.heavy
def test_the_demo_follows_the_reference_history(stillfilm, root):
    makefile = (root / "Makefile").read_text()
    stillfilm(*shlex.split(re.search(r"^demo:.*\n\tbuild/stillfilm (.*)", makefile, re.MULTILINE)[1]))

    folder = stillfilm.folder / "results/demo"
    rows = [line.split(",") for line in (folder / "series.csv").read_text().splitlines()[1:]]
    rms = {float(row[0]): float(row[1]) for row in rows}
    assert (rms[0], rms[100]) == pytest.approx((0.27437, 6.9368e-5), rel=0.002)
    run = json.loads((folder / "summary.json").read_text())["run"]
    assert (run["verdict"], run["growth"]) == ("stabilised", pytest.approx(-0.069, abs=0.002))
    assert (folder / "report.html").exists()
