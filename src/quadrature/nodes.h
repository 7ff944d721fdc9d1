/* What a quadrature holds: its weighted nodes, and the bodies that they belong to. */
#ifndef BYW_QUADRATURE_NODES_H
#define BYW_QUADRATURE_NODES_H

#include "base/bounds.h"
#include "base/threads.h"
#include "quadrature/levels/layout.h"
#include "ranks/ranks.h"
#include "surface/surface.h"

/* Feature sizes are measured up to this many spacings. */
#define MAX_FEATURE_SIZE 32.0

enum { NO_BODY = -1, ALL_RANKS = -1 };

/* Whether the surface runs along a line of the lattice, where the errors of its nodes add up. */
static inline bool is_aligned(const double normal[3]) {
    return fabs(normal[0]) < 0.01 || fabs(normal[1]) < 0.01 || fabs(normal[2]) < 0.01;
}

typedef struct {
    int32_t parent; /* the nearest body around this one, or NO_BODY */
    bool is_cavity; /* its normals point into what it encloses */
} body_place;

/* Of a body's nodes on all ranks. */
typedef struct {
    int64_t size;
    bounds box;
    double spacing; /* the largest node_spacing */
} body_extent;

/* What every rank can know of one node, whichever of them holds it. */
typedef struct {
    double point[3];
    double spacing; /* its node_spacing */
    int32_t body;
} node_mark;

/* The estimated relative error of integrals over one body, such as its area, its volume and its capacitance. */
typedef struct {
    double error;        /* a molecule's cavity counts by its share of the molecule's nodes */
    double sample_error; /* the part of it that comes from a sampled surface's samples, and stays at any spacing */
    node_mark worst;
} body_accuracy;

/* A body or a thin part that the level set has and no node lies on. */
typedef struct {
    double point[3]; /* within it */
    double radius;   /* about that of the largest ball in it; 0 if nothing is known to be lost */
} lost_part;

/* Where refinement stopped at a limit, before the spacing was as small as the geometry or a request needed. */
typedef struct {
    const char *limit; /* the option's name: "max_levels", "max_nodes" or "memory_limit". NULL if none was reached */
    double point[3];
} shortfall;

/* The nodes are this rank's own, and may be none. All that is not per node is the same on every rank. */
struct byw_quadrature {
    reference_count references;
    const rank_group *ranks;    /* retained */
    const byw_surface *surface; /* retained */
    double spacing;             /* the largest of any node's lattice; at a node, use node_spacing */
    double finest_spacing;      /* the smallest. The two are equal exactly if all nodes lie on one lattice */
    double accuracy;            /* as asked for; 0 if a spacing was asked for instead */
    int levels;                 /* the most lattices that any body has */
    double shift[3];            /* a lone lattice is shift + spacing Z^3 */
    shortfall cut_short;
    int method;
    int threads;               /* for the calls that take no options */
    partition partition;       /* of a lone lattice */
    layout *layouts;           /* for each member */
    int32_t *member_holders;   /* for each, the rank that has all its nodes and demands, or else ALL_RANKS */
    double lower[3], upper[3]; /* the nodes' bounding box */

    /* The nodes are ordered by body, then by level, then along a space-filling curve, whatever the thread count. */
    int64_t count, total_count; /* on this rank, and on all */
    double *points;             /* 3 x count */
    double *normals;            /* 3 x count, unit, towards the positive side */
    double *weights;
    int32_t *bodies;
    double *lattice_spacings, *node_spacings; /* NULL if all nodes lie on one lattice; use the functions below */
    uint8_t *axes;                            /* of the lattice's line that each node lies on */
    /* In spacings: the radius of the largest ball that touches the node's body there, on the tighter side, without
     * cutting it. That is the smaller of the radius of curvature and half the width of a neck or gap in the body. */
    float *feature_sizes;
    double resolution; /* the feature size that 98% of the surface's area exceeds */

    /* Estimates of how far the samples have moved the surface, in spacings, and turned its normal, in radians. NULL
     * unless some member may have flaws, and 0 at the nodes of all but sampled ones. */
    float *displacements, *normal_errors;

    double curvature; /* the largest, times the spacing at its place */
    double thinnest;  /* neck or gap within a body, as a length; infinite beyond 2 MAX_FEATURE_SIZE spacings */

    double area;
    double under_resolved;    /* the share of the nodes whose feature size is too small */
    double suggested_spacing; /* that resolves 98% of the area well */

    int32_t body_count;
    int64_t *body_starts;  /* body_count + 1. A body may have no nodes on this rank */
    int32_t *body_members; /* in a group, each body's member; otherwise 0 */
    body_extent *body_extents;
    double *body_volumes; /* that each sheet encloses; negative for a cavity */
    body_place *body_places;
    body_accuracy *body_accuracies;
    int32_t worst_body; /* the one of largest error */
    lost_part lost;     /* the first that was found */
};

/* Whether all ranks work on a member together. Any of them may then have some of its nodes and demands. */
static inline bool is_spread(const byw_quadrature *quadrature, int64_t member) {
    return quadrature->member_holders[member] == ALL_RANKS;
}

static inline bool is_held_here(const byw_quadrature *quadrature, int64_t member) {
    return quadrature->member_holders[member] == bywi_rank(quadrature->ranks);
}

static inline bool is_held_elsewhere(const byw_quadrature *quadrature, int64_t member) {
    return !is_spread(quadrature, member) && !is_held_here(quadrature, member);
}

/* Those that take the steps for one member. */
static inline const rank_group *ranks_of_member(const byw_quadrature *quadrature, int64_t member) {
    return is_spread(quadrature, member) ? quadrature->ranks : NULL;
}

/* True on exactly one of the ranks that work on the member. */
static inline bool speaks_for(const byw_quadrature *quadrature, int64_t member) {
    return is_spread(quadrature, member) ? bywi_rank(quadrature->ranks) == 0 : is_held_here(quadrature, member);
}

/* The spacing of the lattice that a node lies on. */
static inline double lattice_spacing(const byw_quadrature *quadrature, int64_t node) {
    return quadrature->lattice_spacings ? quadrature->lattice_spacings[node] : quadrature->spacing;
}

/* The spacing that the surface is resolved to at a node's place, which sets smoothing lengths and is the unit of
 * feature sizes. Where lattices blend, it falls smoothly from the coarser one's to the finer one's. */
static inline double node_spacing(const byw_quadrature *quadrature, int64_t node) {
    return quadrature->node_spacings ? quadrature->node_spacings[node] : quadrature->spacing;
}

static inline node_mark mark_of(const byw_quadrature *quadrature, int64_t node) {
    const double *point = quadrature->points + 3 * node;
    return (node_mark){.point = {point[0], point[1], point[2]},
                       .spacing = node_spacing(quadrature, node),
                       .body = quadrature->bodies[node]};
}

/* Whether the shape at a node is sharper than the nodes can follow. */
static inline bool is_sharp_at(const byw_quadrature *quadrature, int64_t node) {
    return quadrature->feature_sizes[node] < 2;
}

typedef struct {
    const byw_quadrature *quadrature;
    int64_t first, end;
} node_range;

/* The statistic `error`. */
static inline double quadrature_error(const byw_quadrature *quadrature) {
    return quadrature->lost.radius > 0 ? 1 : quadrature->body_accuracies[quadrature->worst_body].error;
}

/* The level set that a body belongs to: in a group, one member. */
static inline const byw_surface *surface_of_body(const byw_quadrature *quadrature, int32_t body) {
    return member_of(quadrature->surface, quadrature->body_members[body]);
}

#endif
