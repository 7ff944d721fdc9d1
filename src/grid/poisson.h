/* Filling a grid from its faces and a band around the surface (Mayo's method, section 4 of the paper). The discrete
 * Laplacian of a harmonic quantity is zero at a regular node, and at an irregular one it follows from known values.
 * Sine transforms along two axes and tridiagonal solves along the longest invert it. */
#ifndef BYW_GRID_POISSON_H
#define BYW_GRID_POISSON_H

#include "base/error.h"
#include "base/options.h"
#include "grid/layout.h"

/* False for a grid so thin that most nodes are on its faces, or so wide or stretched that the solve would not pay. */
bool bywi_poisson_applies(const grid_layout *layout);

/* Sets the values of the nodes that are not known. The solve also reproduces the known ones, as well as it finds the
 * others: *misfit receives the largest difference there, over the largest known value. It may be infinite. */
byw_status bywi_poisson_fill(const grid_field *field, const byw_options *options, double *misfit);

#endif
