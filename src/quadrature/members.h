/* The sheets of all members of a surface, each found by its holder or by all ranks together. */
#ifndef BYW_QUADRATURE_MEMBERS_H
#define BYW_QUADRATURE_MEMBERS_H

#include "quadrature/draft.h"
#include "quadrature/search/sheets.h"

/* The quadrature has its layouts and holders, and gets its curvature, its thinnest neck and its first lost part.
 * `options` replace the order's. `found` has a zeroed entry for each member, which the caller clears after a failure
 * too. That of a member which another rank holds gets only its counts of bodies and levels. */
byw_status bywi_search_members(const draft_order *order, const byw_options *options, byw_quadrature *quadrature,
                               sheets *found);

#endif
