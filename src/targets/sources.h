/* The nodes as sources: in a tree, with lengths in one unit from the surface's center. */
#ifndef BYW_TARGETS_SOURCES_H
#define BYW_TARGETS_SOURCES_H

#include "kernel/kernel.h"
#include "quadrature/quadrature.h"
#include "targets/ghosts.h"
#include "targets/holding.h"

/* Every array is in the tree's order; tree.order leads back to the quadrature's. It may point into itself, so it must
 * not be moved once it is made. */
typedef struct {
    const byw_quadrature *quadrature; /* the nodes that this rank holds: on one rank the caller's, else held.nodes */
    holding held;
    source_share share;
    int32_t *homes;                /* the home sources, ascending; NULL on one rank. Use home_source */
    const kernel_instance *kernel; /* borrowed */
    double center[3], unit;
    double size; /* the longest side of their box */
    octree tree;
    double *weights;
    int32_t *bodies; /* NULL for a single body */
    /* As in source_places. */
    double *squared_floors;
    anchored_source *anchored;
    int32_t *anchors;
    char *records; /* of strengths. Each sum fills them anew, and the room only grows */
    int64_t record_bytes;
} source_set;

/* In the unit. The fifth power of a distance between points within it is in the range of floats. */
#define MAX_SINGLE_COORDINATE 4e6

/* Densities at all sources, in their tree's order. */
typedef struct {
    double *values; /* per source and set, the single layer's values times the unit, and then the double layer's */
    double *at_own_nodes; /* on several ranks, the same at this rank's own nodes, in their order; otherwise NULL */
    int sets;
    double sizes[MAX_SETS]; /* the largest magnitude in each set, or a little more */
    layer_set layers;       /* those that are not zero */
} density_set;

/* Some of the sources, with their strengths and densities. The tree and the arrays hold those in the range only. */
typedef struct {
    index_range range;
    const octree *tree;
    plain_sources plain;
    const double *densities; /* as in a density_set */
    int density_stride;      /* from one source to the next */
} source_view;

/* The unit of length that sums on these nodes work in. */
static inline double source_unit(const byw_quadrature *quadrature) {
    return quadrature->finest_spacing;
}

/* The range matters only on several ranks. After a failure the set still needs bywi_sources_free. */
byw_status bywi_sources_make(const byw_quadrature *quadrature, const kernel_instance *kernel, near_range range,
                             const byw_options *options, source_set *sources);
void bywi_sources_free(source_set *sources);
/* Makes room for records of that stride and precision, and points them there. */
byw_status bywi_sources_reserve(source_set *sources, source_records *records);
/* The bytes that doing so would allocate. */
double bywi_sources_growth(const source_set *sources, source_records records);

/* From `size` bytes at each of this rank's own nodes to as many at each source. It writes only on success. */
byw_status bywi_bring_to_sources(const source_set *sources, int threads, size_t size, const void *own,
                                 void *at_sources);

/* The bytes of the anchors and the records. */
static inline double bytes_for_sums(const source_set *sources) {
    const size_t per_source = sources->anchored ? sizeof *sources->anchored + sizeof *sources->anchors : 0;
    return (double)sources->record_bytes + (double)per_source * (double)sources->tree.count;
}

/* One of the home sources, in the tree's order. Where the targets are the nodes, that is the targets' order too. */
static inline int32_t home_source(const source_set *sources, int64_t index) {
    return sources->homes ? sources->homes[index] : (int32_t)index;
}

static inline const double *source_normal(const source_set *sources, int64_t source) {
    return sources->quadrature->normals + 3 * (int64_t)sources->tree.order[source];
}

static inline int32_t source_body(const source_set *sources, int64_t source) {
    return sources->bodies ? sources->bodies[source] : 0;
}

/* The spacing of the nodes around a source, in the unit. */
static inline double source_spacing(const source_set *sources, int64_t source) {
    return sources->tree.spacings ? sources->tree.spacings[source] : 1;
}

/* In double precision, with one set, and with no strengths or densities yet. */
static inline source_view all_sources(const source_set *sources, layer_set layers) {
    const source_places places = {.points = sources->tree.points,
                                  .squared_floors = sources->squared_floors,
                                  .anchored = sources->anchored,
                                  .anchors = sources->anchors};
    return (source_view){.range = {.first = 0, .last = (int32_t)sources->tree.count},
                         .tree = &sources->tree,
                         .plain = {.parameters = &sources->kernel->parameters,
                                   .places = places,
                                   .sets = 1,
                                   .units = {1},
                                   .layers = layers},
                         .density_stride = 2 * sources->kernel->type->source->density_width};
}

/* NULL for a source outside the view. */
static inline const double *densities_in(const source_view *view, int32_t source) {
    const bool present = source >= view->range.first && source < view->range.last;
    return present ? view->densities + view->density_stride * (int64_t)(source - view->range.first) : NULL;
}

#endif
