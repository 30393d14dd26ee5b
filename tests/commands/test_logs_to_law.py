"""The program from a log to a case, a law and a plant, with their pages."""

import pytest

RIG = """
[domain]
ends = "open"
length = 64
[grid]
nz = 1
nx = 48
[inlet]
noise = 1e-3
[actuators]
positions = [[25, 0]]
diameter = 5
[sensors]
positions = [[8, 0], [60, 0]]
noise = 1e-5
interval = 1.5
[simulation]
model = "second-order"
start = 0
end = 700
accuracy = 0.05
[output]
interval = 100
"""


def test_each_command_takes_a_runs_log_and_draws_its_page(stillfilm, tmp_path):
    (tmp_path / "rig.toml").write_text(RIG)
    truth = {"film.reynolds": 13, "control.dither": 0.003, "sensors.dropouts": 0.01, "output.log": "true"}
    stillfilm("run", "rig.toml", "-o", "run", "--no-report", settings=truth | {"control.adapt": "true"})

    fitted = stillfilm.summary(
        "calibrate", "rig.toml", "run/log.csv", "--fit", "film.reynolds, inlet.noise", "-o", "fit"
    )
    assert [one["key"] for one in fitted["calibrate"]["values"]] == ["film.reynolds", "inlet.noise"]
    assert fitted["calibrate"]["values"][0]["value"] == pytest.approx(13, abs=0.2)
    learnt = stillfilm.summary("identify", "rig.toml", "run/log.csv", "run/log.csv", "-o", "law")
    assert learnt["identify"]["rows"] == 2 * 467
    assert stillfilm.summary("response", "fit/case.toml", "-o", "plant")["response"]["error"] < 0.01
    for figure in ("fit/spectra", "fit/phases", "law/filter-1", "plant/gain-a1", "plant/phase-inlet"):
        assert (tmp_path / f"{figure.replace('/', '/figures/')}.png").exists()
    for law in ("run", "law"):
        stillfilm("export", law, "--as", "controller", "-o", f"{law}-c")
        assert "controller_update" in (tmp_path / f"{law}-c/controller.c").read_text()

    for command in ("calibrate", "identify"):
        refusal = stillfilm(command, "rig.toml", "run/log.csv", "-o", "run", "--overwrite", status=2)
        assert "--overwrite would remove" in refusal.stderr
