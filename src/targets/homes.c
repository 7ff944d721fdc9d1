/* Weighs the nodes by their work, and finds the rank for each point. */
#include "targets/homes.h"

#include "base/memory.h"

#include <string.h>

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

/* Nodes that follow each other mostly share a plot, and then count as one. Returns the number of plots. */
static int64_t list_plots(const byw_quadrature *quadrature, const double center[3], double unit,
                          const territory_map *map, plot *plots) {
    int64_t count = 0;
    for (int64_t node = 0; node < quadrature->count; node++) {
        double point[3];
        plot own = {0};
        scale_point(quadrature->points + 3 * node, center, unit, point);
        bywi_find_plot(map, point, own.index);
        if (count == 0 || memcmp(plots[count - 1].index, own.index, sizeof own.index) != 0) {
            plots[count++] = own;
        }
        plots[count - 1].work += work_at(quadrature, node);
    }
    return count;
}

byw_status bywi_find_homes(const byw_quadrature *quadrature, const double center[3], double unit, int threads,
                           territory_map *map, route *homing) {
    plot *plots = NULL;
    BYWI_TRY(BYWI_ALLOCATE(plots, quadrature->count));
    const byw_status status =
        bywi_draw_borders(quadrature->ranks, list_plots(quadrature, center, unit, map, plots), plots, threads, map);
    free(plots);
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
        deliveries[i] = (delivery){.item = (int32_t)i, .rank = stays ? bywi_rank(ranks) : bywi_rank_at(map, point)};
    }
    const byw_status status = bywi_route_make(ranks, count, deliveries, way);
    free(deliveries);
    return status;
}
