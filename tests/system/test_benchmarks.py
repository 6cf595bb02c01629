"""The benchmarks that need no peer, at their quick size. Nothing here depends on how long they take."""

import subprocess
import sys

from harness import PROGRAM, ROOT


def rows(benchmark, *options):
    command = [sys.executable, "-B", ROOT / "benchmarks" / "main.py", benchmark, "--quick", "--program", PROGRAM]
    done = subprocess.run([*command, *options], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return [line.strip("| ").split(" | ") for line in done.stdout.splitlines() if line.startswith("| ")]


def test_the_papers_tables_have_a_row_for_every_method():
    methods = [row for row in rows("paper") if row[0] in ("saddle point", "condensed")]
    assert len(methods) == 3 * 8
    for system, preconditioner, _, _, residual, status, *_ in methods:
        assert (status == "converged") == (float(residual) <= 1e-8)
        assert status == "converged" or (system == "saddle point" and preconditioner != "simple")
    assert [float(row[4]) <= 1e-8 for row in rows("subdomains")[1:]] == 8 * [True]
    assert [row[0] for row in rows("sizes")[1:]] == ["1", "2", "3"]


def test_the_shares_are_about_even():
    one_tie, *many_ties = rows("shares")[1:]
    assert one_tie.pop(4) == "100"  # One rank keeps a whole slave side.
    shares = one_tie[2:5] + [share for row in many_ties for share in row[2:6]]
    assert [25 <= float(share) < 35 for share in shares] == 11 * [True]


def test_more_ranks_send_messages_and_get_the_same_unknowns_each():
    table = rows("ranks")[1:]
    assert [row[1] for row in table] == 2 * ["1", "4", "112, extrapolated"]
    for one, four, _ in table[:3], table[3:]:
        assert 3 < int(four[2]) / int(one[2]) < 5
        assert one[6:] == ["0", "0", "100"] and int(four[6]) > 100 and float(four[7]) > 0
        assert float(one[5]) > 0 and float(four[5]) > 0


def test_a_mesh_file_is_compared_with_a_refined_mesh():
    _, refined, read = rows("mesh_file")
    assert refined[-1] == "1" and read[0] == "from a Gmsh file" and 0.5 < int(read[1]) / int(refined[1]) < 2


def test_the_wall_finds_its_ties():
    # Three courses of two bricks: three joints within courses, and three between each pair of them.
    assert [row[:3] for row in rows("wall")[1:3]] == [["6", "1", "9"], ["6", "2", "9"]]


def test_the_report_of_each_kind_of_model_is_shown():
    assert [0.05 < float(row[2]) < 15 for row in rows("report")[1:]] == 4 * [True]


def test_the_scaling_table_runs_each_kind_of_mesh_at_one_size():
    unknowns = [row[1] for row in rows("scaling") if row[0].startswith("triangles")]
    assert unknowns == 2 * [str(2 * (31**2 + 23**2))]


def test_the_hard_models_are_solved_at_two_sizes():
    table = rows("hard")[1:]
    assert [row[0] for row in table] == [
        "plain", "thin cells", "thin enhanced cells", "lap joint", "laminate",
        "sliding plies", "sprung plies", "fibres", "oblique fibres", "rubber",
    ]
    assert all(3 * int(row[1]) < int(row[6]) and int(row[7]) <= 40 for row in table)


def test_every_joint_is_solved_on_the_glued_mesh():
    table = rows("joints")[1:]
    assert len(table) == 8 and len({row[1] for row in table}) == 1


def test_contact_is_compared_with_a_tie_on_the_same_meshes():
    table = rows("contact")[1:7]
    assert [row[0].split()[0] for row in table] == 2 * ["sliding", "contact", "contact"]
    assert len({row[1] for row in table[:3]}) == 1 and int(table[3][1]) > 3 * int(table[0][1])


def test_heat_and_modes_are_compared_with_a_static_solve_on_the_same_meshes():
    table = rows("analyses")[1:7]
    assert [row[0] for row in table] == 2 * ["static", "heat", "ten modes"]
    assert len({row[1] for row in table[:3]}) == 1 and int(table[3][1]) > 3 * int(table[0][1])


def test_a_deck_and_its_msh_are_one_model_and_all_steps_are_solved():
    _, deck, mesh, _, *steps = rows("decks")
    assert deck[1:3] == mesh[1:3] and [row[2] for row in steps] == ["10", "10"]


def test_a_program_compared_with_itself_has_the_same_iterations_and_memory():
    table = rows("compare", "--other", PROGRAM)[1:]
    assert [row[0] for row in table] == ["refined", "no hierarchy"]
    assert all(int(row[2]) == int(row[3]) and 0.95 < float(row[-1]) < 1.05 for row in table)


def test_the_growth_table_runs_each_kind_at_two_sizes():
    kinds = ["point loads", "probes", "steps", "deck steps"]
    assert [(row[0], row[1], row[3]) for row in rows("growth")[1:]] == [(kind, "2", "20") for kind in kinds]
