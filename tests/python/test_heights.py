"""A surface of the user's own, in each form and on any grid."""

import pickle

import numpy as np
import pytest
import stillfilm
import xarray as xr

CASE = {"nx": 32, "nz": 16, "domain": {"length": 40, "width": 20}, "law": "none"}
WATER = {"density": 998, "viscosity": 1e-3, "surface_tension": 0.072, "thickness": "0.2 mm"}
X, Z = np.arange(50) * 40 / 50, np.arange(27) * 20 / 27


def surface(x=X, z=Z):
    x, z = 2 * np.pi * np.asarray(x) / 40, 2 * np.pi * np.asarray(z)[:, None] / 20
    return 1 + 0.1 * np.cos(x + 1) + 0.05 * np.sin(2 * x - z)


def error_of(heights, **settings):
    film = stillfilm.Simulation(CASE, initial={"file": heights}, **settings)
    return abs(film.film().h - surface(film.x, film.z)).max()


def labelled(x=X, z=Z):
    return xr.DataArray(surface(x, z), {"z": z, "x": x}, name="h")


def test_an_array_is_interpolated_exactly():
    for array in (surface(), surface().tolist(), labelled().transpose("x", "z")):
        assert error_of(array) < 1e-14


@pytest.mark.filterwarnings("ignore:Wider waves grow")
def test_a_large_array_is_thinned_to_fit_a_case_file(tmp_path):
    heights = surface(np.arange(700) * 40 / 700, np.arange(500) * 20 / 500)
    assert error_of(heights) < 1e-13
    stillfilm.check(CASE, initial={"file": heights}, directory=tmp_path, report=False)
    assert (tmp_path / "case.toml").stat().st_size < 2e6


WRITERS = {
    "matrix": lambda path: np.savetxt(path, surface(), delimiter=","),
    "matrix with spaces": lambda path: np.savetxt(path, surface(), header="my film"),
    "labelled matrix": lambda path: labelled().to_pandas().to_csv(path),
    "columns": lambda path: labelled().to_dataframe().to_csv(path),
    "columns by x": lambda path: labelled().T.to_dataframe().reset_index().to_csv(path),
    "shuffled": lambda path: labelled().to_dataframe().sample(frac=1, random_state=1).to_csv(path),
    "dashes for units": lambda path: path.write_text(
        "z,x,h\n-,-,-\n" + labelled().to_dataframe().to_csv(header=False)
    ),
    "no header": lambda path: labelled().T.to_dataframe().to_csv(path, header=False),
    "decimal commas": lambda path: labelled().to_dataframe().to_csv(path, sep=";", decimal=","),
    "UTF-16": lambda path: labelled().to_dataframe().to_csv(path, sep="\t", encoding="utf-16"),
    "commented header": lambda path: np.savetxt(
        path, labelled().to_dataframe().reset_index(), header="z x h"
    ),
    "both ends": lambda path: (
        labelled(np.linspace(0, 40, 33), np.linspace(0, 20, 9)).to_dataframe().to_csv(path)
    ),
    "NetCDF": lambda path: labelled().to_netcdf(path),
    "NetCDF over x, z": lambda path: labelled().T.rename("film").to_netcdf(path, format="NETCDF3_CLASSIC"),
    "NetCDF, falling z": lambda path: labelled(z=Z[::-1]).to_netcdf(path),
    "NetCDF, no axes": lambda path: xr.DataArray(surface()).to_netcdf(path),
    "NetCDF in time": lambda path: xr.concat([labelled() + 0.1, labelled()], "time").to_netcdf(path),
}


@pytest.mark.filterwarnings("error::UserWarning")
@pytest.mark.parametrize("form", WRITERS)
def test_each_form_of_file_gives_the_same_film(form, tmp_path):
    WRITERS[form](tmp_path / "film")
    assert error_of(tmp_path / "film") < 1e-13


