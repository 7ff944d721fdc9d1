/* Finds each target's nearest node on every body within reach, then the closest point and the side. */
#include "targets/contacts.h"

#include "base/memory.h"
#include "base/parallel.h"
#include "base/vector3.h"
#include "sum/direct/nearest.h"

#include <float.h>

enum { SEARCH_GRAIN = 1024, COPY_GRAIN = 4096, GUESS_SAMPLES = 1024 };

/* Within this many spacings of a node, the node's tangent plane is the surface to rounding. */
#define BESIDE_NODE 1e-9
/* Beyond this many spacings from the surface, noise in a level set does not change its sign. */
#define CLEAR_OF_NOISE 1e-4

typedef struct {
    const source_set *sources;
    const octree *targets;
    const double *given;
    double reach;
    double on_surface_within; /* spacings */
    const nearest_loops *loops;
    contact_set *contacts;
    int32_t *only_seeds; /* of each target with one contact */

    /* The batch of contacts at hand: those from batch_start that need the level set, in a row. */
    int64_t batch_start;
    int64_t *rows;
    double *points, *normals, *distances;
    int32_t *nodes;
} locator;

/* Counts the contacts of a vector of targets, or with `record` writes them where the counts made room. */
static void search(const locator *state, int64_t first, int used, bool record) {
    const source_set *sources = state->sources;
    int64_t *starts = state->contacts->starts + first;
    int counts[MAX_LANES] = {0};
    int32_t body = -1;
    for (bool more = true; more;) {
        int32_t nearest[MAX_LANES];
        body = state->loops->find(&sources->tree, sources->bodies, used, state->targets->points + 3 * first,
                                  state->reach, body, nearest, &more);
        for (int lane = 0; lane < used; lane++) {
            if (nearest[lane] < 0) {
                continue;
            }
            /* Nodes can coincide, and each must take its own density. */
            const int32_t target = (int32_t)first + lane;
            const int32_t node = state->given ? nearest[lane] : home_source(sources, target);
            const int32_t seed = source_body(sources, node) == body ? node : nearest[lane];
            if (record) {
                state->contacts->items[starts[lane] + counts[lane]] = (contact){.target = target, .seed = seed};
            } else {
                state->only_seeds[target] = seed;
            }
            counts[lane]++;
        }
    }
    for (int lane = 0; !record && lane < used; lane++) {
        starts[lane] = counts[lane];
    }
}

static void count_contacts(void *context, int64_t first, int64_t last, int thread) {
    (void)thread;
    const locator *state = context;
    if (!state->given && !state->sources->bodies) {
        for (int64_t i = first; i < last; i++) {
            state->only_seeds[i] = home_source(state->sources, i);
            state->contacts->starts[i] = 1;
        }
        return;
    }
    for (int64_t at = first; at < last; at += state->loops->lanes) {
        search(state, at, (int)min_int64(state->loops->lanes, last - at), false);
    }
}

static void record_contacts(void *context, int64_t first, int64_t last, int thread) {
    (void)thread;
    const locator *state = context;
    const int64_t *starts = state->contacts->starts;
    for (int64_t at = first; at < last; at += state->loops->lanes) {
        const int used = (int)min_int64(state->loops->lanes, last - at);
        bool several = false;
        for (int64_t i = at; i < at + used; i++) {
            several |= starts[i + 1] - starts[i] > 1;
            if (starts[i + 1] > starts[i]) {
                state->contacts->items[starts[i]] = (contact){.target = (int32_t)i, .seed = state->only_seeds[i]};
            }
        }
        if (several) {
            search(state, at, used, true);
        }
    }
}

static const double *given_point(const locator *state, const contact *item) {
    const double *given = state->given ? state->given : state->sources->quadrature->points;
    return given + 3 * (int64_t)state->targets->order[item->target];
}

/* A target is on the surface if rounding, of its own coordinates or of the surface's, hides which side it is on. */
static void place(const locator *state, const double normal[3], double distance, contact *item) {
    const byw_quadrature *quadrature = state->sources->quadrature;
    const double *point = given_point(state, item);
    double size = 0;
    for (int k = 0; k < 3; k++) {
        item->normal[k] = normal[k];
        size = larger(larger(size, fabs(point[k])), larger(-quadrature->lower[k], quadrature->upper[k]) / 4);
    }
    const double granted = state->on_surface_within * contact_spacing(state->sources, item) * state->sources->unit;
    item->distance = fabs(distance) <= larger(2.5 * DBL_EPSILON * size, granted) ? 0 : distance / state->sources->unit;
}

