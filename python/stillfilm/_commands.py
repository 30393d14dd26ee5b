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
    frequencies: Sequence[float | str] = (),
    directory: Path | None = None,
    overwrite: bool = False,
    report: bool = True,
    **settings: Any,
) -> xr.Dataset:
    """`growth` and `frequency` over (model, mode), for `modes` or else the unstable modes.

    A mode that is unstable in some models only is NaN in the others. An open plate has `growth` and
    `wavenumber` over (model, wave) instead, at `frequencies` or else through the band that grows.
    """
    whole = read_case(case, settings)
    to = _core.Destination(directory or "", overwrite, report)
    if len(modes) > 0 and len(frequencies) > 0:
        raise ValueError(
            "modes is for a periodic domain and frequencies for an open plate; give only one of them"
        )
    if len(modes) == 0 and (whole.open or len(frequencies) > 0):
        angular = [
            _core.frequency(f, whole, "frequencies:") if isinstance(f, str) else float(f) for f in frequencies
        ]
        return _spatial_waves(_core.spatial_stability(whole, to, angular))
    summary, surveys = _core.stability(whole, to, [(n, m) for n, m in modes])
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


def _spatial_waves(summary: str) -> xr.Dataset:
    models = json.loads(summary)["stability"]
    listed = [{(w["frequency"], w["m"]): w for w in model["spatial"]} for model in models.values()]
    waves = sorted({wave for entries in listed for wave in entries})
    dataset = xr.Dataset(
        coords={
            "model": list(models),
            "frequency": ("wave", [frequency for frequency, _ in waves]),
            "m": ("wave", [m for _, m in waves]),
        },
        attrs={"summary": summary},
    )
    for name in ("growth", "wavenumber"):
        values = [[entries.get(wave, {}).get(name) for wave in waves] for entries in listed]
        dataset[name] = ("model", "wave"), np.array(values, dtype=float)
    for name, kind in {
        "absolute": bool,
        "amplification": float,
        "peak_frequency": float,
        "actuator_rows": int,
    }.items():
        dataset[name] = "model", np.array([model[name] for model in models.values()], dtype=kind)
    return dataset


def design(
    case: CaseSource = None,
    *,
    directory: Path | None = None,
    overwrite: bool = False,
    report: bool = True,
    **settings: Any,
) -> xr.Dataset:
    """gain.nc: `gain_h` and `gain_q` over (actuator, z, x), with the attribute `riccati_residual`.

    An open plate has the filters of controller.nc instead, with what `check` gives.
    """
    to = _core.Destination(directory or "", overwrite, report)
    summary, (variables, attributes) = _core.design(read_case(case, settings), to)
    gain = xr.Dataset(variables, attrs=attributes)
    return described(gain.set_coords(["actuator_x", "actuator_z"]), summary, "design")


def check(
    case: CaseSource = None,
    *,
    directory: Path | None = None,
    overwrite: bool = False,
    report: bool = True,
    **settings: Any,
) -> xr.Dataset:
    """The least damped `eigenvalue`s of the linearised loop; attributes `verdict`, `growth` and `mode`.

    With a target it also has `target`, the nearest surface `h`, `steady_amplitude` and `target_error`.
    An open plate has the rms `without_law` and `with_law` over x instead, and the attribute `outlet_ratio`.
    """
    whole = read_case(case, settings)
    to = _core.Destination(directory or "", overwrite, report)
    if whole.open:
        summary, (variables, _) = _core.check_plate(whole, to)
        return described(xr.Dataset(variables), summary, "closed_loop")
    summary, values, n, m, shape = _core.check(whole, to)
    dataset = xr.Dataset({"eigenvalue": ("index", values)}, coords={"n": ("index", n), "m": ("index", m)})
    if shape:
        dataset = dataset.merge(
            xr.Dataset(shape[0]).drop_vars("bias").set_coords(["actuator_x", "actuator_z"])
        )
    return described(dataset, summary, "closed_loop")


