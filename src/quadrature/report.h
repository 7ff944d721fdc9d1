/* Surface integrals, and the resolution report. */
#ifndef BYW_QUADRATURE_REPORT_H
#define BYW_QUADRATURE_REPORT_H

#include "quadrature/nodes.h"

/* The sum over this rank's nodes i from first to before last of the weight times values[stride * i], or times 1 for
 * NULL. Its rounding is the same for any number of threads. */
double bywi_integrate_nodes(const byw_quadrature *quadrature, int64_t first, int64_t last, const double *values,
                            int64_t stride);
/* The same over the nodes of all ranks, with one value each. It takes a step. */
double bywi_quadrature_integrate(const byw_quadrature *quadrature, const double *values);
/* Sets area, under_resolved and suggested_spacing. It takes steps. */
void bywi_measure_statistics(byw_quadrature *quadrature);

/* These two take no step. The volume is that which one sheet encloses, and negative for a cavity. */
double bywi_body_volume(const byw_quadrature *quadrature, int32_t body);
byw_status bywi_quadrature_statistic(const byw_quadrature *quadrature, const char *name, double *value);

#endif
