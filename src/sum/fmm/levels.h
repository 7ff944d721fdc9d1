/* What a kernel's length means for each level of the tree. Cells that span many wavelengths need too many terms to have
 * expansions, and cells that span many screening lengths do not reach any that they do not touch. */
#ifndef BYW_SUM_FMM_LEVELS_H
#define BYW_SUM_FMM_LEVELS_H

#include "kernel/far/far_field.h"
#include "sum/shared/share.h"

#include <float.h>

typedef struct {
    bool has_length;
    /* If screening weakens the field at every target, the tolerance is times this. Otherwise it is 1. */
    double fading;
    /* The field is too weak for that remedy. Cells are then small, and none is left out however far it is. */
    bool faint;
    int first_level; /* the coarsest that may have expansions. Past the tree's coarse_depth there is no FMM. */
    int leaf_level;  /* the coarsest whose cells may be leaves, for the rounding of their plain sums */
    far_costs costs[MAX_TREE_DEPTH + 1];
} level_table;

/* For the kernel's value, with room for the terms of its other sums. The sources have extents. All ranks get the same
 * levels. */
byw_status bywi_fmm_levels(const octree *sources, const source_share *share, const octree *targets,
                           const kernel_instance *kernel, precision chosen, double tolerance, level_table *table);

/* Rounding turns a wave's phase as much as it would over so many sides: in the plain sum between leaves, and in the
 * expansions of a cell. bench/fit_wave_fmm.c shows the errors that result. */
#define ROUNDED_LEAF_SIDES 1.4
#define ROUNDED_CELL_SIDES 0.25

/* Whether floats can hold an exponent of that size. */
static inline bool keeps_exponent(double size, double tolerance) {
    return FLT_EPSILON / 2 * size < tolerance;
}

/* Whether what is a side or more away adds nothing to a sum. */
static inline bool is_screened(const translation_scale *scale, double tolerance) {
    return !scale->faint && scale->parameters->screening * scale->side > 3 - log(tolerance);
}

#endif
