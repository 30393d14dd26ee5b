"""Heights from NetCDF files and from xarray's arrays, against what xarray reads."""

import netCDF4
import numpy as np
import pytest
import stillfilm
import tomllib
import xarray as xr

CASE = {"nx": 33, "nz": 1, "length": 33, "law": "none"}
WATER = {"density": 998, "viscosity": 1e-3, "surface_tension": 0.072, "thickness": "0.2 mm"}
X = np.arange(33.0)
SHAPE = (2 * np.sin(2 * np.pi * X / 33) + np.sin(4 * np.pi * X / 33 + 1)) / 3


def start_of(heights, **settings):
    return stillfilm.Simulation(CASE, initial={"file": heights}, **settings).film().h[0]


def write_packed(path, kind, counts, span, **attributes):
    with netCDF4.Dataset(path, "w") as file:
        file.createDimension("x", len(counts))
        h = file.createVariable("h", kind, "x", fill_value=attributes.pop("_FillValue", None))
        h[:] = counts
        h.setncatts(attributes | {"scale_factor": 0.2 / span, "add_offset": 0.9})
    return path


def counts_of(bits):
    """They fill the whole range of an unsigned integer."""
    return np.round((SHAPE - SHAPE.min()) / np.ptp(SHAPE) * (2**bits - 1)).astype(f"u{bits // 8}")


@pytest.mark.parametrize("kind", ["i1", "i2", "i4", "u1", "u2"])
def test_packed_heights_are_read_as_xarray_reads_them(kind, tmp_path):
    bits = 8 * int(kind[1])
    marks = {"_Unsigned": "true"} if kind[0] == "i" else {}
    file = write_packed(tmp_path / "h.nc", kind, counts_of(bits).view(kind), 2**bits, **marks)
    expected = xr.load_dataarray(file)
    assert expected.max() > 1.09
    for source in (file, xr.load_dataarray(file, mask_and_scale=False)):
        np.testing.assert_allclose(start_of(source), expected, rtol=1e-7)


@pytest.mark.parametrize(
    ("kind", "point", "marks"),
    [(kind, np.ma.masked, {}) for kind in ("u1", "i2", "u2", "i4", "u4", "i8", "u8", "f4", "f8")]
    + [
        ("i1", -1, {"_Unsigned": "true", "_FillValue": -1}),
        ("i2", 7, {"missing_value": np.array([5, 7], "i2")}),
    ],
)
def test_a_missing_point_is_refused(kind, point, marks, tmp_path):
    counts = np.ma.array(np.round(60 + 40 * SHAPE), dtype=kind)
    counts[9] = point
    with pytest.raises(ValueError, match="h has missing values"):
        start_of(write_packed(tmp_path / "h.nc", kind, counts, 120, **marks))


def test_the_fields_of_a_run_may_be_converted_or_taken_apart(tmp_path):
    run = stillfilm.run(CASE, film=WATER, start="-1 ms", end=0, directory=tmp_path, report=False)
    fields = xr.load_dataset(tmp_path / "fields.nc", decode_times=False)
    fields["h"] = (0.2 * fields.h).assign_attrs(fields.h.attrs | {"units": "mm"})
    fields.to_netcdf(tmp_path / "h in mm.nc")
    fields = fields.assign_coords(x=(0.2 * fields.x).assign_attrs(units="mm"))
    fields.to_netcdf(tmp_path / "all in mm.nc")
    for source in (tmp_path / "h in mm.nc", tmp_path / "all in mm.nc", fields.h, run.h):
        np.testing.assert_allclose(start_of(source, film=WATER), run.h[-1, 0], rtol=1e-13)
    np.testing.assert_allclose(start_of(run.h[-1]), run.h[-1, 0], rtol=1e-13)


def test_an_array_keeps_its_coordinates_and_units():
    h = xr.DataArray(1 + 0.1 * SHAPE, {"x": X})
    in_si = xr.DataArray(200 * h.values, {"x": ("x", 0.2 * X, {"units": "mm"})}, attrs={"units": "µm"})
    for array in (h[::-1], h.roll(x=5, roll_coords=True), in_si[::-1], in_si.expand_dims(z=[0, 16]).T):
        np.testing.assert_allclose(start_of(array, film=WATER), h, rtol=1e-13)
    for array, words in (
        (in_si, "needs a real liquid"),
        (h.where(h.x != 3), "missing values"),
        (h.expand_dims(depth=2, z=2), r"is over \(depth, z, x\)"),
    ):
        with pytest.raises(ValueError, match="initial.file.*" + words):
            start_of(array)


def test_heights_with_a_unit_keep_it_in_a_stored_case(tmp_path):
    millimetres = xr.DataArray(0.2 + 0.02 * SHAPE, dims="x", attrs={"units": "mm"})
    case = CASE | {"film": WATER, "initial": {"file": millimetres}, "start": "-1 ms"}
    stillfilm.run(case, end=0, directory=tmp_path, report=False)
    assert stillfilm.run(case, end="1 ms", directory=tmp_path, resume=True, report=False).end > 0
    thicker = stillfilm.Simulation(tmp_path / "case.toml", thickness="0.202 mm")
    np.testing.assert_allclose(0.202 * thicker.film().h[0], millimetres, rtol=1e-13)


def test_more_heights_than_a_case_keeps_are_reduced_with_a_warning():
    x = 2 * np.pi * np.arange(600) / 600
    heights = xr.DataArray(1 + 0.01 * (np.cos(x) + np.cos(200 * x)) * np.ones((600, 1)))
    with pytest.warns(UserWarning, match="reduced from 600 × 600 to 256 × 256 .* 71%"):
        np.testing.assert_allclose(start_of(heights), 1 + 0.01 * np.cos(2 * np.pi * X / 33), rtol=1e-13)
    kept = tomllib.loads(stillfilm._case.read_case(CASE, {"initial.heights": heights}).toml)
    assert np.shape(kept["initial"]["heights"]) == (256, 256)
