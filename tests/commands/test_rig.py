"""`robust`, `export` and `replay` from the command line. tests/python has their numerical checks."""

import pytest

LIQUID = """
[film]
density = "998 kg/m3"
viscosity = "1 mPa s"
surface_tension = "72 mN/m"
thickness = "0.2 mm"
angle_deg = "30 deg"
[grid]
nx = 16
nz = 1
ny = 3
[control]
law = "lqg"
model = "navier-stokes"
floor = "0.05 mm"
[actuators]
positions = [["12 mm", 0], ["25 mm", 0]]
diameter = "5 mm"
lag = "5 ms"
[sensors]
positions = [["2 mm", 0], ["7 mm", 0]]
interval = "10 ms"
[domain]
length = "30 mm"
"""


@pytest.mark.parametrize("ends", ["periodic", "open"])
def test_a_design_is_exported_and_replayed(stillfilm, ends):
    (stillfilm.folder / "case.toml").write_text(LIQUID + f'ends = "{ends}"')
    (stillfilm.folder / "readings.csv").write_text("h1 (mm),h2 (mm)\n0.21,0.19\n,0.2\n")
    stillfilm("design", "case.toml", "-o", "law", "--no-report")
    assert stillfilm.summary("export", "law", "--as", "controller", "-o", "c")["export"]["cost_ratio"] <= 1.05
    assert stillfilm.summary("replay", "law", "readings.csv", "-o", "commands")["replay"]["missing"] == 1
    for name in (
        "c/controller.mat",
        "c/figures/orders.svg",
        "commands/flows.csv",
        "commands/figures/amplitudes.svg",
    ):
        assert (stillfilm.folder / name).exists()
    assert "--as FORMAT" in stillfilm("export", "law", "-o", "d", status=2).stderr
    assert "no case.toml" in stillfilm("replay", "nowhere", "readings.csv", "-o", "d", status=2).stderr


def test_a_sweep_lists_the_margins(stillfilm):
    study = '[grid]\nnx = 12\nnz = 1\nny = 3\n[actuators]\ncount = 3\n[sweep]\n"actuators.lag" = [0, 1]'
    (stillfilm.folder / "study.toml").write_text(study)
    stillfilm("sweep", "study.toml", "--command", "robust", "-o", "out")
    header, *rows = (
        line.split(",") for line in (stillfilm.folder / "out/sweep.csv").read_text().splitlines()
    )
    alone = stillfilm.summary(
        "robust",
        settings={"grid.nx": 12, "grid.nz": 1, "grid.ny": 3, "actuators.count": 3, "actuators.lag": 1},
    )["robust"]
    assert float(rows[1][header.index("gain_low")]) == alone["gain"][0] < 1
