/* Gathers and scatters densities. */
#include "potential/densities.h"

#include "base/parallel.h"
#include "base/vector3.h"

#include <string.h>

typedef struct {
    const source_set *sources;
    int64_t count;
    const int32_t *order; /* of the nodes in the copy; NULL keeps theirs */
    const double *given[2];
    density_set *densities;
    merge_lock lock;
} density_copy;

/* Returns the largest magnitude that was given. */
static double copy_layer(const density_copy *copy, int set, int layer, int64_t first, int64_t last) {
    const int width = copy->sources->kernel->type->source->density_width;
    const double *given = copy->given[layer] ? copy->given[layer] + width * copy->count * set : NULL;
    const double scale = layer == 0 ? copy->sources->unit : 1;
    double size = 0;
    for (int64_t i = first; i < last; i++) {
        double *own = copy->densities->values + width * (2 * (copy->densities->sets * i + set) + layer);
        for (int k = 0; k < width; k++) {
            const double value = given ? given[width * (copy->order ? copy->order[i] : i) + k] : 0;
            own[k] = scale * value;
            size = larger(size, fabs(value));
        }
    }
    return size;
}

static void copy_densities(void *context, int64_t first, int64_t last, int thread) {
    (void)thread;
    density_copy *copy = context;
    density_set *densities = copy->densities;
    for (int set = 0; set < densities->sets; set++) {
        const double sizes[2] = {copy_layer(copy, set, 0, first, last), copy_layer(copy, set, 1, first, last)};
        bywi_lock(&copy->lock);
        densities->sizes[set] = larger(densities->sizes[set], larger(copy->sources->unit * sizes[0], sizes[1]));
        densities->layers |= (sizes[0] > 0 ? BYW_SINGLE_LAYER : 0) | (sizes[1] > 0 ? BYW_DOUBLE_LAYER : 0);
        bywi_unlock(&copy->lock);
    }
}

static byw_status agree_on_sizes(const rank_group *ranks, density_set *densities) {
    double values[2 + MAX_SETS] = {densities->layers & BYW_SINGLE_LAYER, densities->layers & BYW_DOUBLE_LAYER};
    memcpy(values + 2, densities->sizes, sizeof densities->sizes);
    BYWI_TRY(bywi_combine(ranks, COMBINE_LARGEST, 2 + densities->sets, values));
    memcpy(densities->sizes, values + 2, sizeof densities->sizes);
    densities->layers = (layer_set)(values[0] + values[1]);
    return BYW_OK;
}

byw_status bywi_take_densities(const source_set *sources, int threads, const double *single_layers,
                               const double *double_layers, density_set *densities) {
    density_set taken = {.values = densities->values, .sets = densities->sets};
    density_copy copy = {.sources = sources,
                         .count = sources->tree.count,
                         .order = sources->tree.order,
                         .given = {single_layers, double_layers},
                         .densities = &taken};
    const int stride = 2 * sources->kernel->type->source->density_width * taken.sets;
    if (is_shared(sources->share.ranks)) {
        copy.count = sources->held.homing.sent_count;
        copy.order = NULL;
        BYWI_TRY(BYWI_ALLOCATE(taken.at_own_nodes, stride * copy.count));
        taken.values = taken.at_own_nodes;
    }
    bywi_for_chunks(threads, copy.count, 8192 / taken.sets, copy_densities, &copy);
    taken.values = densities->values;
    byw_status status = agree_on_sizes(sources->share.ranks, &taken);
    if (status == BYW_OK && taken.at_own_nodes) {
        status =
            bywi_bring_to_sources(sources, threads, sizeof(double) * (size_t)stride, taken.at_own_nodes, taken.values);
    }
    free(status == BYW_OK ? densities->at_own_nodes : taken.at_own_nodes);
    BYWI_TRY(status);
    *densities = taken;
    return BYW_OK;
}

void bywi_give_densities(const source_set *sources, const density_set *densities, double *single_layer,
                         double *double_layer) {
    const int width = sources->kernel->type->source->density_width;
    const double *kept = densities->at_own_nodes;
    for (int64_t i = 0; i < (kept ? sources->held.homing.sent_count : sources->tree.count); i++) {
        const double *own = (kept ? kept : densities->values) + 2 * width * i;
        const int64_t start = width * (kept ? i : sources->tree.order[i]);
        for (int k = 0; single_layer && k < width; k++) {
            single_layer[start + k] = own[k] / sources->unit;
        }
        for (int k = 0; double_layer && k < width; k++) {
            double_layer[start + k] = own[width + k];
        }
    }
}