@pytest.mark.parametrize(("shift", "warp", "order"), [(0.5, 0, 8), (0.2, 0.5, 4)])
def test_other_points_are_interpolated_to_their_order(shift, warp, order, tmp_path):
    errors = []
    for count in (24, 48):
        even = (np.arange(count) + shift) / count
        points = even + warp * np.sin(2 * np.pi * even) / (2 * np.pi)
        labelled(40 * points - 20, 20 * points).to_netcdf(tmp_path / f"{count}.nc")
        errors.append(error_of(tmp_path / f"{count}.nc"))
    assert np.log2(errors[0] / errors[1]) == pytest.approx(order, abs=0.6)


def test_units_and_packing_are_undone(tmp_path):
    millimetres = 0.2 * labelled().assign_coords(x=0.2 * X, z=200 * Z)
    millimetres.to_dataframe().to_csv(tmp_path / "h.csv", header=["h [mm]"], index_label=["z (µm)", "x_mm"])
    assert error_of(tmp_path / "h.csv", film=WATER) < 1e-12
    with pytest.raises(ValueError, match="needs a real liquid"):
        error_of(tmp_path / "h.csv")

    millimetres.attrs["units"], millimetres.x.attrs["units"], millimetres.z.attrs["units"] = "mm", "mm", "um"
    packed = {"dtype": "int16", "scale_factor": 2e-6, "add_offset": 0.2, "_FillValue": -32768}
    millimetres.to_netcdf(tmp_path / "h.nc", encoding={"h": packed})
    assert error_of(tmp_path / "h.nc", film=WATER) < 2e-5


def in_mm(cell):
    return (
        (0.2 * labelled().assign_coords(x=0.2 * X, z=0.2 * Z)).to_dataframe().reset_index().map(cell.format)
    )


GWYDDION = "Channel: Height\nWidth: 8.000 mm\nHeight: 4000 µm\nValue units: m"
WITH_UNITS = {
    "each cell": lambda path: in_mm("{} mm").to_csv(path, index=False),
    "each cell, spaced": lambda path: np.savetxt(path, 0.2 * surface(), "%.15f mm"),
    "each cell of a matrix": lambda path: np.savetxt(path, 200 * surface(), "%.12fum", delimiter=";"),
    "a row": lambda path: path.write_text(
        "z,x,h\nmm,mm,mm\n" + in_mm("{}").to_csv(index=False, header=False)
    ),
    "a row and the header": lambda path: path.write_text(
        "z (mm),x,h_mm\n[mm],[mm],[mm]\n" + in_mm("{}").to_csv(index=False, header=False)
    ),
    "a note": lambda path: path.write_text("# units: mm\n" + in_mm("{}").to_csv(index=False)),
    "a title": lambda path: np.savetxt(path, 0.2 * surface(), header="Film thickness (mm)"),
    "Gwyddion": lambda path: np.savetxt(
        path, 2e-4 * surface(), delimiter="\t", header=GWYDDION, encoding="utf-8"
    ),
}


@pytest.mark.parametrize("form", WITH_UNITS)
def test_a_unit_may_stand_anywhere_in_a_table(form, tmp_path):
    WITH_UNITS[form](tmp_path / "film")
    assert error_of(tmp_path / "film", film=WATER) < 1e-12


def test_the_size_of_an_image_is_heeded(tmp_path):
    np.savetxt(tmp_path / "film", 2e-4 * surface(), header=GWYDDION.replace("8.000", "16"), encoding="utf-8")
    with pytest.warns(UserWarning, match="x runs from 0 to 78.4 .* stretched"):
        assert error_of(tmp_path / "film", film=WATER) < 1e-12


@pytest.mark.filterwarnings("ignore:Wider waves grow", "ignore:simulation.start = -2 is read in units")
def test_a_run_starts_from_anothers_fields_and_outlives_them(tmp_path):
    first = stillfilm.run(CASE, start=-2, end=0, film=WATER, directory=tmp_path / "a", report=False)
    initial = {"file": tmp_path / "a/fields.nc"}
    second = stillfilm.run(CASE, start=-2, end=-1, initial=initial, directory=tmp_path / "b", report=False)
    assert abs(second.h[0].values - first.h[-1].values).max() < 1e-14
    film = stillfilm.Simulation(CASE, initial=initial)
    (tmp_path / "a/fields.nc").unlink()
    assert stillfilm.run(directory=tmp_path / "b", resume=True, end=0, report=False).end == 0
    assert (pickle.loads(pickle.dumps(film)).film().h == film.film().h).all()


