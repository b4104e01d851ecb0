"""For layers.cpp, without spin: `layers.py write FOLDER` writes files, and `read FILE` checks one."""

import os
import sys

import numpy as np
import xarray
from write_files import LAT, LON, field, write


def add_time(name, kind, units):
    def add(file, *_):
        time = file.createVariable(name, kind, (name,))
        time.units = units
        time[:] = [10, 16]

    return add


def write_all():
    """In frame i, level k holds 10i + k more than the usual field."""
    values = field() + np.arange(3)[:, None, None] + 10 * np.arange(2)[:, None, None, None]
    write("levels", before=[("time", 2), ("level", 3)], values=values,
          then=add_time("time", "i4", "hours since 1900-01-01"))
    write("renamed", before=[("plev", 3), ("valid_time", 2)], values=values.swapaxes(0, 1),
          form="NETCDF4", then=add_time("valid_time", "i8", "seconds since 1970-01-01"))
    write("members", before=[("member", 2), ("level", 3)], values=values)
    write("flat")
    write("rough", before=[("level", 3)], values=(field() > 0) + np.arange(3)[:, None, None])

    # Level k turns about the x axis at the rate k + 1.
    phi, lam = np.meshgrid(np.radians(LAT), np.radians(LON), indexing="ij")
    rates = np.arange(1, 4)[:, None, None]
    write("east", before=[("level", 3)], values=-rates * np.sin(phi) * np.cos(lam))
    write("north", before=[("lev", 3)], values=rates * np.sin(lam))


def read(path):
    data = xarray.load_dataset(path)
    assert data.attrs["spin_format_version"] == 3
    assert data.u.dims == ("time", "layer", "lat", "lon")
    assert data.v.dims == ("time", "lat", "lon")
    assert data.w_north.dims == ("time", "layer_2", "lat", "lon")
    assert data.u3.dims == ("time", "layer")
    assert data.layer.axis == data.layer_2.axis == "Z"
    means = data.u.weighted(data.cell_area).mean(("lat", "lon"))
    assert abs(means - (10 * data.time + data.layer)).max() < 1e-13
    assert (data.u3.sel(layer=2) == 2 + data.time).all()


if sys.argv[1] == "write":
    os.chdir(sys.argv[2])
    write_all()
else:
    read(sys.argv[2])
