"""Problems that are spread over the ranks of an MPI communicator. Nothing here imports mpi4py."""

import ctypes
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any

import numpy as np

from byw import abi
from byw._errors import check
from byw._handles import Owner
from byw._loading import open_mpi_library

# The length for which the library's message points to this rank's own error.
REFUSED = -(2**63 - 1)


@cache
def communicator_setter() -> Any:
    setter = open_mpi_library(abi.library()).byw_mpi_set_fortran_communicator
    setter.restype, setter.argtypes = abi.INT32, [abi.POINTER, ctypes.c_int64]
    return setter


def join(options: Owner | None, communicator: Any) -> None:
    """All ranks call this together. One that passes no options fails them all."""
    if not hasattr(communicator, "py2f"):
        raise TypeError(f"communicator is {communicator!r}; give one of mpi4py's, such as MPI.COMM_WORLD")
    status = communicator_setter()(options, communicator.py2f())
    if options is not None:
        check(status)


@contextmanager
def sharing_refusal(owner: Owner) -> Iterator[None]:
    """Encloses the checks of a rank's own arrays, before a call that all ranks make together.

    If they raise, the other ranks would wait in the library. So this rank makes a call that the library must refuse,
    which fails theirs too. Without other ranks that has no effect.
    """
    try:
        yield
    except Exception:
        if owner.kind == "quadrature":
            abi.library().byw_quadrature_integrate(owner, REFUSED, np.zeros(1), np.zeros(1))
        elif owner.kind == "potential":
            abi.library().byw_potential_set_densities(owner, REFUSED, None, None)
        else:
            abi.library().byw_solver_set_guess(owner, REFUSED, None, None)
        raise
