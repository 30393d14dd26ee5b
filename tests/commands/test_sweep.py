import csv
import json
import os
import re
import shutil
import signal
import subprocess
import sys
import time

import pytest

BASE = """
grid = { nx = 16, nz = 8, ny = 4 }
actuators.grid = [4, 4]
simulation = { start = -5, end = 5 }
"""
STUDY = BASE + '[sweep]\n"film.reynolds" = [8, 12]\n"control.weight" = [0.3, 0.5, 0.7]\n'


def table(directory):
    with open(directory / "sweep.csv", newline="") as file:
        return list(csv.DictReader(file))


def stored(directory):
    """Everything that a sweep's results consist of, apart from timings."""
    rows = table(directory)
    files = [directory / row["directory"] / name for row in rows for name in ("series.csv", "fields.nc")]
    return rows, [file.read_bytes() for file in files]


@pytest.fixture
def sweep(stillfilm, tmp_path):
    def run(*words, study=STUDY, out="out", **options):
        (tmp_path / "study.toml").write_text(study)
        return stillfilm.summary("sweep", "study.toml", "-o", out, "--no-report", *words, **options)["sweep"]

    return run


@pytest.fixture
def serial(sweep, tmp_path):
    sweep(out="serial")
    return stored(tmp_path / "serial")


def test_cases_share_their_uncontrolled_phase_and_equal_single_runs(stillfilm, serial, tmp_path):
    rows, _ = serial
    assert [(row["film.reynolds"], row["control.weight"]) for row in rows] == [
        (reynolds, weight) for reynolds in ("8", "12") for weight in ("0.3", "0.5", "0.7")
    ]
    assert len(list(tmp_path.glob("serial/shared/*/summary.json"))) == 2
    case = tmp_path / "serial" / rows[-1]["directory"]
    alone = stillfilm.summary("run", case / "case.toml", "-o", "alone", "--no-report")["run"]
    assert (tmp_path / "alone/series.csv").read_text() == (case / "series.csv").read_text()
    assert (rows[-1]["verdict"], float(rows[-1]["final_rms"])) == (alone["verdict"], alone["final_rms"])


def test_threads_change_nothing(sweep, serial, tmp_path):
    sweep("--threads", 3)
    assert stored(tmp_path / "out") == serial


@pytest.mark.heavy
def test_finished_cases_are_skipped_even_in_an_edited_study(sweep, tmp_path):
    assert sweep()["computed"] == 6
    assert sweep()["computed"] == 0
    assert sweep(study=STUDY.replace("[0.3, 0.5, 0.7]", "[0.7, 0.1, 0.5, 0.5, 0.3]"))["computed"] == 2
    assert sweep(settings={"simulation.dt": 0.2})["computed"] == 6

    notes = tmp_path / "out" / table(tmp_path / "out")[0]["directory"] / "notes.txt"
    notes.write_text("mine")
    assert sweep("--overwrite")["computed"] == 6
    assert len(list(tmp_path.glob("out/cases/*/summary.json"))) == 6
    assert notes.read_text() == "mine"


def test_failing_cases_stop_no_others(sweep, stillfilm, tmp_path):
    cases = [
        'simulation.model = "benney"\nfilm.reynolds = 100\nsimulation.start = -50',
        'control.gain_file = "gain/gain.nc"',
        "film.reynolds = -1",
        "film.reynolds = 10",
    ]
    study = BASE + "".join(f"[[sweep.cases]]\n{case}\n" for case in cases)
    sweep(study=study, status=1)
    rows = table(tmp_path / "out")
    assert [row["verdict"] for row in rows[:3]] == ["broke down", "failed", "invalid"]
    assert "gain.nc" in rows[1]["message"]
    assert "study.toml:12: film.reynolds = -1" in rows[2]["message"]
    assert float(rows[3]["final_rms"]) > 0
    assert rows[1]["film.reynolds"] == "12"

    (tmp_path / "base.toml").write_text(BASE)
    stillfilm("design", "base.toml", "-o", "gain", "--no-report")
    again = sweep(study=study, status=2)
    assert (again["computed"], again["done"], again["failed"]) == (1, 3, 1)
    stillfilm(
        "design", "base.toml", "-o", "gain", "--no-report", "--overwrite", settings={"control.weight": 0.1}
    )
    assert sweep(study=study, status=2)["computed"] == 1


