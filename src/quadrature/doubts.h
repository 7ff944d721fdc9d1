/* The warning that building a quadrature raises. */
#ifndef BYW_QUADRATURE_DOUBTS_H
#define BYW_QUADRATURE_DOUBTS_H

#include "quadrature/nodes.h"

/* Adds to this thread's warning if the quadrature's error is above warn_above, or a limit has cut it short. It
 * takes steps. */
void bywi_warn_of_quadrature(const byw_quadrature *quadrature, double warn_above);
/* The part of that which holds for any nodes. */
void bywi_warn_of_surface(const byw_surface *surface, double warn_above);

#endif
