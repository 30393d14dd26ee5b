import json
import os
import shutil
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]


class Program:
    """Runs the built program in a scratch folder, on one thread unless a test asks for more."""

    def __init__(self, folder):
        self.path = Path(os.environ.get("STILLFILM", ROOT / "build" / "stillfilm")).resolve()
        self.folder = folder
        self.environment = {**os.environ, "OMP_NUM_THREADS": "1"}

    def command(self, *words, settings=None):
        """`settings` maps keys to the text after `--set key=`."""
        flags = [part for key, value in (settings or {}).items() for part in ("--set", f"{key}={value}")]
        return [str(self.path), *map(str, words), *flags]

    def __call__(self, *words, settings=None, status=0, environment=None):
        result = subprocess.run(
            self.command(*words, settings=settings),
            cwd=self.folder,
            env={**self.environment, **(environment or {})},
            capture_output=True,
            text=True,
            check=False,
        )
        assert result.returncode == status, result.stderr
        return result

    def summary(self, *words, **options):
        return json.loads(self(*words, "--json", **options).stdout)


@pytest.fixture
def stillfilm(tmp_path):
    return Program(tmp_path)


@pytest.fixture
def local_mpirun():
    """mpirun, with what it needs to start ranks on this machine alone."""
    if shutil.which("mpirun") is None:
        pytest.skip("needs mpirun")
    # From version 5 on, Open MPI refuses to start if it has the loopback interface alone.
    old = "(Open MPI) 4." in subprocess.check_output(["mpirun", "--version"], text=True)
    return [
        "mpirun",
        *["--mca", "oob_tcp_if_include", "lo"] * old,
        *["--allow-run-as-root"] * (os.getuid() == 0),
    ]


class Ranks:
    """Starts the program under mpirun, on more ranks than there are cores if need be."""

    def __init__(self, program, launcher):
        self.program = program
        local = ["--mca", "btl", "self,vader", "--mca", "pml", "ob1", "--mca", "mpi_yield_when_idle", "1"]
        self.launcher = [*launcher, *local, "--oversubscribe", "--bind-to", "none"]

    def start(self, count, command, environment=None):
        return subprocess.Popen(
            [*self.launcher, "-n", str(count), *map(str, command)],
            cwd=self.program.folder,
            env={**self.program.environment, **(environment or {})},
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            text=True,
        )

    @staticmethod
    def wait(job, status=0, seconds=200):
        """`status` may be None, for any failure."""
        try:
            out, err = job.communicate(timeout=seconds)
        finally:
            job.terminate()
        assert job.returncode != 0 if status is None else job.returncode == status, err
        return subprocess.CompletedProcess(job.args, job.returncode, out, err)

    def __call__(self, count, *words, settings=None, status=0, environment=None):
        return self.wait(
            self.start(count, self.program.command(*words, settings=settings), environment), status
        )


@pytest.fixture
def ranks(stillfilm, local_mpirun):
    if not (stillfilm.path.parent / "stillfilm-pnetcdf.so").exists():
        pytest.skip("built without MPI and PnetCDF")
    return Ranks(stillfilm, local_mpirun)


@pytest.fixture
def root():
    return ROOT
