"""Quadratures: nodes on a surface, and what is done with values at them."""

from collections.abc import Callable
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from byw import abi
from byw._arrays import Reals, Values, double_count, packed, points_of, real, wrong_shape
from byw._calls import call, deliver
from byw._handles import Handle, Owner, owner_of
from byw._options import Options
from byw._ranks import sharing_refusal
from byw._surfaces import Surface

REPORT = (
    "spacing",
    "finest_spacing",
    "area",
    "volume",
    "bodies",
    "curvature",
    "thinnest",
    "under_resolved",
    "suggested_spacing",
    "error",
)
# An array with a row for each node, or a function of the points that returns one.
NodeValues = ArrayLike | Callable[[Reals], ArrayLike]


class Curvatures(NamedTuple):
    """At the nodes. The mean curvature is 1/R on a sphere."""

    mean: Reals
    gaussian: Reals


class Quadrature(Handle):
    """Nodes on a surface, with normals and weights. `len` gives their number n.

    With an `accuracy` the spacing follows the surface's shape, so that potentials of densities as smooth as the surface
    have that relative error. With a `spacing` the nodes lie where the lines of the lattice `shift + spacing * Z³` cross
    the surface. A surface that they do not resolve gives a `BywWarning`, or with `strict=True` an `AccuracyError`.

    Options: `max_levels`, `max_nodes`, `smallest_feature`, `method`, `theta`, `shift`, `warn_above`, `strict`,
    `threads`, `memory_limit`, `progress`.

    With an mpi4py `communicator`, each rank gets its own share of the nodes, here and in all that is built on them.
    """

    def __init__(
        self, surface: Surface, spacing: float | None = None, *, accuracy: float | None = None, **options: Any
    ) -> None:
        if (spacing is None) == (accuracy is None):
            raise TypeError("a quadrature needs a spacing or an accuracy; give one of them")
        parent, chosen = owner_of("the surface", surface, Surface), Options(options, finds_nodes=True)
        if accuracy is None:
            self._build("byw_quadrature_create", parent, real("spacing", spacing), options=chosen)
        else:
            self._build("byw_quadrature_create_adaptive", parent, real("accuracy", accuracy), options=chosen)

    def _build(self, function: str, parent: Owner, *arguments: Any, options: Options) -> "Quadrature":
        self._owner = owner = Owner("quadrature", parent.callbacks)
        return deliver(lambda: self, function, parent, *arguments, options.owner, owner.out, progress=options.progress)

    def __len__(self) -> int:
        return int(abi.library().byw_quadrature_size(self._live))

    def _describe(self) -> str:
        return f"{len(self)} nodes"

    def _fetch(self, function: str, *arrays: Values) -> tuple[Values, ...]:
        """The arrays are kept and shared, so they are read-only."""
        call(function, self._live, len(self), *arrays)
        for array in arrays:
            array.flags.writeable = False
        return arrays

    @cached_property
    def _nodes(self) -> tuple[Reals, ...]:
        count = len(self)
        return self._fetch("byw_quadrature_get_nodes", np.empty((count, 3)), np.empty((count, 3)), np.empty(count))

    @property
    def points(self) -> Reals:
        """The nodes, (n, 3)."""
        return self._nodes[0]

    @property
    def normals(self) -> Reals:
        """The outward unit normals, (n, 3)."""
        return self._nodes[1]

    @property
    def weights(self) -> Reals:
        """The weights of surface integrals, (n,)."""
        return self._nodes[2]

    @cached_property
    def spacings(self) -> Reals:
        """The spacing of the lattice at each node."""
        return self._fetch("byw_quadrature_get_spacings", np.empty(len(self)))[0]

    @cached_property
    def bodies(self) -> NDArray[np.int64]:
        """Each node's body, from 0."""
        return self._fetch("byw_quadrature_get_bodies", np.empty(len(self), np.int64))[0]

    @cached_property
    def curvatures(self) -> Curvatures:
        """The mean and the Gaussian curvature at the nodes."""
        return Curvatures(*self._fetch("byw_quadrature_get_curvatures", np.empty(len(self)), np.empty(len(self))))

    @property
    def body_count(self) -> int:
        """The number of bodies, which are the connected closed sheets: a hollow shell has two."""
        return int(abi.library().byw_quadrature_body_count(self._live))

    def statistic(self, name: str) -> float:
        """One figure of the `resolution` report, such as `"area"`, `"volume"` or `"error"`."""
        return self._live.statistic(name)

    def resolution(self) -> dict[str, float]:
        """How well the nodes resolve the surface. docs/surfaces.md explains each figure."""
        return {name: self.statistic(name) for name in REPORT}

    def _at_nodes(self, values: NodeValues) -> Values:
        with sharing_refusal(self._live):
            array, count = packed("values", values(self.points) if callable(values) else values, None), len(self)
            if array.shape[:1] != (count,):
                raise wrong_shape("values", array, f"a row for each of {count} nodes", array.shape[-1:] == (count,))
        return array

    def integrate(self, values: NodeValues, *, by_body: bool = False) -> Any:
        """The surface integral of values of the shape (n, ...), real or complex, or of a function of the points.

        With `by_body` the result has a first axis for the bodies.
        """
        array = self._at_nodes(values)
        if array.ndim == 1 and array.dtype == np.float64 and not by_body:
            integral = np.empty(1)
            call("byw_quadrature_integrate", self._live, len(array), array, integral)
            return integral[0]
        integrals = np.empty((self.body_count, *array.shape[1:]), array.dtype)
        arguments = double_count(array), array, double_count(integrals), integrals
        call("byw_quadrature_integrate_bodies", self._live, *arguments)
        return integrals if by_body else integrals.sum(axis=0)

    def interpolate(self, values: ArrayLike, points: ArrayLike) -> Any:
        """From values of the shape (n, ...), those at the surface's closest point to each of `points`.

        The points must lie within a few spacings of the surface.
        """
        array = self._at_nodes(values)
        with sharing_refusal(self._live):
            places = points_of("points", points)
        result = np.empty(places.shape[:-1] + array.shape[1:], array.dtype)
        call("byw_quadrature_interpolate", self._live, double_count(array), array, places.size // 3, places, result)
        return result[()]

    def refine(self, values: NodeValues, *, accuracy: float, **options: Any) -> "Quadrature":
        """A quadrature that is finer where these nodes do not resolve `values`, relative to their largest magnitude.

        An array gives one step. A function of the points is taken at the new nodes, until their number stays the same.
        """
        coarse, chosen = self, Options(options)
        while True:
            array = coarse._at_nodes(values)
            arguments = coarse._live, real("accuracy", accuracy), double_count(array), array
            fine = Quadrature.__new__(Quadrature)._build("byw_quadrature_refine", *arguments, options=chosen)
            if not callable(values) or fine.statistic("nodes") == coarse.statistic("nodes"):
                return fine
            coarse = fine


def quadrature_of(potential: Owner) -> Quadrature:
    quadrature = Quadrature.__new__(Quadrature)
    quadrature._owner = Owner("quadrature", potential.callbacks)
    call("byw_potential_get_quadrature", potential, quadrature._owner.out)
    return quadrature
