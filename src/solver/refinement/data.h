/* Boundary data that the caller computes: taking them at the nodes, and finding what the nodes miss of them. */
#ifndef BYW_SOLVER_REFINEMENT_DATA_H
#define BYW_SOLVER_REFINEMENT_DATA_H

#include "solver/problem/sheets.h"

typedef struct {
    byw_data function; /* or NULL, for zeros */
    void *context;
    const byw_problem *problem;
} data_source;

/* Whether there is anything that the nodes must resolve before a solve. */
static inline bool has_data(const data_source *data) {
    return data->function || data->problem->applied.count > 0;
}

/* For messages. */
static inline const char *name_of_data(const data_source *data) {
    return is_for_rigid_bodies(data->problem->code) ? "slip" : "data";
}

/* Sets values: the fields one after another, each as long as a density. */
byw_status bywi_take_data(const data_source *data, const byw_quadrature *quadrature, double *values);
/* The same, but as the functions below take them: only what drives each body, with the sources' field in the value, and
 * a flux as a normal derivative. */
byw_status bywi_take_driving_data(const data_source *data, const byw_quadrature *quadrature, double *values);

/* Sets errors, per node, to about what the data's roughness there does to the solution, relative to its size. */
byw_status bywi_data_errors(const data_source *data, const byw_quadrature *quadrature, const double *values,
                            const byw_options *options, double *errors);

/* Whether the data jump near a node, by halving the way to a neighbour until rounding. A jump counts if it is above
 * `least` times the data's largest size. If so, point receives where. */
byw_status bywi_find_jump(const data_source *data, const byw_quadrature *quadrature, const double *values,
                          const node_mark *place, double least, bool *jumps, double point[3]);

#endif
