"""The Debian package names what its binaries need, and its program runs."""

import re
import shutil
from pathlib import Path

import pytest


@pytest.fixture(scope="module")
def package(root, in_conda):
    if in_conda or not shutil.which("dpkg"):
        pytest.skip("this build is not from Debian's packages")
    (path,) = root.glob("dist/stillfilm_*.deb")
    return path


@pytest.fixture(scope="module")
def usr(outside, package):
    outside("dpkg-deb", "--extract", package, "unpacked")
    return outside.folder / "unpacked/usr"


def packages_linked_by(outside, binary):
    """For each library that `binary` names itself, the installed packages that hold a file of that name."""
    names = re.findall(r"NEEDED\s+(\S+)", outside("objdump", "--private-headers", binary))
    owners = {name: set() for name in names if not name.startswith("libstillfilm")}
    for line in outside("dpkg-query", "--search", *(f"*/{name}" for name in owners)).splitlines():
        package, _, path = line.partition(": ")
        # libopenblas0 stands for any of its flavours, such as libopenblas0-pthread.
        owners[Path(path).name].add(re.sub(r"(?<=libopenblas0)-.*", "", package.partition(":")[0]))
    return owners


def test_it_depends_on_what_it_links_and_on_gnuplot_alone(outside, package, usr):
    depends = outside("dpkg-deb", "--field", package, "Depends")
    choices = [{choice.split()[0] for choice in entry.split("|")} for entry in depends.split(",")]
    linked = {}
    for binary in [usr / "bin/stillfilm", *usr.rglob("libstillfilm.so")]:
        linked |= packages_linked_by(outside, binary)
    assert any(name.startswith("libfftw3") for name in linked)

    for name, owners in linked.items():
        assert any(owners & choice for choice in choices), f"{depends} lacks {name}"
    (unlinked,) = (choice for choice in choices if not any(owners & choice for owners in linked.values()))
    assert "gnuplot-nox" in unlinked
    assert "mpi" not in depends and list(usr.rglob("stillfilm-mpi.so"))
    assert "pnetcdf" not in depends and list(usr.rglob("stillfilm-pnetcdf.so"))


def test_apt_would_install_it(outside, package):
    assert "Inst stillfilm " in outside("apt-get", "install", "--simulate", "--reinstall", package)


def test_it_holds_the_headers_the_cmake_package_and_the_licence(usr):
    assert (usr / "include/stillfilm/stillfilm.hpp").exists()
    assert list(usr.rglob("cmake/stillfilm/stillfilmConfig.cmake"))
    assert "GPL" in (usr / "share/doc/stillfilm/copyright").read_text()


def test_its_program_runs_the_main_job_on_its_own_library(outside, usr):
    assert outside.library_of(usr / "bin/stillfilm").is_relative_to(usr)
    outside.assert_runs_main_job(usr / "bin/stillfilm", "main")
