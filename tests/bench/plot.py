"""Plots the benchmark's steps.csv as steps.png, in the folder given."""

import csv
import sys
from pathlib import Path

import matplotlib

matplotlib.use("Agg")
import matplotlib.pyplot as plt

# what, values, threads, label, colour, line
SERIES = [
    ("paper's imex_bdf4", "complex", 1, "the paper's algorithm, complex", "tab:gray", "-"),
    ("libsharp transforms", "real", 1, "libsharp's transforms alone, real", "tab:red", "-"),
    ("imex_bdf4", "complex", 1, "spin, complex", "tab:blue", "-"),
    ("1D FFT floor", "complex", 1, "FFTW on the same 1D transforms", "tab:blue", ":"),
    ("imex_bdf4", "real", 1, "spin, real", "tab:green", "-"),
]


def main(folder):
    if not (folder / "steps.csv").exists():
        return
    with open(folder / "steps.csv", newline="") as file:
        rows = list(csv.DictReader(file))
    figure, axes = plt.subplots(figsize=(7.5, 3.6), layout="constrained")
    for what, values, threads, label, colour, line in SERIES:
        key = (what, values, str(threads))
        chosen = [row for row in rows if (row["what"], row["values"], row["threads"]) == key]
        sizes = [int(row["n"]) for row in chosen]
        costs = [1e9 * float(row["step_s"]) / n**2 for row, n in zip(chosen, sizes)]
        axes.loglog(sizes, costs, line, marker="o", markersize=4, color=colour, label=label)
    sizes = sorted({int(row["n"]) for row in rows})
    axes.set_xticks(sizes, [str(n) for n in sizes])
    axes.set_xticks([], minor=True)
    axes.yaxis.set_major_locator(matplotlib.ticker.LogLocator(subs=(1, 2, 5)))
    axes.yaxis.set_major_formatter("{x:g}")
    axes.set(xlabel="n", ylabel="nanoseconds / n²", title="An IMEX-BDF4 step on one thread")
    axes.grid(alpha=0.3)
    axes.legend(loc="upper left", bbox_to_anchor=(1, 1), frameon=False)
    figure.savefig(folder / "steps.png", dpi=100)
    print(f"The plot is {folder / 'steps.png'}")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
