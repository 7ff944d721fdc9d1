/* A potential owns the sources, the densities and a plan, and hands each step the parts that it needs. */
#include "potential/potential.h"

#include "base/memory.h"
#include "base/vector3.h"
#include "method/high_order/parameters.h"
#include "potential/densities.h"
#include "potential/matrix.h"
#include "potential/transpose.h"
#include "potential/wavelength.h"

#include <float.h>
#include <string.h>

enum { BRIEF_NODES = 20000, BRIEF_PAIRS = 1000000 };

/* Too tight for single precision, so that the sums stay linear to rounding for a caller's own iteration. */
#define LOOSEST_BY_DEFAULT 1e-7

double bywi_footprint_of_nodes(const byw_quadrature *quadrature, const kernel_type *kernel) {
    const int of_spacings = quadrature->spacing > quadrature->finest_spacing ? 24 : 0;
    return (48 + of_spacings + 8 * (2 * kernel->source->density_width + kernel->source->strength_width)) *
           (double)quadrature->count;
}

double bywi_footprint_besides_plan(const byw_potential *potential) {
    const source_set *sources = &potential->sources;
    const double foreseen = 8.0 * potential->kernel.type->source->strength_width * (double)sources->tree.count;
    const double own_densities = 16.0 * potential->density_width * (double)sources->held.homing.sent_count;
    return potential->options.memory_held + bywi_footprint_of_nodes(sources->quadrature, potential->kernel.type) -
           foreseen + bytes_for_sums(sources) + bywi_holding_bytes(&sources->held) + own_densities;
}

double bywi_footprint(const byw_potential *potential) {
    return bywi_footprint_besides_plan(potential) + bywi_plan_bytes(potential->plan);
}

const scheme *bywi_potential_scheme(byw_potential *potential, const quantity_type *quantity, scheme_kind kind) {
    /* Defects are stored by rule, so equal schemes must be the same one. */
    const scheme *own = &potential->schemes[SCHEME_OWN][quantity->per_length];
    if (kind == SCHEME_DEFAULT && !potential->options.own_order &&
        own->method == bywi_method(bywi_default_options.method)) {
        return own;
    }
    scheme *chosen = &potential->schemes[kind][quantity->per_length];
    if (!chosen->method) {
        bywi_choose_scheme(potential->quadrature, &potential->options, potential->kernel.type, quantity, kind, chosen);
        chosen->rule.functions.ladder = potential->ladders[quantity->per_length];
    }
    return chosen;
}

/* The schemes of one unit share a ladder. */
static byw_status make_ladders(byw_potential *potential) {
    const double longest = MAX_DELTA * potential->quadrature->spacing / source_unit(potential->quadrature);
    for (int per_length = 0; has_length(potential->kernel.type) && per_length < 2; per_length++) {
        smoothing *functions = &potential->schemes[SCHEME_OWN][per_length].rule.functions;
        BYWI_TRY(bywi_ladder_create(potential->kernel.parameters, longest, functions->accuracy,
                                    &potential->ladders[per_length]));
        functions->ladder = potential->ladders[per_length];
    }
    return BYW_OK;
}

/* Of every scheme that the potential may come to use. A rival has the default's cut-off. */
static near_range range_of_schemes(byw_potential *potential) {
    const kernel_type *type = potential->kernel.type;
    near_range range = {.reach = potential->reach, .radius = potential->reach};
    for (const quantity_type *each = type->quantities; each < type->quantities + type->quantity_count; each++) {
        for (scheme_kind kind = SCHEME_OWN; kind <= SCHEME_DEFAULT; kind++) {
            const smoothing_rule *rule = &bywi_potential_scheme(potential, each, kind)->rule;
            range.radius = larger(range.radius, bywi_widest_radius(rule, potential->reach));
        }
    }
    return range;
}

