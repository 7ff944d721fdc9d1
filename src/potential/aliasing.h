/* The error that unresolved densities leave far from the surface, as the field of a few poles at the roughest places.
 */
#ifndef BYW_POTENTIAL_ALIASING_H
#define BYW_POTENTIAL_ALIASING_H

#include "method/roughness.h"

enum { MAX_ALIAS_POLES = 32 };

typedef struct {
    double center[3];
    double squared_radius; /* within which the field stops growing */
    double strengths[2];   /* of a charge and a dipole */
} alias_pole;

typedef struct {
    double scale; /* of the strengths */
    int count;
    alias_pole poles[MAX_ALIAS_POLES];
} alias_field;

/* densities and rough are per source, and rough is in units of `scale`. */
byw_status bywi_aliasing_gather(const source_set *sources, const double *densities, const roughness *rough,
                                double scale, alias_field *field);
/* The size of the field, or with per_length of its gradient, at a point. All is in the sources' frame. */
double bywi_aliasing_at(const alias_field *field, const double point[3], bool per_length);

#endif
