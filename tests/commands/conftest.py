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


@pytest.fixture
def root():
    return ROOT
