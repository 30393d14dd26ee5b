"""The program's commands. Each stores what the program would, and returns it as an xarray dataset.

With no `directory` the files go to a temporary one, and no report is drawn.
"""

import json
import math
import pathlib
import tempfile
import warnings
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from typing import Any

import numpy as np
import xarray as xr

from stillfilm import _core
from stillfilm._case import CaseSource, Path, read_case
from stillfilm._simulation import Law, read_case_and_law


def stability(
    case: CaseSource = None,
    *,
    modes: Sequence[tuple[int, int]] = (),
    directory: Path | None = None,
    overwrite: bool = False,
    report: bool = True,
    **settings: Any,
) -> xr.Dataset:
    """`growth` and `frequency` over (model, mode), for `modes` or else the unstable modes.

    A mode that is unstable in some models only is NaN in the others.
    """
    to = _core.Destination(directory or "", overwrite, report)
    summary = _core.stability(read_case(case, settings), to, [(n, m) for n, m in modes])
    sections = json.loads(summary)["stability"]
    listed = [{tuple(entry["mode"]): entry for entry in section["modes"]} for section in sections.values()]
    waves = list(dict.fromkeys(mode for entries in listed for mode in entries))
    dataset = xr.Dataset(coords={"model": list(sections)}, attrs={"summary": summary})
    for name in ("growth", "frequency"):
        values = [
            [entries[mode][name] if mode in entries else math.nan for mode in waves] for entries in listed
        ]
        dataset[name] = ("model", "mode"), np.array(values)
    for name in ("unstable_count", "actuator_rows"):
        dataset[name] = "model", [section[name] for section in sections.values()]
    n, m = np.array(waves, dtype=int).reshape(-1, 2).T
    return dataset.assign_coords(n=("mode", n), m=("mode", m))


def design(
    case: CaseSource = None,
    *,
    directory: Path | None = None,
    overwrite: bool = False,
    report: bool = True,
    **settings: Any,
) -> xr.Dataset:
    """gain.nc: `gain_h` and `gain_q` over (actuator, z, x), with the attribute `riccati_residual`."""
    whole = read_case(case, settings)
    with _destination(directory, overwrite, report) as (folder, to):
        summary = _core.design(whole, to)
        gain = xr.load_dataset(folder / "gain.nc", drop_variables=["cell_actuator", "coefficients"])
    return _described(gain.set_coords(["actuator_x", "actuator_z"]), summary, "design")


def check(
    case: CaseSource = None,
    *,
    directory: Path | None = None,
    overwrite: bool = False,
    report: bool = True,
    **settings: Any,
) -> xr.Dataset:
    """The least damped `eigenvalue`s of the linearised loop; attributes `verdict`, `growth` and `mode`."""
    whole = read_case(case, settings)
    with _destination(directory, overwrite, report) as (folder, to):
        summary = _core.check(whole, to)
        table = _read_table(folder / "eigenvalues.csv")
    closed = table["loop"] == "closed"
    rows = table[closed] if closed.any() else table  # With no law the loop stays open.
    dataset = xr.Dataset(
        {"eigenvalue": ("index", rows["growth"] - 1j * rows["frequency"])},
        coords={"n": ("index", rows["n"]), "m": ("index", rows["m"])},
    )
    return _described(dataset, summary, "closed_loop")


def run(
    case: CaseSource = None,
    *,
    law: Law | str | None = None,
    directory: Path | None = None,
    overwrite: bool = False,
    resume: bool = False,
    report: bool = True,
    **settings: Any,
) -> xr.Dataset:
    """fields.nc and series.csv over time, with the attributes `verdict`, `final_rms` and `growth`.

    `law` is a function from a Surface to the amplitudes, or the name of a law; the default is the case's.
    A breakdown gives a warning and the results so far, with the verdict "broke down".
    """
    if resume and directory is None:
        raise ValueError("resume needs the directory of the run")
    if resume and directory is not None and case is None and pathlib.Path(directory, "case.toml").exists():
        case = pathlib.Path(directory, "case.toml")
    whole, respond = read_case_and_law(case, law, settings)
    with _destination(directory, overwrite, report) as (folder, to):
        summary = _core.run(whole, to, resume, respond)
        fields = xr.load_dataset(folder / "fields.nc")
        table = _read_table(folder / "series.csv", float)
    columns = {name: ("time", table[name]) for name in table.dtype.names or () if name != "t"}
    dataset = fields.merge(xr.Dataset(columns, coords={"time": table["t"]}), join="outer")
    dataset = _described(dataset, summary, "run")
    if dataset.verdict == "broke down":
        warnings.warn(dataset.message, stacklevel=2)
    return dataset


def place(
    case: CaseSource = None,
    *,
    count: int = 0,
    target_growth: float | None = None,
    seconds: float = 60,
    seed: int = 1,
    max_gain: float | None = None,
    directory: Path | None = None,
    overwrite: bool = False,
    report: bool = True,
    **settings: Any,
) -> xr.Dataset:
    """The best layout found, as `actuator_x` and `actuator_z`, with its predicted `growth` as an attribute.

    Give either `count` actuators, or the `target_growth` to reach with as few as possible. `max_gain`
    admits only layouts whose gain is at most that multiple of the best lattice's.
    """
    whole = read_case(case, settings)
    if seed < 0:
        raise ValueError(f"seed = {seed}: must be 0 or more")
    with _destination(directory, overwrite, report) as (folder, to):
        summary = _core.place(whole, to, count, target_growth, seconds, seed, max_gain)
        table = _read_table(folder / "layout.csv", float)
    dataset = xr.Dataset({"actuator_x": ("actuator", table["x"]), "actuator_z": ("actuator", table["z"])})
    return _described(dataset, summary, "place")


@contextmanager
def _destination(
    directory: Path | None, overwrite: bool, report: bool
) -> Iterator[tuple[pathlib.Path, _core.Destination]]:
    with ExitStack() as stack:
        folder = directory or stack.enter_context(tempfile.TemporaryDirectory(prefix="stillfilm-"))
        yield pathlib.Path(folder), _core.Destination(folder, overwrite, report and bool(directory))


def _read_table(path: pathlib.Path, dtype: type | None = None) -> np.ndarray[Any, Any]:
    return np.atleast_1d(np.genfromtxt(path, delimiter=",", names=True, dtype=dtype, encoding="utf-8"))


def _described(dataset: xr.Dataset, summary: str, section: str) -> xr.Dataset:
    """Only entries that a NetCDF attribute can hold are copied, so that the dataset can be saved."""
    for name in ("stillfilm_format", "format_version"):
        dataset.attrs.pop(name, None)
    for name, value in json.loads(summary)[section].items():
        nested = isinstance(value, list) and not all(isinstance(item, int | float) for item in value)
        if nested or isinstance(value, Mapping) or name in dataset.variables or name.endswith("_modes"):
            continue
        dataset.attrs[name] = math.nan if value is None else int(value) if isinstance(value, bool) else value
    return dataset.assign_attrs(summary=summary)
