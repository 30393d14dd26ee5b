"""Imports the package that CMake built beside the program."""

import os
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
PROGRAM = Path(os.environ.get("STILLFILM", ROOT / "build" / "stillfilm")).resolve()
sys.path[:0] = [str(PROGRAM.parent / "python"), str(Path(__file__).parent)]


@pytest.fixture(autouse=True)
def one_thread():
    import stillfilm

    stillfilm.set_threads(1)


@pytest.fixture
def program():
    return PROGRAM


@pytest.fixture
def root():
    return ROOT
