"""Writes files for load.cpp, without spin: write_files.py GROUP FOLDER.

Unless it is meant to be refused, each holds u = z + 2x + 3y + xyz.
"""
import itertools
import os
import sys

import netCDF4
import numpy as np


def gaussian(count):
    return np.degrees(np.arcsin(np.polynomial.legendre.leggauss(count)[0]))


def centred(count):
    return -90 + 180 * (np.arange(count) + 0.5) / count


LAT = np.linspace(-90, 90, 91)
LON = np.arange(0, 360, 2.0)


def field(lat=LAT, lon=LON):
    phi, lam = np.meshgrid(np.radians(lat), np.radians(lon), indexing="ij")
    x, y, z = np.cos(phi) * np.cos(lam), np.cos(phi) * np.sin(lam), np.sin(phi)
    return z + 2 * x + 3 * y + x * y * z


def write(name, lat=LAT, lon=LON, *, values=None, kind="f8", attributes=None, fill=None,
          names=("lat", "lon"), dimensions=None, units=("degrees_north", "degrees_east"),
          store=lambda angles: angles, axis_kind="f8", before=(), transpose=False,
          form="NETCDF3_CLASSIC", then=None, **options):
    """`before` lists (dimension, length or None) ahead of the horizontal two."""
    dimensions = dimensions or names
    with netCDF4.Dataset(name + ".nc", "w", format=form) as file:
        for dimension, length in before:
            file.createDimension(dimension, length)
        for axis, dimension, angles, unit in zip(names, dimensions, (lat, lon), units):
            file.createDimension(dimension, len(angles))
            variable = file.createVariable(axis, axis_kind, (dimension,))
            variable[:] = store(angles)
            if unit:
                variable.units = unit
        shape = tuple(d for d, _ in before) + dimensions[:: -1 if transpose else 1]
        u = file.createVariable("u", kind, shape, fill_value=fill, **options)
        u.set_auto_maskandscale(False)
        values = field(lat, lon) if values is None else values
        if np.size(values):
            u[:] = np.swapaxes(values, -1, -2) if transpose else values
        u.setncatts(attributes or {})
        if then:
            then(file)


def grids():
    latitudes = {"poles": LAT, "poles_even": np.linspace(-90, 90, 90),
                 "centred": centred(90), "centred_odd": centred(91),
                 "gaussian": gaussian(90), "gaussian_odd": gaussian(91)}
    longitudes = {"from_0": LON, "from_180": LON - 180, "centred": LON + 1, "offset": LON + 17.3,
                  "repeated": np.arange(0, 361, 2.0), "repeated_180": np.arange(-180, 181, 2.0),
                  "odd": np.arange(175) * 360 / 175, "falling": LON[::-1] - 0.5,
                  "wrapped": (LON + 100 + 180) % 360 - 180}
    pairs = itertools.product(latitudes.items(), (1, -1), longitudes.items())
    for i, ((a, lat), order, (b, lon)) in enumerate(pairs):
        write(f"{a}_{order}_{b}", lat[::order], lon, transpose=i % 4 == 3,
              axis_kind="f4" if i % 2 and b != "offset" else "f8")
    write("three_decimals", gaussian(94), np.arange(256) * 360 / 256, store=lambda a: a.round(3))
    write("tiny_poles", np.linspace(-90, 90, 5), np.arange(7) * 360 / 7)
    write("tiny_gaussian", gaussian(4), np.arange(6) * 60 + 10.0)


def forms():
    import xarray

    def string_units(file):
        file["a"].setncattr_string("units", "degrees_north")
        file["b"].setncattr_string("units", "degrees_east")

    def lone_short_record(file):
        file.createDimension("record", None)
        file.createVariable("count", "i2", ("record",))[:] = [1, 2, 3]

    write("latitude", names=("latitude", "longitude"), units=(None, None))
    write("capitals", names=("LAT", "LON"), units=("degrees", "degrees"))
    write("units_alone", names=("a", "b"), units=("degree_N", "degreesE"), transpose=True)
    write("padded_units", names=("a", "b"), units=("degrees_north\0 ", "degrees_east \0\0"))
    write("string_units", names=("a", "b"), units=(None, None), form="NETCDF4", then=string_units)
    write("other_dimensions", dimensions=("j", "i"))
    write("radians", gaussian(90), units=("radians", "rad"), store=np.radians, axis_kind="f4")
    write("integer_axes", axis_kind="i4")
    write("level", before=[("time", None), ("lev", 1)], values=field()[None, None])
    write("unpadded_records", then=lone_short_record)
    write("nan_fill", fill=np.nan, attributes={"valid_range": [-9.0, 9.0], "missing_value": "-999.f"})
    for form in "NETCDF3_64BIT_OFFSET", "NETCDF3_64BIT_DATA", "NETCDF4_CLASSIC":
        write(form, form=form, before=[("time", None)], values=[0 * field(), field()])
    write("compressed", form="NETCDF4", zlib=True)
    data = xarray.DataArray(field(), {"latitude": LAT, "longitude": LON}, name="u")
    data.expand_dims(time=np.array(["2001-01-01"], "M8[ns]")).to_netcdf("xarray.nc")