static void place_beside_nodes(void *context, int64_t first, int64_t last, int thread) {
    (void)thread;
    const locator *state = context;
    const byw_quadrature *quadrature = state->sources->quadrature;
    for (int64_t i = first; i < last; i++) {
        contact *item = &state->contacts->items[state->batch_start + i];
        const int64_t node = state->sources->tree.order[item->seed];
        item->feature_size = quadrature->feature_sizes[node];
        double offset[3];
        subtract3(given_point(state, item), quadrature->points + 3 * node, offset);
        const double gap = fabs(offset[0]) + fabs(offset[1]) + fabs(offset[2]);
        item->on_seed = gap == 0;
        state->rows[i] = gap > BESIDE_NODE * node_spacing(quadrature, node);
        if (!state->rows[i]) {
            place(state, quadrature->normals + 3 * node, dot3(offset, quadrature->normals + 3 * node), item);
        }
    }
}

static void load_rows(void *context, int64_t first, int64_t last, int thread) {
    (void)thread;
    const locator *state = context;
    for (int64_t i = first; i < last; i++) {
        const contact *item = &state->contacts->items[state->batch_start + i];
        const int64_t row = state->rows[i];
        if (state->rows[i + 1] > row) {
            for (int k = 0; k < 3; k++) {
                state->points[3 * row + k] = given_point(state, item)[k];
            }
            state->nodes[row] = state->sources->tree.order[item->seed];
        }
    }
}

static void place_rows(void *context, int64_t first, int64_t last, int thread) {
    (void)thread;
    const locator *state = context;
    for (int64_t i = first; i < last; i++) {
        const int64_t row = state->rows[i];
        if (state->rows[i + 1] > row) {
            place(state, state->normals + 3 * row, state->distances[row],
                  &state->contacts->items[state->batch_start + i]);
        }
    }
}

static byw_status project_rows(locator *state, int64_t rows, int threads) {
    return bywi_quadrature_project(state->sources->quadrature, rows, state->points, state->nodes, threads,
                                   state->normals, state->distances);
}

/* Beside an edge, or in a plate or a crevice thinner than the spacing, the nearest node may lie on another face than
 * the closest point, and the target then seems to be on the wrong side. The level set settles it for the nearest body.
 */
static void mark_nearest_bodies(void *context, int64_t first, int64_t last, int thread) {
    (void)thread;
    const locator *state = context;
    const contact_set *contacts = state->contacts;
    for (int64_t i = first; i < last; i++) {
        const contact *item = &contacts->items[state->batch_start + i];
        bool nearest = fabs(item->distance) > CLEAR_OF_NOISE * contact_spacing(state->sources, item);
        for (int64_t j = contacts->starts[item->target]; nearest && j < contacts->starts[item->target + 1]; j++) {
            nearest = &contacts->items[j] == item || fabs(contacts->items[j].distance) > fabs(item->distance);
        }
        state->rows[i] = nearest;
    }
}

static byw_status level_rows(locator *state, int64_t rows, int threads) {
    return bywi_quadrature_levels(state->sources->quadrature, rows, state->points, state->nodes, threads,
                                  state->distances);
}

static void settle_sides(void *context, int64_t first, int64_t last, int thread) {
    (void)thread;
    const locator *state = context;
    for (int64_t i = first; i < last; i++) {
        contact *item = &state->contacts->items[state->batch_start + i];
        const int64_t row = state->rows[i];
        if (state->rows[i + 1] > row && (state->distances[row] < 0) != (item->distance < 0)) {
            item->distance = -item->distance;
        }
    }
}

/* A question to the level set: `mark` sets rows to 1 for the contacts that ask it, and `take` reads the answers. */
typedef struct {
    chunk_task mark;
    byw_status (*ask)(locator *state, int64_t rows, int threads);
    chunk_task take;
    const char *stage; /* or NULL, if it is too brief to report */
} contact_query;

static byw_status run_query(locator *state, const contact_query *query, int64_t batch, const byw_options *options) {
    const int threads = options->threads;
    const int64_t total = state->contacts->count;
    for (state->batch_start = 0; state->batch_start < total; state->batch_start += batch) {
        const int64_t count = min_int64(batch, total - state->batch_start);
        bywi_for_chunks(threads, count, COPY_GRAIN, query->mark, state);
        const int64_t rows = bywi_sizes_to_starts(count, state->rows, threads);
        if (rows > 0) {
            bywi_for_chunks(threads, count, COPY_GRAIN, load_rows, state);
            BYWI_TRY(query->ask(state, rows, threads));
            bywi_for_chunks(threads, count, COPY_GRAIN, query->take, state);
        }
        if (query->stage) {
            BYWI_TRY(
                bywi_report_progress(options, query->stage, (double)(state->batch_start + count) / (double)total, -1));
        }
    }
    return BYW_OK;
}

