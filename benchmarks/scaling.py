"""Model 3 with fields, on more ranks, and at larger sizes."""

from runner import Measurement, Runner, model, print_header, print_row

STAGES = ["mesh", "assembly", "mortar", "condensation", "preconditioner", "solve", "recovery", "output"]


def largest_rank(run: Measurement) -> float:
    return float(run.cycle["memory"]["largest_rank_bytes"])


def main(runner: Runner, quick: bool) -> None:
    level, repeats = (0, 1) if quick else (5, 2)
    print_header("Seconds by stage, with fields", ["mesh", "ranks", *STAGES, "whole process", "output, %"])
    for name, case in ("refined", model(3, level)), ("no hierarchy", model(3, 0, 2**level)):
        for ranks in 1, 2:
            run = runner.best_of(repeats, case.where("Output/Fields=true"), ranks)
            print_row(name, ranks, *(run.seconds(s) for s in STAGES), run.wall, 100 * run.seconds("output") / run.wall)

    columns = ["mesh", "unknowns", "1 rank, s", "2 ranks, s", "speed-up", "1 rank, GiB", "largest of 4 ranks, %"]
    print_header("Ranks", columns)
    for name, case in [
        ("triangles, refined", model(3, level + 1)),
        ("quadrilaterals, refined", model(3, level + 1, cell_type="quadrilateral")),
        ("triangles, no hierarchy", model(3, 0, 2 ** (level + 1))),
    ]:
        one, two = (runner.best_of(repeats, case, ranks) for ranks in (1, 2))
        share = 100 * largest_rank(runner.run(case, 4)) / largest_rank(one)
        print_row(name, one.unknowns, one.wall, two.wall, one.wall / two.wall, one.gibibytes, share)

    print_header("Size", ["ranks", "unknowns", "iterations", "whole process, s", "GiB"])
    for ranks, case in (1, model(3, level)), (1, model(3, level + 2, 0.8)), (2, model(3, level + 2)):
        run = runner.best_of(repeats if ranks == 1 else 1, case, ranks)
        print_row(ranks, run.unknowns, run.iterations, run.wall, run.gibibytes)
