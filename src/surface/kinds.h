/* The constructors of the built-in kinds. Each takes checked pointers and finite numbers, and judges the rest. */
#ifndef BYW_SURFACE_KINDS_H
#define BYW_SURFACE_KINDS_H

#include "surface/surface.h"

/* A body's box over its extent. The room lets iterations overshoot the surface. */
#define BOX_MARGIN 1.25

byw_status bywi_function_create(byw_field value, byw_field gradient, void *context, const double lower[3],
                                const double upper[3], byw_surface **out);
/* rotation is orthonormal. */
byw_status bywi_ellipsoid_create(const double center[3], const double semi_axes[3], const double rotation[9],
                                 byw_surface **out);
byw_status bywi_torus_create(const double center[3], double major_radius, double minor_radius, const double rotation[9],
                             byw_surface **out);
byw_status bywi_molecule_create(int64_t count, const double *centers, const double *radii, double decay,
                                byw_surface **out);
byw_status bywi_group_create(int64_t count, const byw_surface *const *bodies, byw_surface **out);

#endif
