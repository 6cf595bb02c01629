"""A wall of bricks in a running bond, tied by Find ties."""

import random
import time

from runner import Case, Measurement, Runner, print_header, print_row


def wall(runner: Runner, courses: int, per_course: int, density: int) -> Case:
    """Bricks of 2 by 1 with about `density` cells per unit, and no two neighbours alike."""
    pick = random.Random(1)
    text = "subsection Material m\nset Young modulus = 20\nset Poisson ratio = 0.3\nend\n"
    for row in range(courses):
        for i in range(per_course):
            left = 2 * i + row % 2
            across, up = (round(length * density * pick.uniform(0.8, 1.2)) for length in (2, 1))
            text += f"subsection Body b{row}_{i}\nset Material = m\nset Shape = block\nset Cells = {across}, {up}\n"
            text += f"set Corners = {left}, {row}; {left + 2}, {row + 1}\n"
            text += f"set Cell type = {pick.choice(['triangle', 'quadrilateral'])}\nend\n"
    floor = ", ".join(f"b0_{i}.bottom" for i in range(per_course))
    roof = ", ".join(f"b{courses - 1}_{i}.top" for i in range(per_course))
    text += f"subsection Support floor\nset Boundary = {floor}\nset Displacement x = 0\nset Displacement y = 0\nend\n"
    text += f"subsection Load roof\nset Boundary = {roof}\nset Pressure = 1\nend\n"
    file = runner.folder / f"wall_{courses}_{per_course}.prm"
    file.write_text(text)
    return Case(file, ["Mortar/Find ties=true"])


def tying_seconds(run: Measurement) -> float:
    return run.seconds("mortar", "condensation")


def measure(runner: Runner, size: tuple[int, int], ranks: int, quick: bool) -> Measurement:
    """Prints the median of three runs."""
    case = wall(runner, *size, density=4 if quick else 17)
    runs = []
    for _ in range(1 if quick else 3):
        # A virtual machine hands out pages that were just freed faster than others. Without a pause, a short
        # run would get only those, and a long one none.
        time.sleep(0 if quick else 10)
        runs.append(runner.run(case, ranks))
    run = sorted(runs, key=tying_seconds)[len(runs) // 2]
    sizes = len(run.cycle["ties"]), run.cycle["dofs"]["multiplier"], run.unknowns
    tying = tying_seconds(run)
    print_row(size[0] * size[1], ranks, *sizes, run.iterations, tying, run.wall, 100 * tying / run.wall)
    return run


def main(runner: Runner, quick: bool) -> None:
    size, tenfold = ((3, 2), (7, 6)) if quick else ((20, 20), (60, 64))
    columns = ["bricks", "ranks", "ties", "multipliers", "unknowns", "iterations", "mortar and condensation, s"]
    print_header("The brick wall", [*columns, "whole process, s", "share, %"])
    small = measure(runner, size, 1, quick)
    measure(runner, size, 2, quick)
    large = measure(runner, tenfold, 1, quick)
    edges = large.cycle["dofs"]["multiplier"] / small.cycle["dofs"]["multiplier"]
    growth = tying_seconds(large) / tying_seconds(small)
    print(f"\nWith {edges:.1f} times the tie edges, mortar and condensation take {growth:.1f} times as long.")
