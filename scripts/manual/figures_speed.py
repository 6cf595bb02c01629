"""The plot of time against size. It is drawn from the page's own table."""

from pathlib import Path

from matplotlib import pyplot
from matplotlib.figure import Figure

from markdown_page import ROOT
from plotting import MASTER, SLAVE, figure


def read_table(page: Path, heading: str) -> list[dict[str, float]]:
    """Returns the rows of the first table under a heading. Of two columns with one name, the first counts."""
    lines = page.read_text().split(f"## {heading}\n")[1].splitlines()
    names, _, *rows = (line.strip("| ").split(" | ") for line in lines if line.startswith("|"))
    return [dict(reversed(list(zip(names, map(float, row))))) for row in rows]


@figure("time-against-size.svg")
def time_against_size(_: Path) -> Figure:
    rows = read_table(ROOT / "doc" / "background" / "paper.md", "Growth with size")
    drawing, axes = pyplot.subplots(figsize=(6.4, 3.8), layout="constrained")
    series = [
        ("the paper, 28 ranks", "paper: unknowns", "s", SLAVE),
        ("Mortise, 2 ranks", "unknowns", "with the solver, s", MASTER),
    ]
    for name, unknowns, seconds, color in series:
        for model, marker in zip((1, 2, 3), "os^"):
            own = [row for row in rows if row["model"] == model]
            millions, times = [row[unknowns] / 1e6 for row in own], [row[seconds] for row in own]
            axes.loglog(millions, times, marker + "-", color=color, linewidth=0.9, label=f"{name}: model {model}")
    axes.set(xlabel="unknowns, millions", ylabel="condensation and solver, s")
    for axis, ticks in (axes.xaxis, [5, 10, 20, 40]), (axes.yaxis, [2, 5, 10, 20, 50, 100]):
        axis.set_ticks(ticks, [str(tick) for tick in ticks])
        axis.set_ticks([], minor=True)
    axes.legend(frameon=False, loc="center left", bbox_to_anchor=(1, 0.5))
    return drawing
