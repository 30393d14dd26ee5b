"""Quick looks at results, through matplotlib and in the film's units. The report has the finished figures."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, TypeAlias

import numpy as np
import xarray as xr

from stillfilm._simulation import FilmState

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

Panel: TypeAlias = Callable[["Axes"], None]


def plot(result: xr.Dataset | FilmState) -> "Figure":
    """A pyplot figure of a command's result, or of a film, to change or to save."""
    try:
        from matplotlib import pyplot
    except ImportError as error:
        raise ImportError("stillfilm.plot needs matplotlib: pip install matplotlib") from error
    panels = panels_of(result)
    if not panels:
        raise ValueError("this result has no array to plot; its figures are in its report")
    return draw(panels, pyplot.figure())


def draw(panels: list[Panel], figure: "Figure") -> "Figure":
    figure.set_size_inches(4.6 * len(panels), 3.5)
    figure.set_layout_engine("constrained")
    for panel, axes in zip(panels, figure.subplots(1, len(panels), squeeze=False)[0], strict=True):
        panel(axes)
    return figure


def panels_of(result: xr.Dataset | FilmState) -> list[Panel]:
    """They follow from the arrays and their dimensions, so a slice of a result shows what it has left."""
    if isinstance(result, FilmState):
        return [partial(_surface, xr.DataArray(result.h, dims=("z", "x")), f"h at t = {result.time:g}", 1)]
    if not isinstance(result, xr.Dataset):
        raise TypeError(f"a result is a Dataset or a FilmState, not {type(result).__name__}")
    panels: list[Panel] = [
        partial(panel, result)
        for name, dimensions, panel in _PANELS
        if name in result and result[name].dims == dimensions and result[name].size > 0
    ]
    if "target" in result:
        panels.append(partial(_surface, result["target"], "target", 1))
    if "h" in result and "x" in result["h"].dims:
        panels += _films(result["h"])
    if not panels and "amplitude" in result and result["amplitude"].dims == ("time", "actuator"):
        panels.append(partial(_amplitudes, result))
    if not panels and "actuator_x" in result and result["actuator_x"].ndim == 1:
        panels.append(partial(_layout, result))
    return panels


def _films(h: xr.DataArray) -> list[Panel]:
    """The film just as control starts, and the last."""
    if "time" not in h.dims:
        return [partial(_surface, h, "h", 1)]
    times = h["time"].to_numpy()[h.isel({name: 0 for name in h.dims if name != "time"}).notnull()]
    chosen = sorted({times[np.abs(times).argmin()], times[-1]}) if len(times) else []
    return [partial(_surface, h.sel(time=time), f"h at t = {time:g}", 1) for time in chosen]


def _surface(field: xr.DataArray, title: str, centre: float, axes: "Axes") -> None:
    x, z = (name if name in field.coords else f"grid point in {name}" for name in ("x", "z"))
    field = field.squeeze()
    axes.set(title=title, xlabel=x)
    if field.ndim < 2:
        axes.plot(field["x"], field)
        return
    reach = max(float(abs(field - centre).max()), 1e-12)
    picture = axes.pcolormesh(
        field["x"], field["z"], field.transpose("z", "x") - centre, cmap="RdBu_r", vmin=-reach, vmax=reach
    )
    # Each map has a scale of its own, so a flat film must not pass for a wavy one.
    axes.set(ylabel=z, title=f"{title}, within {centre:g} ± {reach:.2g}")
    axes.figure.colorbar(picture, label="h − 1" if centre else "")


def _history(result: xr.Dataset, axes: "Axes") -> None:
    for name, label in {"rms": "whole film", "outlet_rms": "outlet"}.items():
        if name in result and (result[name] > 0).any():
            series = result[name].where(result[name] > 1e-9 * result[name].max())
            axes.semilogy(result["time"], series, label=label)
    axes.set(xlabel="t", ylabel="rms of h − target" if "target_error" in result.attrs else "rms of h − 1")
    if axes.lines:
        axes.legend()


def _eigenvalues(result: xr.Dataset, axes: "Axes") -> None:
    values = result["eigenvalue"].to_numpy()
    axes.plot(np.abs(values.imag), values.real, ".", label="eigenvalues")
    _growth_axes(axes, "|frequency|")


def _growth_by_mode(result: xr.Dataset, axes: "Axes") -> None:
    modes = [f"({n}, {m})" for n, m in zip(result["n"].values, result["m"].values, strict=True)]
    for model in result["model"].values:
        axes.plot(modes, result["growth"].sel(model=model), "o", fillstyle="none", label=model)
    axes.set_xticks(range(0, len(modes), 1 + len(modes) // 16))
    axes.tick_params("x", labelrotation=90)
    _growth_axes(axes, "mode (n, m)")


def _growth_by_frequency(result: xr.Dataset, axes: "Axes") -> None:
    straight = result.isel(wave=result["m"].values == 0)
    for model in result["model"].values:
        growth = straight["growth"].sel(model=model).dropna("wave")
        axes.plot(growth["frequency"], growth, ".-", label=model)
    _growth_axes(axes, "angular frequency")
    axes.set(ylabel="growth along x, for m = 0")


def _ripples(result: xr.Dataset, axes: "Axes") -> None:
    axes.plot(result["m"], result["spanwise_growth"], ".-", label="leading ripple")
    _growth_axes(axes, "m")


def _growth_axes(axes: "Axes", across: str) -> None:
    axes.axhline(0, color="grey", linewidth=0.8, label="no growth")
    axes.set(xlabel=across, ylabel="growth")
    axes.legend()


def _along_plate(result: xr.Dataset, axes: "Axes") -> None:
    for name, label in {"with_law": "with the law", "without_law": "without"}.items():
        if name in result:
            axes.semilogy(result["x"], result[name], label=label)
    axes.set(xlabel="x", ylabel="predicted rms of h − 1")
    axes.legend()


def _gain(result: xr.Dataset, axes: "Axes") -> None:
    """Of the jet nearest the middle, as in the report."""
    x, z = result["actuator_x"], result["actuator_z"]
    jet = int(np.hypot(x.values - result["x"].values.mean(), z.values - result["z"].values.mean()).argmin())
    _surface(result["gain_h"].isel(actuator=jet), "gain on h", 0, axes)
    axes.plot(x[jet], z[jet] if result.sizes["z"] > 1 else 0, "ko", fillstyle="none", label="the jet")
    axes.legend()


def _amplitudes(result: xr.Dataset, axes: "Axes") -> None:
    for jet in range(min(result.sizes["actuator"], 7)):
        axes.step(result["time"], result["amplitude"][:, jet], where="post", label=f"jet {jet + 1}")
    axes.set(xlabel="t", ylabel="amplitude")
    axes.legend()


def _layout(result: xr.Dataset, axes: "Axes") -> None:
    for kind, label, mark in (("actuator", "jets", "o"), ("sensor", "sensors", "s")):
        if f"{kind}_x" in result:
            axes.plot(result[f"{kind}_x"], result[f"{kind}_z"], mark, label=label)
    axes.set(xlabel="x", ylabel="z")
    axes.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=2)


_PANELS = (
    ("rms", ("time",), _history),
    ("eigenvalue", ("index",), _eigenvalues),
    ("growth", ("model", "mode"), _growth_by_mode),
    ("growth", ("model", "wave"), _growth_by_frequency),
    ("spanwise_growth", ("m",), _ripples),
    ("with_law", ("x",), _along_plate),
    ("gain_h", ("actuator", "z", "x"), _gain),
)
