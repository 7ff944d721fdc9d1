/* Which rank has which blocks of one lattice, and the routes to the halos. A rank's halo holds copies of the other
 * ranks' blocks that touch its territory. */
#ifndef BYW_QUADRATURE_SEARCH_TERRITORY_H
#define BYW_QUADRATURE_SEARCH_TERRITORY_H

#include "quadrature/search/locate.h"
#include "ranks/curve.h"
#include "ranks/route.h"

/* A plot is a cube of blocks whose keys agree but for the lowest PLOT_BITS. It always lies on one rank. */
enum { PLOT_SIDE = 16, PLOT_BITS = 12 };

typedef struct {
    const rank_group *ranks; /* borrowed */
    curve_cuts cuts;
    uint64_t first, end; /* of this rank's keys */
} territory;

static inline bool is_own_block(const territory *land, uint64_t key) {
    return key >= land->first && key < land->end;
}

/* Shares out the plots by the blocks that the ranks list. Each list is replaced by those blocks of all lists that lie
 * in the rank's territory or halo. After a failure too, the caller frees land->cuts.starts. */
byw_status bywi_territory_claim(const byw_options *options, key_list *blocks, territory *land);
/* Tells the other ranks of those blocks that lie in their territories or halos. `news` gets what they tell. */
byw_status bywi_tell_neighbours(const territory *land, int64_t count, const uint64_t *keys, key_list *news);

/* From cubes of `side` blocks to the other ranks that have a block in the 27 cubes around them. This and the next are
 * freed as bywi_route_make says. */
byw_status bywi_route_to_halos(const territory *land, int64_t count, const uint64_t *keys, int side, route *made);

/* The parts of an item are those from range[0] to before range[1]. */
typedef void (*part_finder)(const void *context, int64_t item, int64_t range[2]);
/* The route on which the parts of each item go where it does. */
byw_status bywi_route_of_parts(const route *whole, part_finder find_parts, const void *context, route *made);

/* Sets the flag of each item of which some rank has flagged the copy. */
byw_status bywi_return_flags(const route *way, const bool *of_copies, bool *flags);

#endif
