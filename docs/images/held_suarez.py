"""Draws the zonal means of the second half of a run of the example `atmosphere`.

Usage: python3 docs/images/held_suarez.py <out>/atmosphere.nc
"""

import sys
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
import xarray as xr

METRES_A_SECOND = 6.371229e6 / 86400
REFERENCE_TEMPERATURE = 300

run = xr.open_dataset(sys.argv[1])
means = run.sel(time=slice(float(run.time[-1]) / 2, None)).mean(["time", "lon"])
sigma = (np.arange(run.sizes["layer"]) + 0.5) / run.sizes["layer"]
panels = [
    ("Zonal wind, in m/s", means.wind_east * METRES_A_SECOND, np.arange(-36, 37, 4), "RdBu_r"),
    ("Temperature, in K", means.temperature + REFERENCE_TEMPERATURE, np.arange(180, 311, 10), "viridis"),
]
figure, axes = plt.subplots(1, 2, figsize=(10, 3.4), sharey=True, layout="constrained")
for axis, (title, values, levels, colours) in zip(axes, panels):
    figure.colorbar(axis.contourf(means.lat, sigma, values, levels, cmap=colours), ax=axis)
    axis.contour(means.lat, sigma, values, levels, colors="k", linewidths=0.3)
    axis.set(title=title, xlabel="latitude", xticks=range(-90, 91, 30), ylim=(1, 0))
axes[0].set_ylabel("σ")
figure.savefig(Path(__file__).with_suffix(".png"), dpi=85)
