"""A reader who follows a page of the manual, block by block, in a scratch copy of the clone."""

import json
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("STILLFILM", ROOT / "build/stillfilm")).resolve().parent

# Commands that build, install or take minutes, and so are left out here. Each is run as it is printed by:
RUN_ELSEWHERE = {
    "make test": ".ci/run",
    "make demo": "scripts/test-conda; tests/commands/test_demo.py runs its recipe",
    "stillfilm run examples/absorber.toml -o results/absorber": "bench/transfer.py",
    "stillfilm enhance examples/absorber.toml -o results/forced": "the same",
    "sbatch examples/run.slurm case.toml results/plate": "tests/commands/test_shared_run.py",
    "make deb": "make test-packages",
    "sudo apt-get install ./dist/stillfilm_*.deb": "tests/packages/check_deb.py, with --simulate",
    "make wheel": "tests/packages/check_wheels.py",
    "python3 -m venv ~/film": "tests/packages/check_wheels.py",
    "~/film/bin/pip install dist/stillfilm-*.whl matplotlib": "tests/packages/check_wheels.py",
    "micromamba create -f environment.yml": "scripts/test-conda, with a prefix in place of the name",
    "micromamba run -n stillfilm make demo": "the same",
}

# The program keeps each summary for the test to read. A cluster is played by its tasks, one after another.
STAND_INS = {
    "stillfilm": f'''"{BUILD}/stillfilm" "$@" --json > "$HOME/summaries/$(ls "$HOME/summaries" | wc -l)"''',
    "mpirun": """[ "$1" = -n ] || exit 9
        while [ "$1" != stillfilm ]; do shift; done
        [ "$2" != run ] || exec "$@"
        for rank in 0 1; do
            OMPI_COMM_WORLD_RANK=$rank OMPI_COMM_WORLD_SIZE=2 "$HOME/bin/no-mpi" "${@:2}"
        done""",
    "sbatch": """tasks="1 2 3 4 5 6 7 8"
        case $1 in --array=*) tasks=$(echo "${1#*=}" | tr , ' '); shift ;; esac
        export SLURM_CPUS_PER_TASK=1 SLURM_ARRAY_TASK_COUNT=$(echo $tasks | wc -w)
        export SLURM_ARRAY_TASK_MAX=${tasks##* }
        for task in $tasks; do SLURM_ARRAY_TASK_ID=$task bash "$@"; done""",
}


class Reader:
    def __init__(self, home):
        self.home, self.clone = home, home / "clone"
        for folder in (home / "bin", home / "summaries", self.clone / "build"):
            folder.mkdir(parents=True)
        (self.clone / "examples").symlink_to(ROOT / "examples")
        (self.clone / "build/cmake_install.cmake").symlink_to(BUILD / "cmake_install.cmake")
        (self.clone / "build/stillfilm").symlink_to(home / "bin/stillfilm")
        # Away from its module, the program gives each rank a fixed share. Other tests use the real mpirun.
        (home / "bin/no-mpi").write_bytes((BUILD / "stillfilm").read_bytes())
        for name, script in STAND_INS.items():
            (home / "bin" / name).write_text(f"#!/bin/bash\nset -e\n{script}\n")
        for program in (home / "bin").iterdir():
            program.chmod(0o755)
        self.environment = {name: value for name, value in os.environ.items() if name != "STILLFILM"}
        self.environment |= {"HOME": str(home), "PATH": f"{home}/bin:{os.environ['PATH']}"}
        self.environment |= {"OMP_NUM_THREADS": "1", "PYTHONPATH": str(BUILD / "python"), "MPLBACKEND": "agg"}
        self.printed = ""

    def call(self, *words, check=True):
        result = subprocess.run(words, cwd=self.clone, env=self.environment, capture_output=True, text=True)
        assert result.returncode == 0 or not check, f"{words}\n{result.stdout}{result.stderr}"
        self.printed += result.stdout
        return result

    def follow(self, page):
        """Returns the summaries of the page's commands. Its Python blocks make one program."""
        blocks = re.findall(
            r"^```(\w*) ?(.*?)\n(.*?)^```", (ROOT / page).read_text(), re.DOTALL | re.MULTILINE
        )
        for language, name, text in blocks:
            if name:
                (self.clone / name).write_text(text)
            elif language != "python":
                getattr(self, f"run_{language}")(text)
        if program := "\n".join(text for language, _, text in blocks if language == "python"):
            self.call(sys.executable, "-c", program)
        files = sorted((self.home / "summaries").iterdir(), key=lambda file: int(file.name))
        return [json.loads(file.read_text() or "null") for file in files]

    def run_sh(self, text):
        lines = [line for line in text.splitlines() if line.partition("#")[0].strip() not in RUN_ELSEWHERE]
        self.call("bash", "-e", "-c", "\n".join(lines))

    def run_console(self, text):
        """A command after a prompt, and what it says on standard error."""
        command, *said = text.splitlines()
        assert set(said) <= set(self.call("bash", "-c", command[2:], check=False).stderr.splitlines())

    def run_toml(self, text):
        """A case or a study. Reading it is enough."""
        (self.clone / "shown.toml").write_text(text)
        if "sweep" in text:
            self.call(BUILD / "stillfilm", "sweep", "shown.toml", "-o", "shown", "--command", "design")
        else:
            self.call(BUILD / "stillfilm", "stability", "shown.toml")

    def run_cpp(self, text):
        """Against the installed library, with the project that the page on C++ shows."""
        project = re.search(r"```cmake.*?\n(.*?)```", (ROOT / "docs/cpp-api.md").read_text(), re.DOTALL)[1]
        (self.clone / "CMakeLists.txt").write_text(project)
        (self.clone / "main.cpp").write_text(text)
        self.call("cmake", "--install", "build", "--prefix", self.home / "prefix")
        self.call("cmake", "-B", "project", f"-DCMAKE_PREFIX_PATH={self.home / 'prefix'}")
        self.call("cmake", "--build", "project")
        self.call("project/my_program")

    def run_c(self, text):
        """One call of the snippet's function, with the exported controller: it must answer a crest."""
        body = "controller_real h[4] = {1.01, 1.01, 1, 1}, a[4]; on_timer(h, a); return a[0] == 0;"
        (self.clone / "main.c").write_text(f"{text}int main(void) {{ {body} }}")
        folder = "results/controller"
        self.call("cc", "-std=c99", "-Wall", "-Werror", f"-I{folder}", "main.c", f"{folder}/controller.c")
        self.call("./a.out")


@pytest.fixture
def reader(tmp_path):
    return Reader(tmp_path)


@pytest.fixture
def run_elsewhere():
    return RUN_ELSEWHERE