static byw_status set_up(byw_potential *potential) {
    const byw_quadrature *quadrature = potential->quadrature;
    const byw_options *options = &potential->options;
    const kernel_type *type = potential->kernel.type;
    BYWI_TRY(bywi_require_more_memory(options->memory_held, bywi_footprint_of_nodes(quadrature, type),
                                      options->memory_limit, "the potential", "use a larger spacing"));
    double started = bywi_seconds();
    for (const quantity_type *each = type->quantities; each < type->quantities + type->quantity_count; each++) {
        potential->reach = larger(potential->reach, bywi_potential_scheme(potential, each, SCHEME_OWN)->rule.reach);
    }
    BYWI_TRY(make_ladders(potential));
    const near_range range = is_shared(quadrature->ranks) ? range_of_schemes(potential) : (near_range){0};
    BYWI_TRY(bywi_sources_make(quadrature, &potential->kernel, range, options, &potential->sources));
    BYWI_TRY(BYWI_ALLOCATE(potential->densities.values, 2 * potential->density_width * potential->sources.tree.count));
    BYWI_TRY(bywi_potential_set_densities(potential, NULL, NULL));
    bywi_log_work(&potential->work, STAGE_TREES, &started, 0);
    return BYW_OK;
}

byw_status bywi_potential_create_for(const byw_quadrature *quadrature, int32_t kernel, const byw_options *options,
                                     instruction_set set, byw_potential **out) {
    kernel_instance instance;
    BYWI_TRY(bywi_kernel_make(kernel, options, source_unit(quadrature), set, &instance));
    BYWI_TRY(bywi_check_wave_limits(quadrature, &instance));
    byw_potential *potential = NULL;
    BYWI_TRY(BYWI_ALLOCATE(potential, 1));
    *potential = (byw_potential){.quadrature = quadrature,
                                 .kernel = instance,
                                 .options = *options,
                                 .density_width = instance.type->source->density_width,
                                 .densities.sets = 1,
                                 .target_count = quadrature->count};
    bywi_options_fit_threads(&potential->options, quadrature->total_count < BRIEF_NODES);
    if (options->sum_tolerance == 0 && options->tolerance == bywi_default_options.tolerance &&
        !bywi_option_is_set(options, "tolerance")) {
        potential->options.sum_tolerance =
            larger(options->tolerance, smaller(bywi_negligible_error(quadrature), LOOSEST_BY_DEFAULT));
    }
    bywi_retain(&quadrature->references);
    const byw_status status = set_up(potential);
    if (status != BYW_OK) {
        bywi_potential_destroy(potential);
        return status;
    }
    *out = potential;
    return BYW_OK;
}

byw_status bywi_potential_create(const byw_quadrature *quadrature, int32_t kernel, const byw_options *options,
                                 byw_potential **out) {
    return bywi_potential_create_for(quadrature, kernel, options, bywi_instruction_set(), out);
}

static void forget_solve(byw_potential *potential) {
    bywi_potential_destroy(potential->solve.companion);
    if (potential->solve.details) {
        potential->solve.destroy_details(potential->solve.details);
    }
    potential->solve = (solve_record){0};
}

void bywi_potential_destroy(byw_potential *potential) {
    if (potential) {
        forget_solve(potential);
        free(potential->body_sides);
        bywi_plan_destroy(potential->plan);
        bywi_sources_free(&potential->sources);
        bywi_ladder_destroy(potential->ladders[0]);
        bywi_ladder_destroy(potential->ladders[1]);
        free_densities(&potential->densities);
        bywi_quadrature_release(potential->quadrature);
        free(potential);
    }
}

void bywi_potential_expect_targets(byw_potential *potential, int64_t count) {
    if ((double)count * (double)potential->quadrature->total_count > BRIEF_PAIRS) {
        bywi_options_fit_threads(&potential->options, false);
    }
}

/* points is NULL for the nodes. */
static byw_status make_plan(byw_potential *potential, int64_t count, const double *points, target_plan **plan) {
    bywi_potential_expect_targets(potential, (int64_t)bywi_largest_over(potential->quadrature->ranks, (double)count));
    const target_set blank = {.sources = &potential->sources,
                              .options = &potential->options,
                              .work = &potential->work,
                              .reach = potential->reach};
    return bywi_plan_create(&blank, count, points, bywi_footprint(potential), plan);
}

/* Callers may give NULL for no targets. */
static byw_status plan_for_points(byw_potential *potential, int64_t count, const double *points, target_plan **plan) {
    static const double none[3] = {0};
    return make_plan(potential, count, count > 0 ? points : none, plan);
}

byw_status bywi_potential_locate_nodes(byw_potential *potential) {
    return potential->plan ? BYW_OK : make_plan(potential, potential->target_count, NULL, &potential->plan);
}

