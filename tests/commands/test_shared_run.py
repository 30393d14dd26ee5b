"""A run that ranks share gives the files of a run on one."""

import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import netCDF4
import numpy as np
import pytest

# 5 columns of modes and 7 pairs of rows, which neither 2 nor 3 divides.
BOX = {
    "grid.nx": 40,
    "grid.nz": 14,
    "grid.ny": 4,
    "actuators.grid": [4, 3],
    "initial.noise": 0.02,
    "simulation.start": -3,
    "simulation.end": 3,
}
REDUCED = {**BOX, "simulation.model": "weighted-residual"}
PLATE = {
    "domain.ends": "open",
    "domain.length": 80,
    "domain.width": 20,
    "grid.nz": 10,
    "grid.ny": 3,
    "inlet.noise": 0.003,
    "actuators.positions": [[30, 5], [30, 15]],
    "actuators.diameter": 6,
    "simulation.start": -10,
    "simulation.end": 70,
    "output.interval": 5,
}
SENSED = {"sensors.positions": [[12, 5], [12, 15]], "sensors.noise": 1e-5, "sensors.delay": 1}
FREE = {"control.law": "none"}
SCALARS = {"heat.prandtl": 7, "heat.surface": 1, "solute.schmidt": 50}
EVERY_FIELD = json.dumps(["h", "q", "f", "velocity", "wall_shear", "temperature", "concentration"])
STEEP = "[{mode = [1, 0], amplitude = 0.6}, {mode = [0, 1], amplitude = 0.1}]"

CASES = {
    "navier-stokes": BOX,
    "benney": {**BOX, "simulation.model": "benney", "film.reynolds": 2, "control.law": "proportional"},
    "second order, lag and guard": {
        **BOX,
        "simulation.model": "second-order",
        "actuators.lag": 0.3,
        "actuators.limit": 2,
        "control.floor": 0.9,
    },
    "whole surface": {**REDUCED, "control.law": "lqg", "sensors.interval": 0.25, "sensors.warm_up": 2},
    "static": {**REDUCED, "control.law": "static", "sensors.grid": [4, 3], "control.dither": 0.01},
    "target": {**REDUCED, "target.waves": "[{mode = [1, 1], amplitude = 0.05}]"},
    "air between walls": {
        **REDUCED,
        "domain.sides": "slip",
        "grid.nz": 9,
        "actuators.kind": "air-jet",
        "actuators.diameter": 6,
        "actuators.bias": 0.5,
    },
    "steep": {**BOX, **FREE, "initial.waves": STEEP, "grid.nx": 52, "grid.nz": 11},
    "narrow steps": {**REDUCED, **FREE, "grid.nz": 48, "initial.noise": 0},
    "two dimensions": {**BOX, **SCALARS, "grid.nz": 1, "actuators.grid": [4, 1]},
    "fewer rows than ranks": {**BOX, **SCALARS, **FREE, "grid.nx": 16, "grid.nz": 4},
    "heat and a solute": {**BOX, **SCALARS, "output.fields": EVERY_FIELD},
    "heaters": {
        **BOX,
        "grid.nz": 9,
        "film.reynolds": 2,
        "heat.prandtl": 7,
        "heat.surface": 1,
        "heat.marangoni": 5,
        "actuators.kind": "heater",
        "actuators.diameter": 12,
    },
    "plate": {**PLATE, **SENSED, "actuators.lag": 0.5, "output.log": "true"},
    "plate with scalars between walls": {
        **PLATE,
        **SCALARS,
        "domain.sides": "slip",
        "grid.nz": 5,
        "output.fields": EVERY_FIELD,
    },
    "waves that run uphill": {**PLATE, "wall.speed": -3, "simulation.model": "second-order"},
    "automatic grid": {**REDUCED, "grid.nx": "auto", "initial.waves": "[{mode = [1, 0], amplitude = 0.3}]"},
}
# These take each kind of stored array through another number of ranks.
RESUMED = ["second order, lag and guard", "whole surface", "heat and a solute", "plate"]


def arrays(path):
    with netCDF4.Dataset(path) as data:
        data.set_auto_mask(False)
        found = {name: variable[...] for name, variable in data.variables.items()}
    # An input's last number is a loop gain: a ratio of two tiny differences, which only picks a formula.
    inputs = [name for name in found if re.fullmatch("state_(blowing|input_.*)_steps", name)]
    # The log's is the size of its text.
    return {name: values[:-1] if name in [*inputs, "state_log"] else values for name, values in found.items()}


def numbers(tree, path=""):
    if isinstance(tree, dict | list):
        items = tree.items() if isinstance(tree, dict) else enumerate(tree)
        return {k: v for key, branch in items for k, v in numbers(branch, f"{path}/{key}").items()}
    return {path: tree} if isinstance(tree, int | float) and "seconds" not in path else {}


def contents(path):
    if path.suffix == ".nc":
        return arrays(path)
    if path.suffix == ".json":
        return numbers(json.loads(path.read_text()))
    table = np.genfromtxt(path, delimiter=",", skip_header=1, ndmin=2)
    return {"header": np.array(list(path.read_bytes().splitlines()[0])), **dict(enumerate(table.T))}


