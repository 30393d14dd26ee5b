"""The velocity and the wall shear, and the film in other programs' formats."""

import subprocess
import xml.etree.ElementTree as ET

import numpy as np
import pytest
import stillfilm
import xarray as xr
from scipy.integrate import simpson
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkFiltersVerdict import vtkCellSizeFilter
from vtkmodules.vtkIOXML import vtkXMLStructuredGridReader

EVERYTHING = {"fields": ["h", "q", "f", "velocity", "wall_shear"]}
WAVES = [{"mode": [1, 0], "amplitude": 0.2}, {"mode": [1, 1], "amplitude": 0.1, "phase": 1}]
SMALL = {"nx": 32, "nz": 16, "start": -2, "end": 3, "actuators": {"grid": [4, 4], "width": 0.4}}
SMALL |= {"initial": {"waves": WAVES}}


def along(field, axis, size=32):
    k = 2j * np.pi * np.fft.fftfreq(field.shape[axis], size / field.shape[axis])
    return np.fft.ifft(np.fft.fft(field, axis=axis) * k.reshape((-1,) + (1,) * (-1 - axis)), axis=axis).real


def across_depth(field, s):
    """The derivative of the polynomial through the levels."""
    fit = np.polynomial.legendre.legfit(2 * s - 1, field.reshape(len(s), -1), 10)
    return 2 * np.polynomial.legendre.legval(2 * s - 1, np.polynomial.legendre.legder(fit)).T.reshape(
        field.shape
    )


@pytest.fixture(scope="module", params=["navier-stokes", "weighted-residual", "benney", "second-order"])
def blown(request):
    """A wavy film under jets, on a grid that holds its products too."""
    film = stillfilm.Simulation(
        nx=96,
        nz=96,
        start=0,
        law="none",
        reynolds=2,
        accuracy=1e-8,
        simulation={"model": request.param},
        initial={"waves": WAVES},
        actuators={"grid": [2, 2], "width": 0.3},
    )
    film.step([0.5, -0.3, -0.6, 0.4], 2.0)
    return film


def test_the_velocity_is_free_of_divergence(blown):
    flow, h = blown.flow(), blown.film().h
    s = flow.s[:, None, None]
    u_y, v_y, w_y = (across_depth(field, flow.s) / h for field in (flow.u, flow.v, flow.w))
    divergence = along(flow.u, -1) - s * along(h, -1) * u_y + v_y + along(flow.w, -2) - s * along(h, -2) * w_y
    assert abs(v_y).max() > 0.03
    assert abs(divergence).max() < 1e-7


def test_it_matches_the_jets_at_the_wall(blown):
    flow, f = blown.flow(), blown.film().f
    assert abs(f).max() > 0.03
    assert abs(flow.v[0] - f).max() < 1e-14
    assert abs(flow.u[0]).max() < 1e-14 and abs(flow.w[0]).max() < 1e-14


def test_it_integrates_to_the_flux(blown):
    flow, film = blown.flow(), blown.film()
    assert abs(simpson(flow.u, x=flow.s, axis=0) * film.h - film.q).max() < 2e-6


def test_the_wall_shear_is_that_of_the_velocity(blown):
    flow, film = blown.flow(), blown.film()
    for shear, field, axis in ((flow.wall_shear, flow.u, -1), (flow.wall_shear_z, flow.w, -2)):
        assert abs(across_depth(field, flow.s)[0] / film.h + along(film.f, axis) - shear).max() < 1e-9


def test_it_carries_the_surface(blown):
    saved, dt = blown.save(), 0.04
    before, middle = blown.film().h, blown.step(duration=dt).h
    flow = blown.flow()
    rate = (blown.step(duration=dt).h - before) / (2 * dt)
    blown.restore(saved)
    assert (
        abs(flow.v[-1] - flow.u[-1] * along(middle, -1) - flow.w[-1] * along(middle, -2) - rate).max() < 5e-5
    )


@pytest.mark.parametrize("ends", ["periodic", "open"])
@pytest.mark.filterwarnings("ignore:.*to cross the plate")
def test_the_flat_film_has_nusselts_profile(ends):
    run = stillfilm.run(
        nz=1, ends=ends, initial={"waves": []}, law="none", start=-1, end=0, output=EVERYTHING
    )
    assert run.u.dims == ("time", "s", "z", "x")
    assert abs(run.u - run.s * (2 - run.s)).max() < 1e-13
    assert abs(run.wall_shear - 2).max() < 1e-13


def test_the_wall_bears_the_weight_of_a_travelling_wave():
    assert stillfilm.wave(nz=1, ny=10).wall_shear.mean() == pytest.approx(2, abs=2e-4)


@pytest.mark.filterwarnings("ignore:.*too coarse")
def test_what_is_stored_changes_no_result_and_resumes(tmp_path):
    usual = stillfilm.run(SMALL)
    assert "u" not in usual and "wall_shear" not in usual and "s" not in usual.dims
    least = stillfilm.run(SMALL, fields=["h"])
    assert "q" not in least and (least.h == usual.h).all()

    whole = stillfilm.run(SMALL, output=EVERYTHING)
    assert (whole.h == usual.h).all()
    assert abs(whole.v.isel(s=0) - whole.f).max() < 1e-14
    stillfilm.run(SMALL, output=EVERYTHING, end=1, directory=tmp_path, report=False)
    stillfilm.run(directory=tmp_path, resume=True, end=3, report=False)
    with xr.open_dataset(tmp_path / "fields.nc") as stored:
        assert all((stored[name] == whole[name]).all() for name in ("u", "v", "w", "wall_shear"))


