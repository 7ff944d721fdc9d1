/* Fits a field at contacts, a few of its components at a time. A potential lends its tree, its rule and its search. */
#include "potential/interpolation.h"

#include "base/memory.h"
#include "base/vector3.h"
#include "method/fits.h"
#include "potential/potential.h"

#include <string.h>

/* In spacings. A fit from farther off than this loses digits, so the point is first moved onto the surface. */
#define ON_SURFACE 1e-3

enum { MOST_AT_ONCE = 2 * MAX_DENSITY_WIDTH };

typedef struct {
    const node_field *field;
    byw_potential *potential;
    bool of_roughness; /* the targets are the nodes, and the result is their distance from the fit */
    source_view sources;
    double *picked, *gathered; /* the components at hand: at the own nodes, and at the sources */
    int64_t first_component;
    double *result; /* at the targets that this rank serves */
} interpolation;

/* The contact with the nearest body, or -1. A node's is that with its own body. */
static int64_t nearest_contact(const target_set *targets, int64_t target) {
    const contact_set *contacts = &targets->contacts;
    int64_t best = -1;
    for (int64_t index = contacts->starts[target]; index < contacts->starts[target + 1]; index++) {
        if (best < 0 || contacts->items[index].on_seed ||
            fabs(contacts->items[index].distance) < fabs(contacts->items[best].distance)) {
            best = index;
        }
    }
    return best;
}

static int64_t write_packet(const interpolation *job, fitted_packet *packet) {
    const target_set *targets = &job->potential->plan->targets;
    const int width = job->sources.density_stride;
    const smoothing_rule *rule = &job->potential->schemes[SCHEME_DEFAULT][0].rule;
    const int64_t pairs = bywi_fit_packet(targets, rule, &job->sources, width, packet);
    for (int lane = 0; lane < packet->count; lane++) {
        const contact *item = &targets->contacts.items[packet->contacts[lane]];
        const double *of_seed = densities_in(&job->sources, item->seed);
        const bool fitted = packet->fitted[lane] && (job->of_roughness || !item->on_seed);
        double *result = job->result + job->field->width * targets->tree->order[item->target] + job->first_component;
        for (int k = 0; k < width; k++) {
            const double value = fitted ? packet->values[lane][k] : of_seed[k];
            result[k] = job->of_roughness ? fabs(value - of_seed[k]) : value;
        }
    }
    packet->count = 0;
    return pairs;
}

static int64_t fit_targets(const void *context, int64_t first, int64_t last) {
    const interpolation *job = context;
    const int lanes = near_loops_for(job->potential->kernel.set, PRECISION_DOUBLE)->lanes;
    fitted_packet packet = {0};
    int64_t pairs = 0;
    for (int64_t target = first; target < last; target++) {
        packet.contacts[packet.count] = nearest_contact(&job->potential->plan->targets, target);
        packet.count += packet.contacts[packet.count] >= 0;
        pairs += packet.count == lanes ? write_packet(job, &packet) : 0;
    }
    return pairs + write_packet(job, &packet);
}

/* They need no copy if they are all that the field has. */
static byw_status gather_components(const interpolation *job) {
    const node_field *field = job->field;
    const size_t size = sizeof(double) * (size_t)job->sources.density_stride;
    for (int64_t node = 0; job->picked && node < field->quadrature->count; node++) {
        memcpy(job->picked + job->sources.density_stride * node,
               field->values + field->width * node + job->first_component, size);
    }
    return bywi_bring_to_sources(&job->potential->sources, job->potential->options.threads, size,
                                 job->picked ? job->picked : field->values, job->gathered);
}

static byw_status fit_components(interpolation *job) {
    byw_potential *potential = job->potential;
    const int64_t width = job->field->width;
    BYWI_TRY(BYWI_ALLOCATE(job->gathered, min_int64(width, MOST_AT_ONCE) * potential->sources.tree.count));
    BYWI_TRY(width > MOST_AT_ONCE ? BYWI_ALLOCATE(job->picked, MOST_AT_ONCE * potential->quadrature->count) : BYW_OK);
    for (int64_t i = 0; i < width * potential->plan->targets.tree->count; i++) {
        job->result[i] = 0;
    }
    const kernel_type *type = potential->kernel.type;
    bywi_choose_scheme(potential->quadrature, &potential->options, type, type->quantities, SCHEME_DEFAULT,
                       &potential->schemes[SCHEME_DEFAULT][0]);
    job->sources = all_sources(&potential->sources, 0);
    job->sources.densities = job->gathered;
    for (; job->first_component < job->field->width; job->first_component += job->sources.density_stride) {
        const int64_t left = job->field->width - job->first_component;
        job->sources.density_stride = (int)min_int64(left, MOST_AT_ONCE);
        BYWI_TRY(gather_components(job));
        BYWI_TRY(bywi_run_near_task(&potential->plan->targets, fit_targets, job));
    }
    return BYW_OK;
}