def assert_same_results(one, other, tolerance=1e-8, but=()):
    """Ranks only change the order of sums, so the two differ by far less than the accuracy of a run."""
    names = sorted(path.name for path in one.iterdir())
    assert sorted(path.name for path in other.iterdir()) == names
    for name in (name for name in names if name.endswith((".nc", ".csv", ".json")) and name not in but):
        expected, found = contents(one / name), contents(other / name)
        assert list(found) == list(expected), name
        for key, values in expected.items():
            size = np.nanmax(np.abs(values), initial=1)
            np.testing.assert_allclose(
                found[key], values, rtol=0, atol=tolerance * size, err_msg=f"{name} {key}"
            )
    assert (other / "fields.nc").stat().st_size == (one / "fields.nc").stat().st_size


def run(*words):
    return ["run", "--no-report", "-o", *words]


@pytest.mark.heavy
@pytest.mark.parametrize("name", CASES)
def test_two_and_three_ranks_agree_with_one(stillfilm, ranks, tmp_path, name):
    stillfilm(*run("one"), settings=CASES[name])
    for count in (2, 3):
        ranks(count, *run(count), settings=CASES[name])
        assert_same_results(tmp_path / "one", tmp_path / str(count))


@pytest.mark.heavy
@pytest.mark.parametrize("name", RESUMED)
def test_a_checkpoint_resumes_on_any_number_of_ranks(stillfilm, ranks, tmp_path, name):
    case = CASES[name]
    step, end = case.get("output.interval", 1), case["simulation.end"]
    stillfilm(*run("whole"), settings=case)
    stillfilm(*run("parts"), settings={**case, "simulation.end": end - 3 * step})
    ranks(3, *run("parts", "--resume"), settings={"simulation.end": end - 2 * step})
    ranks(2, *run("parts", "--resume"), settings={"simulation.end": end - step})
    stillfilm(*run("parts", "--resume"), settings={"simulation.end": end})
    # Those two also tell of the design, which a resumed run has not made.
    assert_same_results(tmp_path / "whole", tmp_path / "parts", but=("summary.json", "checkpoint.nc"))


def test_the_same_ranks_repeat_bit_for_bit_on_any_threads_and_across_a_checkpoint(ranks, tmp_path):
    case = CASES["heat and a solute"]
    ranks(3, *run("whole"), settings=case)
    ranks(3, *run("parts", "--threads", 2), settings={**case, "simulation.end": 1})
    ranks(3, *run("parts", "--resume"), settings=case)
    for name in ("fields.nc", "series.csv"):
        assert (tmp_path / "parts" / name).read_bytes() == (tmp_path / "whole" / name).read_bytes()


@pytest.mark.heavy
def test_ranks_start_from_the_film_of_another_grid(stillfilm, ranks, tmp_path):
    stillfilm(*run("first"), settings=REDUCED)
    case = {**BOX, "grid.nx": 48, "grid.nz": 12, "initial.from": "first"}
    del case["initial.noise"]
    stillfilm(*run("one"), settings=case)
    ranks(3, *run("three"), settings=case)
    assert_same_results(tmp_path / "one", tmp_path / "three")


@pytest.mark.heavy
def test_only_one_rank_prints_and_draws(stillfilm, ranks, tmp_path):
    case = {**REDUCED, "grid.nz": 6}
    alone = stillfilm("run", "-o", "one", settings=case)
    shared = ranks(3, "run", "-o", "three", "--json", settings=case)
    assert json.loads(shared.stdout)["command"] == "run"
    warnings = [
        [line for line in r.stderr.splitlines() if line.startswith("warning")] for r in (alone, shared)
    ]
    assert warnings[0] and warnings[1] == warnings[0]
    assert (tmp_path / "three/report.html").exists()


@pytest.mark.heavy
def test_a_breakdown_is_told_once_and_as_on_one_rank(stillfilm, ranks):
    case = {**REDUCED, "control.law": "proportional", "control.gain": -300}
    complaint = stillfilm(*run("one"), settings=case, status=3).stderr.splitlines()[-1]
    assert ranks(3, *run("three"), settings=case, status=3).stderr.count(complaint) == 1


@pytest.mark.heavy
def test_other_commands_work_once(stillfilm, ranks, tmp_path):
    result = ranks(3, "design", "-o", "out", "--no-report", "--json", settings=REDUCED)
    assert json.loads(result.stdout)["design"]["actuators"] == 12
    assert (tmp_path / "out/gain.nc").exists()
    assert ranks(2, "--version").stdout == stillfilm("--version").stdout


@pytest.mark.heavy
@pytest.mark.parametrize("command", ["run", "design"])
def test_ranks_with_directories_of_their_own_each_do_their_own(stillfilm, ranks, tmp_path, command):
    words = stillfilm.command(command, "--no-report", settings=REDUCED)
    ranks.wait(ranks.start(2, ["sh", "-c", 'exec "$@" -o out$OMPI_COMM_WORLD_RANK', "sh", *words]))
    assert all((tmp_path / f"out{rank}/summary.json").exists() for rank in (0, 1))


