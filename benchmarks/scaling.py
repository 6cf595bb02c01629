"""Model 3 by stage, on two ranks, and as a refinement study."""

from statistics import median

from runner import Case, Runner, model, print_header, print_row

STAGES = ["mesh", "assembly", "mortar", "condensation", "preconditioner", "solve", "recovery", "output"]


def compare_ranks(runner: Runner, name: str, case: Case, rounds: int) -> None:
    """The runs take turns, so that a slow spell of the machine meets all three alike."""
    runs = [(runner.run(case), runner.run(case, 2), runner.seconds_for_two_copies(case)) for _ in range(rounds)]
    one, two = median(a.wall for a, _, _ in runs), median(b.wall for _, b, _ in runs)
    speed_up = median(a.wall / b.wall for a, b, _ in runs)
    machine = median(2 * a.wall / copies for a, _, copies in runs)
    efficiency = median(copies / (2 * b.wall) for _, b, copies in runs)
    starts = [(runner.seconds_to_start(1), runner.seconds_to_start(2)) for _ in range(rounds)]
    print_row(name, runs[0][0].unknowns, one, two, speed_up, machine, efficiency, *map(median, zip(*starts)))


def compare_study(runner: Runner, level: int, rounds: int) -> None:
    columns = ["unknowns", "iterations alone", "in the study", "alone, s", "study, s", "ratio"]
    print_header("Five cycles against the last alone, with fields", columns)
    cases = model(3, level), model(3, level - 4).where("Refinement/Cycles=5")
    alone, study = runner.in_turn(rounds, *((case.where("Output/Fields=true"), 1) for case in cases))
    seconds = (median(run.wall for run in runs) for runs in (alone, study))
    ratio = median(b.wall / a.wall for a, b in zip(alone, study))
    print_row(study[0].unknowns, alone[0].iterations, study[0].iterations, *seconds, ratio)


def main(runner: Runner, quick: bool) -> None:
    level, rounds = (0, 1) if quick else (5, 7)
    print_header("Seconds by stage", ["mesh", "unknowns", *STAGES, "whole process", "mesh, %"])
    cases = {"refined": model(3, level + 1), "no hierarchy": model(3, 0, 2**level)}
    for name, runs in zip(cases, runner.in_turn(rounds, *((case, 1) for case in cases.values()))):
        stages = (median(run.seconds(stage) for run in runs) for stage in STAGES)
        share = median(100 * run.seconds("mesh") / run.wall for run in runs)
        print_row(name, runs[0].unknowns, *stages, median(run.wall for run in runs), share)

    columns = ["mesh", "unknowns", "1 rank, s", "2 ranks, s", "speed-up", "the machine's own", "ratio"]
    print_header("Ranks", [*columns, "start of 1 rank, s", "of 2"])
    compare_ranks(runner, "triangles, refined", model(3, level + 1), rounds)
    compare_ranks(runner, "triangles, no hierarchy", model(3, 0, 2 ** (level + 1)), rounds)
    compare_study(runner, max(level + 1, 4), rounds)
