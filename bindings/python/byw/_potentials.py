"""Layer potentials, and their evaluation."""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from byw import abi
from byw._arrays import Reals, Shape, Values, choose, double_count, numeric, optional, points_of, shaped
from byw._calls import call, deliver
from byw._grids import Grid
from byw._handles import Exclusive, Owner, owner_of
from byw._kernels import KERNELS, LAYERS, QUANTITIES, Kernel, KernelName, Layer, Quantity
from byw._options import Options
from byw._quadratures import Quadrature, quadrature_of
from byw._ranks import sharing_refusal


class Densities(NamedTuple):
    """At the nodes: each is (n,), or for Stokes (n, 3)."""

    single_layer: Values
    double_layer: Values


class Field(Exclusive):
    """What a `Potential` and a `Solution` share: both can be evaluated anywhere."""

    _quadrature: Quadrature | None = None

    def _start(self, kernel: Kernel) -> None:
        self._kernel = kernel
        self._target_shape: Shape = (self.target_count,)
        self._density_shape = self._target_shape + kernel.components
        self._density_length = math.prod(self._density_shape) * np.dtype(kernel.dtype).itemsize // 8

    @property
    def kernel(self) -> str:
        """The kernel's name."""
        return self._kernel.name

    @property
    def target_count(self) -> int:
        """The number of targets."""
        return int(abi.library().byw_potential_target_count(self._live))

    @property
    def quadrature(self) -> Quadrature:
        """The nodes that carry the densities."""
        if self._quadrature is None or self._quadrature.closed:
            self._quadrature = quadrature_of(self._live)
        return self._quadrature

    @property
    def densities(self) -> Densities:
        """Copies of the two densities."""
        layers = Densities(*np.empty((2, *self._density_shape), self._kernel.dtype))
        with self._turn() as owner:
            call("byw_potential_get_densities", owner, self._density_length, *layers)
        return layers

    def close(self) -> None:
        """Frees the object now. What was built on it stays usable."""
        super().close()
        self._quadrature = None

    def _own_points(self, name: str, points: ArrayLike) -> Reals:
        with sharing_refusal(self._live):
            return points_of(name, points)

    def set_targets(self, points: ArrayLike | None) -> None:
        """`points` is (..., 3), anywhere in space, or None for the nodes. Their geometry is kept for later calls."""
        array = None if points is None else self._own_points("points", points)
        with self._turn() as owner:
            try:
                if array is None:
                    call("byw_potential_reset_targets", owner)
                else:
                    call("byw_potential_set_targets", owner, array.size // 3, array, progress=self._progress)
                self._target_shape = self._density_shape[:1] if array is None else array.shape[:-1]
            finally:
                # Ctrl-C may come after the library has taken the new targets.
                if math.prod(self._target_shape) != self.target_count:
                    self._target_shape = (self.target_count,)

    def _result_shape(self, quantity: str) -> Shape:
        return self._target_shape + self._kernel.shape_of(quantity)

    def evaluate(self, quantity: Quantity = "value", *, out: Values | None = None) -> Any:
        """The quantity at the targets, with their shape and then the quantity's. `out` receives it, if given.

        Laplace, Helmholtz and Yukawa have `"value"`, `"gradient"` (3) and, at the nodes, `"normal_derivative"`. Stokes
        has `"value"` (the velocity, 3), `"pressure"`, `"gradient"` (3 x 3, with [i, j] for ∂uᵢ/∂xⱼ) and, at the
        nodes, `"traction"` (3).
        """
        with self._turn() as owner:
            shape, dtype = self._result_shape(quantity), self._kernel.dtype
            if out is not None and not (
                isinstance(out, np.ndarray) and out.shape == shape and out.dtype == dtype and out.flags.writeable
            ):
                with sharing_refusal(owner):
                    raise ValueError(f"out must be a writable array of {dtype.__name__} with the shape {shape}")
            direct = None if out is None else self._kernel.reordered(quantity, out)
            raw = direct if direct is not None and direct.flags.carray else np.empty(shape, dtype)
            call("byw_potential_evaluate", owner, QUANTITIES[quantity], double_count(raw), raw, progress=self._progress)
        result = self._kernel.reordered(quantity, raw)
        if out is None:
            return result[()]
        if raw is not direct:
            out[...] = result
        return out

    def __call__(self, points: ArrayLike, quantity: Quantity = "value") -> Any:
        """Makes `points` the targets, and evaluates. Many points in one call cost far less than a call for each."""
        with self._lock:
            self.set_targets(self._own_points("points", points))
            return self.evaluate(quantity)

    def evaluate_grid(self, x: ArrayLike, y: ArrayLike, z: ArrayLike, quantity: Quantity = "value") -> Values:
        """The quantity at `(x[i], y[j], z[k])` as `result[i, j, k]`, for evenly spaced axes. The targets stay.

        A number in place of an axis gives a plane, and the result lacks that axis.
        """
        with sharing_refusal(self._live):
            grid = Grid(x, y, z)
        raw: Values = np.empty(grid.counts[::-1] + self._kernel.shape_of(quantity), self._kernel.dtype)
        arguments = QUANTITIES[quantity], *grid.arguments, double_count(raw), raw
        with self._turn() as owner:
            call("byw_potential_evaluate_grid", owner, *arguments, progress=self._progress)
        return self._kernel.reordered(quantity, grid.from_library(raw))

    def far_field(self, directions: ArrayLike) -> Any:
        """For Helmholtz, the pattern F with which the layers, or the scattered wave, tend to F exp(ikr) / r.

        `directions` is (..., 3), and they may have any length.
        """
        ways = self._own_points("directions", directions)
        pattern = np.empty(ways.shape[:-1], np.complex128)
        with self._turn() as owner:
            call("byw_solution_get_far_field", owner, pattern.size, ways, pattern, progress=self._progress)
        return pattern[()]

    def estimate_error(self, quantity: Quantity = "value") -> Reals:
        """The likely size of the error at each target, and for a vector that of each component. It is no bound."""
        code = choose("the quantity", quantity, QUANTITIES)
        with self._turn() as owner:
            errors = np.empty(self._target_shape)
            if code == abi.BYW_VALUE:
                call("byw_potential_estimate_error", owner, errors.size, errors, progress=self._progress)
            else:
                call("byw_potential_estimate_quantity_error", owner, code, errors.size, errors, progress=self._progress)
        return errors


class Potential(Field):
    """S[single_layer] + D[double_layer]. A density that is left out is zero, and the targets start as the nodes.

    A density is (n,), or for `kernel="stokes"` (n, 3). `"helmholtz"` needs `wavenumber`, may have `screening`, and is
    complex. `"yukawa"` needs `screening`. Other options: `tolerance`, `side`, `summation`, `threads`, `progress`.
    """

    def __init__(
        self,
        quadrature: Quadrature,
        single_layer: ArrayLike | None = None,
        double_layer: ArrayLike | None = None,
        *,
        kernel: KernelName = "laplace",
        targets: ArrayLike | None = None,
        **options: Any,
    ) -> None:
        parent, kind = owner_of("the quadrature", quadrature, Quadrature), choose("the kernel", kernel, KERNELS)
        kind.check_options(options)
        chosen, owner = Options(options), Owner("potential", parent.callbacks)

        def finish() -> Potential:
            self._adopt(owner, chosen.progress)
            self._start(kind)
            self.set_densities(single_layer, double_layer)
            if targets is not None:
                self.set_targets(targets)
            return self

        arguments = "byw_potential_create", parent, kind.code, chosen.owner, owner.out
        # Only a kernel with a wavelength sets the warning.
        if "wavenumber" in kind.parameters:
            deliver(finish, *arguments, progress=chosen.progress)
        else:
            call(*arguments, progress=chosen.progress)
            finish()

    def _describe(self) -> str:
        return f"{self.kernel}, {self._density_shape[0]} nodes, {self.target_count} targets"

    def _layers(self, single: ArrayLike | None, double: ArrayLike | None, sets: Shape = ()) -> list[Values | None]:
        shape, dtype = sets + self._density_shape, self._kernel.dtype
        return [optional("single_layer", single, shape, dtype), optional("double_layer", double, shape, dtype)]

    def set_densities(self, single_layer: ArrayLike | None = None, double_layer: ArrayLike | None = None) -> None:
        """Replaces both densities. One that is left out becomes zero."""
        with self._turn() as owner:
            with sharing_refusal(owner):
                layers = self._layers(single_layer, double_layer)
            call("byw_potential_set_densities", owner, self._density_length, *layers)

    def evaluate_many(
        self,
        quantity: Quantity = "value",
        *,
        single_layer: ArrayLike | None = None,
        double_layer: ArrayLike | None = None,
    ) -> Values:
        """`evaluate` for several sets of densities, which share much of the work. The potential's own densities stay.

        The densities and the result have a first axis for the sets.
        """
        given = double_layer if single_layer is None else single_layer
        with sharing_refusal(self._live):
            if given is None:
                raise TypeError("there are no densities; pass single_layer, double_layer or both")
            shape, each = numeric("the densities", given).shape, self._density_shape
            if shape[1:] != each:
                raise ValueError(f"the densities have the shape {shape}; stack sets of {each} along axis 0")
            layers = self._layers(single_layer, double_layer, shape[:1])
        with self._turn() as owner:
            raw: Values = np.empty(shape[:1] + self._result_shape(quantity), self._kernel.dtype)
            arguments = QUANTITIES[quantity], len(raw), self._density_length, *layers, double_count(raw[:1]), raw
            if len(raw):
                call("byw_potential_evaluate_many", owner, *arguments, progress=self._progress)
        return self._kernel.reordered(quantity, raw)

    def matrix(self, layer: Layer, quantity: Quantity = "value") -> Values:
        """The dense matrix that takes one layer's raveled density to the raveled quantity at the targets."""
        codes = choose("the quantity", quantity, QUANTITIES), choose("the layer", layer, LAYERS)
        with self._turn() as owner:
            columns: Values = np.empty(
                (math.prod(self._density_shape), *self._result_shape(quantity)), self._kernel.dtype
            )
            call("byw_potential_get_matrix", owner, *codes, double_count(columns), columns, progress=self._progress)
        return self._kernel.reordered(quantity, columns).reshape(len(columns), -1).T

    def apply_transpose(self, values: ArrayLike, layer: Layer, quantity: Quantity = "value") -> Values:
        """The transpose of that `matrix`, not conjugated, times values of a result's shape. It gives a density's."""
        codes = choose("the quantity", quantity, QUANTITIES), choose("the layer", layer, LAYERS)
        with self._turn() as owner:
            with sharing_refusal(owner):
                array = shaped("values", values, self._result_shape(quantity), self._kernel.dtype)
            raw = np.ascontiguousarray(self._kernel.reordered(quantity, array))
            result: Values = np.empty(self._density_shape, self._kernel.dtype)
            arguments = *codes, double_count(raw), raw, self._density_length, result
            call("byw_potential_apply_transpose", owner, *arguments, progress=self._progress)
        return result
