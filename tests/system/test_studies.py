"""Rates, extrapolation and adaptive refinement."""

import csv

import numpy as np
import pytest
from harness import (
    EXAMPLES,
    MATERIAL,
    PRESSED_STACK,
    STACK,
    TIGHT,
    in_all_variants,
    prescribed,
    read_series,
    section,
    values,
)
from pytest import approx

UNIFORM = EXAMPLES / "uniform_study.prm"
ADAPTIVE = EXAMPLES / "adaptive_study.prm"


@in_all_variants
def test_optimal_rates_across_a_curved_tie(run, variant, ranks):
    degree = int(variant[0][-1])
    result = run(UNIFORM, *variant, ranks=ranks)
    rates = result.last["rates"]
    assert rates["l2"] == approx(degree + 1, abs=0.1) and rates["h1"] == approx(degree, abs=0.05)
    assert rates["lambda"] > degree + 0.3
    rows = list(csv.DictReader(open(result.folder / "convergence.csv")))
    assert [row["cycle"] for row in rows] == ["0", "1", "2", "3"]
    assert rows[0]["rates.l2"] == "" and float(rows[3]["rates.l2"]) == rates["l2"]


def test_error_norms_of_a_known_error(run):
    case = STACK + TIGHT + prescribed("lower, upper", x=0, y=0)
    errors = run(case, "Exact solution/Displacement x=x*y", ranks=2).last["errors"]
    assert (errors["l2"], errors["h1"], errors["max"]) == approx((np.sqrt(8 / 9), np.sqrt(10 / 3), 2))


def test_the_limit_lies_within_its_band_of_the_exact_value(run):
    limits = run(UNIFORM).last["extrapolation"]
    bore = 1.3 / 60 * 4.4
    assert limits["strain_energy"]["order"] == approx(2, abs=0.15)
    for path, exact in ("probes.bore.ux", bore), ("strain_energy", bore * np.pi / 4):
        assert abs(limits[path]["limit"] - exact) < limits[path]["band"] / 5 < 1e-3 * exact
    assert limits["probes.bore.uy"]["status"] == "settled"


def test_uniform_refinement_loses_the_rate_and_the_corner_stress_has_no_limit(run):
    result = run(ADAPTIVE, "Refinement/Strategy=uniform", "Refinement/Cycles=5")
    assert result.last["rates"]["h1"] == approx(0.544, abs=0.03)
    assert result.last["extrapolation"]["probes.corner.mises"] == {"status": "not converging"}
    assert "not converging" in result.out


@pytest.mark.parametrize("cell_type", ["triangle", "quadrilateral"])
@pytest.mark.parametrize("degree,cycles,ranks", [(1, 15, 3), (2, 20, 2)])
def test_adaptive_refinement_regains_the_optimal_rate(run, cell_type, degree, cycles, ranks):
    types = [f"Body {name}/Cell type={cell_type}" for name in ("middle", "upper", "lower")]
    settings = [f"Model/Degree={degree}", f"Refinement/Cycles={cycles}", "Output/Fields=false"]
    result = run(ADAPTIVE, *types, *settings, ranks=ranks)
    assert result.status == 0, result.err
    last = result.cycles[-6:]
    slope = np.polyfit(np.log([c["dofs"]["displacement"] for c in last]), np.log([c["errors"]["h1"] for c in last]), 1)
    assert -2 * slope[0] > 0.93 * degree


@in_all_variants
def test_hanging_nodes_next_to_ties_pass_the_patch_test_and_keep_the_balance(run, variant, ranks):
    adaptive = ["Refinement/Strategy=adaptive", "Refinement/Cycles=6", "Refinement/Fraction=0.3", *variant]
    # The indicator of an exact solution is noise, so this refines at random.
    patch = run(STACK + TIGHT + prescribed("lower, upper", Where="abs(y - 1) > 1e-9"), *adaptive, ranks=ranks)
    assert patch.status == 0 and max(cycle["errors"]["max"] for cycle in patch.cycles) < 1e-9
    nail = section("Load nail", Body="lower", Point="0.4, 0.95", Force_y=-3)
    result = run(PRESSED_STACK + TIGHT + nail, *adaptive, ranks=ranks).last
    assert (result["reactions"]["floor"]["fy"], result["ties"]["joint"]["fy"]) == approx((4, -1))


def test_ranks_stay_balanced_under_adaptive_refinement(run):
    result = run(ADAPTIVE, ranks=3)
    shares = np.bincount(values(read_series(result.folder, "solution")[-1], "rank")) / result.last["cells"]
    assert shares == approx([1 / 3] * 3, abs=0.02)


def test_a_study_stops_at_its_target_error_or_size(run):
    errors = [cycle["estimated_error"] for cycle in run(ADAPTIVE, "Refinement/Target error=0.05").cycles]
    assert errors[-1] <= 0.05 < errors[-2]
    for strategy in "adaptive", "uniform":
        result = run(
            ADAPTIVE, "Refinement/Max unknowns=2000", f"Refinement/Strategy={strategy}", "Refinement/Cycles=40"
        )
        assert 500 < result.last["dofs"]["displacement"] <= 2000 and "Max unknowns" in result.out


def test_a_body_has_refinements_of_its_own(run):
    result = run(PRESSED_STACK, "Body lower/Refinements=2", "Refinement/Initial=1", "Refinement/Cycles=2", ranks=2)
    assert [cycle["cells"] for cycle in result.cycles] == [84 * 64 + 20 * 4, 84 * 256 + 20 * 16]


def test_each_cycle_closes_the_gap_from_the_true_geometry(run):
    case = PRESSED_STACK.replace(MATERIAL, MATERIAL + section("Refinement", Cycles=3))
    result = run(case, "Body upper/Corners=0, 1.001; 1, 2")
    assert result.out.count("the largest move is 0.001,") == 3
