"""Run on 3 ranks, by mpiexec and with -m mpi4py. Each rank compares its share with the whole job done alone."""

from pathlib import Path

import byw
import numpy as np
import pytest
from mpi4py import MPI
from numpy.testing import assert_allclose

WORLD = MPI.COMM_WORLD
IS_LAST = WORLD.rank == WORLD.size - 1
EGG = byw.ellipsoid((1, 0.8, 0.7))
COARSE = {"spacing": 0.15, "warn_above": 10}
# The first rank has none.
TARGETS = np.random.default_rng(WORLD.rank).uniform(-1.2, 1.2, (5 * WORLD.rank, 3))

whole = byw.Quadrature(EGG, **COARSE)
share = byw.Quadrature(EGG, **COARSE, communicator=WORLD)


def wavy(points):
    return np.cos(points @ (1, 2, 3))


def fails_everywhere(work, own_error, status, words):
    """The last rank raises its own error, and the others the library's."""
    with pytest.raises(own_error if IS_LAST else byw.BywError) as caught:
        work()
    if IS_LAST:
        assert not isinstance(caught.value, byw.BywError)
    else:
        assert caught.value.status == status and f"on rank {WORLD.size - 1}, {words}" in str(caught.value), caught.value


def check_nodes():
    assert 0 < len(share) < len(whole) == WORLD.allreduce(len(share))
    assert_allclose(share.integrate(wavy), whole.integrate(wavy), rtol=1e-12)
    assert_allclose(share.integrate(share.points**2), whole.integrate(whole.points**2), rtol=1e-12)
    if IS_LAST:
        assert f"{len(share)} nodes" in repr(share)


def check_potentials():
    found, expected = (byw.Potential(q, wavy(q.points), q.points[:, 0], tolerance=1e-9) for q in (share, whole))
    assert_allclose(found(TARGETS, "gradient"), expected(TARGETS, "gradient"), atol=1e-7)
    found, expected = (byw.LayerOperator(q, "single_layer", targets=TARGETS) for q in (share, whole))
    assert_allclose(found @ (1j * wavy(share.points)), expected @ (1j * wavy(whole.points)), atol=1e-6)


def check_refinement():
    def bump(points):
        return np.exp(-30 * np.sum((points - (1, 0, 0)) ** 2, axis=1))

    found, expected = (q.refine(bump, accuracy=1e-2, warn_above=10) for q in (share, whole))
    assert WORLD.allreduce(len(found)) == len(expected) > len(whole)


def check_solving_on_part_of_the_world():
    part = WORLD.Split(IS_LAST)
    u = byw.solve(byw.sphere(1), "dirichlet_outside", 1, accuracy=1e-2, communicator=part)
    part.Free()
    assert (len(u.quadrature) == u.quadrature.statistic("nodes")) == IS_LAST
    assert_allclose(u.body_property("charge"), 4 * np.pi, rtol=1e-2)
    assert_allclose(u(TARGETS + 3), 1 / np.linalg.norm(TARGETS + 3, axis=1), rtol=1e-2)


def check_a_callback_that_fails_on_one_rank():
    def level(points):
        return np.sum(points**2, axis=1) - 1 / (not IS_LAST)

    surface = byw.Surface(level, (-2, -2, -2), (2, 2, 2))
    fails_everywhere(
        lambda: byw.Quadrature(surface, 0.2, communicator=WORLD), ZeroDivisionError, byw.abi.BYW_ERROR_CALLBACK, ""
    )


def check_arguments_that_are_wrong_on_one_rank():
    potential, solver = byw.Potential(share), byw.Solver(share, "dirichlet_inside")
    values = np.ones(len(share) + IS_LAST)
    for work in (
        lambda: share.integrate(values),
        lambda: potential.set_densities(values),
        lambda: potential(np.ones(3 + IS_LAST)),
        lambda: potential.evaluate(out=values),
        lambda: solver.solve(values),
        lambda: byw.write_vtp("never.pvtp", share, {"values": values}),
    ):
        fails_everywhere(work, ValueError, byw.abi.BYW_ERROR_ARGUMENT, "the arguments were refused")
    progress = "loud" if IS_LAST else None
    fails_everywhere(
        lambda: byw.Quadrature(EGG, 0.2, progress=progress, communicator=WORLD),
        TypeError,
        byw.abi.BYW_ERROR_ARGUMENT,
        "",
    )


def check_what_is_no_communicator():
    with pytest.raises(byw.InputError, match="MPI_COMM_NULL"):
        byw.Quadrature(EGG, 0.2, communicator=MPI.COMM_NULL)
    with pytest.raises(TypeError, match="mpi4py"):
        byw.Quadrature(EGG, 0.2, communicator=0)


def check_files():
    byw.write_vtp("egg.pvtp", share, {"wavy": wavy(share.points)})
    assert Path("egg.pvtp").read_text().count("<Piece ") == WORLD.size


assert WORLD.size == 3
for name, check in list(globals().items()):
    if name.startswith("check_"):
        check()
