"""Turns dicts and keywords into the program's --set flags, so that both are judged by the same reader."""

import json
import os
from collections.abc import Iterator, Mapping
from typing import Any, TypeAlias

import numpy as np
import xarray as xr

from stillfilm import _core

Path: TypeAlias = str | os.PathLike[str]
CaseSource: TypeAlias = Path | Mapping[str, Any] | None

# A bare name keeps its meaning when another section gains the same key.
_NEWER = ("inlet.", "target.", "sensors.offset", "actuators.delay", "draught.", "heat.", "solute.")


def read_case(case: CaseSource, *layers: Mapping[str, Any]) -> _core.Case:
    """Each layer of settings overrides the case and the layers before it."""
    if isinstance(case, Mapping):
        return read_case(None, case, *layers)
    if not isinstance(case, str | os.PathLike | None):
        raise TypeError(f"a case is a path or a dict, not {type(case).__name__}")
    settings = dict(_as_heights(key, value) for layer in layers for key, value in _dotted(layer))
    arrays = {key: value for key, value in settings.items() if _is_labelled_surface(key, value)}
    settings |= dict.fromkeys(arrays, "the DataArray")
    overrides = [f"{key}={_toml(key, value)}" for key, value in settings.items() if value is not None]
    return _core.read_case(
        case or "", overrides, {key.partition(".")[0]: _labelled(key, array) for key, array in arrays.items()}
    )


def _dotted(settings: Mapping[str, Any]) -> Iterator[tuple[str, Any]]:
    for name, value in settings.items():
        if name in ("heat", "solute") and isinstance(value, Mapping) and not value:
            yield f"{name}.ny", "auto"  # Such a section counts even if it is empty.
        elif isinstance(value, Mapping):
            yield from ((f"{name}.{key}", entry) for key, entry in value.items())
        else:
            yield _whole_key(name), value


def _as_heights(key: str, value: Any) -> tuple[str, Any]:
    """An array may stand for the file of a surface. A DataArray is read as its file would be."""
    section, _, name = key.partition(".")
    if section not in ("initial", "target") or name not in ("file", "heights"):
        return key, value
    if isinstance(value, xr.DataArray):
        return f"{section}.file", value
    if isinstance(value, np.ma.MaskedArray):
        value = value.filled(np.nan)
    return (f"{section}.heights" if isinstance(value, np.ndarray | list | tuple) else key), value


def _is_labelled_surface(key: str, value: Any) -> bool:
    return key in ("initial.file", "target.file") and isinstance(value, xr.DataArray)


def _labelled(key: str, array: xr.DataArray) -> tuple[Any, ...]:
    """The heights, the length of a row of them, and the axes. Of a series in time the last is taken."""
    over = ", ".join(map(str, array.dims))
    if array.ndim > 1 and array.size > 0 and str(array.dims[0]).lower() in ("time", "t"):
        array = array[-1]
    if array.ndim not in (1, 2) or array.size == 0:
        raise ValueError(
            f"{key}: a DataArray must hold heights over (z, x) or (x), with or without time first, "
            f"but is over ({over})"
        )
    axes = [array[name] if name in array.coords else xr.DataArray([]) for name in array.dims]
    return _variable("h", array), array.shape[-1], list(map(_variable, array.dims, axes))


def _variable(name: Any, array: xr.DataArray) -> tuple[Any, ...]:
    units = array.attrs.get("units", getattr(array.data, "units", ""))  # The second is Pint's.
    plain = xr.Dataset({"values": ("point", array.to_numpy().ravel(), array.attrs)})
    values = xr.decode_cf(plain, decode_times=False, decode_timedelta=False)["values"].to_numpy()
    return str(name), str(units), str(array.attrs.get("comment", "")), np.ascontiguousarray(values, float)


def _whole_key(name: str) -> str:
    """A name that fits no key is left for the reader, which suggests the nearest."""
    matches = [key for key in _core.key_names() if key.partition(".")[2] == name]
    matches = [key for key in matches if not key.startswith(_NEWER)] or matches
    if len(matches) > 1:
        section = matches[0].partition(".")[0]
        raise ValueError(
            f"{name} could be {' or '.join(matches)}; name its section, as in {section}={{'{name}': ...}}"
        )
    return matches[0] if matches else name


def _toml(key: str, value: Any) -> str:
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, int | float):
        return repr(value)
    if isinstance(value, str | os.PathLike):
        return json.dumps(os.fspath(value), ensure_ascii=False)
    if isinstance(value, Mapping):
        return "{" + ", ".join(f"{_toml(key, name)} = {_toml(key, v)}" for name, v in value.items()) + "}"
    if isinstance(value, list | tuple):
        return "[" + ", ".join(_toml(key, item) for item in value) + "]"
    raise ValueError(f"{key} = {value!r}: must be a number, text, a path, a list or a dict")
