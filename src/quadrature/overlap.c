/* Whether the members of a group overlap. Each patch of nodes meets only the members whose boxes are near it, which a
 * tree of boxes finds, so the cost is linear in the number of members. */
#include "base/memory.h"
#include "base/sort.h"
#include "quadrature/batches.h"
#include "quadrature/quadrature.h"
#include "surface/jet.h"

#include <float.h>
#include <inttypes.h>
#include <string.h>

enum { MAX_ITERATIONS = 12 };

typedef struct {
    double lower[3], upper[3];
} box;

/* Box 1 is the root, box i has the children 2i and 2i + 1, and box leaves + j is that of the member order[j]. */
typedef struct {
    const byw_quadrature *quadrature;
    int64_t leaves;
    box *boxes;
    int32_t *order;
    uint64_t *keys;
} box_tree;

typedef struct {
    double points[LONG_BATCH][3], values[LONG_BATCH];
    int64_t first, end; /* nodes of one body */
    int64_t member;
} patch;

static const box empty_box = {{INFINITY, INFINITY, INFINITY}, {-INFINITY, -INFINITY, -INFINITY}};

static void widen(box *bounds, const double lower[3], const double upper[3]) {
    for (int k = 0; k < 3; k++) {
        bounds->lower[k] = smaller(bounds->lower[k], lower[k]);
        bounds->upper[k] = larger(bounds->upper[k], upper[k]);
    }
}

static bool meets(const box *bounds, const double lower[3], const double upper[3]) {
    bool all = true;
    for (int k = 0; k < 3; k++) {
        all &= lower[k] <= bounds->upper[k] && upper[k] >= bounds->lower[k];
    }
    return all;
}

static byw_status build_tree(box_tree *tree, int threads) {
    const byw_quadrature *quadrature = tree->quadrature;
    const byw_surface *group = quadrature->surface;
    for (tree->leaves = 1; tree->leaves < group->member_count; tree->leaves *= 2) {
    }
    BYWI_TRY(BYWI_ALLOCATE(tree->boxes, 2 * tree->leaves));
    BYWI_TRY(BYWI_ALLOCATE(tree->order, group->member_count));
    BYWI_TRY(BYWI_ALLOCATE(tree->keys, group->member_count));
    const double size = sqrt(squared_distance3(quadrature->lower, quadrature->upper)) + quadrature->spacing;
    for (int64_t i = 0; i < group->member_count; i++) {
        uint32_t indices[3];
        for (int k = 0; k < 3; k++) {
            const double middle = (group->members[i]->lower[k] + group->members[i]->upper[k]) / 2;
            const double share = smaller(larger((middle - quadrature->lower[k]) / size, 0), 1);
            indices[k] = (uint32_t)(share * ((1 << MORTON_BITS) - 1));
        }
        tree->keys[i] = morton_key(indices[0], indices[1], indices[2]);
    }
    BYWI_TRY(bywi_sort_keys(group->member_count, tree->keys, tree->order, threads));
    for (int64_t i = 2 * tree->leaves - 1; i > 0; i--) {
        tree->boxes[i] = empty_box;
        if (i < tree->leaves) {
            widen(&tree->boxes[i], tree->boxes[2 * i].lower, tree->boxes[2 * i].upper);
            widen(&tree->boxes[i], tree->boxes[2 * i + 1].lower, tree->boxes[2 * i + 1].upper);
        } else if (i - tree->leaves < group->member_count) {
            const byw_surface *member = group->members[tree->order[i - tree->leaves]];
            widen(&tree->boxes[i], member->lower, member->upper);
        }
    }
    return BYW_OK;
}

/* A point just inside its own body. If another body holds it too they overlap, even if their surfaces coincide. */
static void sink(const double point[3], const double normal[3], double spacing, double sunk[3]) {
    const double depth = 1e-9 * spacing + 16 * DBL_EPSILON * (fabs(point[0]) + fabs(point[1]) + fabs(point[2]));
    for (int k = 0; k < 3; k++) {
        sunk[k] = point[k] - depth * normal[k];
    }
}

static bool is_in_box(const byw_surface *surface, const double point[3]) {
    box bounds = empty_box;
    widen(&bounds, surface->lower, surface->upper);
    return meets(&bounds, point, point);
}

/* Two bodies may overlap by less than the nodes can show. This slides from a node of `own` to where `other` is least.
 * `point` receives a point inside both, if *overlaps. */
