"""All that a released program could rely on is still there: Python's names, the flags, and every key.

released.json lists them. Running this file rewrites the list from the build, which a release does.
"""

import dataclasses
import inspect
import json
import re
import subprocess
import tempfile
from pathlib import Path

import pytest
import stillfilm

RELEASED = Path(__file__).with_name("released.json")
FILM = {"nx": 12, "nz": 6, "ny": 3, "start": -1, "end": 2, "actuators": {"grid": (4, 2)}}
WATER = {"density": 998, "viscosity": 1e-3, "surface_tension": 0.072, "thickness": 1.7e-4}
FROZEN = Path(__file__).parents[1] / "formats/e2ac65d"
PLATE, STATIC, TARGET = (FROZEN / f"inputs/{name}.toml" for name in ("plate", "static", "box"))


def parameters(function):
    """A positional parameter is known by its place too."""
    return [
        f"{i if p.kind == p.POSITIONAL_OR_KEYWORD else p.kind.name} {p.name}"
        + ("" if p.default is p.empty else f"={p.default!r}")
        for i, p in enumerate(inspect.signature(function).parameters.values())
    ]


def python_names():
    found = {"stillfilm": sorted(stillfilm.__all__), "keys": stillfilm._core.key_names()}
    for name in stillfilm.__all__:
        thing = getattr(stillfilm, name)
        if inspect.isfunction(thing):
            found[name] = parameters(thing)
        elif dataclasses.is_dataclass(thing):
            found[name] = [f"{i} {field.name}" for i, field in enumerate(dataclasses.fields(thing))]
        elif inspect.isclass(thing):
            for member in vars(thing):
                value = getattr(thing, member)
                if inspect.isroutine(value) and (member == "__init__" or not member.startswith("_")):
                    found[f"{name}.{member}"] = parameters(value)
    for thing in (stillfilm.Simulation(FILM), stillfilm.Controller.from_case(FILM), stillfilm.FilmEnv(FILM)):
        own = {*vars(thing), *vars(type(thing))}
        found[f"{type(thing).__name__} members"] = sorted(name for name in own if not name.startswith("_"))
    return found


def flags(program):
    def help_text(*words):
        return subprocess.run([program, *words, "--help"], capture_output=True, text=True, check=True).stdout

    commands = re.findall(r"^  ([a-z]+)  ", help_text(), re.MULTILINE)
    return {
        f"flags of {c}": sorted(set(re.findall(r"(?<![\w-])--?[a-z][a-z-]*", help_text(c)))) for c in commands
    }


def paths(value, prefix=""):
    if isinstance(value, dict):
        return {path for key, item in value.items() for path in paths(item, f"{prefix}.{key}")}
    if isinstance(value, list):
        return {prefix}.union(*(paths(item, prefix + "[]") for item in value if isinstance(item, dict)))
    return {prefix}


def results(program):
    datasets = {
        "stability": stillfilm.stability(film=WATER, domain={"length": 150, "width": 150}),
        "design": stillfilm.design(FILM, law="lqg"),
        "check": stillfilm.check(FILM, law="lqg"),
        "check of model error": stillfilm.check(FILM, reynolds=60, nx=24, actuators={"grid": (4, 3)}),
        "run": stillfilm.run(FILM, law="lqg", film=WATER),
        "place": stillfilm.place(nx=12, nz=1, count=2, seconds=0.05),
        "place for a target": stillfilm.place(nx=12, nz=1, target_growth=0, seconds=0.05),
        "stability of a plate": stillfilm.stability(PLATE, frequencies=[0.1]),
        "design of a plate": stillfilm.design(PLATE),
        "check of a plate": stillfilm.check(PLATE),
        "run of a plate": stillfilm.run(PLATE),
        "place on a plate": stillfilm.place(PLATE, count=1, seconds=0.05),
        "robust on a plate": stillfilm.robust(PLATE),
        "design of a static law": stillfilm.design(STATIC),
        "robust": stillfilm.robust(STATIC),
        "check of a target": stillfilm.check(TARGET, film=WATER),
        "run of a target": stillfilm.run(TARGET, film=WATER),
        "wave": stillfilm.wave(nx=32, nz=3, ny=3, length=20, to_length=19.9, reynolds=6),
        "wave of a liquid": stillfilm.wave(nx=32, nz=1, ny=3, length=60, film=WATER),
        "replay": stillfilm.replay(FROZEN / "plate", FROZEN / "inputs/plate.csv"),
    }
    with tempfile.TemporaryDirectory() as folder:
        for name, kind in (("static", "controller"), ("plate", "controller"), ("box", "vtk")):
            out = Path(folder, name)
            datasets[f"export of {name}"] = stillfilm.export(FROZEN / name, kind, directory=out, report=False)
    found = {}
    for name, dataset in datasets.items():
        found[f"summary of {name}"] = sorted(paths(json.loads(dataset.summary)))
        found[f"dataset of {name}"] = sorted(dataset.attrs) + sorted(
            f"{'coordinate ' * (key in dataset.coords)}{key}{variable.dims} {variable.dtype}"
            for key, variable in dataset.variables.items()
        )
    with tempfile.TemporaryDirectory() as folder:
        study = Path(folder, "study.toml")
        study.write_text("grid = {nx = 12, nz = 1}\nsimulation = {start = 0, end = 1}\nsweep.grid.ny = [3]")
        for command in ("run", "check", "design", "stability", "robust", "wave"):
            out = Path(folder, command)
            words = [program, "sweep", study, "--command", command, "-o", out, "--no-report", "--json"]
            words += ["--set", "grid.nx=32", "--set", "film.reynolds=6"] * (command == "wave")
            summary = json.loads(subprocess.run(words, capture_output=True, check=True).stdout)
            header = (out / "sweep.csv").read_text().splitlines()[0].split(",")
            found[f"sweep of {command}"] = sorted(paths(summary)) + header
    return found


def offered(program):
    return python_names() | flags(program) | results(program)


# Only names count here, so the cases are as small and as short as they can be.
@pytest.mark.filterwarnings(
    "ignore:.*(too coarse|cannot hold|cannot reach the unstable|cannot make the target|to cross the plate)",
    "ignore:.*(is read in units of|controller.mat|film.flow_rate|no column of times|would not settle)",
)
def test_nothing_that_was_released_is_gone(program):
    today = offered(program)
    for name, entries in json.loads(RELEASED.read_text()).items():
        assert set(entries) <= set(today[name]), name


if __name__ == "__main__":
    lists = offered(Path(stillfilm.__file__).parents[2] / "stillfilm")
    RELEASED.write_text("{\n" + ",\n".join(f'"{k}": {json.dumps(v)}' for k, v in lists.items()) + "\n}\n")