def run(
    case: CaseSource = None,
    *,
    law: Law | str | None = None,
    directory: Path | None = None,
    overwrite: bool = False,
    resume: bool = False,
    report: bool = True,
    shared: bool = False,
    **settings: Any,
) -> xr.Dataset:
    """fields.nc and series.csv over time, with the attributes `verdict`, `final_rms` and `growth`.

    `law` is a function from a Surface to the amplitudes, or the name of a law; the default is the case's.
    A breakdown gives a warning and the results so far, with the verdict "broke down".
    With `shared`, the processes of mpirun all make this call and share the run. Its fields then stay in
    `directory`.
    """
    if resume and directory is not None and case is None and pathlib.Path(directory, "case.toml").exists():
        case = pathlib.Path(directory, "case.toml")
    whole, respond = read_case_and_law(case, law, settings)
    to = _core.Destination(directory or "", overwrite, report)
    summary, (fields, attributes), (series, _) = _core.run(whole, to, resume, respond, shared)
    # These names are left to the figures of the whole plate.
    series = {f"local_{name}" if name.endswith("_enhancement") else name: v for name, v in series.items()}
    dataset = (
        xr.decode_cf(xr.Dataset(fields, attrs=attributes)).merge(xr.Dataset(series), join="outer").load()
    )
    dataset = described(dataset, summary, "run")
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
    outlet_rms: float | str | None = None,
    directory: Path | None = None,
    overwrite: bool = False,
    report: bool = True,
    **settings: Any,
) -> xr.Dataset:
    """The best layout found, as `actuator_x` and `actuator_z`, with its predicted `growth` as an attribute.

    Give either `count` actuators, or the `target_growth` to reach with as few as possible. `max_gain`
    admits only layouts whose gain is at most that multiple of the best lattice's. On an open plate it
    also gives `sensor_x` and `sensor_z`, and the attribute `outlet_ratio`. There `outlet_rms`, such as
    "2 um", asks for the fewest rows that leave that much.
    """
    whole = read_case(case, settings)
    if seed < 0:
        raise ValueError(f"seed = {seed}: must be 0 or more")
    to = _core.Destination(directory or "", overwrite, report)
    rms = _core.height(outlet_rms, whole, "outlet_rms:") if isinstance(outlet_rms, str) else outlet_rms
    summary, points, sensors = _core.place(whole, to, count, target_growth, seconds, seed, max_gain, rms)
    dataset = xr.Dataset({"actuator_x": ("actuator", points[:, 0]), "actuator_z": ("actuator", points[:, 1])})
    if len(sensors) > 0:
        dataset = dataset.assign(sensor_x=("sensor", sensors[:, 0]), sensor_z=("sensor", sensors[:, 1]))
    return described(dataset, summary, "place")


def robust(
    case: CaseSource = None,
    *,
    seed: int = 1,
    outlet_ratio: float | None = None,
    directory: Path | None = None,
    overwrite: bool = False,
    report: bool = True,
    **settings: Any,
) -> xr.Dataset:
    """The margins as attributes, such as `gain`, `delay` and `position`. An end that was not found is NaN.

    On an open plate the law has failed once it reaches `outlet_ratio`, which is 1 unless given.
    """
    if seed < 0:
        raise ValueError(f"seed = {seed}: must be 0 or more")
    to = _core.Destination(directory or "", overwrite, report)
    return described(xr.Dataset(), _core.robust(read_case(case, settings), to, seed, outlet_ratio), "robust")