byw_status bywi_potential_set_targets(byw_potential *potential, int64_t count, const double *points) {
    target_plan *plan = NULL;
    BYWI_TRY(plan_for_points(potential, count, points, &plan));
    const byw_status status =
        potential->solve.companion ? bywi_potential_set_targets(potential->solve.companion, count, points) : BYW_OK;
    if (status != BYW_OK) {
        bywi_plan_destroy(plan);
        return status;
    }
    bywi_plan_destroy(potential->plan);
    potential->plan = plan;
    potential->target_count = count;
    return BYW_OK;
}

bool bywi_potential_at_nodes(const byw_potential *potential) {
    return !potential->plan || potential->plan->targets.are_nodes;
}

void bywi_potential_reset_targets(byw_potential *potential) {
    if (potential->solve.companion) {
        bywi_potential_reset_targets(potential->solve.companion);
    }
    if (!bywi_potential_at_nodes(potential)) {
        bywi_plan_destroy(potential->plan);
        potential->plan = NULL;
        potential->target_count = potential->quadrature->count;
    }
}

byw_status bywi_potential_find_sides(byw_potential *potential, int64_t count, const double *points, body_side *found) {
    target_plan *passing = NULL;
    BYWI_TRY(points ? make_plan(potential, count, points, &passing) : bywi_potential_locate_nodes(potential));
    const byw_status status = bywi_find_sides(&(passing ? passing : potential->plan)->targets, found);
    bywi_plan_destroy(passing);
    return status;
}

byw_status bywi_potential_copy_targets(const byw_potential *potential, double **points) {
    if (bywi_potential_at_nodes(potential)) {
        return bywi_copy_values(potential->quadrature->points, 3 * potential->target_count, points);
    }
    const source_set *sources = &potential->sources;
    const target_set *targets = &potential->plan->targets;
    BYWI_TRY(BYWI_ALLOCATE(*points, 3 * potential->target_count));
    target_results results = {.size = sizeof(double[3]), .sets = 1, .own = *points};
    const byw_status status = bywi_results_open(targets, &results);
    for (int64_t i = 0; status == BYW_OK && i < 3 * targets->tree->count; i++) {
        ((double *)results.served)[3 * (int64_t)targets->tree->order[i / 3] + i % 3] =
            sources->center[i % 3] + sources->unit * targets->tree->points[i];
    }
    return bywi_results_close(targets, &results, status);
}

byw_status bywi_potential_set_densities(byw_potential *potential, const double *single_layer,
                                        const double *double_layer) {
    BYWI_TRY(bywi_take_densities(&potential->sources, potential->options.threads, single_layer, double_layer,
                                 &potential->densities));
    forget_solve(potential);
    return BYW_OK;
}

void bywi_potential_get_densities(const byw_potential *potential, double *single_layer, double *double_layer) {
    bywi_give_densities(&potential->sources, &potential->densities, single_layer, double_layer);
}

byw_status bywi_potential_quantity_width(const byw_potential *potential, int32_t quantity, bool at_nodes, int *width) {
    const quantity_type *type = bywi_find_quantity(potential->kernel.type, quantity);
    if (!type) {
        return BYWI_FAIL(BYW_ERROR_UNSUPPORTED, "the %s kernel has no quantity %d; ask for %s",
                         potential->kernel.type->name, (int)quantity, potential->kernel.type->quantity_names);
    }
    if (type->nodes_only && !at_nodes) {
        return BYWI_FAIL(BYW_ERROR_UNSUPPORTED,
                         "quantity %d needs a normal, so it exists at the nodes only; make them the targets again with "
                         "byw_potential_reset_targets",
                         (int)quantity);
    }
    *width = type->width;
    return BYW_OK;
}

byw_status bywi_potential_evaluate_as(byw_potential *potential, scheme_kind kind, int32_t quantity, double *result) {
    const quantity_type *type = bywi_find_quantity(potential->kernel.type, quantity);
    BYWI_TRY(bywi_potential_locate_nodes(potential));
    return bywi_evaluate(potential->plan, bywi_potential_scheme(potential, type, kind), type, &potential->densities,
                         bywi_footprint_besides_plan(potential), result);
}

