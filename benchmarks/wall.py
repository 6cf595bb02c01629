"""A wall of bricks in a running bond, tied by Find ties."""

import random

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


def report(bricks: int, ranks: int, run: Measurement) -> float:
    tying = run.seconds("mortar", "condensation")
    sizes = len(run.cycle["ties"]), run.cycle["dofs"]["multiplier"], run.unknowns
    print_row(bricks, ranks, *sizes, run.iterations, tying, run.wall, 100 * tying / run.wall)
    return tying


def main(runner: Runner, quick: bool) -> None:
    courses, per_course, density = (3, 2, 4) if quick else (20, 20, 17)
    columns = ["bricks", "ranks", "ties", "multipliers", "unknowns", "iterations", "mortar and condensation, s"]
    print_header("The brick wall", [*columns, "whole process, s", "share, %"])
    case = wall(runner, courses, per_course, density)
    tying = [report(courses * per_course, ranks, runner.best_of(1 if quick else 2, case, ranks)) for ranks in (1, 2)]
    larger = wall(runner, 5 * courses // 2, 4 * per_course, density)
    growth = report(5 * courses // 2 * 4 * per_course, 1, runner.run(larger)) / tying[0]
    print(f"\nMortar and condensation take {growth:.1f} times as long on the larger wall.")
