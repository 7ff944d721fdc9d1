/* Surface integrals, and the resolution report. */
#include "base/error.h"
#include "base/vector3.h"
#include "quadrature/quadrature.h"

#include <string.h>

/* Feature sizes, in spacings: below the first a node is under-resolved, and the suggested spacing gives the second. */
#define LEAST_RESOLVED 3.0
#define WELL_RESOLVED 8.0

/* A fixed number of partial sums keeps the rounding small, and the same for any number of threads. */
enum { PARTS = 256 };

typedef double (*node_term)(const byw_quadrature *quadrature, const double *values, int64_t node);

static inline double sum_nodes(const byw_quadrature *quadrature, node_term term, const double *values) {
    const int64_t count = quadrature->count;
    double parts[PARTS];
#pragma omp parallel for num_threads(bywi_threads_for(quadrature->threads, count, 50000))
    for (int64_t part = 0; part < PARTS; part++) {
        double sum = 0;
        for (int64_t i = count * part / PARTS, end = count * (part + 1) / PARTS; i < end; i++) {
            sum += term(quadrature, values, i);
        }
        parts[part] = sum;
    }
    for (int width = PARTS / 2; width > 0; width /= 2) {
        for (int part = 0; part < width; part++) {
            parts[part] += parts[part + width];
        }
    }
    return parts[0];
}

static double weighted_term(const byw_quadrature *quadrature, const double *values, int64_t node) {
    return quadrature->weights[node] * (values ? values[node] : 1);
}

/* The divergence theorem, about a point of the node's own body, so that a far origin costs no digits. */
static double volume_term(const byw_quadrature *quadrature, const double *values, int64_t node) {
    (void)values;
    double offset[3];
    subtract3(quadrature->points + 3 * node, quadrature->points + 3 * quadrature->body_starts[quadrature->bodies[node]],
              offset);
    return quadrature->weights[node] * dot3(offset, quadrature->normals + 3 * node) / 3;
}

static double under_resolved_term(const byw_quadrature *quadrature, const double *values, int64_t node) {
    (void)values;
    return quadrature->feature_sizes[node] < LEAST_RESOLVED;
}

double bywi_quadrature_integrate(const byw_quadrature *quadrature, const double *values) {
    return sum_nodes(quadrature, weighted_term, values);
}

byw_status bywi_quadrature_statistic(const byw_quadrature *quadrature, const char *name, double *value) {
    if (strcmp(name, "spacing") == 0) {
        *value = quadrature->spacing;
    } else if (strcmp(name, "area") == 0) {
        *value = bywi_quadrature_integrate(quadrature, NULL);
    } else if (strcmp(name, "volume") == 0) {
        *value = sum_nodes(quadrature, volume_term, NULL);
    } else if (strcmp(name, "bodies") == 0) {
        *value = quadrature->body_count;
    } else if (strcmp(name, "curvature") == 0) {
        *value = quadrature->curvature;
    } else if (strcmp(name, "thinnest") == 0) {
        *value = quadrature->thinnest * quadrature->spacing;
    } else if (strcmp(name, "under_resolved") == 0) {
        *value = sum_nodes(quadrature, under_resolved_term, NULL) / (double)quadrature->count;
    } else if (strcmp(name, "suggested_spacing") == 0) {
        *value = quadrature->spacing * quadrature->resolution / WELL_RESOLVED;
    } else {
        return BYWI_FAIL(
            BYW_ERROR_OPTION,
            "a quadrature has no statistic \"%.60s\"; use one of spacing, area, volume, bodies, curvature, "
            "thinnest, under_resolved, suggested_spacing",
            name);
    }
    return BYW_OK;
}