def test_on_a_plate_the_ends_need_not_join(tmp_path):
    x = np.linspace(0, 100, 333)
    np.savetxt(tmp_path / "h.csv", np.c_[x, 1 + 0.05 * np.tanh((x - 50) / 8)], delimiter=",")
    film = stillfilm.Simulation(nz=1, ends="open", length=100, initial={"file": tmp_path / "h.csv"})
    assert abs(film.film().h[0] - 1 - 0.05 * np.tanh((film.x - 50) / 8)).max() < 1e-5


def test_what_had_to_be_assumed_is_said(tmp_path):
    labelled().assign_coords(x=np.arange(50)).to_netcdf(tmp_path / "h.nc")
    with pytest.warns(UserWarning, match="x runs from 0 to 49 .* stretched"):
        assert error_of(tmp_path / "h.nc") < 1e-13
    for heights, words in (
        (surface() + 0.01 * np.cos(2 * np.pi * 20 * X / 40), "too fine for grid"),
        (1.2 * surface(), "mean thickness of 1.2"),
        (surface(np.linspace(0, 40, 200)), "leave the last out"),
    ):
        with pytest.warns(UserWarning, match=words):
            error_of(heights)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("", "no row of numbers"),
        ("1,1,1,1\n1,1,1\n", ":2: it has 3 cells"),
        ("1,1,1,1\n1,nan,1,1\n", ':2: cell 2, "nan"'),
        ("0.1,0,-0.1,0\n", "not h − 1"),
        ("170,171,169,170\n", "mean of 170"),
        ("x,z,h\n0,0,1\n1,1,1\n", "must form a grid"),
        ("x,h\n0,1\n0,1.1\n", ":3: this point has a height already"),
        ("x,z,h\n0,1,\n1,1,\n", "the header has 3"),
        ("n/a,1,1.1,1\n1,1,1,1\n", 'cell 1, "n/a"'),
        ("x,h\n,1\n1,1.1\n2,0.9\n", ":2: cell 1 is empty"),
        (",1\n1,1.1\n2,0.9\n", ":1: cell 1 is empty"),
        ("x,h\n#DIV/0!,1\n1,1.1\n2,0.9\n", ':2: cell 1, "#DIV/0!"'),
        ("#DIV/0!,1\n1,1.1\n2,0.9\n", ':1: cell 1, "#DIV/0!"'),
        ("zero,1\n1,1.1\n2,0.9\n", ':1: cell 1, "zero"'),
        ("x,h\n#N/A,#N/A\n1,1.1\n2,0.9\n", ':2: cell ., "#N/A"'),
        ("#REF!,1,1.1,1.2\n1,1,1,1\n", ':1: cell 1, "#REF!"'),
        ("# Value units: deg\n1,1,1,1\n", ':1: the heights are in "deg"'),
        ("# Channel: a\n1,1,1,1\n# Channel: b\n1,1,1,1\n", ":3: a second channel"),
        ("a,b\n0,1\n1,1\n", "no column is headed h"),
    ],
)
def test_a_table_that_is_no_surface_is_refused(text, words, tmp_path):
    (tmp_path / "h.csv").write_text(text)
    with pytest.raises(ValueError, match=r"initial\.file = .*" + words):
        error_of(tmp_path / "h.csv")


def test_a_netcdf_file_that_is_no_surface_is_refused(tmp_path):
    for data, words in (
        (labelled().where(labelled() < 1.1), "missing values"),
        (xr.Dataset({"a": labelled(), "b": labelled()}), "as the variable h"),
        (labelled().expand_dims(depth=2), r"is over \(depth, z, x\)"),
    ):
        data.to_netcdf(tmp_path / "h.nc")
        with pytest.raises(ValueError, match=words):
            error_of(tmp_path / "h.nc")
