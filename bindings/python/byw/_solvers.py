"""Solving on nodes of the caller's choice."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from byw._arrays import Reals, Shape, Values, double_count, packed, rows, shaped
from byw._calls import call, deliver
from byw._handles import Exclusive, Owner, owner_of
from byw._kernels import KernelName
from byw._options import Options
from byw._potentials import Densities
from byw._problems import BoundaryProblem, ProblemName, RigidProblem, centers_of, pose
from byw._quadratures import Quadrature
from byw._ranks import sharing_refusal
from byw._solutions import Solution


@dataclass(frozen=True, eq=False)
class SolverResult:
    """The densities that a `Solver` found, which leave out any applied field, and how the solve went."""

    single_layer: Values
    double_layer: Values
    iterations: int
    residual: float
    error: float
    """The estimated relative error of the solution, or -1 with `check=False`."""
    found: Reals | None
    """For rigid bodies, the loads or the motions, in the shape of what was given."""


class Solver(Exclusive):
    """Finds densities from boundary data at a quadrature's nodes. It keeps its geometry, so use one for many data.

    `problem` is a name as in `solve` or `solve_rigid`, or a `BoundaryProblem`. The default kernel is Stokes for rigid
    bodies, and otherwise Laplace. Options: those of a `Potential`, and `max_iterations`, `restart`,
    `inside_coefficient`, `outside_coefficient`, `inside_wavenumber`, `inside_screening`, `check`,
    `warn_above` and `strict`.

    A solve whose estimated error is above `warn_above` gives a `BywWarning`. With `strict=True`, or if the iteration
    does not converge, it raises an `AccuracyError`, whose `best` is the result.
    """

    def __init__(
        self,
        quadrature: Quadrature,
        problem: ProblemName | RigidProblem | BoundaryProblem,
        *,
        kernel: KernelName | None = None,
        **options: Any,
    ) -> None:
        parent, posed = owner_of("the quadrature", quadrature, Quadrature), pose(problem, kernel, options)
        chosen, owner = Options(options), Owner("solver", parent.callbacks)
        function = "byw_solver_create" if posed.conditions is None else "byw_solver_create_for"
        call(function, parent, *posed.arguments, chosen.owner, owner.out, progress=chosen.progress)
        self._adopt(owner, chosen.progress)
        self._posed, self._dtype, self._body_count = posed, posed.kernel.dtype, quadrature.body_count
        self._density_shape = (len(quadrature), *posed.kernel.components)
        self._data_shape = (2, *self._density_shape) if posed.has_two_fields else self._density_shape

    def _describe(self) -> str:
        return f"{self._posed.kernel.name}, {self._posed.name}, {self._density_shape[0]} nodes"

    def _run(
        self,
        function: str,
        *arguments: Any,
        guess: SolverResult | Densities | None = None,
        sets: Shape = (),
        found: Reals | None = None,
    ) -> SolverResult:
        single, double = np.zeros((2, *sets, *self._density_shape), self._dtype)
        with self._turn() as owner:
            if guess is not None:
                if not isinstance(guess, SolverResult | Densities):
                    raise TypeError(f"guess is a {type(guess).__name__}; give an earlier result, or byw.Densities")
                layers = guess.single_layer, guess.double_layer
                with sharing_refusal(owner):
                    start = [shaped("the guess", layer, self._density_shape, self._dtype) for layer in layers]
                call("byw_solver_set_guess", owner, double_count(start[0]), *start)

            def result() -> SolverResult:
                iterations, residual, error = map(owner.statistic, ("iterations", "residual", "error"))
                return SolverResult(single, double, int(iterations), residual, error, found)

            return deliver(result, function, owner, *arguments, single, double, progress=self._progress)

    def solve(self, data: ArrayLike | None = None, *, guess: SolverResult | Densities | None = None) -> SolverResult:
        """`data` has a density's shape. `guess` is an earlier result.

        For `"transmission"` the data are a pair of such arrays: the jump of u, then that of the flux. For a
        `BoundaryProblem` they are the pair f and g of docs/problems.md, or are left out.
        """
        if data is None and self._posed.conditions is not None:
            return self._run("byw_solver_solve", 0, None, guess=guess)
        with sharing_refusal(self._live):
            if data is None:
                raise TypeError(f"there are no data; give an array of the shape {self._data_shape}")
            array = shaped("data", data, self._data_shape, self._dtype)
        return self._run("byw_solver_solve", double_count(array), array, guess=guess)

    def _sets_of(self, name: str, values: ArrayLike, shape: Shape) -> Values:
        array = packed(name, values, self._dtype)
        if array.shape[1:] != shape or not len(array):
            raise ValueError(f"{name} has the shape {array.shape}; stack one or more sets of {shape} along axis 0")
        return array

    def solve_many(self, data: ArrayLike) -> SolverResult:
        """`solve` for several sets of data, which share most of the work.

        The data and the densities have a first axis for the sets. The statistics are those of the worst set.
        """
        with sharing_refusal(self._live):
            array = self._sets_of("data", data, self._data_shape)
        return self._run("byw_solver_solve_many", len(array), double_count(array[0]), array, sets=array.shape[:1])

    def solve_rigid(
        self, given: ArrayLike, *, centers: ArrayLike | None = None, guess: SolverResult | Densities | None = None
    ) -> SolverResult:
        """Solves `"resistance"` or `"mobility"`, with `given`, `centers` and `found` as in `byw.solve_rigid`."""
        count = self._body_count
        known, found = rows("given", given, count, (6,)), np.zeros(np.shape(given))
        arguments = count, centers_of(centers, count), known, found
        return self._run("byw_solver_solve_rigid", *arguments, guess=guess, found=found)

    def solve_rigid_many(self, given: ArrayLike, *, centers: ArrayLike | None = None) -> SolverResult:
        """`solve_rigid` for several sets: `given` and `found` are (sets, bodies, 6)."""
        count = self._body_count
        known = self._sets_of("given", given, (count, 6))
        found = np.zeros(known.shape)
        arguments = len(known), count, centers_of(centers, count), known, found
        return self._run("byw_solver_solve_rigid_many", *arguments, sets=known.shape[:1], found=found)

    def solve_matrix(self) -> Values:
        """The matrix that takes what is given on the fixed and floating bodies to what is found on them.

        For `"dirichlet_outside"`, `"resistance"` or `"mobility"` it is the capacitance, resistance or mobility matrix.
        """
        size = self._posed.matrix_size(self._body_count)
        columns: Values = np.zeros((size, size), self._dtype)
        with self._turn() as owner:
            arguments = owner, double_count(columns), columns
            return deliver(lambda: columns.T, "byw_solver_solve_matrix", *arguments, progress=self._progress)

    def solution(self) -> Solution:
        """The latest solve's solution, for its last set of data, with its applied field and its physical results."""
        with self._turn() as owner:
            potential = Owner("potential", owner.callbacks)
            call("byw_solver_get_solution", owner, potential.out, progress=self._progress)
        return Solution(potential, self._posed, self._progress)
