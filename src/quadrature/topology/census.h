/* What every rank can know of each body's roots, whichever ranks hold them. */
#ifndef BYW_QUADRATURE_TOPOLOGY_CENSUS_H
#define BYW_QUADRATURE_TOPOLOGY_CENSUS_H

#include "quadrature/search/sheets.h"

/* All are doubles, for bywi_combine. */
typedef struct {
    double size;
    double point[3], normal[3]; /* of one root */
} body_census;

/* That root is the one after this `fraction` of the body's, by level and then along the curve. After a failure too,
 * the caller frees *bodies. */
byw_status bywi_take_census(const rank_group *ranks, const sheets *found, double fraction, body_census **bodies);

#endif
