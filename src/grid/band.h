/* Choosing the nodes that the fast solve needs as targets. It takes the surface from the quadrature's nodes, not from
 * signs of the level set, so it also sees a body that fits between the grid's nodes. */
#ifndef BYW_GRID_BAND_H
#define BYW_GRID_BAND_H

#include "grid/layout.h"
#include "quadrature/quadrature.h"

/* Marks as irregular the nodes whose stencil, made `stretch` times as large, may meet the surface. Marks as wanted
 * those, the nodes of their stencils, the box's faces, and a few probes that show whether the solve has kept its
 * digits. Marks are only ever added. Returns the number of wanted nodes. */
int64_t bywi_mark_band(const byw_quadrature *quadrature, double stretch, int threads, const grid_field *field);

#endif
