/* Locating targets. A contact is a target together with one body within reach of it. */
#ifndef BYW_TARGETS_CONTACTS_H
#define BYW_TARGETS_CONTACTS_H

#include "targets/colours.h"
#include "targets/sources.h"

typedef struct {
    double normal[3];   /* at the body's closest point, which is the target less distance times normal */
    double distance;    /* signed, in the sources' unit; exactly 0 for a target on the surface */
    int32_t target;     /* in the target tree's order */
    int32_t seed;       /* the body's nearest source */
    float feature_size; /* at the seed, in its spacings */
    bool on_seed;       /* the target is that node */
} contact;

typedef struct {
    int64_t count, total_count; /* on this rank, and on all */
    contact *items;             /* by target, then by body */
    int64_t *starts;            /* of each target's contacts, and their end */
    /* No two bodies of one colour share a target. NULL for a single body, which has the colour 0. */
    int32_t *colours;
    int colour_count;
} contact_set;

/* given holds the targets as the tree was built from them, or is NULL if they are the nodes and `targets` is the
 * tree of the home sources. Runs callbacks. After a failure the set still needs bywi_contacts_free. */
byw_status bywi_contacts_find(const source_set *sources, const octree *targets, const double *given, double reach,
                              const byw_options *options, contact_set *contacts);
void bywi_contacts_free(contact_set *contacts);
/* About how many contacts the points (3 x count) have, from a sample of them. */
double bywi_contacts_guess(const source_set *sources, int64_t count, const double *points, double reach);

/* The most contacts whose closest points are sought at a time. */
static inline int64_t projection_batch(int threads) {
    return (int64_t)(threads / 8 + 1) << 16;
}

/* The spacing of the nodes around the closest point, in the sources' unit. */
static inline double contact_spacing(const source_set *sources, const contact *item) {
    return source_spacing(sources, item->seed);
}

static inline int source_colour(const contact_set *contacts, const source_set *sources, int64_t source) {
    return contacts->colours ? contacts->colours[sources->bodies[source]] : 0;
}

#endif
