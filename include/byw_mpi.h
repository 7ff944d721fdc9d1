/* byw on MPI: one call spreads a problem over the ranks of a communicator. Link with libbyw_mpi and libbyw.
 *
 * Every rank creates the same surface. A quadrature that is built with these options holds only this rank's share of
 * the nodes, and so do the potentials, solvers and solutions that come from it, whatever their own options.
 *
 * Each rank's own: byw_quadrature_size, the nodes, densities and data, the targets, and the results at those. A rank
 * may have no nodes or no targets. Targets may lie anywhere.
 * The same on all ranks: bodies and their numbers, integrals, statistics, rigid motions, statuses and messages.
 *
 * All ranks make the same calls in the same order, on the thread that may call MPI. docs/mpi.md lists the few calls
 * that one rank may make by itself, and those that are not distributed. byw never initializes, finalizes or aborts MPI.
 */
#ifndef BYW_MPI_H
#define BYW_MPI_H

#include "byw_abi.h"

#include <mpi.h>

#ifdef __cplusplus
extern "C" {
#endif

/* All ranks of the communicator call this together. byw works on a duplicate, so the caller may free its own. The
 * duplicate lasts until the options and all that was built with them are destroyed, which may be after MPI_Finalize.
 * Refuses MPI_COMM_NULL and intercommunicators. */
BYW_API byw_status byw_mpi_set_communicator(byw_options *options, MPI_Comm communicator);
/* The same for a Fortran handle, which has one type in every MPI. */
BYW_API byw_status byw_mpi_set_fortran_communicator(byw_options *options, int64_t communicator);

#ifdef __cplusplus
}
#endif

#endif
