"""scripts/test-packages runs these files. None is named test_*, so `pytest tests` leaves them out."""

import json
import os
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]


class Outside:
    """Runs commands in a scratch folder, with no search path that could lead back to the checkout."""

    def __init__(self, folder):
        self.folder = folder
        self.environment = {**os.environ, "OMP_NUM_THREADS": "1"}
        for name in ("LD_LIBRARY_PATH", "PYTHONPATH", "CMAKE_PREFIX_PATH"):
            self.environment.pop(name, None)

    def __call__(self, *words, environment=None):
        """A variable of `environment` that is None is unset."""
        variables = {**self.environment, **(environment or {})}
        result = subprocess.run(
            [str(word) for word in words],
            cwd=self.folder,
            env={name: value for name, value in variables.items() if value is not None},
            capture_output=True,
            text=True,
            check=False,
        )
        assert result.returncode == 0, result.stdout + result.stderr
        return result.stdout

    def library_of(self, program):
        """The libstillfilm that the system would load for `program`."""
        (line,) = (line for line in self("ldd", program).splitlines() if "libstillfilm" in line)
        return Path(line.split(" => ")[1].rpartition(" (")[0]).resolve()

    def main_case(self):
        """The main case on half the grid, up to t = 20."""
        path = self.folder / "main.toml"
        path.write_text("grid.nx = 32\ngrid.nz = 32\ngrid.ny = 4\nsimulation.end = 20\n")
        return path

    def assert_main_results(self, name):
        summary = json.loads((self.folder / name / "summary.json").read_text())
        assert summary["run"]["final_rms"] == pytest.approx(0.02774, rel=0.02)
        assert summary["closed_loop"]["growth"] == pytest.approx(-0.0693, abs=1e-3)
        assert (self.folder / name / "report.html").stat().st_size > 0
        assert (self.folder / name / "figures/decay.svg").stat().st_size > 0

    def assert_runs_main_job(self, program, name):
        self(program, "run", self.main_case(), "-o", name)
        self.assert_main_results(name)


@pytest.fixture(scope="module")
def outside(tmp_path_factory):
    return Outside(tmp_path_factory.mktemp("outside"))


@pytest.fixture(scope="session")
def in_conda():
    return subprocess.run([ROOT / "scripts/in-conda"], check=False).returncode == 0


@pytest.fixture(scope="session")
def root():
    return ROOT