def test_predictions_can_be_swept(sweep, stillfilm, tmp_path):
    study = 'grid = { nx = 16, nz = 16 }\n[sweep]\n"actuators.grid" = [[2, 2], [4, 4]]\n'
    for command in ("check", "design"):
        sweep("--command", command, study=study, out=command)
    sweep(study='grid.nz = 1\n[sweep]\ncommand = "stability"\nfilm.reynolds = [0.5, 12]', out="stability")
    checked = table(tmp_path / "check")
    assert [(row["actuators.grid"], row["verdict"]) for row in checked] == [
        ("[2,2]", "unstable"),
        ("[4,4]", "stable"),
    ]
    alone = stillfilm.summary("check", tmp_path / "check" / checked[1]["directory"] / "case.toml")
    assert float(checked[1]["growth"]) == alone["closed_loop"]["growth"]
    assert [row["verdict"] for row in table(tmp_path / "design")] == ["modes out of reach", "designed"]
    counts = [(row["verdict"], row["unstable_count"]) for row in table(tmp_path / "stability")]
    assert counts == [("stable", "1"), ("unstable", "5")]


def test_names_stay_text(sweep, tmp_path):
    names = ["=1+1", 'a, "b"\nc', "../../膜"]
    study = "".join(f"[[sweep.cases]]\nname = {json.dumps(name)}\n" for name in names)
    sweep("--command", "design", study=BASE + study)
    rows = table(tmp_path / "out")
    assert [row["name"] for row in rows] == ["'=1+1", *names[1:]]
    assert all((tmp_path / "out" / row["directory"]).parent == tmp_path / "out/cases" for row in rows)


def test_bad_studies_and_other_results_are_refused(stillfilm, tmp_path):
    (tmp_path / "study.toml").write_text(STUDY)
    for words, complaint in [
        (["--shard", "3/2"], "from 0 to 2"),
        (["--shard", "1/2", "--overwrite"], "conflicts"),
        (["--command", "place"], "run, check"),
        (["--set", "grid.nx=0"], "grid.nx = 0"),
        (["--set", "simulation.end=9e6", "--set", "grid.nx=8192", "--set", "grid.nz=64"], "disk"),
    ]:
        assert complaint in stillfilm("sweep", "study.toml", "-o", "out", *words, status=2).stderr
    assert not (tmp_path / "out").exists()
    stillfilm("design", "-o", "out", "--no-report", settings={"grid.nz": 1})
    assert "--overwrite" in stillfilm("sweep", "study.toml", "-o", "out", status=2).stderr


@pytest.mark.heavy
def test_an_interrupted_sweep_carries_on(sweep, stillfilm, tmp_path):
    longer = {"simulation.end": 30}
    sweep(out="whole", settings=longer)
    command = stillfilm.command("sweep", "study.toml", "-o", "out", "--no-report", settings=longer)
    with subprocess.Popen(command, cwd=tmp_path, env=stillfilm.environment) as process:
        while not list(tmp_path.glob("out/cases/*/checkpoint.nc")) and process.poll() is None:
            time.sleep(0.002)
        process.send_signal(signal.SIGSTOP)
        try:
            assert "in use" in stillfilm("sweep", "study.toml", "-o", "out", status=1).stderr
        finally:
            process.send_signal(signal.SIGTERM)
            process.send_signal(signal.SIGCONT)
        assert process.wait() == 128 + signal.SIGTERM
    assert "pending" in [row["verdict"] for row in table(tmp_path / "out")]
    sweep(settings=longer)
    assert stored(tmp_path / "out") == stored(tmp_path / "whole")


@pytest.mark.heavy
def test_shards_may_count_from_zero(sweep, serial, tmp_path):
    assert sweep("--shard", "0/2")["pending"] == 3
    assert sweep("--shard", "1/2")["computed"] == 3
    assert stored(tmp_path / "out") == serial


