/* The steps from each of this rank's roots to the next ones on its sheet. */
#ifndef BYW_QUADRATURE_TOPOLOGY_LINKS_H
#define BYW_QUADRATURE_TOPOLOGY_LINKS_H

#include "quadrature/search/sheets.h"

/* Both arrays have an entry for each place. */
typedef struct {
    /* The forest of the sure steps. A root of the halo is a head only if no step reaches it. */
    _Atomic int32_t *parents;
    /* The successors to which the normal turns by a right angle or more, or has a kink; or -1. */
    int32_t (*doubts)[2];
    atomic_bool has_doubts;
} root_links;

/* Takes no steps with other ranks, so it leaves out the finer copies that are theirs to find. After a failure too, the
 * caller frees the arrays. */
byw_status bywi_link_roots(const lattice_level *levels, const sheets *found, int threads, root_links *links);

/* Whether a root of this rank's own lies where its level blends with others, and there is a finer one. */
static inline bool may_have_finer_copy(const sheets *found, int64_t place) {
    const root *each = &found->roots[place];
    return each->found && !each->is_in_halo && each->level + 1 < found->level_count && root_share(found, place) < 1;
}

/* The key of the block at a root's point on the next level. The rank that has it can find the root's copy. */
uint64_t bywi_finer_key(const lattice_level *levels, const root *each);
/* The place of that copy, or -1. */
int32_t bywi_finer_copy(const lattice_level *levels, const sheets *found, const root *each);

#endif
