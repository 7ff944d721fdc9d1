/* Where each level of a layout hands the surface over to the finer ones, and the share that each level keeps.
 *
 * Region l is a set of cells as wide as level l's spacing. Its indicator, blurred by a Gaussian, is F_l: the part of
 * level l's share that it passes on. So level l keeps F_0 ... F_(l-1) (1 - F_l). These shares are never negative and
 * sum to 1, and each is smooth on its own lattice, so the rule keeps its order. */
#ifndef BYW_QUADRATURE_LEVELS_REGIONS_H
#define BYW_QUADRATURE_LEVELS_REGIONS_H

#include "quadrature/levels/cells.h"
#include "quadrature/levels/layout.h"
#include "ranks/ranks.h"

enum { MAX_LEVELS = MAX_REFINEMENTS + 1 };

typedef struct {
    cell_set cells;
    cell_set reach, core; /* F is 0 outside the first, and 1 inside the second */
} region;

typedef struct {
    int count; /* one less than the levels */
    double origin[3], spacing;
    double digits, blur; /* the second is the Gaussian's standard deviation, in cells */
    double cut;          /* an F this close to 0 or 1 is rounded to it */
    int fringe;          /* the cells from a region's boundary to those of its reach and its core */
    region at[MAX_REFINEMENTS];
} regions;

/* Fitted to the errors of blends. bench/fit_spacing.c measures those. */
typedef struct {
    double spare_digits;                     /* beyond those of the accuracy */
    double least_blur, blur_per_cubed_digit; /* in spacings of the coarser lattice */
    double added_blur;                       /* from six digits on, which the rim of a thin body needs */
    double power; /* the smoothing length that a lattice needs grows as this power of the digits */
} blend_fit;

extern const blend_fit bywi_blend_fit;

/* Gives every rank the regions of the demands of all. origin is any point in the level set's box. A `tight` reach and
 * core fit the blends on average, and serve only to count nodes. After a failure too, the caller clears the regions. */
byw_status bywi_regions_build(const rank_group *ranks, const layout *plan, const double origin[3], bool tight,
                              regions *built);
void bywi_regions_clear(regions *built);

static inline double level_spacing(const regions *all, int level) {
    return all->spacing / (double)(1 << level);
}

/* A coordinate in the cells of one level. */
static inline double cell_place(const regions *all, int level, int axis, double coordinate) {
    return (coordinate - all->origin[axis]) / level_spacing(all, level) + MIDDLE_CELL;
}

static inline void cell_at(const regions *all, int level, const double point[3], uint32_t cell[3]) {
    for (int k = 0; k < 3; k++) {
        cell[k] = (uint32_t)cell_place(all, level, k, point[k]);
    }
}

/* Whether a level above 0 may have a share at the point. */
static inline bool level_reaches(const regions *all, int level, const double point[3]) {
    uint32_t cell[3];
    cell_at(all, level - 1, point, cell);
    return has_cell(&all->at[level - 1].reach, cell);
}

typedef struct {
    double share;   /* of the level that was asked for */
    double spacing; /* that the surface is resolved to there; unset if the share is 0 */
} blend;

blend bywi_blend_at(const regions *all, int level, const double point[3]);

#endif
