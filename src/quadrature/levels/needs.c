/* Three things bound the spacing: a body's size, over which its densities vary, its curvature, and its necks. The error
 * at a sharp spot shrinks with the spacing even while the spot is unresolved, so refinement ends at a true corner. */
#include "quadrature/levels/needs.h"

#include "base/memory.h"
#include "base/parallel.h"
#include "quadrature/topology/census.h"
#include "quadrature/topology/closure.h"

const spacing_fit bywi_spacing_fit = {
    .curved = {{.spacings = 0.6, .digits = 0.4},
               {.spacings = 1.2, .digits = 0.9},
               {.spacings = 2, .digits = 1.25},
               {.spacings = 4, .digits = 1.85},
               {.spacings = 6, .digits = 2.35},
               {.spacings = 9.5, .digits = 3.05},
               {.spacings = 15, .digits = 4.05},
               {.spacings = 23, .digits = 5.35},
               {.spacings = 29, .digits = 6.3},
               {.spacings = 36, .digits = 7.45},
               {.spacings = 72, .digits = 13}},
    .facing_gain = 0.38,
    .least_facing = 0.68,
    .round_gain = 0.2,
    .least_roundness = 0.27,
    .least_size = 3.5,
    .size_per_digit = 5.4,
    .digits_at_least = 2.45,
    .least_neck = 0.5,
    .neck_per_digit = 0.8,
    .edge_spacing = 1.6,
    .most_of_size = 0.04,
    .most_of_depth = 1,
    .ripple_gain = 1.5,
    .jump_error = 0.3,
    .aligned_edges = 1,
    .seam_digits = 0.27,
};
static const spacing_fit *const fit = &bywi_spacing_fit;

typedef struct {
    double size;
    double depth;        /* the volume over the area */
    double aligned_turn; /* the mean curvature of the parts that run along the lattice's lines, times the size */
} body_scale;

/* Over a body's roots in one plot, or in all. A plot lies on one rank, so adding up its sums first makes their
 * rounding, and with it the spacings, the same for any number of ranks. */
typedef struct {
    int32_t body, level;
    closure sums; /* about the body's first root, in spacings of level 0 */
    double turn;
} body_sums;

typedef struct {
    const lattice_level *levels;
    const float *bends;
    const sheets *found;
    double accuracy, widest;
    body_census *census;
    int64_t plot_count;
    body_sums *plots, *totals;
    gathering all_plots;
    body_scale *scales;
    /* For each point of the fit, the logarithms of its spacings, and of the error over the radius in body sizes. */
    double log_spacings[CURVE_POINTS], log_errors[CURVE_POINTS];
} need_search;

/* Whether a body is a molecule's cavity. A few roots do not tell the sign of a volume, but a solid holds an atom. */
static bool is_incidental(const lattice *grid, const closure *sums, const body_census *body, double size) {
    enum { FEW_ROOTS = 60 };
    const byw_surface *surface = grid->surface;
    if (surface->inner_count == 0) {
        return false;
    }
    if (body->size > FEW_ROOTS) {
        return closure_volume(sums, 0) + closure_volume(sums, 1) + closure_volume(sums, 2) < 0;
    }
    double center[3];
    for (int k = 0; k < 3; k++) {
        center[k] = body->point[k] + grid->spacing * sums->r[k] / sums->area;
    }
    const double reach = larger(size, grid->spacing / 2);
    for (int64_t i = 0; i < surface->inner_count; i++) {
        if (squared_distance3(surface->inner_points + 3 * i, center) < reach * reach) {
            return false;
        }
    }
    return true;
}

/* Each axis gives the volume, but lines that run along a thin body may miss it. */
static double depth_of(const closure *sums) {
    double volume = 0;
    for (int k = 0; k < 3; k++) {
        volume = larger(volume, fabs(closure_volume(sums, k)));
    }
    return volume / sums->area;
}

static void add_root(const need_search *job, int32_t place, body_sums *plot) {
    const root *each = &job->found->roots[place];
    const double unit = job->levels[0].grid.spacing, *origin = job->census[each->body].point;
    const double r[3] = {(each->point[0] - origin[0]) / unit, (each->point[1] - origin[1]) / unit,
                         (each->point[2] - origin[2]) / unit};
    const double square = root_share(job->found, place) / (double)(INT64_C(1) << 2 * each->level);
    const double area = square * (fabs(each->normal[each->axis]) + 1e-9);
    closure_add(&plot->sums, area, r, each->normal);
    const double bend = each->on_edge ? 0.8 : smaller(job->bends[place], 1.5);
    plot->turn += is_aligned(each->normal) ? area * ldexp(bend, each->level) : 0;
}

