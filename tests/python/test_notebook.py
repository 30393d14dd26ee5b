"""Results in a notebook, their plots, and the progress of long calls."""

import io
import re
import sys
import time

import matplotlib
import nbclient
import nbformat
import numpy as np
import pytest
import stillfilm
import xarray as xr

matplotlib.use("agg")
SMALL = {"nx": 16, "nz": 8, "ny": 3, "actuators": {"grid": [4, 4]}}
SLOW_RUN = """
import time
def slow(surface):
    time.sleep(0.1)
    return [0] * 8
stillfilm.run(law=slow, nz=1, start=0, end=15, sensors={"interval": 1})
"""


def outputs_of(program, folder, *cells):
    package = str(program.parent / "python")
    first = f"import sys; sys.path.insert(0, {package!r}); import stillfilm; small = {SMALL}"
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(cell) for cell in (first, *cells)])
    client = nbclient.NotebookClient(notebook, resources={"metadata": {"path": folder}})
    client.km = client.create_kernel_manager()
    client.km.transport, client.km.ip = "ipc", str(folder / "kernel")
    client.execute(cleanup_kc=True)
    return [cell.outputs for cell in notebook.cells[1:]]


def test_results_show_themselves_in_a_real_kernel(program, tmp_path):
    cells = outputs_of(
        program,
        tmp_path,
        "stillfilm.check(small, actuators={'grid': [4, 2]})",
        "run = stillfilm.run(small, start=-2, end=2); run",
        "run.isel(time=0, x=0)",
        "stillfilm.Simulation(small)",
        "stillfilm.linear_system(small)",
        "import xarray; xarray.Dataset({'h': ('x', [1.0])}, attrs={'summary': 'My own data'})",
        "sys.modules['matplotlib'] = None; run",
        SLOW_RUN,
    )
    check, run, sliced, film, system, foreign, bare, _ = (cell[-1]["data"]["text/html"] for cell in cells)
    assert "stillfilm check: unstable" in check and "<b>Warning:</b>" in check and "standing wave" in check
    assert all("data:image/png" in view for view in (check, run, film))
    assert "final_rms" in run and "xarray" in run and "stillfilm run" in sliced
    assert "LinearSystem" in system and "array" in system
    assert "stillfilm" not in foreign and "xarray" in foreign
    assert "Install matplotlib" in bare and "final_rms" in bare
    assert re.search(r"\rsimulating \[#+ *\] +\d+%", "".join(output.get("text", "") for output in cells[-1]))


PLATE = {"ends": "open", "length": 60, "nz": 1, "inlet": {"noise": 1e-3}}
PLATE |= {"actuators": {"positions": [[30, 0]]}, "sensors": {"positions": [[10, 0]]}}


@pytest.mark.parametrize(
    ("result", "shown"),
    [
        (lambda: stillfilm.run(SMALL, start=-2, end=2), lambda data: data.rms),
        (lambda: stillfilm.run(PLATE, start=0, end=20).isel(time=-1), lambda data: data.h[0]),
        (lambda: stillfilm.check(SMALL), lambda data: data.eigenvalue.real),
        (lambda: stillfilm.check(PLATE), lambda data: data.with_law),
        (lambda: stillfilm.stability(), lambda data: data.growth[0]),
        (lambda: stillfilm.stability(PLATE, frequencies=[0.1, 0.2]), lambda data: data.growth[0]),
        (lambda: stillfilm.design(nz=1, actuators={"count": 1}), lambda data: data.gain_h[0, 0]),
        (lambda: stillfilm.place(SMALL, count=4, seconds=0.2, max_gain=1.2), lambda data: data.actuator_z),
        (lambda: stillfilm.wave(nz=4), lambda data: data.spanwise_growth),
    ],
)
@pytest.mark.filterwarnings("ignore:grid.n[xyz] = .* is too coarse", "ignore:.*to cross the plate")
def test_a_plot_draws_the_arrays_of_its_result(result, shown):
    data = result()
    assert type(data) is xr.Dataset
    figure = stillfilm.plot(data)
    figure.savefig(io.BytesIO(), format="pdf")
    np.testing.assert_array_equal(figure.axes[0].lines[0].get_ydata(), shown(data))
    matplotlib.pyplot.close(figure)


def test_plot_says_what_it_lacks(monkeypatch):
    with pytest.raises(ValueError, match="no array to plot"):
        stillfilm.plot(xr.Dataset())
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    with pytest.raises(ImportError, match="pip install matplotlib"):
        stillfilm.plot(xr.Dataset())


def dawdling_simulation():
    """It takes 1.5 seconds or more to reach t = 15."""

    def law(surface):
        time.sleep(0.1)
        return np.zeros(8)

    return stillfilm.Simulation(law=law, nz=1, start=0, sensors={"interval": 1})


def test_a_log_gets_lines_of_progress_unless_it_is_turned_off(capsys):
    dawdling_simulation().advance_to(15)
    logged = capsys.readouterr().err
    assert "simulating: 100%\n" in logged and "\r" not in logged
    stillfilm.set_progress(False)
    try:
        dawdling_simulation().advance_to(15)
    finally:
        stillfilm.set_progress(True)
    assert capsys.readouterr().err == ""


def test_ctrl_c_while_progress_is_written_still_stops_the_call(monkeypatch):
    class Interrupting(io.StringIO):
        def write(self, text):
            raise KeyboardInterrupt

    monkeypatch.setattr(sys, "stderr", Interrupting())
    simulation = dawdling_simulation()
    with pytest.raises(KeyboardInterrupt):
        simulation.advance_to(100)
    assert simulation.time < 100
