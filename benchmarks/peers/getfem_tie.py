"""Solve model 3 with GetFEM's mortar tie and MUMPS, and print the corner's displacement as JSON.

Usage: getfem_tie.py LOWER_CELLS UPPER_CELLS
"""

import json
import sys
from typing import Any

import getfem
import numpy as np

BOTTOM, TOP = 1, 2


def add_square(model: Any, name: str, cells: int, floor: float) -> tuple[Any, Any, Any]:
    ticks = np.linspace(0, 1, cells + 1)
    mesh = getfem.Mesh("regular simplices", ticks, ticks + floor)
    mesh.set_region(BOTTOM, mesh.outer_faces_with_direction([0, -1], 0.01))
    mesh.set_region(TOP, mesh.outer_faces_with_direction([0, 1], 0.01))
    space = getfem.MeshFem(mesh, 2)
    space.set_classical_fem(1)
    rule = getfem.MeshIm(mesh, 2)
    model.add_fem_variable(name, space)
    model.add_isotropic_linearized_elasticity_pstrain_brick(rule, name, "young", "poisson")
    return mesh, space, rule


def main() -> None:
    getfem.util_trace_level(0)
    model = getfem.Model("real")
    model.add_initialized_data("young", 20.0)
    model.add_initialized_data("poisson", 0.3)
    lower_mesh, lower_space, lower_rule = add_square(model, "lower", int(sys.argv[1]), 0)
    upper_mesh, upper_space, upper_rule = add_square(model, "upper", int(sys.argv[2]), 1)
    model.add_Dirichlet_condition_with_simplification("lower", BOTTOM)
    model.add_source_term(upper_rule, "[0, -1].Test_upper", TOP)
    model.add_filtered_fem_variable("traction", lower_space, TOP)
    model.add_interpolate_transformation_from_expression("across", lower_mesh, upper_mesh, "X")
    tie_rule = getfem.MeshIm(lower_mesh, 9)
    model.add_linear_term(tie_rule, "traction.(lower - Interpolate(upper, across))", TOP)
    model.solve("lsolver", "mumps")
    corner = getfem.compute_interpolate_on(upper_space, model.variable("upper"), np.array([[1.0], [2.0]]))
    print(json.dumps({"uy": float(np.ravel(corner)[1])}))


if __name__ == "__main__":
    main()
