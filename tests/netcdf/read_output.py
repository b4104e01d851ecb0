"""Checks with xarray the file that other_tools.cpp writes: read_output.py FILE COPY.

COPY becomes the same file in CDF-5, the format of very large output.
"""
import sys
import warnings

import netCDF4
import numpy as np
import xarray
from numpy.testing import assert_allclose, assert_array_equal

with warnings.catch_warnings():
    warnings.simplefilter("error", xarray.SerializationWarning)
    data = xarray.load_dataset(sys.argv[1])

assert data.psi_real.dims == ("time", "lat", "lon")
assert data.encoding["unlimited_dims"] == {"time"}
assert_array_equal(data.time, [0, 0.25, 1.5])
assert_array_equal(data.lat, np.arange(90, -91, -10))
assert_array_equal(data.lon, np.arange(-180, 180, 15))
assert (data.lat_bnds[:, 0] >= data.lat).all() and (data.lat >= data.lat_bnds[:, 1]).all()

phi, lam = np.radians(data.lat), np.radians(data.lon)
x, y, z = np.cos(phi) * np.cos(lam), np.cos(phi) * np.sin(lam), np.sin(phi)
assert abs(data.psi_real - (data.time + z**2 + x)).max() < 1e-14
assert abs(data.psi_imag - (y + z)).max() < 1e-14
assert_allclose(data.cell_area.sum(), 4 * np.pi, rtol=1e-14)
assert_allclose(data.psi_real.weighted(data.cell_area).mean(("lat", "lon")), data.time + 1 / 3,
                rtol=1e-13)

assert data.attrs["Conventions"].startswith("CF-")
assert data.attrs["equation"] == "psi_t = 1i*lap(psi)"
assert (data.attrs["scheme"], data.attrs["dt"]) == ("lirk4", 0.125)
assert "tolerance" not in data.attrs
assert data.attrs["spin_format_version"] == 2
assert (data.psi_imag.units, data.psi_imag.long_name) == ("m-1", "wave function, imaginary part")
assert netCDF4.num2date(data.time.values[2], data.time.units, data.time.calendar).hour == 12

with netCDF4.Dataset(sys.argv[1]) as old:
    with netCDF4.Dataset(sys.argv[2], "w", format="NETCDF3_64BIT_DATA") as new:
        new.setncatts(old.__dict__)
        for name, dimension in old.dimensions.items():
            new.createDimension(name, None if dimension.isunlimited() else len(dimension))
        for name, variable in old.variables.items():
            new.createVariable(name, "f8", variable.dimensions).setncatts(variable.__dict__)
            new[name][:] = variable[:]
print(data.attrs["spin_version"])
