"""The example of branches."""

import csv
import unittest
from xml.etree import ElementTree

from harness import Case, frames, number_after


class Diagram(Case):
    def test_finds_the_fold_and_writes_its_files(self):
        out, err = self.example("--out a --netcdf")
        self.assertEqual(err, "")
        self.assertIn("Bifurcation at r = 0, to 13 modes", out)
        with self.file("a", ".csv").open() as file:
            rows = list(csv.DictReader(file))
        spots, holes = ([row for row in rows if row["branch"] == side] for side in "12")
        # The multiplicities of the icosahedron: 4 + 5, and then 3, 5 and 4 more.
        counts = [int(row["unstable"]) for row in holes[1:]]
        self.assertEqual(counts, sorted(counts))
        self.assertEqual(set(counts), {9, 12, 17, 21})
        folds = [i for i, row in enumerate(spots) if row["is_fold"] == "1"]
        self.assertEqual(len(folds), 1)
        self.assertAlmostEqual(float(spots[folds[0]]["r"]), number_after("Fold at r = ", out), 5)
        self.assertEqual({row["unstable"] for row in spots[1 : folds[0]]}, {"1"})
        self.assertEqual({row["unstable"] for row in spots[folds[0] :]}, {"0"})

        diagram = ElementTree.parse(self.file("a", ".svg")).getroot()
        self.assertEqual([mark.get("fill") for mark in diagram].count("crimson"), 1)
        for ending in (".png", "_holes.png"):
            self.assertTrue(self.file("a", ending).read_bytes().startswith(b"\x89PNG"))
        self.assertEqual(frames(self.file("a", ".nc"))["u"].shape, (1, 33, 64))


if __name__ == "__main__":
    unittest.main()
