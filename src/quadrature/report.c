/* Sums over the nodes: integrals, and the statistics of a quadrature. */
#include "quadrature/report.h"

#include "base/error.h"
#include "base/parallel.h"
#include "base/vector3.h"

#include <string.h>

/* Feature sizes, in spacings: below the first a node is under-resolved, and the suggested spacing gives the second. */
#define LEAST_RESOLVED 3.0
#define WELL_RESOLVED 8.0

/* A fixed number of partial sums keeps the rounding small, and the same for any number of threads. */
enum { PARTS = 256 };

/* The sum of some term over the nodes from first to before end. */
typedef double (*run_sum)(const byw_quadrature *quadrature, const void *context, int64_t first, int64_t end);

typedef struct {
    const byw_quadrature *quadrature;
    run_sum sum;
    const void *context;
    int64_t first, count;
    double *parts;
} summation;

static void sum_parts(void *context, int64_t first, int64_t last, int thread) {
    (void)thread;
    const summation *job = context;
    for (int64_t part = first; part < last; part++) {
        job->parts[part] = job->sum(job->quadrature, job->context, job->first + job->count * part / PARTS,
                                    job->first + job->count * (part + 1) / PARTS);
    }
}

static double sum_nodes(const byw_quadrature *quadrature, int64_t first, int64_t last, run_sum sum,
                        const void *context) {
    double parts[PARTS];
    summation job = {.quadrature = quadrature,
                     .sum = sum,
                     .context = context,
                     .first = first,
                     .count = last - first,
                     .parts = parts};
    bywi_for_parts(bywi_threads_for(quadrature->threads, job.count, 50000), PARTS, sum_parts, &job);
    for (int width = PARTS / 2; width > 0; width /= 2) {
        for (int part = 0; part < width; part++) {
            parts[part] += parts[part + width];
        }
    }
    return parts[0];
}

static double sum_all_nodes(const byw_quadrature *quadrature, run_sum sum, const void *context) {
    return bywi_sum_over(quadrature->ranks, sum_nodes(quadrature, 0, quadrature->count, sum, context));
}

typedef struct {
    const double *values;
    int64_t stride;
} integrand;

static double integrate_run(const byw_quadrature *quadrature, const void *context, int64_t first, int64_t end) {
    const integrand *function = context;
    double sum = 0;
    for (int64_t i = first; i < end; i++) {
        sum += quadrature->weights[i] * (function->values ? function->values[function->stride * i] : 1);
    }
    return sum;
}

double bywi_integrate_nodes(const byw_quadrature *quadrature, int64_t first, int64_t last, const double *values,
                            int64_t stride) {
    return sum_nodes(quadrature, first, last, integrate_run, &(integrand){.values = values, .stride = stride});
}

double bywi_quadrature_integrate(const byw_quadrature *quadrature, const double *values) {
    return sum_all_nodes(quadrature, integrate_run, &(integrand){.values = values, .stride = 1});
}

double bywi_body_volume(const byw_quadrature *quadrature, int32_t body) {
    return quadrature->body_volumes[body];
}

static double volume(const byw_quadrature *quadrature) {
    double sum = 0;
    for (int32_t body = 0; body < quadrature->body_count; body++) {
        sum += bywi_body_volume(quadrature, body);
    }
    return sum;
}

static double count_under_resolved(const byw_quadrature *quadrature, const void *context, int64_t first, int64_t end) {
    (void)context;
    int64_t count = 0;
    for (int64_t i = first; i < end; i++) {
        count += quadrature->feature_sizes[i] < LEAST_RESOLVED;
    }
    return (double)count;
}

/* The context is a feature size, as a length. */
static double area_below(const byw_quadrature *quadrature, const void *context, int64_t first, int64_t end) {
    const double size = *(const double *)context;
    double area = 0;
    for (int64_t i = first; i < end; i++) {
        area += quadrature->feature_sizes[i] * quadrature->node_spacings[i] < size ? quadrature->weights[i] : 0;
    }
    return area;
}

/* As a length, the feature size that 98% of the area exceeds. */
static double small_feature_size(const byw_quadrature *quadrature) {
    if (!quadrature->node_spacings) {
        return quadrature->spacing * quadrature->resolution;
    }
    double low = quadrature->finest_spacing / 64, high = MAX_FEATURE_SIZE * quadrature->spacing;
    while (high > 1.01 * low) {
        const double size = sqrt(low * high);
        *(50 * sum_all_nodes(quadrature, area_below, &size) <= quadrature->area ? &low : &high) = size;
    }
    return low;
}

void bywi_measure_statistics(byw_quadrature *quadrature) {
    quadrature->area = bywi_quadrature_integrate(quadrature, NULL);
    quadrature->under_resolved =
        sum_all_nodes(quadrature, count_under_resolved, NULL) / (double)quadrature->total_count;
    quadrature->suggested_spacing = small_feature_size(quadrature) / WELL_RESOLVED;
}

byw_status bywi_quadrature_statistic(const byw_quadrature *quadrature, const char *name, double *value) {
    if (strcmp(name, "spacing") == 0) {
        *value = quadrature->spacing;
    } else if (strcmp(name, "finest_spacing") == 0) {
        *value = quadrature->finest_spacing;
    } else if (strcmp(name, "levels") == 0) {
        *value = quadrature->levels;
    } else if (strcmp(name, "nodes") == 0) {
        *value = (double)quadrature->total_count;
    } else if (strcmp(name, "area") == 0) {
        *value = quadrature->area;
    } else if (strcmp(name, "volume") == 0) {
        *value = volume(quadrature);
    } else if (strcmp(name, "bodies") == 0) {
        *value = quadrature->body_count;
    } else if (strcmp(name, "curvature") == 0) {
        *value = quadrature->curvature;
    } else if (strcmp(name, "thinnest") == 0) {
        *value = quadrature->thinnest;
    } else if (strcmp(name, "under_resolved") == 0) {
        *value = quadrature->under_resolved;
    } else if (strcmp(name, "suggested_spacing") == 0) {
        *value = quadrature->suggested_spacing;
    } else if (strcmp(name, "error") == 0) {
        *value = quadrature_error(quadrature);
    } else {
        return BYWI_FAIL(
            BYW_ERROR_OPTION,
            "a quadrature has no statistic \"%.60s\"; use one of spacing, area, volume, bodies, curvature, "
            "thinnest, under_resolved, suggested_spacing, error, finest_spacing, levels, nodes",
            name);
    }
    return BYW_OK;
}
