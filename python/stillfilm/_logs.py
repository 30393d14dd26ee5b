"""From the logs of a rig to its case, or straight to a controller."""

import json
import os
from collections.abc import Iterable, Sequence
from typing import Any, overload

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from stillfilm import _core
from stillfilm._case import CaseSource, Path, read_case
from stillfilm._commands import described
from stillfilm._controller import Controller
from stillfilm._simulation import Array


def calibrate(
    case: CaseSource,
    log: Path,
    *,
    fit: Iterable[str] | str = (),
    directory: Path | None = None,
    overwrite: bool = False,
    report: bool = True,
    **settings: Any,
) -> xr.Dataset:
    """The `value` and the `error` of each fitted key, over `key`, and the columns of spectra.csv, over `row`.

    `fit` lists keys such as "film.viscosity"; the default is the flow and the two noises. The x of point 2
    of a layout has a key such as "sensors.positions.2". The attribute `case` is the fitted case, as TOML.
    """
    keys = [key.strip() for key in fit.split(",")] if isinstance(fit, str) else list(fit)
    to = _core.Destination(directory or "", overwrite, report)
    summary, (spectra, _), text = _core.calibrate(read_case(case, settings), to, log, keys)
    found = {}
    for entry in json.loads(summary)["calibrate"]["values"]:
        if isinstance(entry["value"], list):
            for number, (point, error) in enumerate(zip(entry["value"], entry["error"], strict=True), 1):
                found[f"{entry['key']}.{number}"] = point[0], error[0]
        else:
            found[entry["key"]] = entry["value"], entry["error"]
    values, errors = np.array(list(found.values()), dtype=float).T
    dataset = xr.Dataset(
        spectra | {"value": ("key", values), "error": ("key", errors)}, coords={"key": list(found)}
    )
    return described(dataset, summary, "calibrate").assign_attrs(case=text)


@overload
def identify(
    logs: Iterable[tuple[ArrayLike, ArrayLike]], /, *, protect: Iterable[int] = (), limit: float | None = None
) -> Controller: ...
@overload
def identify(
    case: CaseSource,
    logs: Path | Sequence[Path],
    /,
    *,
    directory: Path | None = None,
    overwrite: bool = False,
    report: bool = True,
    **settings: Any,
) -> Controller: ...
def identify(*sources: Any, **options: Any) -> Controller:
    """A controller from logs with dither, with no model of the plant.

    identify(logs, protect=[…], limit=…) is for any plant. Each log is a pair of arrays, readings and
    commands, with a row for each sample; row n of the commands was applied after row n of the readings was
    taken. NaN is a missing reading. `protect` counts from 1, and is all the readings unless given. The
    controller keeps those at their mean in the logs, and takes readings in the same units.

    identify(case, files, directory=…) does what the program does, and the controller has its `summary`.
    """
    sources += tuple(options.pop(name) for name in ("case", "logs") if name in options)
    if len(sources) == 1 and not isinstance(sources[0], str | os.PathLike | dict | None):
        return _from_arrays(sources[0], **options)
    if len(sources) != 2:
        raise TypeError(
            "identify takes a list of logs as pairs of arrays, or else a case and the files of its logs"
        )
    return _from_files(*sources, **options)


def _from_files(
    case: CaseSource,
    logs: Path | Sequence[Path],
    *,
    directory: Path | None = None,
    overwrite: bool = False,
    report: bool = True,
    **settings: Any,
) -> Controller:
    files = [logs] if isinstance(logs, str | os.PathLike) else list(logs)
    to = _core.Destination(directory or "", overwrite, report)
    summary, core = _core.identify(read_case(case, settings), to, files)
    controller = Controller._around(core)
    controller.summary = summary
    return controller


def _from_arrays(
    logs: Iterable[Any], *, protect: Iterable[int] = (), limit: float | None = None
) -> Controller:
    pairs = []
    for number, log in enumerate(logs, 1):
        if len(log) != 2:
            raise ValueError(
                f"log {number} has {len(log)} items: logs must be a list of pairs (readings, commands)"
            )
        pairs.append((_table(log[0], number), _table(log[1], number)))
    numbers = list(protect)
    if any(isinstance(number, bool | np.bool_) or number != int(number) for number in numbers):
        raise ValueError(f"protect = {numbers}: must list the readings by their numbers, counted from 1")
    return Controller._around(_core.identify_arrays(pairs, [int(number) for number in numbers], limit))


def _table(values: ArrayLike, number: int) -> Array:
    table = np.ascontiguousarray(values, dtype=float)
    if table.ndim not in (1, 2):
        raise ValueError(
            f"log {number} has an array of the shape {table.shape}: each must have a row for each sample"
        )
    return table[:, None] if table.ndim == 1 else table
