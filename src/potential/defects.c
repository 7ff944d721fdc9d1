#include "potential/defects.h"

#include "base/memory.h"
#include "base/parallel.h"
#include "base/vector3.h"
#include "potential/near_field.h"

#include <string.h>

static void make_known_strengths(void *context, int64_t first, int64_t last, int thread) {
    (void)thread;
    const near_pass *pass = context;
    const defect_type *type = ((const defect_table *)pass->context)->type;
    const source_type *source = type->sum->source;
    const source_set *sources = &pass->potential->sources;
    double densities[2 * MAX_DENSITY_WIDTH] = {0};
    double *density = densities + (type->layer == BYW_DOUBLE_LAYER ? source->density_width : 0);
    for (int64_t i = first; i < last; i++) {
        const double *normal = source_normal(sources, i);
        for (int k = 0; k < source->density_width; k++) {
            density[k] = type->density_is_normal ? normal[k] : 1;
        }
        const bool present = source_colour(&pass->plan->contacts, sources, i) == pass->colour;
        source->make_strengths(present ? sources->weights[i] : 0, normal, densities,
                               sources->strengths + source->strength_width * i);
    }
}

/* Fits a constant and two slopes to the densities, with the weight M for the first equation and M' times a tangential
 * coordinate for the others. moments are scaled so that a plane would give the identity matrix. False where the matrix
 * is far from that, as between two close sheets of one body: a fit would be worse than the nearest node there. */
static bool make_fits(const double moments[MOMENT_COUNT], const double normal[3], double mean_scale, double slope_scale,
                      int fit_count, double *fits) {
    double tangents[2][3];
    tangents3(normal, tangents[0], tangents[1]);
    const double *second = moments + MOMENT_SLOPE_RR;
    const double tensor[3][3] = {
        {second[0], second[3], second[4]}, {second[3], second[1], second[5]}, {second[4], second[5], second[2]}};
    /* Along a tangent a source lies at minus r from the closest point. */
    double matrix[3][3] = {{mean_scale * moments[MOMENT_MEAN]}};
    for (int a = 0; a < 2; a++) {
        const double turned[3] = {dot3(tensor[0], tangents[a]), dot3(tensor[1], tangents[a]),
                                  dot3(tensor[2], tangents[a])};
        matrix[0][1 + a] = -mean_scale * dot3(moments + MOMENT_MEAN_R, tangents[a]);
        matrix[1 + a][0] = slope_scale * dot3(moments + MOMENT_SLOPE_R, tangents[a]);
        for (int b = 0; b < 2; b++) {
            matrix[1 + a][1 + b] = -slope_scale * dot3(turned, tangents[b]);
        }
    }
    double cofactors[3][3];
    for (int row = 0; row < 3; row++) {
        cross3(matrix[(row + 1) % 3], matrix[(row + 2) % 3], cofactors[row]);
    }
    const double determinant = dot3(matrix[0], cofactors[0]);
    const double diagonal = matrix[0][0] * matrix[1][1] * matrix[2][2];
    if (!(smaller(matrix[0][0], smaller(matrix[1][1], matrix[2][2])) > 0.05 && determinant > 0.25 * diagonal)) {
        return false;
    }
    for (int fit = 0; fit < fit_count; fit++, fits += FIT_WIDTH) {
        fits[0] = mean_scale * cofactors[0][fit] / determinant;
        for (int k = 0; k < 3; k++) {
            fits[1 + k] =
                slope_scale / determinant * (cofactors[1][fit] * tangents[0][k] + cofactors[2][fit] * tangents[1][k]);
        }
    }
    return true;
}

/* The defect, roughly. That of a large body is close to a plane's. That of a body too small for the lattice, such as a
 * protein's cavity, can be anything, so it is summed over the body's own nodes: near_sum is the near part of that sum.
 */
static double likely_defect(const near_pass *pass, const contact *item, double of_plane, double near_sum) {
    enum { SMALL_BODY = 300 }; /* nodes: a radius of about 4 spacings */
    const source_set *sources = &pass->potential->sources;
    const byw_quadrature *quadrature = sources->quadrature;
    const int64_t *range = quadrature->body_starts + source_body(sources, item->seed);
    if (range[1] - range[0] > SMALL_BODY) {
        return of_plane;
    }
    const double *target = pass->plan->tree->points + 3 * (int64_t)item->target;
    const double scale = 1 / quadrature->spacing;
    double plain_sum = 0;
    double volume = 0;
    for (int64_t i = range[0]; i < range[1]; i++) {
        const double *normal = quadrature->normals + 3 * i;
        double r[3];
        for (int k = 0; k < 3; k++) {
            r[k] = target[k] - (quadrature->points[3 * i + k] - sources->center[k]) * scale;
        }
        const double square = larger(dot3(r, r), 1);
        plain_sum += quadrature->weights[i] * scale * scale * dot3(r, normal) / (4 * PI * square * sqrt(square));
        subtract3(quadrature->points + 3 * i, quadrature->points + 3 * range[0], r);
        volume += quadrature->weights[i] * dot3(r, normal);
    }
    const double inside = item->distance == 0 ? 0.5 : item->distance < 0 ? 1 : 0;
    return plain_sum + near_sum + inside - (volume < 0 ? 1 : 0);
}

