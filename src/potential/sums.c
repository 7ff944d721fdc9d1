/* A source's record holds the strengths of each set of densities, and then those of a defect's known density. */
#include "potential/sums.h"

#include "base/parallel.h"
#include "base/vector3.h"

typedef struct {
    target_plan *plan;
    local_job *job;
    const pair_sum *sum; /* of the densities, or NULL */
    near_task task;
    const defect_type *missing; /* or NULL */
    defect_table *made;
    plain_sources known;
    bool merged; /* the first colour of the known density adds its sets to the densities' plain sum */
} sum_run;

static void make_strengths(void *context, int64_t first, int64_t last, int thread) {
    (void)thread;
    const local_job *job = context;
    const source_set *sources = job->targets->sources;
    const source_type *source = job->quantity->sum->source;
    const plain_sources *plain = &job->sources.plain;
    double scales[MAX_SETS];
    for (int set = 0; set < plain->sets; set++) {
        scales[set] = 1 / plain->units[set];
    }
    for (int64_t i = first; i < last; i++) {
        for (int set = 0; set < plain->sets; set++) {
            double strengths[MAX_STRENGTH_WIDTH];
            source->make_strengths(scales[set] * sources->weights[i], source_normal(sources, i),
                                   job->sources.densities + 2 * source->density_width * (plain->sets * i + set),
                                   strengths);
            write_record(plain->strengths, i, source->strength_width * set, source->strength_width, strengths);
        }
    }
}

/* With no room for the strengths yet. */
static plain_sources known_sources(const target_set *targets, const defect_type *type, precision chosen) {
    plain_sources known = all_sources(targets->sources, type->layer).plain;
    known.sets = known_sets(type);
    for (int set = 0; set < known.sets; set++) {
        known.units[set] = 1;
    }
    known.strengths = (source_records){.stride = type->sum->source->strength_width * known.sets, .precision = chosen};
    return known;
}

static int own_strengths(const sum_run *run) {
    return run->sum ? run->sum->source->strength_width * run->job->sources.plain.sets : 0;
}

/* The sources of the densities' plain sum. */
static plain_sources merged_sources(const sum_run *run) {
    plain_sources merged = run->job->sources.plain;
    for (int set = 0; run->merged && set < run->known.sets; set++) {
        merged.units[merged.sets++] = 1;
    }
    return merged;
}

static bool needs_sums_of_known(const sum_run *run) {
    return run->missing && run->plan->targets.contacts.colour_count > run->merged;
}

static double growth_of_sums(const target_set *targets, int64_t width) {
    return width > targets->sum_width ? 8 * (double)width * (double)targets->tree->count : 0;
}

static double bytes_ahead(const sum_run *run) {
    const target_set *targets = &run->plan->targets;
    const plain_sources merged = merged_sources(run);
    double of_summation = run->sum ? bywi_summation_growth(&targets->plain, run->sum, &merged, targets->options) : 0;
    int64_t width = run->sum ? run->sum->width * merged.sets : 0;
    if (needs_sums_of_known(run)) {
        of_summation = larger(of_summation,
                              bywi_summation_growth(&targets->plain, run->missing->sum, &run->known, targets->options));
        width = max_int64(width, defect_width(run->missing));
    }
    return of_summation + (run->missing ? bywi_defects_bytes(run->missing, targets) : 0) +
           bywi_sources_growth(targets->sources, merged.strengths) + growth_of_sums(targets, width);
}

static byw_status make_room(sum_run *run, double held) {
    const target_set *targets = &run->plan->targets;
    const defect_type *type = run->missing;
    plain_sources *plain = &run->job->sources.plain;
    /* The known density is smooth, so any precision that serves the densities serves it too. */
    const bool single = (run->sum ? precision_at(targets, run->sum, plain->layers)
                         : type   ? precision_at(targets, type->sum, type->layer)
                                  : PRECISION_DOUBLE) == PRECISION_SINGLE;
    const precision chosen = single ? PRECISION_SINGLE : PRECISION_DOUBLE;
    run->known = type ? known_sources(targets, type, chosen) : (plain_sources){0};
    plain->strengths =
        (source_records){.stride = own_strengths(run) + run->known.strengths.stride, .precision = chosen};
    for (int set = 0; !single && set < plain->sets; set++) {
        plain->units[set] = 1;
    }
    run->merged = type && type->sum == run->sum && (plain->layers & type->layer) &&
                  targets->contacts.colour_count > 0 && plain->sets + run->known.sets <= MAX_SETS;
    run->known.strengths = plain->strengths;
    BYWI_TRY(bywi_plan_require_room(run->plan, held, bytes_ahead(run), "this evaluation"));
    BYWI_TRY(bywi_sources_reserve(targets->sources, &plain->strengths));
    run->known.strengths = records_from(plain->strengths, own_strengths(run));
    BYWI_TRY(type ? bywi_defects_create(targets, type, run->job->rule, &run->made) : BYW_OK);
    return run->sum ? bywi_plan_lend_store(run->plan, held, run->job) : BYW_OK;
}

static byw_status sum_plain(target_set *targets, const pair_sum *sum, const plain_sources *sources, double spare_digits,
                            sum_records *sums) {
    byw_options options = *targets->options;
    options.sum_tolerance = sum_tolerance(&options) * pow(10, spare_digits);
    BYWI_TRY(bywi_targets_clear_sums(targets, sum->width * sources->sets, sums));
    return bywi_summation_run(&targets->plain, sum, sources, &options, targets->work, *sums);
}

