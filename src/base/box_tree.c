/* A balanced binary tree of boxes, ordered along a space-filling curve. */
#include "base/box_tree.h"

#include "base/memory.h"
#include "base/parallel.h"
#include "base/sort.h"
#include "base/threads.h"

static byw_status arrange(int64_t count, const bounds *given, uint64_t *keys, int threads, box_tree *tree) {
    bounds all = empty_bounds();
    for (int64_t i = 0; i < count; i++) {
        widen_bounds(&all, given[i].lower, given[i].upper);
    }
    const double size = sqrt(squared_distance3(all.lower, all.upper));
    for (int64_t i = 0; i < count; i++) {
        uint32_t indices[3];
        for (int k = 0; k < 3; k++) {
            const double share = ((given[i].lower[k] + given[i].upper[k]) / 2 - all.lower[k]) / size;
            indices[k] = (uint32_t)(smaller(larger(share, 0), 1) * ((1 << MORTON_BITS) - 1));
        }
        keys[i] = morton_key(indices[0], indices[1], indices[2]);
    }
    BYWI_TRY(bywi_sort_keys(count, keys, tree->order, threads));
    for (int64_t i = 2 * tree->leaves - 1; i >= tree->leaves; i--) {
        tree->boxes[i] = i - tree->leaves < count ? given[tree->order[i - tree->leaves]] : empty_bounds();
    }
    for (int64_t i = tree->leaves - 1; i > 0; i--) {
        tree->boxes[i] = tree->boxes[2 * i];
        widen_bounds(&tree->boxes[i], tree->boxes[2 * i + 1].lower, tree->boxes[2 * i + 1].upper);
    }
    return BYW_OK;
}

typedef struct {
    box_source box_of;
    const void *context;
    bounds *boxes;
} box_gathering;

static void gather_boxes(void *context, int64_t first, int64_t last, int thread) {
    (void)thread;
    const box_gathering *job = context;
    for (int64_t i = first; i < last; i++) {
        job->boxes[i] = job->box_of(job->context, i);
    }
}

byw_status bywi_box_tree_build(int64_t count, box_source box_of, const void *context, int threads, box_tree *tree) {
    *tree = (box_tree){.leaves = 1};
    while (tree->leaves < count) {
        tree->leaves *= 2;
    }
    BYWI_TRY(BYWI_ALLOCATE(tree->boxes, 2 * tree->leaves));
    BYWI_TRY(BYWI_ALLOCATE(tree->order, count));
    bounds *given = NULL;
    uint64_t *keys = NULL;
    BYWI_TRY(BYWI_ALLOCATE(given, count));
    bywi_for_chunks(bywi_threads_for(threads, count, 16), count, 16, gather_boxes,
                    &(box_gathering){.box_of = box_of, .context = context, .boxes = given});
    byw_status status = BYWI_ALLOCATE(keys, count);
    if (status == BYW_OK) {
        status = arrange(count, given, keys, threads, tree);
    }
    free(given);
    free(keys);
    return status;
}

void bywi_box_tree_free(box_tree *tree) {
    free(tree->boxes);
    free(tree->order);
}

/* The box that follows all those below this one, or 0. */
static int64_t box_after(int64_t at) {
    while (at % 2 == 1) {
        at /= 2;
    }
    return at > 0 ? at + 1 : 0;
}

int32_t bywi_box_tree_next(const box_tree *tree, const bounds *region, int64_t *cursor) {
    while (*cursor > 0) {
        const int64_t at = *cursor;
        const bool meets = bounds_meet(&tree->boxes[at], region->lower, region->upper);
        *cursor = meets && at < tree->leaves ? 2 * at : box_after(at);
        if (meets && at >= tree->leaves) {
            return tree->order[at - tree->leaves];
        }
    }
    return -1;
}

int32_t bywi_box_tree_nearest(const box_tree *tree, const double point[3], double reach, item_filter counts,
                              const void *context) {
    enum { MOST_DEPTH = 64 };
    int64_t waiting[MOST_DEPTH] = {1};
    double distances[MOST_DEPTH] = {squared_distance_to(&tree->boxes[1], point)}, least = reach * reach;
    int32_t found = -1;
    for (int depth = 1; depth-- > 0;) {
        const int64_t at = waiting[depth];
        if (!(distances[depth] < least)) {
            continue;
        }
        if (at < tree->leaves) {
            const double children[2] = {squared_distance_to(&tree->boxes[2 * at], point),
                                        squared_distance_to(&tree->boxes[2 * at + 1], point)};
            const int nearer = children[1] < children[0];
            waiting[depth] = 2 * at + !nearer;
            distances[depth++] = children[!nearer];
            waiting[depth] = 2 * at + nearer;
            distances[depth++] = children[nearer];
        } else if (!counts || counts(context, tree->order[at - tree->leaves])) {
            least = distances[depth];
            found = tree->order[at - tree->leaves];
        }
    }
    return found;
}