static void take_defect(const near_pass *pass, const contact_result *found) {
    const defect_table *table = pass->context;
    const defect_type *type = table->type;
    const contact *item = &pass->plan->contacts.items[found->index];
    const int width = type->sum->width;
    double *record = record_of(table, found->index);
    double *defect = record + RECORD_DEFECT;
    double moments[MOMENT_COUNT];
    for (int k = 0; k < MOMENT_COUNT; k++) {
        moments[k] = found->result->moments[found->lanes * k + found->lane];
    }
    double along_unit = 0;
    double near_along_unit = 0;
    double unit_square = 0;
    for (int k = 0; k < width; k++) {
        defect[k] =
            pass->plan->sums[width * (int64_t)item->target + k] + found->result->sums[found->lanes * k + found->lane];
        along_unit += defect[k] * type->unit[k];
        near_along_unit += found->result->sums[found->lanes * k + found->lane] * type->unit[k];
        unit_square += type->unit[k] * type->unit[k];
    }

    /* The exact sum is minus a whole number of units, which counts the bodies of this colour around the target, less
     * half a unit on the surface. The defect is never far from its likely value, which tells the number. */
    const double delta = found->smoothing.delta;
    const double lambda = item->distance / delta;
    const double decay = exp(-smaller(lambda * lambda, 50));
    const double flat = bywi_flat_defect(&pass->rule->functions, lambda, found->smoothing.terms);
    const double half = item->distance == 0 ? 0.5 : 0;
    const double likely = likely_defect(pass, item, flat * decay, near_along_unit / unit_square);
    const double enclosing = half - floor(along_unit / unit_square + half - likely + 0.5);
    const double area_scale = 1 / (PI * delta * delta);
    /* In theory the defect is a plane's times this ratio of areas, which on the surface is 1. */
    const double area_ratio = area_scale * moments[MOMENT_MEAN];
    record[RECORD_RESIDUAL] = fabs(defect[0] + enclosing - flat * area_ratio) + half / 2 * fabs(area_ratio - 1);
    const int side = pass->potential->options.side;
    const double jump = side == SIDE_INSIDE ? half : side == SIDE_OUTSIDE ? -half : 0;
    for (int k = 0; k < width; k++) {
        defect[k] += (enclosing + jump) * type->unit[k];
    }

    double *fits = record_fits(table, found->index);
    const bool fitted = make_fits(moments, item->normal, area_scale / decay, 2 * area_scale / (decay * delta * delta),
                                  table->fit_count, fits);
    record[RECORD_SEED_SHARE] = !fitted || item->on_seed;
    memset(fits, 0, (size_t)(!fitted ? table->fit_count : item->on_seed) * FIT_WIDTH * sizeof *fits);
}

static void clear_records(void *context, int64_t first, int64_t last, int thread) {
    (void)thread;
    const defect_table *table = context;
    memset(record_of(table, first), 0, (size_t)(table->stride * (last - first)) * sizeof(double));
}

static void add_plain_errors(void *context, int64_t first, int64_t last, int thread) {
    (void)thread;
    const near_pass *pass = context;
    float *errors = ((const defect_table *)pass->context)->plain_errors;
    for (int64_t i = first; i < last; i++) {
        const double sum = pass->plan->sums[i];
        errors[i] = (pass->colour > 0 ? errors[i] : 0) + (float)fabs(sum - rint(sum));
    }
}

/* One sum gives the defects of all the bodies of a colour, since at most one of them is near any target. */
static byw_status fill_table(byw_potential *potential, target_plan *plan, defect_table *table) {
    const defect_type *type = table->type;
    const int64_t length = table->stride * plan->contacts.count;
    const int threads = potential->options.threads;
    BYWI_TRY(bywi_require_memory(8 * (double)length, potential->options.memory_limit,
                                 "the table for the targets near the surface", "use fewer targets at a time"));
    BYWI_TRY(BYWI_ALLOCATE(table->records, length));
    if (type->sum->width == 1) {
        BYWI_TRY(BYWI_ALLOCATE(table->plain_errors, plan->tree->count));
    }
    /* A contact with no source within its cut-off keeps a record of zeros. */
    bywi_for_chunks(threads, plan->contacts.count, 4096, clear_records, table);
    near_pass pass;
    bywi_near_pass_init(potential, plan, table->rule, type->sum, type->layer, &pass);
    pass.job.with_moments = true;
    pass.take = take_defect;
    pass.context = table;
    for (pass.colour = 0; pass.colour < plan->contacts.colour_count; pass.colour++) {
        bywi_for_chunks(threads, potential->quadrature->count, 4096, make_known_strengths, &pass);
        BYWI_TRY(bywi_plan_sum_plain(potential, plan, type->sum, type->layer));
        BYWI_TRY(bywi_near_pass_run(&pass, &potential->work));
        if (table->plain_errors) {
            bywi_for_chunks(threads, plan->tree->count, 16384, add_plain_errors, &pass);
        }
    }
    return BYW_OK;
}

byw_status bywi_find_defects(byw_potential *potential, target_plan *plan, const defect_type *type,
                             const smoothing_rule *rule, const defect_table **table) {
    for (*table = plan->defects; *table; *table = (*table)->next) {
        if ((*table)->type == type && (*table)->rule == rule) {
            return BYW_OK;
        }
    }
    defect_table *made = NULL;
    BYWI_TRY(BYWI_ALLOCATE(made, 1));
    *made = (defect_table){plan->defects, type, rule, .fit_count = type->with_slopes ? MAX_FITS : 1};
    made->stride = RECORD_DEFECT + type->sum->width + FIT_WIDTH * made->fit_count;
    const byw_status status = fill_table(potential, plan, made);
    if (status != BYW_OK) {
        free(made->records);
        free(made->plain_errors);
        free(made);
        return status;
    }
    *table = plan->defects = made;
    return BYW_OK;
}
