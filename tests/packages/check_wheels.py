"""pip installs a wheel, and a git URL, each in a fresh environment."""

import os
import re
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


def shared_cache(outside):
    """The variables with which a build of the wheel is quick.

    Each build is in the same place within its source, and each source is under ccache's base directory. So
    the compiler sees the same relative paths, and each build takes its objects from the release build.
    """
    (outside.folder / "tmp").mkdir(exist_ok=True)
    return {
        "CXX": os.environ.get("CXX", "c++"),  # ccache tells c++ from g++, which the wheel would choose.
        "SKBUILD_BUILD_DIR": "build",
        "TMPDIR": str(outside.folder / "tmp"),
        "CCACHE_BASEDIR": str(outside.folder),
        "CCACHE_NOHASHDIR": "1",
    }


def pip(outside, environment, *words):
    """Runs pip in a fresh `environment`."""
    outside(sys.executable, "-m", "venv", environment)
    outside(
        outside.folder / environment / "bin/pip", *words, "--no-compile", environment=shared_cache(outside)
    )
    return outside.folder / environment


def assert_both_run_the_main_job(outside, environment):
    outside.assert_runs_main_job(environment / "bin/stillfilm", f"{environment.name}-command")
    results = f"{environment.name}-import"
    printed = outside(environment / "bin/python", "-c", MAIN_JOB, outside.main_case(), results)
    outside.assert_main_results(results)
    package = Path(printed.strip()).parent
    assert package.is_relative_to(environment)
    assert (package / "py.typed").exists() and (package / "_core.pyi").exists()


BARE_JOB = """
import stillfilm
stillfilm.run("main.toml", directory="bare-import")
stillfilm.stability(density="998 kg/m3", viscosity="1 mPa s", surface_tension=0.072, thickness="0.1 ownunit")
"""


def assert_needs_only_the_c_runtime(outside, environment):
    binaries = [*environment.rglob("stillfilm/_core*.so"), *environment.rglob("stillfilm.scripts/stillfilm")]
    assert len(binaries) == 2
    loaded = re.findall(r"(\S+) => (\S+)", outside("ldd", *binaries))
    foreign = {name.partition(".so")[0] for name, path in loaded if not path.startswith(str(environment))}
    runtime = {"libc", "libdl", "libgcc_s", "libm", "libpthread", "libresolv", "librt", "libstdc++", "libz"}
    assert "libc" in foreign and foreign <= runtime


def assert_reads_its_own_units_and_needs_no_program(outside, environment):
    (table,) = environment.rglob("stillfilm/udunits/udunits2.xml")
    unit = "<unit><def>mm</def><aliases><name><singular>ownunit</singular></name></aliases></unit>"
    table.write_text(table.read_text().replace("</unit-system>", unit + "</unit-system>"))
    bare = {"PATH": "", "UDUNITS2_XML_PATH": None}
    outside(environment / "bin/python", "-c", BARE_JOB, environment=bare)
    assert "gnuplot was not found" in (outside.folder / "bare-import/report.html").read_text()
    water = "density = 998\nviscosity = 1e-3\nsurface_tension = 0.072\nthickness = '0.1 ownunit'"
    (outside.folder / "water.toml").write_text(f"[film]\n{water}")
    outside(environment / "bin/stillfilm", "stability", "water.toml", environment=bare)


def test_a_wheel(outside, repository, in_conda):
    outside("make", "-C", repository, "wheel", environment=shared_cache(outside))
    shutil.rmtree(repository / "build")
    (wheel,) = (repository / "dist").glob("stillfilm-*.whl")
    environment = pip(outside, "wheel", "install", wheel, "matplotlib")
    assert_both_run_the_main_job(outside, environment)
    if not in_conda:  # Its C++ runtime is newer than any wheel may ask for.
        assert "manylinux" in wheel.name
        assert_needs_only_the_c_runtime(outside, environment)
        assert_reads_its_own_units_and_needs_no_program(outside, environment)


def test_a_git_url(outside, repository):
    assert_both_run_the_main_job(outside, pip(outside, "git", "install", f"git+{repository.as_uri()}"))
