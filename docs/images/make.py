"""Remakes the pictures in this folder from the examples' defaults.

Usage: python3 docs/images/make.py <build>/examples
"""

import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from PIL import Image

TIMES = {
    "ginzburg_landau": 100, "allen_cahn": 2, "nls": 0.3, "gierer_meinhardt": 100,
    "swift_hohenberg": 100, "cahn_hilliard": 0.1, "gray_scott": 4000, "spiral_wave": 20,
    "gross_pitaevskii": 0.15, "barotropic_vorticity": 5, "heat": 1, "poisson": None,
    "shallow_water": 144, "turbulence": 4, "flock": 5, "energy_balance": 850, "thin_film": 1,
    "growing_sphere": 150, "cell_polarity": 200, "ground_state": 1, "jets": 800,
    "particles": 12, "tracer": 6, "atmosphere": 9, "two_layers": 16, "cell_interior": 100,
    "bifurcations": None, "diffusivity": None, "optimal_growth": None,
}


def shrink(source, name, width):
    picture = Image.open(source).convert("RGB")
    picture = picture.resize((width, picture.height * width // picture.width), Image.LANCZOS)
    picture.quantize(256, kmeans=2).save(Path(__file__).with_name(name), optimize=True)


with tempfile.TemporaryDirectory() as out:
    for name, t in TIMES.items():
        program = Path(sys.argv[1]).resolve() / name
        subprocess.run([program, "--threads", "1", "--out", out], check=True)
        source = Path(out, f"{name}.png" if t is None else f"{name}_t{t}.png")
        shrink(source, f"gallery_{name}.png", 300)
        if name == "ginzburg_landau":
            shrink(source, f"{name}.png", 520)
        if name == "bifurcations":
            shutil.copy(source.with_suffix(".svg"), Path(__file__).parent)
