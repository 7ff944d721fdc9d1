/* Sums the aliased densities over cells of the source tree, and keeps the cells with the most. */
#include "potential/aliasing.h"

#include "base/vector3.h"

/* A pole stands for at most this share of the sources, or for so few. */
enum { SHARE_OF_SOURCES = 32, LEAST_SOURCES = 256 };

/* Errors of both signs cancel in the true sum, and not in this one. */
#define CANCELLATION 0.1

static alias_pole pole_of_cell(const source_set *sources, const tree_cell *cell, const double *densities,
                               const roughness *rough, double scale) {
    const int width = sources->kernel->type->source->density_width;
    double peaks[2] = {0};
    for (int64_t i = 2 * width * (int64_t)cell->first_point; i < 2 * width * (int64_t)cell->last_point; i++) {
        peaks[i / width % 2] = larger(peaks[i / width % 2], fabs(densities[i]) / scale);
    }
    alias_pole pole = {0};
    double total = 0;
    for (int64_t source = cell->first_point; source < cell->last_point; source++) {
        double both = 0;
        for (int layer = 0; layer < 2; layer++) {
            const double aliased = CANCELLATION * sources->weights[source] *
                                   aliased_share(rough[source].of_layer[layer], peaks[layer]) / (4 * PI);
            pole.strengths[layer] += aliased;
            both += aliased;
        }
        if (both > 0) {
            /* Running means of the position and of the squared distance from it. */
            const double *point = sources->tree.points + 3 * source;
            total += both;
            const double share = both / total;
            pole.squared_radius = (1 - share) * (pole.squared_radius + share * squared_distance3(point, pole.center)) +
                                  share * pow(3 * source_spacing(sources, source), 2);
            for (int k = 0; k < 3; k++) {
                pole.center[k] += share * (point[k] - pole.center[k]);
            }
        }
    }
    return pole;
}

static double strength_of(const alias_pole *pole) {
    return pole->strengths[0] + pole->strengths[1] / sqrt(pole->squared_radius);
}

/* The list stays sorted, with the strongest first. */
static void keep_pole(const alias_pole *pole, alias_field *field) {
    int at = field->count;
    field->count += field->count < MAX_ALIAS_POLES;
    for (; at > 0 && strength_of(&field->poles[at - 1]) < strength_of(pole); at--) {
        if (at < MAX_ALIAS_POLES) {
            field->poles[at] = field->poles[at - 1];
        }
    }
    if (at < MAX_ALIAS_POLES) {
        field->poles[at] = *pole;
    }
}

/* A rank that has less than one pole's share of the sources adds its poles to the nearest strong ones, so that a field
 * does not fade as the ranks get more. */
static byw_status merge_ranks(const rank_group *ranks, alias_field *field) {
    gathering all;
    const byw_status status = bywi_gather(ranks, field->count, sizeof *field->poles, field->poles, &all);
    const alias_pole *poles = all.items;
    field->count = 0;
    for (int64_t i = 0; status == BYW_OK && i < all.count; i++) {
        keep_pole(&poles[i], field);
    }
    const double weakest = field->count > 0 ? strength_of(&field->poles[field->count - 1]) : 0;
    for (int64_t i = 0; status == BYW_OK && bywi_rank_count(ranks) > SHARE_OF_SOURCES && i < all.count; i++) {
        alias_pole *nearest = field->poles;
        for (alias_pole *kept = field->poles; kept < field->poles + field->count; kept++) {
            if (squared_distance3(kept->center, poles[i].center) <
                squared_distance3(nearest->center, poles[i].center)) {
                nearest = kept;
            }
        }
        for (int layer = 0; layer < 2 && strength_of(&poles[i]) < weakest; layer++) {
            nearest->strengths[layer] += poles[i].strengths[layer];
        }
    }
    bywi_gathering_free(&all);
    return status;
}

byw_status bywi_aliasing_gather(const source_set *sources, const double *densities, const roughness *rough,
                                double scale, alias_field *field) {
    const octree *tree = &sources->tree;
    const int64_t most = max_int64(sources->quadrature->total_count / SHARE_OF_SOURCES, LEAST_SOURCES);
    *field = (alias_field){.scale = scale};
    int32_t stack[8 * (MAX_TREE_DEPTH + 1)] = {0};
    for (int height = 1; height > 0;) {
        const int32_t at = stack[--height];
        if (!is_leaf(tree, at) && points_in_cell(tree, at) > most) {
            for (int32_t child = tree->cells[at].first_child; child < tree->cells[at + 1].first_child; child++) {
                stack[height++] = child;
            }
            continue;
        }
        const alias_pole pole = pole_of_cell(sources, &tree->cells[at], densities, rough, scale);
        if (pole.squared_radius > 0) {
            keep_pole(&pole, field);
        }
    }
    return merge_ranks(sources->share.ranks, field);
}

double bywi_aliasing_at(const alias_field *field, const double point[3], bool per_length) {
    double sum = 0;
    for (const alias_pole *pole = field->poles; pole < field->poles + field->count; pole++) {
        const double inverse = 1 / sqrt(squared_distance3(point, pole->center) + pole->squared_radius);
        const double size = (pole->strengths[0] + pole->strengths[1] * inverse) * inverse * (per_length ? inverse : 1);
        sum += size * size;
    }
    return sqrt(sum);
}
