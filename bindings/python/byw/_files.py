"""Files for ParaView, and molecules from PQR files."""

import ctypes
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from byw._arrays import FilePath, Reals, Shape, Values, c_path, c_text, packed, wrong_shape
from byw._calls import call
from byw._grids import Grid
from byw._handles import owner_of
from byw._quadratures import Quadrature
from byw._ranks import sharing_refusal

Fields = Mapping[str, ArrayLike]


class Atoms(NamedTuple):
    """`centers` is (atoms, 3)."""

    centers: Reals
    charges: Reals
    radii: Reals


def field_arguments(fields: Fields | None, shape: Shape, arrange: Callable[[Values], Values]) -> tuple[Any, ...]:
    """The writers' last five arguments, for arrays whose first axes are `shape`."""
    if not isinstance(fields, Mapping | None):
        raise TypeError(f"fields is a {type(fields).__name__}; give a dict from names to arrays")
    parts = []
    for name, values in (fields or {}).items():
        text, array = c_text("the name of a field", name), packed(f"the field {name!r}", values, None)
        if array.shape[: len(shape)] != shape:
            is_transposed = array.shape[::-1][: len(shape)] == shape
            raise wrong_shape(f"the field {name!r}", array, f"one that starts with {shape}", is_transposed)
        # VTK has no complex numbers.
        is_complex = np.iscomplexobj(array)
        parts += [(text + b"_real", array.real), (text + b"_imag", array.imag)] if is_complex else [(text, array)]
    names = (ctypes.c_char_p * len(parts))(*(name for name, _ in parts))
    components = np.array([np.prod(array.shape[len(shape) :]) for _, array in parts], np.int64)
    joined = np.concatenate([np.empty(0), *(arrange(array).ravel() for _, array in parts)])
    return len(parts), names, components, joined.size, joined


def write_nodes(function: str, path: FilePath, quadrature: Quadrature, fields: Fields | None) -> None:
    owner = owner_of("the quadrature", quadrature, Quadrature)
    with sharing_refusal(owner):
        arguments = c_path(path), owner, *field_arguments(fields, (len(quadrature),), np.asarray)
    call(function, *arguments)


def write_vtp(path: FilePath, quadrature: Quadrature, fields: Fields | None = None) -> None:
    """Writes the nodes with their normals, weights and bodies. Each field is (n, ...); a complex one becomes two."""
    write_nodes("byw_write_vtp", path, quadrature, fields)


def write_triangles(path: FilePath, quadrature: Quadrature, fields: Fields | None = None) -> None:
    """Writes the surface as a closed mesh in a `.vtp` file, with the fields interpolated from the nodes onto it."""
    write_nodes("byw_write_triangles", path, quadrature, fields)


def write_vti(path: FilePath, x: ArrayLike, y: ArrayLike, z: ArrayLike, fields: Fields | None = None) -> None:
    """Writes fields on a grid, each as `evaluate_grid` returns it for these axes."""
    grid = Grid(x, y, z)
    call("byw_write_vti", c_path(path), *grid.arguments, *field_arguments(fields, grid.shape, grid.to_library))


def read_pqr(path: FilePath) -> Atoms:
    """The atoms of a PQR file, in the file's units."""
    count = np.zeros(1, np.int64)
    call("byw_read_pqr", c_path(path), 0, count, None, None, None)
    capacity = int(count[0])
    atoms = Atoms(np.empty((capacity, 3)), np.empty(capacity), np.empty(capacity))
    call("byw_read_pqr", c_path(path), capacity, count, *atoms)
    if count[0] != capacity:
        raise OSError(f"{path} changed while it was read; read it again")
    return atoms
