/* Compares the densities at each node with their fit there, which keeps polynomials of high degree. */
#include "method/roughness.h"

#include "base/vector3.h"
#include "method/fits.h"

#include <string.h>

typedef struct {
    const target_set *nodes;
    const smoothing_rule *rule;
    const source_view *sources;
    double scale;
    int sparseness;
    roughness *found;
} roughness_run;

/* The nodes from first to before last fill a vector at most. Where there is no fit the roughness stays zero: there
 * the surface itself is what the nodes miss. */
static int64_t measure_run(const roughness_run *run, int64_t first, int64_t last) {
    const contact_set *contacts = &run->nodes->contacts;
    const int width = run->sources->density_stride;
    fitted_packet packet = {0};
    for (int64_t index = contacts->starts[first]; index < contacts->starts[last]; index++) {
        if (contacts->items[index].seed == home_source(run->nodes->sources, contacts->items[index].target)) {
            packet.contacts[packet.count++] = index;
        }
    }
    const int64_t pairs = bywi_fit_packet(run->nodes, run->rule, run->sources, width, &packet);
    for (int lane = 0; lane < packet.count; lane++) {
        const int32_t source = contacts->items[packet.contacts[lane]].seed;
        const double *own = densities_in(run->sources, source);
        for (int k = 0; packet.fitted[lane] && k < width; k++) {
            float *largest = &run->found[source].of_layer[2 * k >= width];
            *largest = (float)larger(*largest, fabs(own[k] - packet.values[lane][k]) / run->scale);
        }
    }
    return pairs;
}

static int64_t measure_runs(const void *context, int64_t first, int64_t last) {
    const roughness_run *run = context;
    const int lanes = near_loops_for(run->nodes->sources->kernel->set, PRECISION_DOUBLE)->lanes;
    int64_t pairs = 0;
    for (int64_t at = first; at < last; at += lanes) {
        if (at / lanes % run->sparseness == 0) {
            pairs += measure_run(run, at, min_int64(at + lanes, last));
        }
    }
    return pairs;
}

byw_status bywi_find_roughness(const target_set *nodes, const smoothing_rule *rule, const source_view *sources,
                               double scale, int sparseness, roughness *found) {
    const roughness_run run = {
        .nodes = nodes, .rule = rule, .sources = sources, .scale = scale, .sparseness = sparseness, .found = found};
    memset(found, 0, (size_t)nodes->sources->tree.count * sizeof *found);
    return bywi_run_near_task(nodes, measure_runs, &run);
}
