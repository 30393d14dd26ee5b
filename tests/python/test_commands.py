import ast
import json
import signal
import subprocess
import sys
import threading
from pathlib import Path

import numpy as np
import pytest
import stillfilm
import xarray as xr

SMALL = {"grid": {"nx": 16, "nz": 8, "ny": 4}, "simulation": {"start": -2, "end": 3}}
pytestmark = pytest.mark.filterwarnings("ignore:.*too coarse")


def test_stability_gives_the_reference_modes():
    result = stillfilm.stability(modes=[(1, 0), (1, 1)]).sel(model="weighted-residual")
    assert result.unstable_count == 15
    assert list(result.m) == [0, 1]
    np.testing.assert_allclose(result.growth, [0.05251019, 0.02566591], atol=1e-8)
    np.testing.assert_allclose(result.frequency, [0.31435804, 0.34153242], atol=1e-8)
    assert stillfilm.stability(reynolds=0.1).sizes["mode"] == 0


def test_design_gives_the_reference_gain():
    gain = stillfilm.design()
    assert gain.riccati_residual < 1e-10
    first = gain.isel(actuator=0).sel(x=2, z=2)
    assert (first.gain_h, first.gain_q) == pytest.approx((-0.672113, -0.356203), abs=1e-5)


def test_check_gives_the_reference_growth():
    result = stillfilm.check(nx=32, nz=32, actuators={"grid": (4, 4)})
    assert result.verdict == "stable"
    assert result.growth == pytest.approx(-0.0390, abs=1e-3)
    assert result.eigenvalue.real.max() == result.growth
    assert stillfilm.check(SMALL, law="none").eigenvalue.real.max() > 0


def test_a_placed_layout_checks_as_predicted():
    film = {"nx": 16, "nz": 1}
    placed = stillfilm.place(film, count=3, seconds=0.3)
    positions = np.column_stack([placed.actuator_x, placed.actuator_z])
    assert positions.shape == (3, 2)
    assert stillfilm.check(film, actuators={"positions": positions}).growth == pytest.approx(
        placed.growth, abs=1e-6
    )


def test_a_path_a_dict_and_keywords_mean_the_same(tmp_path):
    (tmp_path / "case.toml").write_text("[film]\nreynolds = 9\n[grid]\nnx = 16\nnz = 1\n")
    growths = {
        stillfilm.check(tmp_path / "case.toml").growth,
        stillfilm.check({"film": {"reynolds": 9}, "grid": {"nx": 16, "nz": 1}}).growth,
        stillfilm.check({"film.reynolds": 20, "grid.nx": 16}, reynolds=np.float64(9), nz=np.int64(1)).growth,
        stillfilm.check(film={"reynolds": 9}, grid={"nx": 16, "nz": 1}).growth,
    }
    assert len(growths) == 1


@pytest.mark.parametrize(
    ("settings", "flag"),
    [
        ({"reynolds": -1}, "film.reynolds=-1"),
        ({"reynolds": float("nan")}, "film.reynolds=nan"),
        ({"film": {"reynold": 3}}, "film.reynold=3"),
        ({"angle_rad": 60}, "film.angle_rad=60"),
        ({"nx": True}, "grid.nx=true"),
        ({"waves": [{"mode": (99, 0), "amplitude": 0.1}]}, "initial.waves=[{mode=[99,0],amplitude=0.1}]"),
    ],
)
def test_bad_input_raises_the_programs_message(program, settings, flag):
    with pytest.raises(ValueError) as error:
        stillfilm.check(**settings)
    printed = subprocess.run([program, "check", "--set", flag], capture_output=True, text=True).stderr
    assert printed == f"stillfilm: {error.value}\n"


def test_an_ambiguous_keyword_names_its_choices():
    with pytest.raises(ValueError, match=r"control\.model or simulation\.model"):
        stillfilm.check(model="benney")


def test_run_returns_what_it_stores_and_resumes(tmp_path):
    out = tmp_path / 'a "плёнка"'
    result = stillfilm.run(SMALL, directory=out, report=False)
    np.testing.assert_allclose(np.sqrt(((result.h - 1) ** 2).mean(["x", "z"])), result.rms, rtol=1e-12)
    assert json.loads(result.summary) == json.loads((out / "summary.json").read_text())
    result.to_netcdf(tmp_path / "copy.nc")
    assert xr.load_dataset(tmp_path / "copy.nc").final_rms == result.rms[-1]
    with pytest.raises(ValueError, match="already holds results"):
        stillfilm.run(SMALL, directory=out)
    longer = stillfilm.run(directory=out, resume=True, report=False, end=5)
    xr.testing.assert_equal(longer, stillfilm.run(SMALL, end=5, gain_file=out / "gain.nc"))


def test_a_breakdown_warns_and_returns_the_run_so_far():
    with pytest.warns(UserWarning, match="Benney"):
        result = stillfilm.run(nx=32, nz=1, law="none", simulation={"model": "benney"})
    assert result.verdict == "broke down"
    assert np.isfinite(result.h).all()


def test_ctrl_c_from_another_thread_stops_a_run_at_a_checkpoint(tmp_path):
    """The other thread can act only if the run has released the GIL."""
    finished = threading.Event()

    def press_ctrl_c():
        while not finished.wait(0.01):
            if (tmp_path / "series.csv").exists():
                return signal.raise_signal(signal.SIGINT)

    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Thread(target=press_ctrl_c).start()
    try:
        with pytest.raises(KeyboardInterrupt):
            stillfilm.run(SMALL, directory=tmp_path, end=1e5, output={"interval": 1e3})
    finally:
        finished.set()
        signal.signal(signal.SIGINT, previous)
    assert xr.load_dataset(tmp_path / "checkpoint.nc").series.size > 1
    assert not (tmp_path / "summary.json").exists()


def test_the_stub_names_all_of_the_extension():
    def names(body):
        found = {
            node.target.id if isinstance(node, ast.AnnAssign) else getattr(node, "name", "_") for node in body
        }
        return {name for name in found if not name.startswith("_")}

    def public(thing):
        return {name for name in vars(thing) if not name.startswith("_")}

    stub = ast.parse(Path(stillfilm.__file__).with_name("_core.pyi").read_text()).body
    assert names(stub) == public(stillfilm._core)
    for node in stub:
        if isinstance(node, ast.ClassDef):
            assert names(node.body) == public(getattr(stillfilm._core, node.name))


def test_without_a_directory_no_command_touches_the_disk(program):
    """The child may not write one byte to any file."""
    script = f"""
import resource, stillfilm
resource.setrlimit(resource.RLIMIT_FSIZE, (0, 0))
for command in (stillfilm.stability, stillfilm.design, stillfilm.check, stillfilm.Controller.from_case):
    command({SMALL})
stillfilm.place(nx=12, nz=1, count=2, seconds=0.05)
print(stillfilm.run({SMALL}, law="lqg").h.shape)
"""
    words = [sys.executable, "-B", "-c", script]
    result = subprocess.run(words, cwd=program.parent / "python", capture_output=True, text=True)
    assert result.stdout == "(6, 8, 16)\n", result.stderr


def test_the_arrays_from_memory_are_those_of_the_files(tmp_path):
    run = stillfilm.run(SMALL, directory=tmp_path, report=False)
    for name, dataset in (("fields.nc", run), ("gain.nc", stillfilm.design(SMALL))):
        stored = xr.load_dataset(tmp_path / name)
        for key in set(stored.variables) - {"coefficients", "cell_actuator", "Area", "Actuator_point"}:
            xr.testing.assert_identical(dataset.variables[key], stored.variables[key])