byw_status bywi_potential_evaluate(byw_potential *potential, int32_t quantity, double *result) {
    return bywi_potential_evaluate_as(potential, SCHEME_OWN, quantity, result);
}

/* The densities' sets are the most to take at once. */
static byw_status evaluate_in_groups(byw_potential *potential, const quantity_type *type, int64_t sets,
                                     const double *const layers[2], density_set *densities, double *results) {
    const int64_t length = potential->density_width * potential->quadrature->count;
    const int64_t at_sources = 2 * potential->density_width * potential->sources.tree.count * densities->sets;
    const double held = bywi_footprint_besides_plan(potential);
    BYWI_TRY(bywi_plan_require_room(potential->plan, held, 8 * (double)at_sources, "this evaluation"));
    BYWI_TRY(BYWI_ALLOCATE(densities->values, at_sources));
    const scheme *how = bywi_potential_scheme(potential, type, SCHEME_OWN);
    for (int64_t first = 0; first < sets; first += densities->sets) {
        densities->sets = (int)min_int64(densities->sets, sets - first);
        BYWI_TRY(bywi_take_densities(&potential->sources, potential->options.threads,
                                     layers[0] ? layers[0] + length * first : NULL,
                                     layers[1] ? layers[1] + length * first : NULL, densities));
        BYWI_TRY(bywi_evaluate(potential->plan, how, type, densities,
                               bywi_footprint_besides_plan(potential) + 8 * (double)at_sources,
                               results ? results + type->width * potential->target_count * first : NULL));
    }
    return BYW_OK;
}

byw_status bywi_potential_evaluate_many(byw_potential *potential, int32_t quantity, int64_t sets,
                                        const double *single_layers, const double *double_layers, double *results) {
    const quantity_type *type = bywi_find_quantity(potential->kernel.type, quantity);
    const rank_group *ranks = potential->quadrature->ranks;
    BYWI_TRY(bywi_potential_locate_nodes(potential));
    BYWI_TRY(bywi_agree(ranks, BYW_OK));
    /* Each set has expansions of its own. Where memory is short, fewer share a pass. */
    byw_status status = BYW_ERROR_LIMIT;
    for (int64_t group = min_int64(sets, (MAX_SETS - 1) / (type->sum->channels > 1 ? 2 : 1));
         group > 0 && status == BYW_ERROR_LIMIT; group /= 2) {
        density_set densities = {.sets = (int)group};
        status = bywi_conclude(ranks, evaluate_in_groups(potential, type, sets,
                                                         (const double *[]){single_layers, double_layers}, &densities,
                                                         results));
        free_densities(&densities);
    }
    return status;
}

byw_status bywi_potential_evaluate_at(byw_potential *potential, int32_t quantity, int64_t count, const double *points,
                                      double *result) {
    const quantity_type *type = bywi_find_quantity(potential->kernel.type, quantity);
    target_plan *plan = NULL;
    BYWI_TRY(plan_for_points(potential, count, points, &plan));
    plan->is_passing = true;
    const byw_status status = bywi_evaluate(plan, bywi_potential_scheme(potential, type, SCHEME_OWN), type,
                                            &potential->densities, bywi_footprint(potential), result);
    bywi_plan_destroy(plan);
    return status;
}

byw_status bywi_potential_matrix(byw_potential *potential, int32_t quantity, layer_set layer, double *matrix) {
    BYWI_TRY(bywi_require_alone(
        potential->quadrature->ranks, "the dense matrix",
        "build the quadrature without a communicator, or apply the operator with byw_potential_evaluate"));
    const quantity_type *type = bywi_find_quantity(potential->kernel.type, quantity);
    BYWI_TRY(bywi_potential_locate_nodes(potential));
    return bywi_make_matrix(potential->plan, bywi_potential_scheme(potential, type, SCHEME_OWN), type, layer,
                            bywi_footprint_besides_plan(potential), matrix);
}

byw_status bywi_potential_apply_transpose(byw_potential *potential, int32_t quantity, layer_set layer,
                                          const double *values, double *result) {
    BYWI_TRY(bywi_require_alone(potential->quadrature->ranks, "the transposed product",
                                "build the quadrature without a communicator"));
    const quantity_type *type = bywi_find_quantity(potential->kernel.type, quantity);
    BYWI_TRY(bywi_potential_locate_nodes(potential));
    return bywi_apply_transpose(potential->plan, bywi_potential_scheme(potential, type, SCHEME_OWN), type, layer,
                                bywi_footprint_besides_plan(potential), values, result);
}

