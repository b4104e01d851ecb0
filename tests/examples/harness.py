"""Runs the example that SPIN_EXAMPLE names, in a temporary folder, and reads what it wrote."""

import os
import re
import subprocess
import tempfile
import time
import unittest
from pathlib import Path

import netCDF4
import numpy

PROGRAM = Path(os.environ["SPIN_EXAMPLE"])
NAME = PROGRAM.name
PATIENCE = 1200  # seconds; only so that a hang ends


def frames(path):
    """The variables of a NetCDF file that depend on time, `time` included."""
    with netCDF4.Dataset(path) as data:
        data.set_auto_mask(False)
        return {name: v[:] for name, v in data.variables.items() if "time" in v.dimensions}


def page_times(path):
    return [float(t) for t in re.findall(rb'data-frame="\d+ \d+ ([^"]+)"', path.read_bytes())]


def number_after(words, text):
    return float(re.search(re.escape(words) + r"(-?\d+\.?\d*(e[-+]\d+)?)", text).group(1))


class Case(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def launch(self, flags, command=(PROGRAM,)):
        process = subprocess.Popen(
            [*command, "--threads", "1", *flags.split()], cwd=self.folder, encoding="utf-8",
            stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=subprocess.PIPE)
        self.addCleanup(process.kill)
        return process

    def finish(self, process, status=0):
        """Returns the standard output and the standard error."""
        out, err = process.communicate(timeout=PATIENCE)
        self.assertEqual(process.returncode, status, out + err)
        return out, err

    def example(self, flags, status=0, command=(PROGRAM,)):
        return self.finish(self.launch(flags, command), status)

    def file(self, out, ending):
        return self.folder / out / (NAME + ending)

    def wait_for(self, path, process):
        deadline = time.monotonic() + PATIENCE
        while not path.exists():
            self.assertIsNone(process.poll(), f"the program ended without writing {path}")
            self.assertLess(time.monotonic(), deadline)
            time.sleep(0.002)

    def assert_same_bits(self, found, expected):
        self.assertEqual(found.keys(), expected.keys())
        self.assertEqual(list(found["time"]), list(expected["time"]))
        for name in expected:
            self.assertTrue(found[name].tobytes() == expected[name].tobytes(), f"{name} differs")

    def assert_close(self, found, expected, tolerance=1e-12):
        numpy.testing.assert_allclose(found, expected, rtol=0, atol=tolerance)
