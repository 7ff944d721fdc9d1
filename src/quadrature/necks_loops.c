#include "base/simd.h"
#include "quadrature/necks.h"

static ball_sharpness find_balls(const sample_cloud *cloud, const double point[3], const double normal[3]) {
    lanes turned = {0};
    lanes opposite = {0};
    for (int at = 0; at < cloud->count; at += LANES) {
        lanes agreement = {0};
        UNROLL for (int k = 0; k < 3; k++) {
            agreement += load_lanes(cloud->normals[k] + at) * normal[k];
        }
        lanes height = {0};
        lanes squared = splat(1e-30);
        UNROLL for (int k = 0; k < 3; k++) {
            const lanes offset = load_lanes(cloud->points[k] + at) - point[k];
            height += offset * normal[k];
            squared += offset * offset;
        }
        const lanes inverse = inverse_sqrt(squared, true);
        const lanes half = max_lanes(height, -height) * inverse * inverse;
        turned = max_lanes(turned, where_less(agreement, splat(0), half));
        opposite = max_lanes(opposite, where_less(agreement, splat(-0.9), half));
    }
    ball_sharpness found = {0, 0};
    UNROLL for (int lane = 0; lane < LANES; lane++) {
        found.turned = larger(found.turned, 2 * turned[lane]);
        found.opposite = larger(found.opposite, 2 * opposite[lane]);
    }
    return found;
}

const ball_finder ISA_NAME(bywi_ball_finder) = find_balls;
