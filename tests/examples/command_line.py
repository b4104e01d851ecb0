"""The flags that the examples share."""

import os
import pty
import subprocess
import unittest

from harness import NAME, PATIENCE, PROGRAM, Case, frames


class Refusals(Case):
    def test_one_line_names_the_fault_before_any_work(self):
        (self.folder / "file").write_text("not NetCDF")
        for flags, words in {
            "--n 33": "--n: '33'",
            "--n 4": "--n: '4'",
            "--n 1e3": "--n: '1e3'",
            "--n 4000000": "4000000",
            "--dt 0": "--dt: '0'",
            "--dt -1": "--dt: '-1'",
            "--dt nan": "--dt: 'nan'",
            "--dt 0.1x": "--dt: '0.1x'",
            "--t-end inf": "--t-end: 'inf'",
            "--t-end -1": "--t-end: '-1'",
            "--scheme foo": "lirk4",
            "--threads -1": "--threads: '-1'",
            "--tolerance 0": "--tolerance: '0'",
            "--tolerance 5": "tolerance = 5",
            "--tolerance 1e-6 --scheme imex_bdf4": "fixed step",
            "--frame-interval 0": "--frame-interval: '0'",
            "--checkpoint-interval -1": "--checkpoint-interval: '-1'",
            "--out file/below": "--out",
            "--checkpoint absent/state": "--checkpoint",
            "--checkpoint out": "--checkpoint",
            f"--checkpoint out/{NAME}/{NAME}.nc": "--checkpoint",
            "--checkpoint file --resume": "file",
            "--start absent%s.nc": "absent%s.nc",
            "--start file": "file",
            f"--start out/{NAME}/{NAME}.nc --netcdf": "would replace",
            "--frobnicate": "--frobnicate",
        }.items():
            with self.subTest(flags):
                out, err = self.example(flags, status=1)
                self.assertEqual(out, "")
                self.assertRegex(err, rf"\A{NAME}: .*\n\Z")
                self.assertIn(words, err)
        self.assertEqual(list(self.folder.rglob("*.png")), [])

    def test_a_blow_up_is_an_error(self):
        _, err = self.example("--n 32 --dt 10 --t-end 1000", status=1)
        self.assertIn(f"{NAME}: the solution blew up", err)


class Output(Case):
    def test_a_longer_run_gets_more_pictures(self):
        self.example("--n 16 --t-end 250 --out a")
        self.assertCountEqual((self.folder / "a").iterdir(),
                              [self.file("a", f"_t{t}.png") for t in (0, 10, 20, 100, 200, 250)])

    def test_a_complex_problem_starts_from_a_real_file(self):
        self.example("--n 16 --netcdf --out a", command=[PROGRAM.with_name("poisson")])
        self.example("--n 16 --t-end 1 --start a/poisson.nc --netcdf --frame-interval 0.4 --out a")
        found = frames(self.file("a", ".nc"))
        self.assert_close(found["time"], [0, 0.4, 0.8, 1])
        self.assert_close(found["u_real"][0], frames(self.folder / "a/poisson.nc")["u"][0])
        self.assert_close(found["u_imag"][0], 0)

    def test_a_terminal_gets_a_progress_bar(self):
        ours, theirs = pty.openpty()
        subprocess.run([PROGRAM, *"--n 16 --t-end 1 --threads 1".split()], cwd=self.folder,
                       stdout=subprocess.DEVNULL, stderr=theirs, check=True, timeout=PATIENCE)
        os.write(theirs, b"end\n")
        shown = b""
        while b"end" not in shown:
            shown += os.read(ours, 4096)
        self.assertIn(b"%  t = ", shown)


if __name__ == "__main__":
    unittest.main()
