/* A quadrature on its way: one of the rounds that lead to an accuracy, or the last one before its checks. */
#ifndef BYW_QUADRATURE_DRAFT_H
#define BYW_QUADRATURE_DRAFT_H

#include "quadrature/nodes.h"

/* What one member's nodes show. */
typedef struct {
    int64_t first, end; /* its nodes on this rank */
    int64_t size;       /* on all ranks */
    int64_t lost_count; /* only on the rank that speaks for it */
    lost_part *lost;
} member_report;

/* A quadrature that has its nodes and bodies, but has not been checked. A member may have no nodes. */
typedef struct {
    byw_quadrature *quadrature;
    member_report *members;
    double *needs;   /* for each node, the spacing that the geometry needs; NULL unless that was asked for */
    int32_t *blocks; /* for each node, that of its root; NULL unless a member may have flaws */
} draft;

/* What a draft is built from, besides its layouts. */
typedef struct {
    const byw_surface *surface;
    partition_chooser choose_partition;
    const byw_options *options;
    const draft *earlier; /* that is being revised, or NULL */
    bool finds_needs;
    bool numbers_by_place; /* and not as the earlier nodes do */
} draft_order;

/* Makes the members' reports, without lost parts, from the quadrature's bodies. */
byw_status bywi_draft_report_members(draft *built);

/* Checks the quadrature, completes it, evens out the ranks' shares, and hands it over. The draft still needs to be
 * cleared. */
byw_status bywi_draft_finish(draft *built, const byw_options *options, byw_quadrature **out);
void bywi_draft_clear(draft *built);

/* NULL is fine for both. */
void bywi_layouts_free(layout *layouts, int64_t count);
void bywi_quadrature_release(const byw_quadrature *quadrature);

#endif
