"""How results show themselves in a notebook: the verdict, the figures that matter, and a plot.

A result stays a plain xarray Dataset, which is what xarray's own comparisons and pickles expect. So the view
is registered with IPython, and is not a method of a subclass.
"""

import base64
import html
import importlib.util
import io
import json
import sys
from collections.abc import Mapping
from typing import Any

import numpy as np
import xarray as xr

from stillfilm._controller import Controller
from stillfilm._linear import LinearSystem
from stillfilm._plots import draw, panels_of
from stillfilm._simulation import FilmFlow, FilmState, Simulation

_SENTENCES = ("explanation", "message")
_NOT_FIGURES = ("summary", "verdict", "source", "case", "format", "format_version", "title", *_SENTENCES)


def register() -> None:
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    if shell is None:
        return
    formatter = shell.display_formatter.formatters["text/html"]
    earlier = formatter.for_type(xr.Dataset, None)
    plain = earlier or xr.Dataset._repr_html_
    formatter.for_type(xr.Dataset, lambda data: _result_view(data, plain(data)))
    formatter.for_type(FilmState, _film_view)
    formatter.for_type(Simulation, lambda simulation: _film_view(simulation.film()))
    for kind in (Controller, FilmFlow, LinearSystem):
        formatter.for_type(kind, _object_view)


def _result_view(data: xr.Dataset, arrays: str) -> str:
    try:
        summary = json.loads(data.attrs["summary"])
        command, warnings = summary["command"], summary.get("warnings", [])
    except (KeyError, TypeError, ValueError):
        return arrays  # It is not one of ours.
    verdict = f": {data.attrs['verdict']}" if "verdict" in data.attrs else ""
    sentences = [data.attrs[name] for name in _SENTENCES if data.attrs.get(name)]
    sentences += [f"{model}: {part['explanation']}" for model, part in summary.get("stability", {}).items()]
    figures = {
        name: value
        for name, value in data.attrs.items()
        if name not in _NOT_FIGURES and _text(value) != "nan"
    }
    return "".join(
        [
            f"<h4>stillfilm {html.escape(command + verdict)}</h4>",
            *(f"<p>{html.escape(text)}</p>" for text in sentences),
            *(f"<p><b>Warning:</b> {html.escape(text)}</p>" for text in warnings),
            _picture(data),
            _figures(figures),
            f"<details><summary>The arrays</summary>{arrays}</details>",
        ]
    )


def _film_view(film: FilmState) -> str:
    figures = {"rms": film.rms, "cost": film.cost, "injected": film.injected}
    return f"<h4>The film at t = {film.time:g}</h4>{_picture(film)}{_figures(figures)}"


def _object_view(thing: object) -> str:
    public = {name: value for name, value in vars(thing).items() if not name.startswith("_")}
    return f"<h4>stillfilm.{type(thing).__name__}</h4>{_figures(public)}"


def _figures(figures: Mapping[str, Any]) -> str:
    items = (f"<code>{html.escape(name)}</code>&nbsp;{html.escape(_text(v))}" for name, v in figures.items())
    return f"<p>{' · '.join(items)}</p>"


def _text(value: Any) -> str:
    if isinstance(value, list | np.ndarray) and np.size(value) > 4:
        return " × ".join(map(str, np.shape(value))) + " array"
    if isinstance(value, list | np.ndarray):
        return f"[{', '.join(map(_text, value))}]"
    return f"{value:.4g}" if isinstance(value, float) else str(value)


def _picture(result: xr.Dataset | FilmState) -> str:
    panels = panels_of(result)
    if not panels:
        return ""
    if importlib.util.find_spec("matplotlib") is None:
        return "<p><i>Install matplotlib to see a plot here.</i></p>"
    from matplotlib.figure import Figure

    png = io.BytesIO()
    draw(panels, Figure()).savefig(png, format="png", dpi=90)
    data = base64.b64encode(png.getvalue()).decode()
    return f'<img alt="A plot of the result" style="max-width: 100%" src="data:image/png;base64,{data}">'
