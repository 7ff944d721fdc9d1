/* Weighs the nodes by their work, and cuts the curve between bundles. */
#include "targets/homes.h"

#include "base/memory.h"

static void scale_point(const double point[3], const double center[3], double unit, double scaled[3]) {
    for (int k = 0; k < 3; k++) {
        scaled[k] = (point[k] - center[k]) / unit;
    }
}

/* Where two lattices blend, a target's near field takes in the nodes of both, as far as the spacing there says. */
static double work_at(const byw_quadrature *quadrature, int64_t node) {
    const double near_share = 0.6;
    const double ratio = node_spacing(quadrature, node) / lattice_spacing(quadrature, node);
    const double sources = ratio == 1 ? 1 : ratio * ratio * (ratio < 1 ? 5 : 1.25);
    return 1 - near_share + near_share * sources;
}

/* Nodes that follow each other mostly share a bundle, and then count as one. */
static byw_status cut_territories(const byw_quadrature *quadrature, const double center[3], double unit, int threads,
                                  uint64_t *keys, double *works, territory_map *map) {
    int64_t count = 0;
    for (int64_t node = 0; node < quadrature->count; node++) {
        double point[3];
        scale_point(quadrature->points + 3 * node, center, unit, point);
        const uint64_t key = bywi_bundle_key(map, point, node_spacing(quadrature, node) / unit);
        if (count == 0 || keys[count - 1] != key) {
            keys[count] = key;
            works[count++] = 0;
        }
        works[count - 1] += work_at(quadrature, node);
    }
    return bywi_cut_curve(quadrature->ranks, count, keys, works, threads, &map->cuts);
}

byw_status bywi_find_homes(const byw_quadrature *quadrature, const double center[3], double unit, int threads,
                           territory_map *map, route *homing) {
    uint64_t *keys = bywi_allocate(quadrature->count, sizeof *keys);
    double *works = bywi_allocate(quadrature->count, sizeof *works);
    const byw_status status =
        keys && works ? cut_territories(quadrature, center, unit, threads, keys, works, map) : BYW_ERROR_MEMORY;
    free(keys);
    free(works);
    BYWI_TRY(status);
    return bywi_route_points(quadrature->ranks, map, center, unit, INFINITY, quadrature->count, quadrature->points,
                             homing);
}

byw_status bywi_route_points(const rank_group *ranks, const territory_map *map, const double center[3], double unit,
                             double far, int64_t count, const double *points, route *way) {
    delivery *deliveries = NULL;
    BYWI_TRY(BYWI_ALLOCATE(deliveries, count));
    for (int64_t i = 0; i < count; i++) {
        double point[3];
        scale_point(points + 3 * i, center, unit, point);
        const bool stays = fabs(point[0]) > far || fabs(point[1]) > far || fabs(point[2]) > far;
        deliveries[i] =
            (delivery){.item = (int32_t)i,
                       .rank = stays ? bywi_rank(ranks) : owner_of_key(&map->cuts, bywi_territory_key(map, point))};
    }
    const byw_status status = bywi_route_make(ranks, count, deliveries, way);
    free(deliveries);
    return status;
}
