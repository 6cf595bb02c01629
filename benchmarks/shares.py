"""What the busiest of many ranks holds. The ranks share the cores, so nothing is timed."""

import re

from hard import make_case
from runner import Runner, model, print_header, print_row
from wall import wall


def main(runner: Runner, quick: bool) -> None:
    ranks = 4 if quick else 16
    columns = ["model", "unknowns", "cells, %", "segments cut, %", "segments kept, %", "memory, %", "of one rank's, %"]
    print_header(f"The largest shares of {ranks} ranks", [*columns, "in even shares", "iterations", "on one rank"])
    bricks = (4, 5) if quick else (50, 40)
    cases = {"model 3": model(3, 2 if quick else 7), f"{bricks[0] * bricks[1]} bricks": wall(runner, *bricks, 17)}
    cases["sliding plies"] = make_case(runner, "sliding plies", -1 if quick else 1)
    empty = [runner.run(model(3, 0), size).cycle["memory"]["largest_rank_bytes"] for size in (1, ranks)]
    for name, case in cases.items():
        alone, many = runner.run(case), runner.run(case, ranks)
        (line,) = re.findall("a rank has at most .*", (runner.output / "log.txt").read_text())
        shares = re.findall(r"(\S+) %", line)
        largest = many.cycle["memory"]["largest_rank_bytes"]
        memory = (100 * largest / run.cycle["memory"]["peak_bytes"] for run in (many, alone))
        in_even_shares = ranks * (largest - empty[1]) / max(1, alone.cycle["memory"]["peak_bytes"] - empty[0])
        print_row(name, many.unknowns, *shares, *memory, in_even_shares, many.iterations, alone.iterations)
