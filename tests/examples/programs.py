"""What every example must do."""

import unittest

from harness import NAME, Case, frames, number_after, page_times

PICTURE_TIMES = {
    "ginzburg_landau": "0 10 20 100",
    "allen_cahn": "0 1 2 10",
    "nls": "0 0.3 0.6 1",
    "gierer_meinhardt": "0 10 20 100",
    "swift_hohenberg": "0 10 20 100",
    "cahn_hilliard": "0 0.05 0.1 0.25",
    "gray_scott": "0 500 1500 4000",
    "spiral_wave": "0 2 6 20",
    "gross_pitaevskii": "0 0.1 0.15 0.2",
    "barotropic_vorticity": "0 1 2 5",
    "heat": "0 1",
    "shallow_water": "0 96 144",
    "turbulence": "0 1 4",
    "flock": "0 5 20",
    "energy_balance": "0 850 1035",
    "thin_film": "0 0.2 1",
    "growing_sphere": "0 50 150",
    "cell_polarity": "0 20 200",
    "ground_state": "0 0.02 1",
    "jets": "8 80 800",
    "particles": "0 4 12",
    "tracer": "0 6 12",
    "atmosphere": "0 7 9",
    "two_layers": "0 10 16",
    "cell_interior": "0 20 100",
}
LARGEST_ERROR = {"barotropic_vorticity": 1e-8, "heat": 1e-8, "particles": 1e-6, "poisson": 1e-10, "tracer": 1e-9}
STEPS = NAME != "poisson"


class Defaults(Case):
    def test_draws_its_pictures_with_no_warning(self):
        out, err = self.example("")
        self.assertEqual(err, "")
        endings = [f"_t{t}.png" for t in PICTURE_TIMES[NAME].split()] if STEPS else [".png"]
        written = [p for p in (self.folder / "out" / NAME).iterdir() if p.name != "tracer_winds.nc"]
        self.assertCountEqual([path.name for path in written], [NAME + e for e in endings])
        for path in written:
            self.assertTrue(path.read_bytes().startswith(b"\x89PNG"))
            self.assertIn(path.name, out)
        if STEPS:
            self.assertIn("linear:", out)
            self.assertIn("worst resolution error", out)
        if NAME in LARGEST_ERROR:
            self.assertLess(number_after("Relative error: ", out), LARGEST_ERROR[NAME])
            self.assertLess(number_after("Pole error: ", out), 1e-11)
        if NAME == "atmosphere":  # the same equations, written out for each of the 8 layers, give 951.4
            self.assertAlmostEqual(number_after("at the ground: ", out), 951.4, delta=1)
        if NAME == "cell_interior":
            self.assertLess(abs(number_after("in the total: ", out)), 1e-10)


class Flags(Case):
    def test_help_lists_the_flags_and_writes_nothing(self):
        out, _ = self.example("--help")
        flags = "n dt t-end scheme threads out netcdf movie start html config"
        if STEPS:
            flags += " tolerance frame-interval checkpoint checkpoint-interval resume"
        for flag in flags.split():
            self.assertIn(f"--{flag} ", out)
        self.assertEqual(list(self.folder.iterdir()), [])

    def test_starts_from_its_own_output(self):
        # A vector's unresolved modes do not come back, and noise must fit the grid.
        n = 64 if NAME in ("turbulence", "jets", "atmosphere") else 32
        scheme = "rosenbrock4" if NAME == "thin_film" else "lirk4"
        self.example(f"--n {n} --dt 1e-4 --t-end 3e-4 --scheme {scheme} --out a/b --netcdf --movie --html")
        self.assertTrue(self.file("a/b", ".gif").read_bytes().startswith(b"GIF89a"))
        self.assertEqual(page_times(self.file("a/b", ".html")), [0, 3e-4] if STEPS else [0])
        first = frames(self.file("a/b", ".nc"))
        self.assertEqual(list(first.pop("time")), [0, 3e-4] if STEPS else [0])

        out, _ = self.example(f"--n {n} --t-end 0 --out c --netcdf --start a/b/{NAME}.nc")
        self.assertNotIn("Relative error", out)
        second = frames(self.file("c", ".nc"))
        for name, values in first.items():
            self.assertEqual(values.shape[1:][-2:], () if name == "pool" else (n // 2 + 1, n))
            if STEPS:
                self.assert_close(second[name][0], values[-1], 1e-9)
            else:
                # The data has degrees 8 and 9, which the solve divides by -72 and -90.
                ratio = (second[name] * values).sum() / (values**2).sum()
                self.assertTrue(-1 / 72 < ratio < -1 / 90, ratio)


if __name__ == "__main__":
    unittest.main()