def test_the_reports_streamlines_keep_their_flux(tmp_path):
    wave = stillfilm.wave(nz=1, nx=128, directory=tmp_path)
    assert f"moves to the right at {wave.speed:.4g}" in (tmp_path / "report.html").read_text()
    fine = (wave.u - wave.speed).interp(s=np.linspace(0, 1, 201), method="cubic")
    psi = fine.cumulative_integrate("s") * wave.h
    lines = (tmp_path / "figures/data/streamlines-2.dat").read_text().strip().split("\n\n")
    assert len(lines) > 20
    for line in lines:
        x, y = (xr.DataArray(column) for column in np.loadtxt(line.splitlines()).T)
        assert np.ptp(psi.interp(x=x, s=y / wave.h.interp(x=x)).dropna("dim_0").values) < 5e-3


@pytest.fixture(scope="module")
def stored_run(tmp_path_factory):
    folder = tmp_path_factory.mktemp("run")
    return folder, stillfilm.run(SMALL, nx=48, nz=32, output=EVERYTHING, directory=folder, report=False)


def read_grid(path):
    reader = vtkXMLStructuredGridReader()
    reader.SetFileName(str(path))
    reader.Update()
    return reader.GetOutput()


@pytest.mark.parametrize(("name", "listed"), [("vtk", "vtk/film.pvd"), ("a & b.pvd", "a & b.pvd")])
def test_vtk_reads_the_film_in_its_true_shape(stored_run, tmp_path, name, listed):
    folder, run = stored_run
    stillfilm.export(folder, "vtk", directory=tmp_path / name)
    entries = list(ET.parse(tmp_path / listed).iter("DataSet"))
    assert [float(entry.get("timestep")) for entry in entries] == list(run.time)

    grid, last = read_grid((tmp_path / listed).parent / entries[-1].get("file")), run.isel(time=-1)
    assert vtk_to_numpy(grid.GetFieldData().GetArray("TimeValue")) == [3]
    shape = (len(run.z), len(run.s), len(run.x), 3)
    for array, parts in (
        (grid.GetPoints().GetData(), (last.x, last.s * last.h, last.z)),
        (grid.GetPointData().GetVectors(), (last.u, last.v, last.w)),
    ):
        expected = np.stack([part.transpose("z", "s", "x") for part in xr.broadcast(*parts)], axis=-1)
        assert vtk_to_numpy(array).reshape(shape) == pytest.approx(expected, abs=1e-6)

    sizes = vtkCellSizeFilter()
    sizes.SetInputData(grid)
    sizes.Update()
    volumes = vtk_to_numpy(sizes.GetOutput().GetCellData().GetArray("Volume"))
    assert volumes.min() > 0
    assert volumes.sum() == pytest.approx(last.h.integrate(["x", "z"]).item(), rel=1e-4)


def test_without_a_velocity_it_has_the_wall_and_the_surface(tmp_path):
    run = stillfilm.run(nz=1, start=-1, end=0, directory=tmp_path / "run", report=False)
    stillfilm.export(tmp_path / "run", "vtk", directory=tmp_path / "vtk")
    y = vtk_to_numpy(read_grid(tmp_path / "vtk/film_0001.vts").GetPoints().GetData())[:, 1]
    assert (y == np.concatenate([np.zeros(64), run.h[-1, 0]])).all()


@pytest.mark.parametrize(("name", "file"), [("talk", "talk/film.mp4"), ("new/talk.gif", "new/talk.gif")])
def test_a_movie_has_a_new_picture_for_each_frame(stored_run, tmp_path, name, file):
    folder, run = stored_run
    stillfilm.export(folder, "movie", directory=tmp_path / name)
    decode = ["ffmpeg", "-i", tmp_path / file, "-s", "160x90", "-pix_fmt", "gray", "-f", "rawvideo", "-"]
    pictures = np.frombuffer(subprocess.run(decode, capture_output=True, check=True).stdout, np.uint8)
    pictures = pictures.reshape(-1, 90, 160).astype(float)
    assert len(pictures) == len(run.time)
    assert (abs(np.diff(pictures, axis=0)).mean(axis=(1, 2)) > 0.5).all()


def test_an_export_loses_nothing(stored_run, tmp_path):
    folder, _ = stored_run
    for kind in ("vtk", "movie"):
        with pytest.raises(ValueError, match="would replace the results"):
            stillfilm.export(folder, kind, directory=folder, overwrite=True)
        with pytest.raises(ValueError, match=r"holds no fields\.nc"):
            stillfilm.export(tmp_path, kind, directory=tmp_path / "out")
    (tmp_path / "mine.gif").write_text("mine")
    with pytest.raises(ValueError, match="--overwrite"):
        stillfilm.export(folder, "movie", directory=tmp_path / "mine.gif")
    assert (tmp_path / "mine.gif").read_text() == "mine" and (folder / "fields.nc").exists()
