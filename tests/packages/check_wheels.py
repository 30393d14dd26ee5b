"""pip installs a wheel, and a git URL, each in a fresh environment."""

import os
import shutil
import sys
from pathlib import Path

import pytest

MAIN_JOB = """
import sys, gymnasium, stillfilm
stillfilm.run(sys.argv[1], directory=sys.argv[2])
gymnasium.make("stillfilm/Film-v0", nz=1, start=-1).reset(seed=1)
print(stillfilm.__file__)
"""


@pytest.fixture(scope="module")
def repository(outside, root):
    """The checkout's files as they are now, committed or not, in a repository of their own."""
    copy = outside.folder / "source"
    for name in outside("git", "-C", root, "ls-files", "-z", "-co", "--exclude-standard").split("\0"):
        if (root / name).is_file():
            (copy / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy2(root / name, copy / name)
    git = ("git", "-C", copy, "-c", "user.name=test", "-c", "user.email=test@example.invalid")
    outside(*git, "init")
    outside(*git, "add", ".")
    outside(*git, "commit", "--no-gpg-sign", "--no-verify", "-m", "Copy the checkout")
    return copy


def pip(outside, environment, *words):
    """Runs pip in a fresh `environment`.

    Each build is in the same place within its source, and each source is under ccache's base directory. So
    the compiler sees the same relative paths, and each build takes its objects from the release build.
    """
    (outside.folder / "tmp").mkdir(exist_ok=True)
    shared_cache = {
        "CXX": os.environ.get("CXX", "c++"),  # ccache tells c++ from g++, which the wheel would choose.
        "SKBUILD_BUILD_DIR": "build",
        "TMPDIR": str(outside.folder / "tmp"),
        "CCACHE_BASEDIR": str(outside.folder),
        "CCACHE_NOHASHDIR": "1",
    }
    outside(sys.executable, "-m", "venv", environment)
    outside(outside.folder / environment / "bin/pip", *words, environment=shared_cache)
    return outside.folder / environment


def assert_both_run_the_main_job(outside, environment):
    outside.assert_runs_main_job(environment / "bin/stillfilm", f"{environment.name}-command")
    results = f"{environment.name}-import"
    printed = outside(environment / "bin/python", "-c", MAIN_JOB, outside.main_case(), results)
    outside.assert_main_results(results)
    package = Path(printed.strip()).parent
    assert package.is_relative_to(environment)
    assert (package / "py.typed").exists() and (package / "_core.pyi").exists()


def test_a_wheel(outside, repository):
    pip(outside, "builder", "wheel", "--no-deps", "--wheel-dir", "dist", repository)
    shutil.rmtree(repository / "build")
    (wheel,) = (outside.folder / "dist").glob("stillfilm-*.whl")
    assert_both_run_the_main_job(outside, pip(outside, "wheel", "install", wheel))


def test_a_git_url(outside, repository):
    assert_both_run_the_main_job(outside, pip(outside, "git", "install", f"git+{repository.as_uri()}"))
