#!/usr/bin/python3
"""Draws the CSV files that paper_experiments wrote in a folder, as validation_*.png beside them,
and prints the measured tables of docs/validation.md."""

import argparse
import csv
import math
from pathlib import Path
from statistics import median

import matplotlib

matplotlib.use("Agg")
import matplotlib.pyplot as plt
from PIL import Image

SCHEMES = {
    "etdrk4_cf": {"label": "ETDRK4-CF", "color": "#e69f00", "marker": "s", "markersize": 8},
    "etdrk4_eig": {"label": "ETDRK4-EIG", "color": "#0072b2", "marker": "o"},
    "imex_bdf4": {"label": "IMEX-BDF4", "color": "#d55e00", "marker": "^"},
    "lirk4": {"label": "LIRK4", "color": "#009e73", "marker": "D"},
    "ark4": {"label": "ARK4", "color": "#0072b2", "marker": "v"},
    "rosenbrock4": {"label": "Rosenbrock", "color": "#000000", "marker": "x"},
    "epirk2": {"label": "EPIRK2", "color": "#e69f00", "marker": "P"},
    "epirk4": {"label": "EPIRK4", "color": "#cc79a7", "marker": "o"},
}
FORMS = {
    "unfolded": {"label": "the paper's blocks", "color": "#0072b2", "marker": "o", "markersize": 8},
    "folded": {"label": "spin's folded blocks", "color": "#d55e00", "marker": "s"},
}
ERROR = {"label": "relative error $E$", "color": "#0072b2", "marker": "o"}
POLE_ERROR = {"label": "pole error $P$", "color": "#d55e00", "marker": "s"}

# The paper's own table: FFTs, solves and products a step, for p = 12.
PAPER_COSTS = {
    "etdrk4_cf": (8, 108, 0),
    "etdrk4_eig": (8, 0, 9),
    "imex_bdf4": (2, 1, 0),
    "lirk4": (12, 5, 0),
}

# The comparisons: file, grid size and title.
CASES = [
    ("allen_cahn", 256, "Allen-Cahn"),
    ("nls", 256, "NLS"),
    ("nls", 128, "NLS"),
    ("barotropic", 128, "Barotropic vorticity"),
]
TARGETS = ("1e-4", "1e-8")  # the errors at which the schemes' times are compared


def number_or_text(cell):
    try:
        return float(cell)
    except ValueError:
        return cell


def read(folder, name):
    with open(folder / f"{name}.csv", newline="") as file:
        return [{k: number_or_text(v) for k, v in row.items()} for row in csv.DictReader(file)]


def where(rows, **wanted):
    return [row for row in rows if all(row[key] == value for key, value in wanted.items())]


def column(rows, key):
    return [row[key] for row in rows]


def is_stable(run):
    """An unstable run may end before it overflows."""
    return run["error"] < 1


def stable(runs):
    return [run for run in runs if is_stable(run)]


def draw(axes, rows, x, y, style):
    """Leaves out exact zeros, which a logarithmic axis cannot show."""
    rows = [row for row in rows if row[y] > 0]
    axes.plot(column(rows, x), column(rows, y), **style)


def draw_slope(axes, rows, x, y, power, label, offset):
    """A line of that slope, `offset` times the last point."""
    xs, last = column(rows, x), rows[-1]
    ys = [offset * last[y] * (value / last[x]) ** power for value in xs]
    axes.plot(xs, ys, "--", color="grey", label=label)


def finish(axes, xlabel, ylabel, xscale="log"):
    axes.set(xlabel=xlabel, ylabel=ylabel, xscale=xscale, yscale="log")
    axes.grid(color="0.9")
    axes.legend()


def save(figure, folder, name):
    """With a palette, which makes the file a third of the size."""
    figure.canvas.draw()
    image = Image.frombuffer("RGBA", figure.canvas.get_width_height(), figure.canvas.buffer_rgba())
    small = image.convert("RGB").quantize(128, method=Image.MAXCOVERAGE)
    small.save(folder / f"validation_{name}.png", optimize=True)
    plt.close(figure)


def plot_poisson(folder):
    rows = read(folder, "poisson")
    figure, axes = plt.subplots(figsize=(6, 3.6))
    draw(axes, rows, "l", "error", ERROR)
    draw(axes, rows, "l", "pole_error", POLE_ERROR)
    axes.set_title("Poisson's equation, n = m = 128")
    finish(axes, "wavenumber $l$", "error", xscale="linear")
    save(figure, folder, "poisson")


def plot_heat(folder):
    rows = read(folder, "heat")
    figure, axes = plt.subplots(figsize=(6, 3.6))
    draw(axes, rows, "dt", "error", ERROR)
    draw(axes, rows, "dt", "pole_error", POLE_ERROR)
    draw_slope(axes, rows[::-1], "dt", "error", 4, "$h^4$", 10)
    axes.set_title("The heat equation, IMEX-BDF4, n = m = 128")
    finish(axes, "step $h$", "error at $t = 1$")
    save(figure, folder, "heat")


def plot_spectrum(folder):
    rows = read(folder, "spectrum")
    figure, panels = plt.subplots(1, 2, figsize=(9, 3.6))
    quantities = [
        ("largest_eigenvalue", r"largest $|\lambda|$", 4, "$m^4$", 5),
        ("condition", "cond($V$)", 1, "$m$", 2),
    ]
    for axes, (key, label, power, slope_label, offset) in zip(panels, quantities):
        for form, style in FORMS.items():
            draw(axes, where(rows, form=form), "m", key, style)
        draw_slope(axes, where(rows, form="unfolded"), "m", key, power, slope_label, offset)
        finish(axes, "$m = n$", label)
        sizes = [int(m) for m in column(where(rows, form="folded"), "m")[::2]]
        axes.set_xticks(sizes, [str(m) for m in sizes])
        axes.set_xticks([], minor=True)
    save(figure, folder, "spectrum")


