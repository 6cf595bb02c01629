"""Rank 0 hands out the parts of a deck or mesh file, and each tie belongs to one rank. The results stay the same."""

import numpy as np
import pytest
from decks import STEEL, grid, lines, solid, step, table
from harness import MATERIAL, PROGRAM, TIGHT, Run, block, call, clamp, read_series, section, tie
from output_files import column, read_rows
from pytest import approx
from scipy.io import mmread
from vtkmodules.util.numpy_support import vtk_to_numpy

# With so many triangles, each of three ranks gets only a part of the plate.
SIDE = 24
NODES = range(1, (SIDE + 1) ** 2 + 1)
CELLS = range(1, 2 * SIDE**2 + 1)
HELD = "*Boundary\nplate_left, 1, 2\n"
PLY = "*Material, name=ply\n*Elastic, type=LAMINA\n400., 100., 0.2, 60., 60., 60.\n"
POLAR = "*Orientation, name=round, system=CYLINDRICAL\n-1., -1., 0., -1., -1., 1.\n"
CONDUCTOR = "*Material, name=steel\n*Conductivity\n3.\n"


def plate(kind="CPS3"):
    return grid("plate", (1, 1), (SIDE, SIDE), kind)


def elset(name, cells):
    return f"*Elset, elset={name}\n" + lines(list(cells))


def heat_step(*cards):
    return "*Step\n*Heat Transfer, steady state\n1., 1.\n" + "".join(cards) + "*End Step\n"


STEEL_PLATE = plate() + STEEL + solid("plate")
LEFT_TEMPERATURES = "*Boundary\n" + "".join(f"{node}, 11, 11, {node % 7}\n" for node in NODES[:: SIDE + 1])
DECKS = {
    "nodal temperatures": STEEL_PLATE + HELD + step("*Temperature\n" + "\n".join(f"{n}, {n % 11}" for n in NODES)),
    "loads by cell": STEEL_PLATE + elset("some", CELLS[::5]) + HELD + step("*Dload\nsome, BY, -3."),
    "centrifugal load": STEEL_PLATE + HELD + step("*Dload\nplate, CENTRIF, 9., -1., 0., 0., 0., 0., 1."),
    "polar fibres": plate() + PLY + POLAR + solid("plate", "ply", more=", orientation=round") + HELD
    + step("*Dsload\nplate_top, P, 1."),
    "a seam and prescribed cells": plate() + STEEL + elset("low", CELLS[:900]) + elset("high", CELLS[900:])
    + solid("low") + solid("high", thickness=2) + "*Nset, nset=foot\n" + lines(list(NODES[: 2 * SIDE + 2]))
    + "*Boundary\nfoot, 1, 2\n" + step(f"*Cload\n{NODES[-1]}, 1, 1.\n{NODES[300]}, 2, 1."),
    "heat": plate("DC2D3") + CONDUCTOR + solid("plate") + elset("some", CELLS[::5])
    + heat_step(LEFT_TEMPERATURES, "*Dflux\nsome, BF, 2.\n"),
}


@pytest.mark.parametrize("settings", [[], ["Refinement/Initial=1", "Model/Degree=2"]], ids=["as given", "refined"])
@pytest.mark.parametrize("name", DECKS)
def test_a_deck_in_parts_gives_the_nodal_results_of_one_rank(run_deck, name, settings):
    one, three = (run_deck(DECKS[name], "Solver/Tolerance=1e-12", *settings, ranks=n, output=f"on{n}") for n in (1, 3))
    alone, divided = table(one, "nodes.csv"), table(three, "nodes.csv")
    assert len(alone) == len(divided) == len(NODES)
    for key in ["temperature"] if name == "heat" else ["ux", "uy"]:
        assert np.ptp(column(alone, key)) > 0
        assert column(divided, key) == approx(column(alone, key), abs=1e-8 * np.ptp(column(alone, key)))


def test_each_rank_labels_its_part_with_the_decks_numbers(run_deck):
    result = run_deck(DECKS["centrifugal load"], ranks=3)
    assert result.status == 0, result.err
    (pieces,) = read_series(result.folder, "solution")
    points = vtk_to_numpy(pieces.GetPoints().GetData())
    columns, rows = np.rint(SIDE * points[:, :2]).T
    assert (vtk_to_numpy(pieces.GetPointData().GetArray("node")) == 1 + columns + (SIDE + 1) * rows).all()
    assert sorted(vtk_to_numpy(pieces.GetCellData().GetArray("element"))) == list(CELLS)


@pytest.mark.parametrize(
    "text,case",
    [
        (DECKS["nodal temperatures"], section("Model", Deck="job.inp")),
        (
            plate(),
            MATERIAL + section("Body b", Material="m", Mesh="job.inp") + clamp("wall", "b.plate_left")
            + section("Load push", Boundary="b.plate_top", Pressure=1),
        ),
    ],
    ids=["deck", "mesh file"],
)
def test_only_rank_zero_reads_a_deck_or_mesh_file(run, tmp_path, text, case):
    (tmp_path / "job.inp").write_text(text)
    alone = run(case).last
    (tmp_path / "elsewhere").mkdir()
    (tmp_path / "elsewhere" / "case.prm").write_text(case)
    command = PROGRAM, "case.prm", "--output", tmp_path / "divided"
    call("mpirun", "-np", "1", "-wdir", tmp_path, *command, ":", "-np", "2", "-wdir", tmp_path / "elsewhere", *command)
    assert Run(0, "", "", tmp_path / "divided").last["strain_energy"] == approx(alone["strain_energy"], rel=1e-6)