static byw_status probe_contact(const byw_surface *own, const byw_surface *other, double spacing, double point[3],
                                bool *overlaps) {
    for (int iteration = 0; iteration < MAX_ITERATIONS && is_in_box(own, point) && is_in_box(other, point);
         iteration++) {
        jet own_level, other_level;
        descent next = {.limit = spacing};
        BYWI_TRY(other->kind->jets(other, spacing, 1, point, &other_level));
        const double inverse = unit_normal(other_level.gradient, next.pull);
        if (inverse == 0 || other_level.value * inverse > spacing / 2) {
            break;
        }
        BYWI_TRY(own->kind->jets(own, spacing, 1, point, &own_level));
        double stiffness[6];
        for (int k = 0; k < 3; k++) {
            next.pull[k] *= -spacing;
            stiffness[k] = other_level.hessian[k] * inverse * spacing;
            stiffness[3 + k] = other_level.hessian[3 + k] * inverse * spacing;
        }
        jet_loops_in_use()->descend(1, &own_level, stiffness, &next);
        *overlaps = own_level.value * next.inverse < -1e-10 * spacing && other_level.value < 0;
        if (*overlaps || next.inverse == 0 || !(norm3(next.step) > 1e-8 * spacing)) {
            break;
        }
        for (int k = 0; k < 3; k++) {
            point[k] += next.step[k];
        }
        sink(point, next.normal, spacing, point);
    }
    return BYW_OK;
}

static byw_status check_pair(const byw_quadrature *quadrature, patch *nodes, int64_t member) {
    const byw_surface *other = quadrature->surface->members[member];
    int count = 0;
    for (int64_t i = nodes->first; i < nodes->end; i++) {
        sink(quadrature->points + 3 * i, quadrature->normals + 3 * i, quadrature->spacing, nodes->points[count]);
        count += is_in_box(other, nodes->points[count]);
    }
    if (count == 0) {
        return BYW_OK;
    }
    BYWI_TRY(other->kind->values(other, count, nodes->points[0], nodes->values));
    int least = 0;
    for (int i = 1; i < count; i++) {
        least = nodes->values[i] < nodes->values[least] ? i : least;
    }
    double *point = nodes->points[least];
    bool overlaps = nodes->values[least] < 0;
    if (!overlaps) {
        BYWI_TRY(
            probe_contact(quadrature->surface->members[nodes->member], other, quadrature->spacing, point, &overlaps));
    }
    if (overlaps) {
        return BYWI_FAIL(BYW_ERROR_SURFACE,
                         "surfaces %" PRId64 " and %" PRId64 " of the group (counted from 0) overlap at (%.6g, %.6g, "
                         "%.6g); move them apart, or describe their union or a cavity by one level set",
                         min_int64(nodes->member, member), max_int64(nodes->member, member), point[0], point[1],
                         point[2]);
    }
    return BYW_OK;
}

static byw_status check_patch(const box_tree *tree, patch *nodes) {
    const byw_quadrature *quadrature = tree->quadrature;
    box bounds = empty_box;
    for (int64_t i = nodes->first; i < nodes->end; i++) {
        widen(&bounds, quadrature->points + 3 * i, quadrature->points + 3 * i);
    }
    int64_t stack[64] = {1};
    for (int depth = 1; depth > 0;) {
        const int64_t at = stack[--depth];
        if (!meets(&tree->boxes[at], bounds.lower, bounds.upper)) {
            continue;
        }
        if (at < tree->leaves) {
            stack[depth++] = 2 * at + 1;
            stack[depth++] = 2 * at;
        } else if (tree->order[at - tree->leaves] != nodes->member) {
            BYWI_TRY(check_pair(quadrature, nodes, tree->order[at - tree->leaves]));
        }
    }
    return BYW_OK;
}

static byw_status check_nodes(void *context, void *workspace, int64_t first, int64_t end) {
    const box_tree *tree = context;
    patch *nodes = workspace;
    for (nodes->first = first; nodes->first < end; nodes->first = nodes->end) {
        const int32_t body = tree->quadrature->bodies[nodes->first];
        nodes->end = min_int64(end, tree->quadrature->body_starts[body + 1]);
        nodes->member = tree->quadrature->body_members[body];
        BYWI_TRY(check_patch(tree, nodes));
    }
    return BYW_OK;
}

byw_status bywi_check_overlap(const byw_quadrature *quadrature, const byw_options *options) {
    const byw_surface *group = quadrature->surface;
    box_tree tree = {.quadrature = quadrature};
    byw_status status = build_tree(&tree, options->threads);
    if (status == BYW_OK) {
        const batch_loop loop = {check_nodes, batch_size_for(group), sizeof(patch), group->calls_host, "overlap"};
        status = bywi_run_batches(&loop, options, quadrature->count, &tree);
    }
    free(tree.boxes);
    free(tree.order);
    free(tree.keys);
    return status;
}