def packed():
    u = field()
    write("float", kind="f4")
    shorts = np.rint((u - 1) / 2e-4)
    packing = {"scale_factor": 2e-4, "add_offset": 1.0}
    write("short", kind="i2", values=shorts, attributes=packing, fill=-32768)
    write("short_range", kind="i2", values=shorts,
          attributes={**packing, "valid_range": np.float32([-5, 5])})
    write("short_text", kind="i2", values=shorts,
          attributes={"scale_factor": "2e-4", "add_offset": "1"})
    scale = np.ptp(u) / 65534
    write("short_full", kind="i2", values=np.rint((u - u.min()) / scale) - 32767,
          attributes={"scale_factor": scale, "add_offset": u.min() + 32767 * scale})
    write("short_unsigned", kind="i2", values=np.rint((u + 6) / 2e-4).astype("u2").view("i2"),
          fill=-1, attributes={"scale_factor": 2e-4, "add_offset": -6.0, "_Unsigned": "true",
                               "valid_range": np.int16([0, -2])})
    write("int", kind="i4", values=np.rint(u / 1e-8), attributes={"scale_factor": 1e-8})


def frames():
    stack = np.array([field(), 2 * field(), 3 * field()])
    write("record", before=[("record", None)], values=stack)
    write("unlimited", before=[("time", None), ("lev", 1)], values=stack[:, None])
    write("fixed", before=[("Time", 3)], values=stack, transpose=True, form="NETCDF4")


def rough():
    noise = np.random.default_rng(1).uniform(-1, 1, (19, 36))
    lon = np.arange(-180, 180, 10.0)
    write("poles", np.linspace(90, -90, 19), lon, values=noise)
    write("centred", centred(18), lon + 5, values=noise[1:])
    write("gaussian", gaussian(18), lon, values=noise[1:])
    write("nyquist", centred(18), lon + 5,
          values=np.outer(np.cos(np.radians(centred(18))) ** 16, (-1.0) ** np.arange(36)))
    np.savetxt("noise.txt", noise)


def refused():
    def holed(value, values=None):
        values = field() if values is None else values
        values[40, 7:10] = value
        return values

    def curvilinear(file):
        for name, units in ("nav_lat", "degrees_north"), ("nav_lon", "degrees_east"):
            variable = file.createVariable(name, "f4", ("y", "x"))
            variable.units = units
            variable[:] = field()

    def reduced(file):
        file.createVariable("cell_lon", "f8", ("lat",)).units = "degrees_east"
        file.createVariable("v", "f8", ("lat",))

    write("fill", values=holed(-999), fill=-999)
    write("missing", values=holed(1e20), kind="f4", attributes={"missing_value": [-1e20, 1e20]})
    write("float_marker", values=holed(-999.9), attributes={"missing_value": np.float32(-999.9)})
    write("nan", values=holed(np.nan))
    write("unwritten", values=[], kind="f4")
    write("short_hole", values=holed(-32767, field() * 1000), kind="i2",
          attributes={"scale_factor": 1e-3})
    write("invalid", values=holed(50), attributes={"valid_max": 10.0})
    write("bad_scale", attributes={"scale_factor": "large"})
    write("tropics", LAT[30:61])
    write("hemisphere", lon=LON[:90])
    write("band", np.delete(LAT, range(40, 50)), form="NETCDF4")
    write("shuffled", np.roll(LAT, 5))
    write("bare_radians", units=(None, None), store=np.radians)
    write("colatitude", LAT + 90)
    write("levels", before=[("lev", 2)], values=[field(), field()])
    write("no_frames", before=[("time", None)], values=[])
    write("no_axes", names=("y", "x"), units=("km", "km"))
    write("curvilinear", names=("y", "x"), units=(None, None), then=curvilinear)
    write("reduced", then=reduced)
    write("text", kind="S1", values=[])
    write("huge", centred(36000), np.arange(72000) / 200, values=[], form="NETCDF4", zlib=True)
    for form in "NETCDF3_CLASSIC", "NETCDF3_64BIT_DATA", "NETCDF4":
        write("cut_" + form, form=form, before=[("time", None)], values=[field(), field()])
        os.truncate(f"cut_{form}.nc", os.path.getsize(f"cut_{form}.nc") - 8)


if __name__ == "__main__":
    os.chdir(sys.argv[2])
    groups = grids, forms, packed, frames, rough, refused
    {group.__name__: group for group in groups}[sys.argv[1]]()
