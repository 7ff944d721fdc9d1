/* Layer potentials at a set of targets. The functions here trust their arguments: abi/ checks them. Densities are at a
 * rank's own nodes, and results at its own targets. All ranks call together each function that returns a status, but
 * for the width and the statistic. */
#ifndef BYW_POTENTIAL_POTENTIAL_H
#define BYW_POTENTIAL_POTENTIAL_H

#include "method/methods.h"
#include "method/roughness.h"
#include "potential/evaluation.h"
#include "targets/sides.h"

/* How a solution was found. All zero for any other potential, and once the densities are replaced. */
typedef struct {
    int solves;
    double error;
    byw_potential *companion; /* owned: the inner of two media, which has the same targets; or NULL */
    void *details;            /* the solver's, and owned */
    void (*destroy_details)(void *details);
} solve_record;

struct byw_potential {
    const byw_quadrature *quadrature; /* retained */
    kernel_instance kernel;
    byw_options options; /* resolved */
    int density_width;   /* values per node */
    source_set sources;
    scheme schemes[SCHEME_KINDS][2]; /* for the value, and for the quantities per length; chosen when first needed */
    wave_ladder *ladders[2];         /* likewise, for a kernel with a length; otherwise NULL */
    double reach;                    /* a plan serves every quantity, so its contacts reach as far as any needs */
    density_set densities;
    int64_t target_count;
    target_plan *plan; /* NULL while the targets are the nodes and nothing has been evaluated */
    work_log work;
    solve_record solve;
    int8_t *body_sides; /* owned, for the options */
};

/* options are resolved. */
byw_status bywi_potential_create(const byw_quadrature *quadrature, int32_t kernel, const byw_options *options,
                                 byw_potential **out);
/* The same with the vector loops of a given instruction set, which the processor must have. */
byw_status bywi_potential_create_for(const byw_quadrature *quadrature, int32_t kernel, const byw_options *options,
                                     instruction_set set, byw_potential **out);
void bywi_potential_destroy(byw_potential *potential);
/* A small potential starts on one thread. This gives it the rest, for good, once its targets make them worth waking. */
void bywi_potential_expect_targets(byw_potential *potential, int64_t count);
byw_status bywi_potential_set_targets(byw_potential *potential, int64_t count, const double *points);
void bywi_potential_reset_targets(byw_potential *potential);
/* Makes the plan of a potential whose targets are the nodes, unless it has one. */
byw_status bywi_potential_locate_nodes(byw_potential *potential);
bool bywi_potential_at_nodes(const byw_potential *potential);
/* Of other points (3 x count), or with NULL of its targets. */
byw_status bywi_potential_find_sides(byw_potential *potential, int64_t count, const double *points, body_side *found);
/* Allocates and sets the targets, 3 x their number, to rounding. */
byw_status bywi_potential_copy_targets(const byw_potential *potential, double **points);
/* NULL means zero. */
byw_status bywi_potential_set_densities(byw_potential *potential, const double *single_layer,
                                        const double *double_layer);
/* Either may be NULL. */
void bywi_potential_get_densities(const byw_potential *potential, double *single_layer, double *double_layer);
/* The values per target of a quantity, or BYW_ERROR_UNSUPPORTED if it does not fit the kernel or such targets. */
byw_status bywi_potential_quantity_width(const byw_potential *potential, int32_t quantity, bool at_nodes, int *width);
/* result is written only on success. */
byw_status bywi_potential_evaluate(byw_potential *potential, int32_t quantity, double *result);
byw_status bywi_potential_evaluate_as(byw_potential *potential, scheme_kind kind, int32_t quantity, double *result);
/* For one or more sets of densities, given one after another. The potential's own stay. */
byw_status bywi_potential_evaluate_many(byw_potential *potential, int32_t quantity, int64_t sets,
                                        const double *single_layers, const double *double_layers, double *results);
/* As bywi_potential_evaluate, at other points (3 x count), with a plan that lasts for this call only. */
byw_status bywi_potential_evaluate_at(byw_potential *potential, int32_t quantity, int64_t count, const double *points,
                                      double *result);
byw_status bywi_potential_matrix(byw_potential *potential, int32_t quantity, layer_set layer, double *matrix);
byw_status bywi_potential_apply_transpose(byw_potential *potential, int32_t quantity, layer_set layer,
                                          const double *values, double *result);
/* The roughness of the densities at the sources, as bywi_find_roughness gives it. *scale receives its unit, which is
 * positive. */
byw_status bywi_potential_source_roughness(byw_potential *potential, int sparseness, roughness *found, double *scale);
/* The same at this rank's nodes, in their order. */
byw_status bywi_potential_roughness(byw_potential *potential, int sparseness, roughness *found, double *scale);
/* The least distance from a node to another body, or infinity if none is within reach. The targets are the nodes. */
byw_status bywi_potential_gap(byw_potential *potential, double *gap);
byw_status bywi_potential_statistic(const byw_potential *potential, const char *name, double *value);

/* The bytes that a potential holds, to about a quarter: with no targets, and with its plan and what its owner holds. */
double bywi_footprint_of_nodes(const byw_quadrature *quadrature, const kernel_type *kernel);
double bywi_footprint_besides_plan(const byw_potential *potential);
double bywi_footprint(const byw_potential *potential);

const scheme *bywi_potential_scheme(byw_potential *potential, const quantity_type *quantity, scheme_kind kind);

#endif
