/* Sums over the nodes: integrals, volumes and the statistics of a quadrature. */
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

typedef struct {
    const double *weights, *values;
    int64_t first, count, stride;
    double *parts;
} integral;

static void integrate_parts(void *context, int64_t first, int64_t last, int thread) {
    (void)thread;
    const integral *job = context;
    for (int64_t part = first; part < last; part++) {
        const int64_t end = job->first + job->count * (part + 1) / PARTS;
        double sum = 0;
        for (int64_t i = job->first + job->count * part / PARTS; i < end; i++) {
            sum += job->weights[i] * (job->values ? job->values[job->stride * i] : 1);
        }
        job->parts[part] = sum;
    }
}

double bywi_integrate_nodes(const byw_quadrature *quadrature, int64_t first, int64_t last, const double *values,
                            int64_t stride) {
    double parts[PARTS];
    integral job = {.weights = quadrature->weights,
                    .values = values,
                    .first = first,
                    .count = last - first,
                    .stride = stride,
                    .parts = parts};
    bywi_for_parts(bywi_threads_for(quadrature->threads, job.count, 50000), PARTS, integrate_parts, &job);
    for (int width = PARTS / 2; width > 0; width /= 2) {
        for (int part = 0; part < width; part++) {
            parts[part] += parts[part + width];
        }
    }
    return parts[0];
}

double bywi_quadrature_integrate(const byw_quadrature *quadrature, const double *values) {
    return bywi_integrate_nodes(quadrature, 0, quadrature->count, values, 1);
}

/* The divergence theorem about the body's centroid, so that the origin's place costs no digits. */
double bywi_body_volume(const byw_quadrature *quadrature, int32_t body) {
    const int64_t first = quadrature->body_starts[body];
    double area = 0;
    double flux = 0;
    double moment[3] = {0};
    double opening[3] = {0};
    for (int64_t i = first; i < quadrature->body_starts[body + 1]; i++) {
        const double weight = quadrature->weights[i];
        double offset[3];
        subtract3(quadrature->points + 3 * i, quadrature->points + 3 * first, offset);
        area += weight;
        flux += weight * dot3(offset, quadrature->normals + 3 * i);
        for (int k = 0; k < 3; k++) {
            moment[k] += weight * offset[k];
            opening[k] += weight * quadrature->normals[3 * i + k];
        }
    }
    return area > 0 ? (flux - dot3(moment, opening) / area) / 3 : 0;
}

static double volume(const byw_quadrature *quadrature) {
    double sum = 0;
    for (int32_t body = 0; body < quadrature->body_count; body++) {
        sum += bywi_body_volume(quadrature, body);
    }
    return sum;
}

static double under_resolved_share(const byw_quadrature *quadrature) {
    int64_t count = 0;
    for (int64_t i = 0; i < quadrature->count; i++) {
        count += quadrature->feature_sizes[i] < LEAST_RESOLVED;
    }
    return (double)count / (double)quadrature->count;
}

/* As a length, the feature size that 98% of the area exceeds. */
static double small_feature_size(const byw_quadrature *quadrature) {
    if (!quadrature->node_spacings) {
        return quadrature->spacing * quadrature->resolution;
    }
    const double area = bywi_quadrature_integrate(quadrature, NULL);
    double low = quadrature->finest_spacing / 64, high = MAX_FEATURE_SIZE * quadrature->spacing;
    while (high > 1.01 * low) {
        const double size = sqrt(low * high);
        double below = 0;
        for (int64_t i = 0; i < quadrature->count; i++) {
            below += quadrature->feature_sizes[i] * node_spacing(quadrature, i) < size ? quadrature->weights[i] : 0;
        }
        *(50 * below <= area ? &low : &high) = size;
    }
    return low;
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
        *value = bywi_quadrature_integrate(quadrature, NULL);
    } else if (strcmp(name, "volume") == 0) {
        *value = volume(quadrature);
    } else if (strcmp(name, "bodies") == 0) {
        *value = quadrature->body_count;
    } else if (strcmp(name, "curvature") == 0) {
        *value = quadrature->curvature;
    } else if (strcmp(name, "thinnest") == 0) {
        *value = quadrature->thinnest;
    } else if (strcmp(name, "under_resolved") == 0) {
        *value = under_resolved_share(quadrature);
    } else if (strcmp(name, "suggested_spacing") == 0) {
        *value = small_feature_size(quadrature) / WELL_RESOLVED;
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
