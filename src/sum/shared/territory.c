/* From points and regions to the tree's keys, and from those to ranks. */
#include "sum/shared/territory.h"

static void place_in_box(const territory_map *map, const double point[3], uint32_t place[3]) {
    double nearest[3];
    for (int k = 0; k < 3; k++) {
        nearest[k] = smaller(larger(point[k], map->box.lower[k]), map->box.upper[k]);
    }
    (void)find_place(&map->frame, nearest, place);
}

uint64_t bywi_territory_key(const territory_map *map, const double point[3]) {
    uint32_t place[3] = {0};
    place_in_box(map, point, place);
    return morton_key(place[0], place[1], place[2]);
}

uint64_t bywi_bundle_key(const territory_map *map, const double point[3], double spacing) {
    const int height = (int)min_int64(BUNDLE_HEIGHT + ilogb(larger(spacing, 1)), map->frame.depth - SOURCE_LEVEL);
    const int shift = 3 * (ORDER_LEVELS + height);
    return bywi_territory_key(map, point) >> shift << shift;
}

static bool visit_region(const territory_map *map, const curve_cuts *cuts, const bounds *region, owner_visitor visit,
                         void *context) {
    uint32_t lowest[3] = {0}, highest[3] = {0};
    place_in_box(map, region->lower, lowest);
    place_in_box(map, region->upper, highest);
    return bywi_visit_owners(cuts, lowest, highest, visit, context);
}

bool bywi_visit_territories(const territory_map *map, const bounds *region, owner_visitor visit, void *context) {
    return visit_region(map, &map->cuts, region, visit, context);
}

static bool is_not_middle(void *context, int owner) {
    (void)context;
    return owner != 1;
}

/* All ranks before this one count as one, and so do all after it. */
bool bywi_meets_territory(const territory_map *map, const bounds *region, int rank) {
    const uint64_t *starts = map->cuts.starts;
    const curve_cuts three = {.rank_count = 3,
                              .starts = (uint64_t[]){0, starts[rank], starts[rank + 1], starts[map->cuts.rank_count]}};
    return !visit_region(map, &three, region, is_not_middle, NULL);
}

/* Its faces lie amid the outermost of the finest cells that keys tell apart, so rounding cannot add or lose one. */
bounds bywi_cell_surroundings(const octree *tree, int level, int32_t cell) {
    double center[3];
    cell_center(tree, level, cell, center);
    return bounds_around(center, 1.5 * cell_side(&tree->frame, level) -
                                     cell_side(&tree->frame, tree->frame.depth + ORDER_LEVELS) / 2);
}
