/* From one level set to its sheets. */
#ifndef BYW_QUADRATURE_STAGES_H
#define BYW_QUADRATURE_STAGES_H

#include "quadrature/search/sheets.h"

/* The ranks are those of the options. The plan's demands and the earlier nodes may be spread over them in any way. */
typedef struct {
    const byw_surface *surface; /* not a group */
    const layout *plan;
    node_range earlier; /* this level set's nodes in the quadrature that is being revised, if there is one */
    bool finds_needs;
    bool numbers_by_place; /* and not as the earlier nodes do */
    const byw_options *options;
} sheet_search;

/* All stages, which all ranks go through together. A level set without roots is no failure here. After a failure too,
 * the caller clears the sheets, which must start zeroed. */
byw_status bywi_sheets_find(const sheet_search *search, sheets *found);
void bywi_sheets_clear(sheets *found);

#endif
