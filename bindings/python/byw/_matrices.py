"""The matrices of a set of bodies, to an accuracy."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from byw._arrays import Values, double_count, real
from byw._calls import deliver
from byw._handles import owner_of
from byw._kernels import KernelName
from byw._options import Options
from byw._problems import BoundaryProblem, Condition, pose
from byw._quadratures import Quadrature
from byw._surfaces import Surface


class MatrixResult(NamedTuple):
    """A matrix, and its estimated relative error."""

    matrix: Values
    error: float


def solve_matrix(surface: Surface, problem: BoundaryProblem, *, accuracy: float, **options: Any) -> MatrixResult:
    """The matrix that takes what is given on the fixed and floating bodies to what is found on them.

    The accuracy is relative to each column's largest entry. The options are those of `solve`.
    """
    handles = owner_of("the surface", surface, Surface), owner_of("the problem", problem, BoundaryProblem)
    posed, chosen = pose(problem, None, options), Options(options, finds_nodes=True)
    size = posed.matrix_size(len(problem.conditions))
    columns: Values = np.zeros((size, size), posed.kernel.dtype)
    error = np.zeros(1)
    return deliver(
        lambda: MatrixResult(columns.T, float(error[0])),
        "byw_solve_matrix",
        *(*handles, real("accuracy", accuracy), chosen.owner, double_count(columns), columns, error),
        progress=chosen.progress,
    )


def survey(surface: Surface, accuracy: float, options: dict[str, Any]) -> Quadrature:
    """Nodes that show the bodies. They raise no warning, since the solve that follows gives its own."""
    return Quadrature(surface, accuracy=accuracy, **{**options, "warn_above": 1e300, "strict": False})


def matrix_of(
    surface: Surface,
    kernel: KernelName,
    condition: Condition,
    accuracy: float,
    centers: ArrayLike | None,
    options: dict[str, Any],
) -> MatrixResult:
    problem = BoundaryProblem(
        [condition] * survey(surface, accuracy, options).body_count, kernel=kernel, centers=centers
    )
    return solve_matrix(surface, problem, accuracy=accuracy, **options)


def capacitance_matrix(surface: Surface, *, accuracy: float, **options: Any) -> MatrixResult:
    """The charges on the bodies for a unit potential on each in turn, with a permittivity of 1."""
    return matrix_of(surface, "laplace", "fixed", accuracy, None, options)


def resistance_matrix(
    surface: Surface, *, accuracy: float, centers: ArrayLike | None = None, **options: Any
) -> MatrixResult:
    """The forces and torques on the fluid for each unit motion in turn, with a viscosity of 1. A body has 6 rows."""
    return matrix_of(surface, "stokes", "fixed", accuracy, centers, options)


def mobility_matrix(
    surface: Surface, *, accuracy: float, centers: ArrayLike | None = None, **options: Any
) -> MatrixResult:
    """The inverse of the `resistance_matrix`, found directly."""
    return matrix_of(surface, "stokes", "floating", accuracy, centers, options)
