"""The MPI example against the serial one, and errors on one rank."""

import os
import signal
import unittest
from unittest import mock

from harness import NAME, PROGRAM, Case, frames, number_after

MPIEXEC = [os.environ["SPIN_MPIEXEC"], "-n", "2"]
FLAGS = "--n 36 --netcdf --html --frame-interval 0.25"


class RanksCase(Case):
    def launch(self, flags, command=(PROGRAM,)):
        process = super().launch(flags, command)
        self.addCleanup(process.terminate)  # mpiexec passes this on to its ranks
        return process


class TwoRanks(RanksCase):
    def assert_equals_serial(self, flags):
        self.example(f"{flags} --out serial", command=[os.environ["SPIN_SERIAL"]])
        expected = frames(self.folder / "serial/ginzburg_landau.nc")
        found = frames(self.file("a", ".nc"))
        for name in expected:
            self.assert_close(found[name], expected[name], 1e-13)
        pages = self.file("a", ".html"), self.folder / "serial/ginzburg_landau.html"
        self.assertTrue(pages[0].read_bytes() == pages[1].read_bytes(), "the pages differ")

    def test_equals_the_serial_run_and_speaks_once(self):
        flags = f"{FLAGS} --t-end 0.6"
        out, err = self.example(f"{flags} --out a --movie", command=[*MPIEXEC, PROGRAM])
        self.assertEqual(out.count("linear:"), 1)
        self.assertEqual(out.count("worst resolution error"), 1)
        self.assertEqual(err.count("does not resolve"), 1)
        for ending in ("_t0.png", "_t0.6.png", ".gif"):
            self.assertTrue(self.file("a", ending).exists())
        self.assert_equals_serial(flags)

    def test_a_signal_to_one_rank_stops_both(self):
        # Each rank notes its process id and its exit status.
        script = self.folder / "rank.sh"
        script.write_text('"$@" &\necho $! >> ids\nwait $!\necho $? >> statuses\n')
        process = self.launch(f"{FLAGS} --t-end 1e6 --out a", [*MPIEXEC, "sh", script, PROGRAM])
        self.wait_for(self.file("a", ".nc"), process)
        os.kill(int((self.folder / "ids").read_text().split()[-1]), signal.SIGTERM)
        out, _ = self.finish(process)
        self.assertEqual((self.folder / "statuses").read_text().split(), ["143", "143"])

        flags = f"{FLAGS} --t-end {number_after('SIGTERM at t = ', out) + 0.6}"
        out, _ = self.example(f"{flags} --out a --resume --checkpoint-interval 0",
                              command=[*MPIEXEC, PROGRAM])
        self.assertEqual(out.count("Resuming"), 1)
        self.assert_equals_serial(flags)

    def test_an_error_on_the_first_rank_ends_both(self):
        self.file("a", "_t0.png").mkdir(parents=True)
        _, err = self.example(f"{FLAGS} --out a", status=1, command=[*MPIEXEC, PROGRAM])
        self.assertEqual(err.count(f"{NAME}: "), 1)


class OneRankFails(RanksCase):
    def test_its_message_is_printed_and_all_end(self):
        for way, rank in ("before", "1"), ("start", "0"), ("after", "1"):
            with self.subTest(way), mock.patch.dict(os.environ, WAY=way, CULPRIT=rank):
                _, err = self.example("", status=1, command=[*MPIEXEC, PROGRAM])
                self.assertEqual(err.count(f"{NAME}: no data {way} (on rank {rank})\n"), 1, err)


class Layers(RanksCase):
    def test_two_ranks_start_and_resume_as_one_does(self):
        one, two = [MPIEXEC[0], "-n", "1", PROGRAM], [*MPIEXEC, PROGRAM]
        self.example(f"{FLAGS} --out first --t-end 0.25", command=two)
        flags = f"{FLAGS} --start {self.file('first', '.nc')} --show-layer -1 --movie"
        self.example(f"{flags} --out serial", command=one)
        self.example(f"{flags} --out a --resume --t-end 0.5", command=two)
        self.example(f"{flags} --out a --resume", command=two)

        found = frames(self.file("a", ".nc"))
        self.assertEqual(found["u"].shape, (5, 3, 19, 36))
        self.assert_same_bits(found, frames(self.file("serial", ".nc")))
        for name, values in frames(self.file("first", ".nc")).items():
            if name != "time":
                self.assert_close(found[name][0], values[-1])
        for ending in ".html", "_t1.png":
            ours, serial = (self.file(out, ending).read_bytes() for out in ("a", "serial"))
            self.assertTrue(ours == serial, f"{ending} differs")


if __name__ == "__main__":
    unittest.main()
