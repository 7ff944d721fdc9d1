"""A sphere's charge, with its nodes spread over ranks. Run it as: mpirun -n 2 python -m mpi4py on_ranks.py"""

import byw
from mpi4py import MPI

world = MPI.COMM_WORLD
u = byw.solve(byw.sphere(1), "dirichlet_outside", 1, accuracy=1e-3, communicator=world)
charge = u.body_property("charge")[0]  # the same on all ranks
values = u([(0, 0, 2)] if world.rank == 0 else [])  # all ranks call, each with its own points
if world.rank == 0:
    print(f"{charge:.2f} {values[0]:.3f}")
