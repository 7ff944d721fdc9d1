/* Gives each rank a territory, and each node the home rank whose territory it lies in. */
#ifndef BYW_TARGETS_HOMES_H
#define BYW_TARGETS_HOMES_H

#include "quadrature/nodes.h"
#include "ranks/route.h"
#include "sum/shared/territory.h"

/* The map has its frame and its box, in lengths of `unit` from the center, and gets borders that share the work evenly.
 * After a failure too, the caller frees those and the route. */
byw_status bywi_find_homes(const byw_quadrature *quadrature, const double center[3], double unit, int threads,
                           territory_map *map, route *homing);

/* The route of points (3 x count) to the ranks that serve them. One that is farther than `far` from the center along
 * some axis stays on its rank, so that must be beyond the frame's root and any contact. */
byw_status bywi_route_points(const rank_group *ranks, const territory_map *map, const double center[3], double unit,
                             double far, int64_t count, const double *points, route *way);

#endif