byw_status bywi_potential_source_roughness(byw_potential *potential, int sparseness, roughness *found, double *scale) {
    source_view sources = all_sources(&potential->sources, potential->densities.layers);
    sources.densities = potential->densities.values;
    *scale = larger(DBL_MIN, potential->densities.sizes[0]);
    target_plan *passing = NULL;
    const bool at_nodes = bywi_potential_at_nodes(potential);
    BYWI_TRY(at_nodes ? bywi_potential_locate_nodes(potential)
                      : make_plan(potential, potential->quadrature->count, NULL, &passing));
    const scheme *how = bywi_potential_scheme(potential, &potential->kernel.type->quantities[0], SCHEME_DEFAULT);
    const byw_status status = bywi_find_roughness(&(at_nodes ? potential->plan : passing)->targets, &how->rule,
                                                  &sources, *scale, sparseness, found);
    bywi_plan_destroy(passing);
    return status;
}

byw_status bywi_potential_roughness(byw_potential *potential, int sparseness, roughness *found, double *scale) {
    const source_set *sources = &potential->sources;
    const int64_t home_count = sources->share.home_count;
    const bool travels = is_shared(sources->share.ranks);
    roughness *at_sources = NULL;
    BYWI_TRY(BYWI_ALLOCATE(at_sources, sources->tree.count + (travels ? home_count : 0)));
    roughness *at_home = travels ? at_sources + sources->tree.count : found;
    byw_status status = bywi_potential_source_roughness(potential, sparseness, at_sources, scale);
    for (int64_t i = 0; status == BYW_OK && i < home_count; i++) {
        at_home[sources->tree.order[home_source(sources, i)]] = at_sources[home_source(sources, i)];
    }
    status =
        status == BYW_OK && travels ? bywi_route_answer(&sources->held.homing, sizeof *found, at_home, found) : status;
    free(at_sources);
    return status;
}

byw_status bywi_potential_gap(byw_potential *potential, double *gap) {
    BYWI_TRY(bywi_potential_locate_nodes(potential));
    const source_set *sources = &potential->sources;
    const contact_set *contacts = &potential->plan->targets.contacts;
    double least = INFINITY;
    for (int64_t i = 0; sources->bodies && i < contacts->count; i++) {
        const contact *item = &contacts->items[i];
        if (sources->bodies[item->seed] != sources->bodies[home_source(sources, item->target)]) {
            least = smaller(least, fabs(item->distance));
        }
    }
    BYWI_TRY(bywi_combine(sources->share.ranks, COMBINE_LEAST, 1, &least));
    *gap = least * potential->sources.unit;
    return BYW_OK;
}

byw_status bywi_potential_statistic(const byw_potential *potential, const char *name, double *value) {
    const target_plan *plan = potential->plan;
    const smoothing_rule *rule = &potential->schemes[SCHEME_OWN][0].rule;
    const pair_sum *sum = typical_sum(&potential->kernel);
    if (strcmp(name, "delta") == 0) {
        *value = rule->widest.delta;
    } else if (strcmp(name, "order") == 0) {
        *value = rule->order;
    } else if (strcmp(name, "error") == 0) {
        *value = potential->solve.solves > 0 ? potential->solve.error : -1;
    } else if (strcmp(name, "solves") == 0) {
        *value = potential->solve.solves;
    } else if (strcmp(name, "contacts") == 0) {
        *value = plan ? (double)plan->targets.contacts.total_count : 0;
    } else if (strcmp(name, "fmm_terms") == 0) {
        *value =
            plan && plan->targets.plain.method == SUMMATION_FMM
                ? sum->loops[PRECISION_DOUBLE]->far->terms(sum, BYW_DOUBLE_LAYER, sum_tolerance(&potential->options))
                : 0;
    } else {
        return BYWI_FAIL(
            BYW_ERROR_OPTION,
            "a potential has no statistic \"%.60s\"; use one of delta, order, contacts, fmm_terms, error, solves",
            name);
    }
    return BYW_OK;
}
