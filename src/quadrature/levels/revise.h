/* From the spacings that are wanted at a draft's nodes to the layouts of the next one, within the options' limits. */
#ifndef BYW_QUADRATURE_LEVELS_REVISE_H
#define BYW_QUADRATURE_LEVELS_REVISE_H

#include "quadrature/draft.h"

/* What becomes of one member's layout. */
typedef enum {
    KEEP_LAYOUT,
    ADD_DEMANDS,
    REPLACE_DEMANDS /* every node has a wanted spacing, which may be above its present one */
} revision_kind;

typedef struct {
    const draft *earlier;
    const double *wanted;       /* for each node */
    const revision_kind *kinds; /* for each member */
    double accuracy;
    double most_nodes;      /* of all ranks */
    const char *node_limit; /* the option that most_nodes comes from */
    const byw_options *options;
} revision;

/* The least spacing that the size of the member's box allows. */
double bywi_spacing_floor(const byw_surface *member);
/* The least that the option max_levels allows as well. It is at most `widest`. */
double bywi_least_spacing(const byw_surface *member, double widest, const byw_options *options);

/* Gives a layout for each member, for bywi_layouts_free. Sets *cut_short if a limit leaves a request unmet. A
 * member's holder revises it alone, and tells the other ranks. */
byw_status bywi_revise_layouts(const revision *asked, layout **out, shortfall *cut_short);

#endif