def plot_sparsity(folder):
    rows = read(folder, "sparsity")
    figure, grid = plt.subplots(2, 3, figsize=(7.5, 5.2))
    for panels, (form, style) in zip(grid, FORMS.items()):
        panels[0].set_ylabel(style["label"])
        for axes, matrix in zip(panels, ("block", "L", "U")):
            entries = where(rows, form=form, matrix=matrix)
            end = max(column(entries, "row")) + 0.7
            axes.plot(column(entries, "column"), column(entries, "row"), "s", color=style["color"])
            axes.set(xlim=(-0.7, end), ylim=(end, -0.7), xticks=[], yticks=[], aspect=1)
            axes.set_title(f"{matrix}: {len(entries)} entries")
    save(figure, folder, "sparsity")


def plot_comparison(folder, name):
    """The first grid of a problem is drawn in full lines, and any other in dotted ones."""
    rows = read(folder, name)
    cases = [(n, title) for file, n, title in CASES if file == name]
    figure, (by_step, by_time) = plt.subplots(1, 2, figsize=(9, 3.8), sharey=True)
    for index, (n, _) in enumerate(cases):
        for scheme, style in SCHEMES.items():
            runs = stable(where(rows, n=n, scheme=scheme))
            if not runs:
                continue
            if index == 0:
                draw(by_step, runs, "relative_dt", "error", style)
            else:
                label = f"{style['label']}, n = {n}"
                style = {**style, "label": label, "linestyle": ":", "fillstyle": "none"}
            draw(by_time, runs, "seconds", "error", style)
    n, title = cases[0]
    finest = where(rows, n=n, scheme="etdrk4_eig") or stable(where(rows, scheme="ark4"))
    draw_slope(by_step, finest, "relative_dt", "error", 4, "$h^4$", 0.2)
    figure.suptitle(f"{title}, n = m = {n}")
    finish(by_step, "relative step $h/T$", "relative error at $t = T$")
    finish(by_time, "seconds of stepping", "")
    save(figure, folder, name)


def print_table(header, rows):
    for cells in (header, ["---"] * len(header), *rows):
        print("| " + " | ".join(cells) + " |")
    print()


def print_costs(folder):
    rows = read(folder, "costs")
    table = []
    for scheme, costs in PAPER_COSTS.items():
        cells = [SCHEMES[scheme]["label"]]
        for key, in_paper in zip(("ffts", "solves", "products"), costs):
            real = where(rows, scheme=scheme, field="real")[0][key]
            complex_ = where(rows, scheme=scheme, field="complex")[0][key]
            counted = f"{real:g}" if real == complex_ else f"{real:g} real, {complex_:g} complex"
            cells += [str(in_paper), counted]
        table.append(cells)
    header = ["scheme", "FFTs: paper", "spin", "solves: paper", "spin", "products: paper", "spin"]
    print_table(header, table)


def steps_to_reach(runs, target):
    """Interpolated on logarithmic axes, or None if no two runs lie either side of the target."""
    for coarse, fine in zip(runs, runs[1:]):
        if coarse["error"] >= target >= fine["error"]:
            share = math.log(coarse["error"] / target) / math.log(coarse["error"] / fine["error"])
            return coarse["steps"] * (fine["steps"] / coarse["steps"]) ** share
    return None


def milliseconds(seconds):
    return f"{float(f'{1000 * seconds:.2g}'):g}"


def print_timings(folder):
    """The time of a step and the set-up are medians over a scheme's runs. A set-up is the
    difference of two times, so a short one is lost in their noise."""
    table = []
    for name, n, title in CASES:
        for scheme, style in SCHEMES.items():
            runs = stable(where(read(folder, name), n=n, scheme=scheme))
            if not runs:
                continue
            step = median(run["seconds"] / run["steps"] for run in runs)
            cells = [f"{title}, n = {n}", style["label"]]
            setup = median(column(runs, "setup_seconds"))
            cells += ["< 2" if setup < 0.002 else milliseconds(setup), milliseconds(step)]
            for target in TARGETS:
                steps = steps_to_reach(runs, float(target))
                cells.append("out of range" if steps is None else milliseconds(steps * step))
            table.append(cells)
    header = ["problem", "scheme", "set-up, ms", "a step, ms"]
    print_table(header + [f"to E = {target}, ms" for target in TARGETS], table)


def print_unstable(folder):
    for name, n, title in CASES:
        for run in where(read(folder, name), n=n):
            if not is_stable(run):
                scheme = SCHEMES[run["scheme"]]["label"]
                print(f"{title}, n = {n}: {scheme} is unstable with {run['steps']:g} steps.")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    folder = parser.parse_args().folder
    plt.rcParams.update(
        {"figure.constrained_layout.use": True, "lines.markersize": 4, "legend.fontsize": 9}
    )
    try:
        for plot in (plot_poisson, plot_heat, plot_spectrum, plot_sparsity):
            plot(folder)
        for name in ("allen_cahn", "nls", "barotropic"):
            plot_comparison(folder, name)
        for report in (print_costs, print_timings, print_unstable):
            report(folder)
    except FileNotFoundError as error:
        raise SystemExit(f"plot.py: there is no {error.filename}; run paper_experiments first")


if __name__ == "__main__":
    main()