@pytest.mark.heavy
def test_a_build_without_the_modules_says_so(stillfilm, ranks, tmp_path):
    built = stillfilm.path
    stillfilm.path = Path(shutil.copy(built, tmp_path))
    message = ranks(3, *run("out"), settings=REDUCED, status=2).stderr
    assert (
        message.count("3 ranks were started, but they cannot share a run: this build has no MPI module") == 1
    )
    result = ranks(2, "stability", "--json", settings=REDUCED)
    assert json.loads(result.stdout) and result.stderr.count("only the first of the 2 ranks works") == 1
    assert ranks(2, "--version", environment={"STILLFILM_ALONE": "1"}).stdout.count("stillfilm") == 2
    shutil.copy(built.with_name("stillfilm-mpi.so"), tmp_path)
    assert ranks(2, *run("out"), settings=REDUCED, status=2).stderr.count("has no PnetCDF module") == 1
    assert not (tmp_path / "out").exists()


def test_tasks_that_srun_started_without_mpi_say_so(stillfilm):
    tasks = {"SLURM_PROCID": "0", "SLURM_STEP_NUM_TASKS": "4"}
    assert "--mpi=pmix" in stillfilm(*run("out"), settings=REDUCED, environment=tasks).stderr


def test_a_shell_that_srun_started_is_no_rank(stillfilm):
    shell = {"SLURM_PTY_PORT": "1", "PMIX_RANK": "1", "SLURM_STEP_NUM_TASKS": "4"}
    screen, terminal = os.openpty()
    with open(screen, "rb"), open(terminal, "wb") as stderr:
        words, environment = stillfilm.command("--version"), stillfilm.environment | shell
        assert subprocess.check_output(words, env=environment, stderr=stderr, timeout=60).startswith(
            b"stillfilm"
        )


@pytest.mark.heavy
def test_the_slurm_script_shares_a_run_and_goes_on_when_submitted_again(stillfilm, ranks, root, tmp_path):
    (tmp_path / "case.toml").write_text(
        "\n".join(f"{key} = {json.dumps(value)}" for key, value in REDUCED.items())
    )
    srun = tmp_path / "srun"
    srun.write_text(f'#!/bin/bash\nshift 3\nexec {" ".join(ranks.launcher)} -n 2 "$@"\n')
    srun.chmod(0o755)
    slurm = {
        "STILLFILM": str(stillfilm.path),
        "SLURM_CPUS_PER_TASK": "1",
        "PATH": f"{tmp_path}:{os.environ['PATH']}",
    }
    for end in (1, 3):
        words = [
            "bash",
            root / "examples/run.slurm",
            "case.toml",
            "two",
            "--no-report",
            "--set",
            f"simulation.end={end}",
        ]
        subprocess.run(words, cwd=tmp_path, env=stillfilm.environment | slurm, check=True, timeout=200)
    stillfilm(*run("one"), "case.toml")
    assert_same_results(tmp_path / "one", tmp_path / "two", but=("summary.json", "checkpoint.nc"))


OWN_LAW = """
import os, sys
import stillfilm as sf

def law(surface):
    return -0.5 * (surface.h[::7, ::10].ravel() - 1)

case = {"grid.nx": 40, "grid.nz": 14, "actuators.grid": [4, 2], "simulation.model": "weighted-residual",
        "simulation.start": -2, "simulation.end": 3}
result = sf.run(case, law=law, directory=sys.argv[1], report=False, shared=True)
with open(f"rms-{sys.argv[1]}-{os.environ['OMPI_COMM_WORLD_RANK']}", "w") as file:
    print(result.final_rms, result.rms.values[-1], file=file)
"""


@pytest.mark.heavy
def test_python_shares_a_run_under_a_law_of_the_users(stillfilm, ranks, tmp_path):
    package = stillfilm.path.with_name("python")
    if not (package / "stillfilm").exists():
        pytest.skip("built without the Python package")
    for count in (1, 3):
        ranks.wait(ranks.start(count, [sys.executable, "-c", OWN_LAW, count], {"PYTHONPATH": str(package)}))
    assert_same_results(tmp_path / "1", tmp_path / "3")
    assert len({(tmp_path / f"rms-3-{rank}").read_text() for rank in range(3)}) == 1


@pytest.mark.heavy
def test_a_rank_that_leaves_python_ends_the_others(stillfilm, ranks):
    package = stillfilm.path.with_name("python")
    if not (package / "stillfilm").exists():
        pytest.skip("built without the Python package")
    script = f"""import os, stillfilm
for _ in range(1 + int(os.environ["OMPI_COMM_WORLD_RANK"])):
    stillfilm.run({REDUCED!r}, shared=True)"""
    job = ranks.start(2, [sys.executable, "-c", script], {"PYTHONPATH": str(package)})
    assert "another rank has ended" in ranks.wait(job, status=None).stderr