def layers(*joints):
    """A stack with one tie for each of `joints`, which are its further keys. The ranks get different ties."""
    case = MATERIAL + TIGHT + clamp("wall", ", ".join(f"b{k}.left" for k in range(len(joints) + 1)))
    for k in range(len(joints) + 1):
        case += block(f"b{k}", f"0, {k}; 3, {k + 1}", f"{9 + 3 * k % 5}, 3", ["triangle", "quadrilateral"][k % 2])
    for k, keys in enumerate(joints):
        case += tie(f"t{k}", f"b{k}.top", f"b{k + 1}.bottom", **keys)
    case += section("Coupling end", Boundary="b2.top", Where="x > 2", Point="3, 3", Type="distributing", Force_x=0.3)
    return case + section("Load push", Boundary=f"b{len(joints)}.top", Pressure="1 + x")


JOINTS = [{}, {"Type": "sliding"}, {"Interference": "0.01*x"}, {"Normal_stiffness": 50, "Shear_stiffness": 9}, {}, {}]
SADDLE_POINT = ["Solver/System=saddle point", "Solver/Method=direct"]


@pytest.mark.parametrize("settings", [[], ["Mortar/Multipliers=dual", "Model/Degree=2"], SADDLE_POINT])
def test_ties_of_all_kinds_on_different_ranks_give_the_results_of_one(run, settings):
    one, *others = (run(layers(*JOINTS), *settings, ranks=ranks, output=f"on{ranks}") for ranks in (1, 2, 3))
    alone = read_rows(one, "ties.csv")
    for other in others:
        assert "keeps 100 %" not in other.out and " and keeps " in other.out
        assert other.last["dofs"] == one.last["dofs"]
        assert other.last["estimated_error"] == approx(one.last["estimated_error"], rel=1e-7)
        assert other.last["reactions"]["wall"] == approx(one.last["reactions"]["wall"], rel=1e-7, abs=1e-8)
        for name, values in one.last["ties"].items():
            assert other.last["ties"][name] == approx(values, rel=1e-6, abs=1e-7)
        divided = read_rows(other, "ties.csv")
        assert [row["tie"] for row in divided] == [row["tie"] for row in alone]
        for key in "arc_length", "x", "ux", "lambda_x", "lambda_y", "slip", "opening":
            assert column(divided, key) == approx(column(alone, key), abs=1e-7)


def test_heat_crosses_ties_on_different_ranks_as_on_one(run):
    case = layers({}, {"Conductance": 2}, {}, {"Conductance": 1e4}, {"Conductance": 5})
    case += section("Heat hot", Boundary="b0.bottom", Temperature=1)
    case += section("Heat cold", Boundary="b5.top", Temperature=0)
    one, three = (run(case, "Material m/Conductivity=1", ranks=n, output=f"on{n}").last for n in (1, 3))
    # The layers and the ties' conductances are resistances in series.
    flow = 3 / (6 + 1 / 2 + 1e-4 + 1 / 5)
    for result in one, three:
        assert [abs(joint["heat_flow"]) for joint in result["ties"].values()] == approx(5 * [flow], rel=1e-8)
    assert three["estimated_error"] == approx(one["estimated_error"], rel=1e-7)


def test_the_exported_rows_of_d_and_m_keep_their_order_on_any_number_of_ranks(run):
    case = layers({}, {}, {}, {})
    sums = []
    for ranks in 1, 3:
        folder = run(case, "Output/Matrices=true", ranks=ranks, output=f"on{ranks}").folder
        positions = mmread(folder / "coordinates.mtx").reshape(-1)
        sums.append([mmread(folder / f"{name}.mtx") @ positions for name in "DM"])
    assert np.array(sums[1]) == approx(np.array(sums[0]), abs=1e-12)


def test_two_slave_sides_may_meet_in_a_single_node(run, tmp_path):
    teeth = "*Node\n1, 0, 0\n2, 1, 0\n3, 2, 0\n4, 0.5, 1\n5, 1.5, 1\n*Element, type=CPE3\n1, 1, 2, 4\n2, 2, 3, 5\n"
    (tmp_path / "teeth.inp").write_text(teeth)
    case = MATERIAL + block("base", "0, -1; 2, 0", "3, 2") + clamp("floor", "base.bottom")
    case += section("Body teeth", Material="m", Mesh="teeth.inp", Refinements=2, Body_force_y=-1)
    result = run(case + tie("joint", "teeth", "base.top"), ranks=2)
    assert result.last["ties"]["joint"]["fy"] == approx(1)
    assert column(read_rows(result, "ties.csv"), "x") == approx(np.linspace(0, 2, 9))