static byw_status find_closest_points(locator *state, const byw_options *options) {
    const int64_t batch = min_int64(state->contacts->count, projection_batch(options->threads));
    BYWI_TRY(BYWI_ALLOCATE(state->rows, batch + 1));
    BYWI_TRY(BYWI_ALLOCATE(state->nodes, batch));
    BYWI_TRY(BYWI_ALLOCATE(state->points, 7 * batch));
    state->normals = state->points + 3 * batch;
    state->distances = state->points + 6 * batch;
    BYWI_TRY(
        run_query(state,
                  &(contact_query){
                      .mark = place_beside_nodes, .ask = project_rows, .take = place_rows, .stage = "closest points"},
                  batch, options));
    return run_query(state, &(contact_query){.mark = mark_nearest_bodies, .ask = level_rows, .take = settle_sides},
                     batch, options);
}

static byw_status list_pairs(const source_set *sources, const contact_set *contacts, key_set *pairs) {
    for (int64_t i = 1; i < contacts->count; i++) {
        const int32_t body = sources->bodies[contacts->items[i].seed];
        for (int64_t lower = contacts->starts[contacts->items[i].target]; lower < i; lower++) {
            const int32_t other = sources->bodies[contacts->items[lower].seed];
            if (!is_summed_by_itself(sources->quadrature, body) && !is_summed_by_itself(sources->quadrature, other)) {
                BYWI_TRY(bywi_key_set_add(pairs, body_pair(other, body), &(int32_t){0}));
            }
        }
    }
    return BYW_OK;
}

static byw_status colour_bodies(const source_set *sources, contact_set *contacts) {
    BYWI_TRY(BYWI_ALLOCATE(contacts->colours, sources->quadrature->body_count));
    key_set pairs = {0};
    byw_status status = list_pairs(sources, contacts, &pairs);
    if (status == BYW_OK) {
        status = bywi_colour_bodies(sources->quadrature, &pairs, contacts->colours, &contacts->colour_count);
    }
    bywi_key_set_clear(&pairs);
    return status;
}

static byw_status locate(locator *state, const byw_options *options) {
    contact_set *contacts = state->contacts;
    const int64_t count = state->targets->count;
    BYWI_TRY(BYWI_ALLOCATE(contacts->starts, count + 1));
    BYWI_TRY(BYWI_ALLOCATE(state->only_seeds, count));
    BYWI_TRY(bywi_for_chunks_reporting(options, "nearest nodes", count, SEARCH_GRAIN, count_contacts, state));
    contacts->count = bywi_sizes_to_starts(count, contacts->starts, options->threads);
    BYWI_TRY(BYWI_ALLOCATE(contacts->items, contacts->count));
    bywi_for_chunks(options->threads, count, SEARCH_GRAIN, record_contacts, state);
    BYWI_TRY(find_closest_points(state, options));
    contacts->total_count = (int64_t)bywi_sum_over(state->sources->share.ranks, (double)contacts->count);
    return state->sources->bodies ? colour_bodies(state->sources, contacts) : BYW_OK;
}

byw_status bywi_contacts_find(const source_set *sources, const octree *targets, const double *given, double reach,
                              const byw_options *options, contact_set *contacts) {
    *contacts = (contact_set){.colour_count = 1};
    locator state = {.sources = sources,
                     .targets = targets,
                     .given = given,
                     .reach = reach,
                     .on_surface_within = options->on_surface_within,
                     .loops = nearest_loops_for(sources->kernel->set),
                     .contacts = contacts};
    const byw_status status = locate(&state, options);
    free(state.only_seeds);
    free(state.rows);
    free(state.nodes);
    free(state.points);
    return status;
}

double bywi_contacts_guess(const source_set *sources, int64_t count, const double *points, double reach) {
    /* For so few targets the memory is slight, and the sampling would show in the time. */
    if (count < 8 * GUESS_SAMPLES) {
        return (double)count;
    }
    int64_t found = 0;
    for (int sample = 0; sample < GUESS_SAMPLES; sample++) {
        /* The golden ratio keeps the samples out of step with the rows of a grid. */
        const double *point = points + 3 * (int64_t)(fmod(sample * 0.6180339887498949, 1) * (double)count);
        double target[3];
        for (int k = 0; k < 3; k++) {
            target[k] = (point[k] - sources->center[k]) / sources->unit;
        }
        int32_t body = -1;
        for (bool more = true; more;) {
            int32_t nearest = -1;
            body = nearest_loops_for(sources->kernel->set)
                       ->find(&sources->tree, sources->bodies, 1, target, reach, body, &nearest, &more);
            found += nearest >= 0;
        }
    }
    return (double)found / GUESS_SAMPLES * (double)count;
}

void bywi_contacts_free(contact_set *contacts) {
    free(contacts->items);
    free(contacts->starts);
    free(contacts->colours);
}
