"""The program's commands. Each stores what the program would, and returns it as an xarray dataset.

With no `directory` nothing is stored.
"""

import json
import math
import pathlib
import warnings
from collections.abc import Mapping, Sequence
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
    summary, surveys = _core.stability(read_case(case, settings), to, [(n, m) for n, m in modes])
    listed, counts, rows = zip(*surveys.values(), strict=True)
    waves = list(dict.fromkeys(mode for entries in listed for mode in entries))
    rates = np.array([[entries.get(mode, (math.nan, math.nan)) for mode in waves] for entries in listed])
    growth, frequency = np.moveaxis(rates.reshape(len(surveys), -1, 2), 2, 0)
    dataset = xr.Dataset(
        {
            "growth": (("model", "mode"), growth),
            "frequency": (("model", "mode"), frequency),
            "unstable_count": ("model", list(counts)),
            "actuator_rows": ("model", list(rows)),
        },
        coords={"model": list(surveys)},
        attrs={"summary": summary},
    )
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
    to = _core.Destination(directory or "", overwrite, report)
    summary, (variables, attributes) = _core.design(read_case(case, settings), to)
    gain = xr.Dataset(variables, attrs=attributes)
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
    to = _core.Destination(directory or "", overwrite, report)
    summary, values, n, m = _core.check(read_case(case, settings), to)
    dataset = xr.Dataset({"eigenvalue": ("index", values)}, coords={"n": ("index", n), "m": ("index", m)})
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
    if resume and directory is not None and case is None and pathlib.Path(directory, "case.toml").exists():
        case = pathlib.Path(directory, "case.toml")
    whole, respond = read_case_and_law(case, law, settings)
    to = _core.Destination(directory or "", overwrite, report)
    summary, (fields, attributes), (series, _) = _core.run(whole, to, resume, respond)
    dataset = (
        xr.decode_cf(xr.Dataset(fields, attrs=attributes)).merge(xr.Dataset(series), join="outer").load()
    )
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
    to = _core.Destination(directory or "", overwrite, report)
    summary, points = _core.place(whole, to, count, target_growth, seconds, seed, max_gain)
    dataset = xr.Dataset({"actuator_x": ("actuator", points[:, 0]), "actuator_z": ("actuator", points[:, 1])})
    return _described(dataset, summary, "place")


def _described(dataset: xr.Dataset, summary: str, section: str) -> xr.Dataset:
    """Only entries that a NetCDF attribute can hold are copied, so that the dataset can be saved."""
    for name, value in json.loads(summary)[section].items():
        nested = isinstance(value, list) and not all(isinstance(item, int | float) for item in value)
        if nested or isinstance(value, Mapping) or name in dataset.variables or name.endswith("_modes"):
            continue
        dataset.attrs[name] = math.nan if value is None else int(value) if isinstance(value, bool) else value
    return dataset.assign_attrs(summary=summary)
