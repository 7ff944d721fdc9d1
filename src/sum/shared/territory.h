/* How the ranks divide space for a sum. Each has a territory: a stretch of the curve that orders a tree's points. A
 * point outside the sources' box belongs where the nearest point of the box does. A rank serves the targets in its
 * territory. */
#ifndef BYW_SUM_SHARED_TERRITORY_H
#define BYW_SUM_SHARED_TERRITORY_H

#include "ranks/curve.h"
#include "sum/tree/tree.h"

/* A bundle is a cell with at most this many levels below it: about a leaf of the FMM. Its sources go to another rank
 * together, either all of them or as one expansion. */
enum { BUNDLE_HEIGHT = 2 };

typedef struct {
    tree_frame frame;
    bounds box; /* of all sources */
    curve_cuts cuts;
} territory_map;

uint64_t bywi_territory_key(const territory_map *map, const double point[3]);
/* That of the first point of the bundle which a source with this spacing is likely to be in. */
uint64_t bywi_bundle_key(const territory_map *map, const double point[3], double spacing);
/* Visits the ranks whose territories meet a region, as bywi_visit_owners does. */
bool bywi_visit_territories(const territory_map *map, const bounds *region, owner_visitor visit, void *context);
bool bywi_meets_territory(const territory_map *map, const bounds *region, int rank);
/* The cell and those of its level that touch it. */
bounds bywi_cell_surroundings(const octree *tree, int level, int32_t cell);

static inline bool is_bundle(const octree *tree, int level, int32_t cell) {
    return level >= SOURCE_LEVEL && tree->cells[cell].height <= BUNDLE_HEIGHT;
}

#endif