static uint64_t plot_of(const need_search *job, const root *each) {
    return job->levels[each->level].blocks.keys[each->block] >> PLOT_BITS;
}

static byw_status sum_plots(need_search *job) {
    const sheets *found = job->found;
    for (int64_t i = 0; i < found->count;) {
        const root *head = &found->roots[found->order[i]];
        const uint64_t key = plot_of(job, head);
        body_sums plot = {.body = head->body, .level = head->level};
        for (; i < found->count; i++) {
            const root *each = &found->roots[found->order[i]];
            if (each->body != head->body || each->level != head->level || plot_of(job, each) != key) {
                break;
            }
            add_root(job, found->order[i], &plot);
        }
        /* The list doubles at each power of two. */
        if ((job->plot_count & (job->plot_count - 1)) == 0) {
            BYWI_TRY(BYWI_RESIZE(job->plots, job->plot_count, 2 * job->plot_count + 1));
        }
        job->plots[job->plot_count++] = plot;
    }
    return BYW_OK;
}

static byw_status sum_bodies(need_search *job) {
    const rank_group *ranks = job->levels[0].grid.options->ranks;
    BYWI_TRY(bywi_take_census(ranks, job->found, 0, &job->census));
    BYWI_TRY(sum_plots(job));
    BYWI_TRY(bywi_gather(ranks, job->plot_count, sizeof *job->plots, job->plots, &job->all_plots));
    BYWI_TRY(BYWI_ALLOCATE_ZEROED(job->totals, job->found->body_count));
    const body_sums *plots = job->all_plots.items;
    for (int level = 0; level < job->found->level_count; level++) {
        for (int64_t i = 0; i < job->all_plots.count; i++) {
            if (plots[i].level == level) {
                closure_merge(&job->totals[plots[i].body].sums, &plots[i].sums);
                job->totals[plots[i].body].turn += plots[i].turn;
            }
        }
    }
    return BYW_OK;
}

/* A molecule's cavities go by the scale of its largest body. */
static byw_status measure_sizes(need_search *job) {
    const sheets *found = job->found;
    BYWI_TRY(sum_bodies(job));
    BYWI_TRY(BYWI_ALLOCATE(job->scales, found->body_count));
    const double unit = job->levels[0].grid.spacing;
    body_scale largest = {0};
    for (int32_t body = 0; body < found->body_count; body++) {
        const closure *sums = &job->totals[body].sums;
        const double size = unit * sqrt(larger(closure_squared_radius(sums), 0));
        const body_scale own = {.size = size,
                                .depth = unit * depth_of(sums),
                                .aligned_turn = job->totals[body].turn / sums->area * size / unit};
        job->scales[body] =
            is_incidental(&job->levels[0].grid, sums, &job->census[body], size) ? (body_scale){.size = -1} : own;
        largest = size > largest.size ? own : largest;
    }
    for (int32_t body = 0; body < found->body_count; body++) {
        job->scales[body] = job->scales[body].size < 0 ? largest : job->scales[body];
    }
    return BYW_OK;
}

/* The spacings that a radius of curvature needs, where `allowed` is the accuracy over that radius in body sizes. */
static double spacings_for_curve(const need_search *job, double allowed) {
    const double log_error = log(allowed);
    int upper = 1;
    while (upper < CURVE_POINTS - 1 && job->log_errors[upper] > log_error) {
        upper++;
    }
    const double *errors = job->log_errors + upper - 1, *spacings = job->log_spacings + upper - 1;
    return exp(spacings[0] + (log_error - errors[0]) / (errors[1] - errors[0]) * (spacings[1] - spacings[0]));
}

/* The radius of curvature, enlarged where the lattice copes better. */
static double counted_radius(const need_search *job, int32_t place, double digits) {
    const root *each = &job->found->roots[place];
    const double facing = larger(larger(fabs(each->normal[0]), fabs(each->normal[1])), fabs(each->normal[2]));
    const double by_facing = larger(facing - fit->least_facing, 0) / (1 - fit->least_facing);
    const double by_roundness = larger((double)each->roundness / ROUND - fit->least_roundness, 0) /
                                (1 - fit->least_roundness) * smaller(digits * digits / 36, 36 / digits / digits);
    /* An edge may be rounded at any smaller scale. The next round will tell. */
    const double bend = larger(job->bends[place], each->on_edge ? 4 : 1e-30);
    return (1 + fit->facing_gain * by_facing) * (1 + fit->round_gain * by_roundness) *
           job->levels[each->level].grid.spacing / bend;
}

