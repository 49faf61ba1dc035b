"""The cactus plot, and the growth of time with size in each family."""

from pathlib import Path

from matplotlib import rcParams
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, NullLocator

from families import FAMILIES
from report import NEVER, seconds
from solvers import SOLVERS

# Colours that stay apart for colour-blind readers, and markers for print.
STYLES = dict(zip(SOLVERS, zip(["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#777777"], "os^Dx")))
PLAIN = FuncFormatter(lambda value, _: f"{value:g}")

rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "oscsat", "font.size": 9})


def time_axis(axes, limit):
    axes.set_yscale("log")
    axes.set_ylim(0.001, limit)
    axes.yaxis.set_major_formatter(PLAIN)
    axes.yaxis.set_minor_locator(NullLocator())
    axes.grid(color="#eeeeee")


def cactus(rows: list[dict], limit: float, path: Path) -> None:
    figure = Figure(figsize=(8, 3.8), layout="constrained")
    axes = figure.subplots()
    for solver, (colour, _) in STYLES.items():
        asked = [seconds(row, solver) for row in rows if solver in row["answers"]]
        if not asked:
            continue
        times = sorted(time for time in asked if time < NEVER)
        name = f"{solver}: {len(times)} of {len(asked)}"
        axes.plot(range(1, len(times) + 1), times, color=colour, label=name)
    time_axis(axes, limit)
    axes.set(xlabel="cases answered", ylabel="seconds for each", xlim=0)
    if rows:
        figure.legend(loc="outside upper center", ncols=5, frameon=False)
    figure.savefig(path, metadata={"Date": None})


def growth(results, path):
    """Under `finite`, the one semantics that every peer can be asked about."""
    figure = Figure(figsize=(9, 4.8), layout="constrained")
    for axes, family in zip(figure.subplots(2, 4, sharey=True).flat, FAMILIES):
        sizes = FAMILIES[family][1]
        rows = {row["name"]: row for row in results["rows"] if row["semantics"] == "finite"}
        for solver, (colour, marker) in STYLES.items():
            points = [
                (n, seconds(rows[f"{family}-{n}"], solver))
                for n in sizes
                if f"{family}-{n}" in rows
            ]
            points = [point for point in points if point[1] < NEVER]
            xs, ys = [point[0] for point in points], [point[1] for point in points]
            axes.plot(xs, ys, color=colour, marker=marker, markersize=3.5, label=solver)
        axes.set_xscale("log", base=2)
        axes.set(title=family, xlim=(sizes[0] / 1.3, sizes[-1] * 1.3))
        axes.xaxis.set_major_formatter(PLAIN)
        time_axis(axes, results["limit"])
    figure.supxlabel("size")
    figure.supylabel("seconds")
    figure.legend(
        *axes.get_legend_handles_labels(), loc="outside upper center", ncols=5, frameon=False
    )
    figure.savefig(path, metadata={"Date": None})