/* Sets the step from each target to its closest point, or NaN if it has none. Returns whether any is off the surface.
 */
static bool find_steps(const target_set *targets, double *steps) {
    bool any = false;
    for (int64_t target = 0; target < targets->tree->count; target++) {
        const int64_t index = nearest_contact(targets, target);
        const contact *item = index < 0 ? NULL : &targets->contacts.items[index];
        for (int k = 0; k < 3; k++) {
            steps[3 * (int64_t)targets->tree->order[target] + k] =
                item ? -item->distance * targets->sources->unit * item->normal[k] : NAN;
        }
        any |= item && fabs(item->distance) > ON_SURFACE * contact_spacing(targets->sources, item);
    }
    return any;
}

/* Makes the closest points the targets, unless the points are all on the surface or far from it. */
static byw_status move_to_surface(byw_potential *potential, int64_t count, const double *points, int64_t *first_far) {
    const target_set *targets = &potential->plan->targets;
    double *moved = NULL;
    BYWI_TRY(BYWI_ALLOCATE(moved, 3 * count));
    target_results steps = {.size = sizeof(double[3]), .sets = 1, .own = moved};
    byw_status status = bywi_results_open(targets, &steps);
    const bool any = status == BYW_OK && bywi_any_rank(potential->quadrature->ranks, find_steps(targets, steps.served));
    status = bywi_results_close(targets, &steps, status);
    for (int64_t i = 3 * count - 1; status == BYW_OK && i >= 0; i--) {
        *first_far = isnan(moved[i]) ? i / 3 : *first_far;
        moved[i] = points[i] + (isnan(moved[i]) ? 0 : moved[i]);
    }
    status = status == BYW_OK && any ? bywi_potential_set_targets(potential, count, moved) : status;
    free(moved);
    return status;
}

static byw_status locate_and_fit(interpolation *job, const byw_options *options, int64_t count, const double *points,
                                 int64_t *first_far, double *result) {
    byw_options own = *options;
    own.summation = SUMMATION_DIRECT; /* nothing is summed, and this needs no plan */
    BYWI_TRY(bywi_potential_create(job->field->quadrature, BYW_LAPLACE, &own, &job->potential));
    if (job->of_roughness) {
        BYWI_TRY(bywi_potential_locate_nodes(job->potential));
    } else {
        BYWI_TRY(bywi_potential_set_targets(job->potential, count, points));
        BYWI_TRY(move_to_surface(job->potential, count, points, first_far));
    }
    const target_set *targets = &job->potential->plan->targets;
    target_results results = {.size = sizeof *result * (size_t)job->field->width, .sets = 1, .own = result};
    const byw_status status = bywi_results_open(targets, &results);
    job->result = results.served;
    return bywi_results_close(targets, &results, status == BYW_OK ? fit_components(job) : status);
}

static byw_status run(interpolation *job, const byw_options *options, int64_t count, const double *points,
                      int64_t *first_far, double *result) {
    const byw_status status = locate_and_fit(job, options, count, points, first_far, result);
    free(job->picked);
    free(job->gathered);
    bywi_potential_destroy(job->potential);
    return status;
}

byw_status bywi_interpolate(const node_field *field, const byw_options *options, int64_t count, const double *points,
                            double *result, int64_t *first_far) {
    *first_far = -1;
    double most = (double)count;
    BYWI_TRY(bywi_combine(field->quadrature->ranks, COMBINE_LARGEST, 1, &most));
    return most == 0 ? BYW_OK : run(&(interpolation){.field = field}, options, count, points, first_far, result);
}

byw_status bywi_field_roughness(const node_field *field, const byw_options *options, double *result) {
    return run(&(interpolation){.field = field, .of_roughness = true}, options, 0, NULL, NULL, result);
}
