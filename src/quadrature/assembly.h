/* Building a draft from a layout for each member of its surface. */
#ifndef BYW_QUADRATURE_ASSEMBLY_H
#define BYW_QUADRATURE_ASSEMBLY_H

#include "quadrature/draft.h"

/* Takes over the layouts. After a failure too, the caller clears the draft, which must start zeroed. */
byw_status bywi_draft_build(const draft_order *order, layout *layouts, draft *built);

#endif