static byw_status run_passes(sum_run *run) {
    target_set *targets = &run->plan->targets;
    local_job *job = run->job;
    const int colours = run->made ? targets->contacts.colour_count : 0;
    for (int colour = run->merged; colour < colours; colour++) {
        bywi_load_known_density(targets, run->missing, colour, run->known.strengths);
        BYWI_TRY(sum_plain(targets, run->missing->sum, &run->known, run->missing->spare_digits, &job->sums));
        bywi_defects_take_plain(run->made, colour, job->sums);
    }
    if (run->merged) {
        bywi_load_known_density(targets, run->missing, 0, run->known.strengths);
    }
    if (run->sum) {
        const plain_sources merged = merged_sources(run);
        bywi_for_chunks(targets->options->threads, targets->sources->tree.count, 4096, make_strengths, job);
        BYWI_TRY(sum_plain(targets, run->sum, &merged, 0, &job->sums));
        if (run->merged) {
            const sum_records of_known = {.values = job->sums.values + run->sum->width * job->sources.plain.sets,
                                          .stride = job->sums.stride};
            bywi_defects_take_plain(run->made, 0, of_known);
        }
    }
    /* From here on a contact sees its own body only, so one pass serves all. */
    if (run->made && targets->contacts.colours) {
        bywi_load_known_density(targets, run->missing, ALL_COLOURS, run->known.strengths);
    }
    if (run->made) {
        BYWI_TRY(bywi_defects_sum_small_bodies(run->made, &run->known));
        job->defects = run->made;
        job->known = &run->known;
    }
    const byw_status status = bywi_run_near_task(targets, run->task, job);
    job->known = NULL;
    return status;
}

static byw_status run_sums(sum_run *run, const defect_type *type, double held) {
    target_plan *plan = run->plan;
    run->job->defects = type ? bywi_stored_defects(plan->defects, type, run->job->rule) : NULL;
    run->missing = run->job->defects ? NULL : type;
    if (!run->sum && !run->missing) {
        return BYW_OK;
    }
    byw_status status = make_room(run, held);
    status = status == BYW_OK ? run_passes(run) : status;
    status = run->missing ? bywi_agree(plan->targets.sources->share.ranks, status) : status;
    if (status != BYW_OK) {
        bywi_defects_free(run->made);
    } else if (run->made) {
        run->made->next = plan->defects;
        plan->defects = run->made;
    }
    return status;
}

byw_status bywi_sum_densities(target_plan *plan, const method *chosen, const density_set *densities, double held,
                              local_job *job) {
    job->sources.densities = densities->values;
    job->sources.density_stride *= densities->sets;
    job->sources.plain.sets = densities->sets;
    for (int set = 0; set < densities->sets; set++) {
        /* A power of two rounds nothing. Its range leaves room for the weights. */
        int exponent = 0;
        (void)frexp(densities->sizes[set], &exponent);
        job->sources.plain.units[set] = ldexp(1, (int)max_int64(-980, min_int64(exponent, 980)));
    }
    sum_run run = {.plan = plan, .job = job, .sum = job->quantity->sum, .task = chosen->add_local_terms};
    return run_sums(&run, defect_of_job(chosen, job), held);
}

byw_status bywi_sum_known_density(target_plan *plan, const defect_type *type, double held, sum_records *sums) {
    target_set *targets = &plan->targets;
    plain_sources known = known_sources(targets, type, precision_at(targets, type->sum, type->layer));
    const double bytes = bywi_summation_growth(&targets->plain, type->sum, &known, targets->options) +
                         bywi_sources_growth(targets->sources, known.strengths) +
                         growth_of_sums(targets, defect_width(type));
    BYWI_TRY(bywi_plan_require_room(plan, held, bytes, "this evaluation"));
    BYWI_TRY(bywi_sources_reserve(targets->sources, &known.strengths));
    bywi_load_known_density(targets, type, ALL_COLOURS, known.strengths);
    return sum_plain(targets, type->sum, &known, 0, sums);
}

byw_status bywi_load_unit_densities(target_plan *plan, double held, double more, local_job *job) {
    target_set *targets = &plan->targets;
    const defect_type units = {.sum = job->quantity->sum, .layer = job->sources.plain.layers};
    plain_sources *plain = &job->sources.plain;
    *plain = known_sources(targets, &units, PRECISION_DOUBLE);
    const double bytes = bywi_summation_transposed_growth(&targets->plain, units.sum, plain, targets->options) +
                         bywi_sources_growth(targets->sources, plain->strengths) +
                         growth_of_sums(targets, units.sum->width);
    BYWI_TRY(bywi_plan_require_room(plan, held, bytes + more, "this product"));
    BYWI_TRY(bywi_sources_reserve(targets->sources, &plain->strengths));
    bywi_load_known_density(targets, &units, ALL_COLOURS, plain->strengths);
    return bywi_targets_clear_sums(targets, units.sum->width, &job->sums);
}

static int64_t finish_defects(const void *job, int64_t first, int64_t last) {
    const near_pass pass = local_pass(job, NULL);
    return bywi_near_pass_targets(&pass, first, last);
}

byw_status bywi_find_defects(target_plan *plan, const defect_type *type, const smoothing_rule *rule, double held,
                             const defect_table **defects) {
    local_job job = {.targets = &plan->targets, .rule = rule, .sources = all_sources(plan->targets.sources, 0)};
    BYWI_TRY(run_sums(&(sum_run){.plan = plan, .job = &job, .task = finish_defects}, type, held));
    *defects = job.defects;
    return BYW_OK;
}
