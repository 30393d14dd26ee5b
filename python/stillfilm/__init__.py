"""Keeps a falling liquid film flat by feedback.

Every function takes a case: the path of a case file, a dict of its sections, keywords, or a mix::

    stillfilm.check("case.toml", reynolds=20, actuators={"grid": [4, 4]})
"""

import gymnasium as _gymnasium

from stillfilm import _notebook
from stillfilm._commands import check, design, enhance, export, place, replay, robust, run, stability, wave
from stillfilm._controller import Controller
from stillfilm._core import Breakdown, set_threads
from stillfilm._core import version as __version__
from stillfilm._environment import FilmEnv
from stillfilm._linear import LinearSystem, linear_system, response, spectrum
from stillfilm._logs import calibrate, identify
from stillfilm._plots import plot
from stillfilm._progress import set_progress
from stillfilm._simulation import FilmFlow, FilmState, Simulation, Surface
from stillfilm._vector_environment import FilmVectorEnv

__all__ = [
    "Breakdown",
    "Controller",
    "FilmEnv",
    "FilmFlow",
    "FilmState",
    "FilmVectorEnv",
    "LinearSystem",
    "Simulation",
    "Surface",
    "__version__",
    "calibrate",
    "check",
    "design",
    "enhance",
    "export",
    "identify",
    "linear_system",
    "place",
    "plot",
    "replay",
    "response",
    "robust",
    "run",
    "set_progress",
    "set_threads",
    "spectrum",
    "stability",
    "wave",
]

_gymnasium.register("stillfilm/Film-v0", entry_point="stillfilm:FilmEnv")
_notebook.register()
