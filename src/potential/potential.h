/* Layer potentials at a set of targets. The functions here trust their arguments: abi/ checks them. */
#ifndef BYW_POTENTIAL_POTENTIAL_H
#define BYW_POTENTIAL_POTENTIAL_H

#include "quadrature/quadrature.h"

typedef struct target_plan target_plan;

struct byw_potential {
    const byw_quadrature *quadrature; /* retained */
    int32_t kernel;
    byw_options options;  /* resolved */
    int density_width;    /* values a node */
    double *densities[2]; /* single, double: density_width x nodes */
    bool has_layer[2];    /* false where that density is zero, and its array is stale */
    int64_t target_count;
    target_plan *plan; /* NULL while the targets are the nodes and nothing has been evaluated */
};

byw_status bywi_potential_create(const byw_quadrature *quadrature, int32_t kernel, const byw_options *options,
                                 byw_potential **out);
void bywi_potential_destroy(byw_potential *potential);
byw_status bywi_potential_set_targets(byw_potential *potential, int64_t count, const double *points);
/* NULL means zero. */
void bywi_potential_set_densities(byw_potential *potential, const double *single_layer, const double *double_layer);
/* The values a target of a quantity, or BYW_ERROR_UNSUPPORTED if it does not fit the kernel or such targets. */
byw_status bywi_potential_quantity_width(const byw_potential *potential, int32_t quantity, bool at_nodes, int *width);
byw_status bywi_potential_evaluate(byw_potential *potential, int32_t quantity, double *result);

#endif