@pytest.mark.heavy
def test_the_slurm_script_runs_shards_at_once(stillfilm, serial, root, tmp_path):
    slurm = {"STILLFILM": str(stillfilm.path), "SLURM_ARRAY_TASK_COUNT": "3", "SLURM_CPUS_PER_TASK": "1"}
    tasks = [
        subprocess.Popen(
            ["bash", root / "examples/sweep.slurm", "study.toml", "out"],
            cwd=tmp_path,
            env=stillfilm.environment | slurm | {"SLURM_ARRAY_TASK_ID": task},
        )
        for task in "123"
    ]
    assert [task.wait() for task in tasks] == [0, 0, 0]
    assert stored(tmp_path / "out") == serial
    assert (tmp_path / "out/report.html").exists()


@pytest.mark.parametrize(("size", "subset"), [(6, [3, 5]), (6, [1, 2]), (6, [4]), (None, [3, 5])])
def test_the_slurm_script_keeps_the_shares_when_some_tasks_are_submitted_again(root, tmp_path, size, subset):
    def shards(tasks):
        slurm = {"STILLFILM": "echo", "SLURM_CPUS_PER_TASK": "1"}
        slurm |= {"SLURM_ARRAY_TASK_COUNT": str(len(tasks)), "SLURM_ARRAY_TASK_MAX": str(max(tasks))}
        for task in tasks:
            words = subprocess.check_output(
                ["bash", script, "study.toml", tmp_path / "out"],
                env=os.environ | slurm | {"SLURM_ARRAY_TASK_ID": str(task)},
                text=True,
            ).split()
            yield words[words.index("--shard") + 1]

    script = root / "examples/sweep.slurm"
    if size:
        assert list(shards(range(1, size + 1))) == [f"{task}/{size}" for task in range(1, size + 1)]
    else:
        size = re.search(r"#SBATCH --array=1-(\d+)", script.read_text())[1]
    assert list(shards(subset)) == [f"{task}/{size}" for task in subset]


@pytest.fixture
def mpirun(stillfilm, tmp_path, local_mpirun):
    if not (stillfilm.path.parent / "stillfilm-mpi.so").exists():
        pytest.skip("built without MPI")

    def run(*words, program=stillfilm.path):
        launcher = [
            *local_mpirun,
            "-n",
            "3",
            "--oversubscribe",
            "--mca",
            "btl",
            "self,vader",
            "--mca",
            "pml",
            "ob1",
        ]
        command = [*launcher, program, "sweep", "study.toml", "-o", "out", "--no-report", "--json", *words]
        return subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=300, check=False)

    return run


def test_mpi_ranks_equal_a_serial_sweep(mpirun, serial, tmp_path):
    result = mpirun()
    assert result.returncode == 0, result.stderr
    assert "fixed share" not in result.stderr
    assert json.loads(result.stdout)["sweep"]["computed"] == 6
    assert stored(tmp_path / "out") == serial


def test_mpi_ranks_tell_of_bad_input_once(mpirun, tmp_path):
    (tmp_path / "study.toml").write_text(STUDY + '"film.angel_deg" = [30]')
    result = mpirun()
    assert result.returncode == 2
    assert result.stderr.count("did you mean film.angle_deg?") == 1


def test_ranks_without_the_mpi_module_take_fixed_shares(mpirun, stillfilm, serial, tmp_path):
    result = mpirun(program=shutil.copy(stillfilm.path, tmp_path))
    assert result.returncode == 0, result.stderr
    assert "fixed share" in result.stderr
    assert stored(tmp_path / "out") == serial


def test_the_manuals_mpirun_line_gives_a_rank_a_core_for_each_thread(root, local_mpirun):
    if len(os.sched_getaffinity(0)) < 2:
        pytest.skip("needs two processors")
    manual = (root / "docs/sweeps.md").read_text()
    binding, threads = re.search(r"mpirun -n \d+ (.+) stillfilm .* --threads (\d+)", manual).groups()
    assert binding.endswith(f"PE={threads}")
    # Two processors may be the halves of one core.
    launcher = [*local_mpirun, "-n", "1", "--use-hwthread-cpus"]
    count = [sys.executable, "-c", "import os; print(len(os.sched_getaffinity(0)))"]
    command = [*launcher, *binding.replace(f"PE={threads}", "PE=2").split(), *count]
    assert subprocess.check_output(command, text=True, timeout=60).strip() == "2"