/* `allowed` is the accuracy times the body's size. A ripple errs as a bend whose radius is its length does, times its
 * strength. A jump of the curvature lowers the order to two, at the nodes beside it. */
static double need_of_flaws(const need_search *job, const surface_flaws *flaws, double allowed) {
    const double length = flaws->ripple_length;
    const double for_ripple =
        flaws->ripple > 0 ? length / spacings_for_curve(job, allowed / (fit->ripple_gain * flaws->ripple * length))
                          : INFINITY;
    const double for_jump =
        flaws->jump > 0 ? larger(sqrt(allowed / (fit->jump_error * flaws->jump)), flaws->jump_distance / 2) : INFINITY;
    return smaller(for_ripple, for_jump);
}

static double need_at(const need_search *job, int32_t place) {
    const root *each = &job->found->roots[place];
    const lattice *grid = &job->levels[each->level].grid;
    const byw_surface *surface = grid->surface;
    /* A few roots tell little of their body's size. */
    const double size = larger(job->scales[each->body].size, grid->spacing / 2);
    double accuracy = job->accuracy;
    const double digits = -log10(accuracy);
    const double for_size = size / (fit->least_size + fit->size_per_digit * larger(digits - fit->digits_at_least, 0));
    const surface_flaws flaws =
        surface->kind->flaws_at ? surface->kind->flaws_at(surface, each->point) : (surface_flaws){0};
    accuracy = larger(accuracy, flaws.displacement / size);
    if (is_aligned(each->normal) && (flaws.ripple > 0 || flaws.jump > 0)) {
        accuracy /= larger(fit->aligned_edges * job->scales[each->body].aligned_turn, 1);
    }
    const double radius = counted_radius(job, place, digits);
    const double allowed =
        accuracy * size / radius / (surface->blend_depth > 0 ? pow(10, fit->seam_digits * digits) : 1);
    const double for_curve =
        smaller(radius / spacings_for_curve(job, allowed), need_of_flaws(job, &flaws, accuracy * size));
    const double for_neck =
        grid->spacing / larger(each->sharpness, 1e-30) / (fit->least_neck + fit->neck_per_digit * digits);
    /* A molecule is smooth, however sharp its creases look. */
    const bool is_true_edge = each->on_edge && surface->inner_count == 0;
    const double negligible =
        smaller(accuracy * size * (is_true_edge ? fit->edge_spacing : pow(10, fit->curved[0].digits)),
                smaller(fit->most_of_size * size, fit->most_of_depth * job->scales[each->body].depth));
    const double for_shape = smaller(for_curve, each->sharpness > job->bends[place] ? for_neck : INFINITY);
    return larger(smaller(smaller(for_size, job->widest), larger(for_shape, negligible)), surface->finest_spacing);
}

static void find_part(void *context, int64_t first, int64_t last, int thread) {
    (void)thread;
    const need_search *job = context;
    for (int64_t i = first; i < last; i++) {
        job->found->needs[job->found->order[i]] = need_at(job, job->found->order[i]);
    }
}

byw_status bywi_find_needs(const lattice_level *levels, const float *bends, double accuracy, sheets *found) {
    need_search job = {.levels = levels,
                       .bends = bends,
                       .found = found,
                       .accuracy = accuracy,
                       .widest = widest_spacing_in_box(levels[0].grid.surface)};
    for (int i = 0; i < CURVE_POINTS; i++) {
        job.log_spacings[i] = log(fit->curved[i].spacings);
        job.log_errors[i] = -log(10) * fit->curved[i].digits - job.log_spacings[i];
    }
    BYWI_TRY(BYWI_ALLOCATE(found->needs, found->place_count));
    const byw_status status = measure_sizes(&job);
    if (status == BYW_OK) {
        bywi_for_parts(bywi_threads_for(levels[0].grid.options->threads, found->count, 4096), found->count, find_part,
                       &job);
    }
    free(job.census);
    free(job.plots);
    free(job.totals);
    bywi_gathering_free(&job.all_plots);
    free(job.scales);
    return status;
}