def wave(
    case: CaseSource = None,
    *,
    crests: int | None = None,
    to_reynolds: float | None = None,
    to_length: float | str | None = None,
    frequency: float | str | None = None,
    to_frequency: float | str | None = None,
    directory: Path | None = None,
    overwrite: bool = False,
    report: bool = True,
    **settings: Any,
) -> xr.Dataset:
    """The travelling wave: `h` over x, its velocity over (s, x), and `spanwise_growth` over m.

    Its attributes include `speed`, `max_h`, `min_h` and `residual`. With `to_reynolds` or `to_length` it is
    followed that far, and the columns of branch.csv come as `branch_speed` and so on, over `point`.
    With a `frequency`, such as "20 Hz", it has the film's mean flow, and `length` and `mean_h` of its own.
    `to_frequency` follows such a wave.
    """
    whole = read_case(case, settings)
    if isinstance(to_length, str):
        to_length = _core.length(to_length, whole, "to_length:")
    if isinstance(frequency, str):
        frequency = _core.frequency(frequency, whole, "frequency:")
    if isinstance(to_frequency, str):
        to_frequency = _core.frequency(to_frequency, whole, "to_frequency:")
    to = _core.Destination(directory or "", overwrite, report)
    summary, (fields, attributes), (branch, _) = _core.wave(
        whole, to, crests, to_reynolds, to_length, frequency, to_frequency
    )
    ripples = json.loads(summary)["wave"]["spanwise"]
    dataset = (
        xr.Dataset(fields, attrs=attributes)
        .drop_dims("actuator")
        .drop_vars(["w", "wall_shear_z"])
        .squeeze(["time", "z"], drop=True)
        .assign({f"branch_{name}": column for name, column in branch.items()})
        .assign(spanwise_growth=("m", np.array([ripple["growth"] for ripple in ripples], dtype=float)))
        .assign_coords(m=np.array([ripple["m"] for ripple in ripples], dtype=int))
    )
    return described(dataset, summary, "wave")


def enhance(
    case: CaseSource = None,
    *,
    by: str | None = None,
    of: str | None = None,
    max_amplitude: float | str | None = None,
    directory: Path | None = None,
    overwrite: bool = False,
    report: bool = True,
    **settings: Any,
) -> xr.Dataset:
    """The forcing that gives a plate the most transfer, with the attributes `gain`, `cost` and `case`.

    `by` is "inlet" or "actuators", and `of` is "heat" or "solute". It has the search over `trial`, and the
    local enhancement, `forced` and `natural`, over x. The best forcing is `best_frequency` and
    `best_amplitude`.
    """
    whole = read_case(case, settings)
    if isinstance(max_amplitude, str):
        max_amplitude = _core.height(max_amplitude, whole, "max_amplitude:")
    to = _core.Destination(directory or "", overwrite, report)
    summary, (variables, _), text = _core.enhance(whole, to, by or "", of or "", max_amplitude)
    found = json.loads(summary)["enhance"]
    best = {f"best_{name}": found[name] for name in ("frequency", "amplitude", "enhancement")}
    return described(xr.Dataset(variables, attrs={**best, "case": text}), summary, "enhance")


def export(
    source: Path,
    format: str = "controller",
    *,
    directory: Path,
    order: int | None = None,
    overwrite: bool = False,
    report: bool = True,
) -> xr.Dataset:
    """Writes the results `source` in another `format`: "controller", "vtk" or "movie".

    A controller has `order` states, or else the least that will do. `order` and `cost_ratio` tell.
    For a movie, `directory` may also name an .mp4 or a .gif.
    """
    to = _core.Destination(directory, overwrite, report)
    return described(xr.Dataset(), _core.export(source, to, format, order), "export")


def replay(
    source: Path,
    readings: Path,
    *,
    directory: Path | None = None,
    overwrite: bool = False,
    report: bool = True,
) -> xr.Dataset:
    """The `amplitude` over (time, actuator) that the controller in `source` gives for a CSV of heights."""
    summary, (variables, _) = _core.replay(
        source, readings, _core.Destination(directory or "", overwrite, report)
    )
    return described(xr.Dataset(variables).set_coords(["actuator_x", "actuator_z"]), summary, "replay")


def described(dataset: xr.Dataset, summary: str, section: str) -> xr.Dataset:
    """Only entries that a NetCDF attribute can hold are copied, so that the dataset can be saved."""
    whole = json.loads(summary)
    transfer = {
        f"{scalar}_{name}": value
        for scalar, figures in whole.get("transfer", {}).items()
        for name, value in figures.items()
    }
    for name, value in (whole[section] | transfer).items():
        if isinstance(value, list):
            value = [math.nan if item is None else item for item in value]
        nested = isinstance(value, list) and not all(isinstance(item, int | float) for item in value)
        if nested or isinstance(value, Mapping) or name in dataset.variables or name.endswith("_modes"):
            continue
        dataset.attrs[name] = math.nan if value is None else int(value) if isinstance(value, bool) else value
    return dataset.assign_attrs(summary=summary)
