/* Newton's step towards the least value that a function takes on a surface. */
#ifndef BYW_SURFACE_DESCENT_H
#define BYW_SURFACE_DESCENT_H

#include "base/cpu.h"
#include "surface/surface.h"

/* One step, from a point near the surface. */
typedef struct {
    double pull[3]; /* in: minus the function's gradient */
    double limit;   /* in: the step goes at most this far along the surface, and as far across it */
    double step[3]; /* out: it lands on the surface to third order */
    double normal[3];
    double inverse; /* out: 1 / |the level set's gradient|. If that vanishes, this is 0 and the rest means nothing. */
} descent;

/* `stiffness` is the function's Hessian, the same at all points, with entries of size 1 or less. */
typedef void (*descender)(int count, const jet *levels, const double stiffness[6], descent *steps);
ISA_DECLARE(descender, bywi_descender);

static inline void descend_on_surface(int count, const jet *levels, const double stiffness[6], descent *steps) {
    static const descender *const tables[] = ISA_TABLES(bywi_descender);
    (*tables[bywi_instruction_set()])(count, levels, stiffness, steps);
}

#endif
