"""Solve Mortise's exported condensed system by PETSc's CG, and print the timing as JSON.

Usage: petsc_solve.py FOLDER boomeramg|gamg
"""

import json
import sys
import time
from pathlib import Path
from typing import Any

import numpy as np
import scipy.sparse
from petsc4py import PETSc

# The paper's settings. Nodal coarsening 4 is hypre's row-sum norm.
BOOMERAMG = {
    "pc_type": "hypre",
    "pc_hypre_boomeramg_coarsen_type": "HMIS",
    "pc_hypre_boomeramg_interp_type": "ext+i",
    "pc_hypre_boomeramg_nodal_coarsen": "4",
}
GAMG = {"pc_type": "gamg"}
HEADER_LINES = 3


def read_matrix(folder: Path) -> Any:
    """Keep a binary copy, since parsing the text takes longer than all the solves."""
    cache = folder / "condensed.npz"
    if not cache.exists():
        entries = np.loadtxt(folder / "condensed.mtx", skiprows=HEADER_LINES)
        rows, columns = entries[:, :2].astype(np.int32).T - 1
        scipy.sparse.save_npz(cache, scipy.sparse.csr_matrix((entries[:, 2], (rows, columns))), compressed=False)
    return scipy.sparse.load_npz(cache)


def main() -> None:
    folder, peer = Path(sys.argv[1]), sys.argv[2]
    sparse = read_matrix(folder)
    matrix = PETSc.Mat().createAIJ(sparse.shape, bsize=2, csr=(sparse.indptr, sparse.indices, sparse.data))
    solution, right_side = matrix.createVecs()
    right_side.setArray(np.loadtxt(folder / "condensed_rhs.mtx", skiprows=HEADER_LINES))
    if peer == "gamg":
        coordinates = right_side.duplicate()
        by_column = np.loadtxt(folder / "condensed_coordinates.mtx", skiprows=HEADER_LINES)
        coordinates.setArray(by_column.reshape(2, -1).T.ravel())
        matrix.setNearNullSpace(PETSc.NullSpace().createRigidBody(coordinates))

    common = {"ksp_type": "cg", "ksp_norm_type": "unpreconditioned", "ksp_rtol": "1e-8", "ksp_max_it": "2000"}
    for key, value in (common | (GAMG if peer == "gamg" else BOOMERAMG)).items():
        PETSc.Options()[key] = value
    solver = PETSc.KSP().create()
    solver.setOperators(matrix)
    solver.setFromOptions()
    start = time.perf_counter()
    solver.solve(right_side, solution)
    seconds = time.perf_counter() - start
    residual = (right_side - matrix * solution).norm() / right_side.norm()
    print(json.dumps({"iterations": solver.getIterationNumber(), "seconds": seconds, "residual": residual}))


if __name__ == "__main__":
    main()
