/* A member that is smaller than a rank's share lies on the curve in one piece, at the place of its center. So only the
 * few that a cut falls into are divided, and every other one can be built again by one rank, with no steps. */
#include "quadrature/shares.h"

#include "base/memory.h"
#include "base/sort.h"
#include "quadrature/node_arrays.h"
#include "ranks/curve.h"
#include "ranks/route.h"

#include <string.h>

/* All ranks build a member of more than MOST_SHARES of a rank's share. Above MANY_NODES, where the steps cost little,
 * they do so from LEAST_SHARES on. */
#define MOST_SHARES 1.25
#define LEAST_SHARES 0.25
#define MANY_NODES 1e5
/* No cut falls into a member that has less of a rank's share. */
#define UNDIVIDED_SHARES 0.03
/* The low bits of a key, for each axis, that give a node's place within a member that lies in one piece. */
enum { INNER_BITS = 4, INNER_KEYS = 1 << 3 * INNER_BITS };
/* The cuts come from at least this many of the nodes of an average rank. */
enum { SAMPLES = 8192 };

static double side_around(const double lower[3], const double upper[3]) {
    return larger(larger(upper[0] - lower[0], upper[1] - lower[1]), upper[2] - lower[2]);
}

static bounds cube_around(const double lower[3], const double upper[3]) {
    const double side = side_around(lower, upper);
    return (bounds){.lower = {lower[0], lower[1], lower[2]},
                    .upper = {lower[0] + side, lower[1] + side, lower[2] + side}};
}

static uint64_t key_within(const bounds *box, int bits, const double point[3]) {
    const double cells = (double)(1 << bits);
    uint32_t cell[3];
    for (int k = 0; k < 3; k++) {
        const double side = box->upper[k] - box->lower[k];
        cell[k] = side > 0 ? (uint32_t)larger(0, smaller((point[k] - box->lower[k]) / side * cells, cells - 1)) : 0;
    }
    return morton_key(cell[0], cell[1], cell[2]);
}

static uint64_t key_of_center(const bounds *cube, const double lower[3], const double upper[3]) {
    const double center[3] = {(lower[0] + upper[0]) / 2, (lower[1] + upper[1]) / 2, (lower[2] + upper[2]) / 2};
    return key_within(cube, MORTON_BITS - INNER_BITS, center) * INNER_KEYS;
}

/* Where nothing else is known, the member is taken for a ball that fills its box. */
static double expected_nodes(const byw_quadrature *quadrature, int64_t member) {
    const byw_surface *own = member_of(quadrature->surface, member);
    const layout *plan = &quadrature->layouts[member];
    double sides[3];
    subtract3(own->upper, own->lower, sides);
    const double area =
        own->least_area > 0 ? own->least_area : sides[0] * sides[1] + sides[1] * sides[2] + sides[2] * sides[0];
    return 1 + (plan->nodes > 0 ? plan->nodes : 1.5 * area / plan->spacing / plan->spacing);
}

/* Deals out the members that are not spread, which have `total` nodes. */
static byw_status deal_members(byw_quadrature *quadrature, double total, uint64_t *keys, int32_t *order) {
    const byw_surface *surface = quadrature->surface;
    const bounds cube = cube_around(surface->lower, surface->upper);
    for (int64_t member = 0; member < member_count_of(surface); member++) {
        keys[member] = key_of_center(&cube, member_of(surface, member)->lower, member_of(surface, member)->upper);
    }
    BYWI_TRY(bywi_sort_keys(member_count_of(surface), keys, order, 1));
    const int rank_count = bywi_rank_count(quadrature->ranks);
    double before = 0;
    for (int64_t i = 0; i < member_count_of(surface); i++) {
        if (!is_spread(quadrature, order[i])) {
            const double nodes = expected_nodes(quadrature, order[i]);
            const double place = (before + nodes / 2) / total * rank_count;
            quadrature->member_holders[order[i]] = place < rank_count ? (int32_t)place : rank_count - 1;
            before += nodes;
        }
    }
    return BYW_OK;
}

byw_status bywi_choose_holders(byw_quadrature *quadrature, const byw_quadrature *earlier) {
    const int64_t count = member_count_of(quadrature->surface);
    BYWI_TRY(BYWI_ALLOCATE_ZEROED(quadrature->member_holders, count));
    if (!is_shared(quadrature->ranks)) {
        return BYW_OK;
    }
    double share = 0, held = 0;
    for (int64_t member = 0; member < count; member++) {
        share += expected_nodes(quadrature, member) / bywi_rank_count(quadrature->ranks);
    }
    const double most = smaller(MOST_SHARES * share, larger(LEAST_SHARES * share, MANY_NODES));
    for (int64_t member = 0; member < count; member++) {
        const double nodes = expected_nodes(quadrature, member);
        quadrature->member_holders[member] = nodes > most ? ALL_RANKS : earlier ? earlier->member_holders[member] : 0;
        held += nodes > most ? 0 : nodes;
    }
    if (earlier) {
        return BYW_OK;
    }
    uint64_t *keys = bywi_allocate(count, sizeof *keys);
    int32_t *order = bywi_allocate(count, sizeof *order);
    const byw_status status = keys && order ? deal_members(quadrature, held, keys, order) : BYW_ERROR_MEMORY;
    free(keys);
    free(order);
    return status;
}

typedef struct {
    int64_t size;
    bounds box;
    uint64_t first_key, last_key; /* that its nodes may have */
} member_stretch;

typedef struct {
    byw_quadrature *quadrature;
    int threads;
    bounds cube;
    member_stretch *stretches; /* for each member */
    curve_cuts cuts;
    route way;
    int32_t *order; /* for each node of the new share, its place among those that arrive */
} sharing;

static byw_status place_members(sharing *job) {
    const byw_quadrature *quadrature = job->quadrature;
    const int64_t count = member_count_of(quadrature->surface);
    BYWI_TRY(BYWI_ALLOCATE_ZEROED(job->stretches, count));
    for (int32_t body = 0; body < quadrature->body_count; body++) {
        const body_extent *extent = &quadrature->body_extents[body];
        member_stretch *own = &job->stretches[quadrature->body_members[body]];
        own->box = own->size > 0 ? own->box : extent->box;
        widen_bounds(&own->box, extent->box.lower, extent->box.upper);
        own->size += extent->size;
    }
    const double share = (double)quadrature->total_count / bywi_rank_count(quadrature->ranks);
    /* Where members lie far apart, the curve is too coarse to divide one that is smaller than this. */
    const double least_side = ldexp(side_around(job->cube.lower, job->cube.upper), INNER_BITS - MORTON_BITS);
    for (member_stretch *own = job->stretches; own < job->stretches + count; own++) {
        if ((double)own->size > share && side_around(own->box.lower, own->box.upper) > least_side) {
            own->last_key = (UINT64_C(1) << 3 * MORTON_BITS) - 1;
        } else {
            own->first_key = key_of_center(&job->cube, own->box.lower, own->box.upper);
            own->last_key = own->first_key + ((double)own->size < UNDIVIDED_SHARES * share ? 0 : INNER_KEYS - 1);
        }
    }
    return BYW_OK;
}

static uint64_t key_of_node(const sharing *job, int64_t node) {
    const byw_quadrature *quadrature = job->quadrature;
    const member_stretch *own = &job->stretches[quadrature->body_members[quadrature->bodies[node]]];
    const double *point = quadrature->points + 3 * node;
    if (own->last_key - own->first_key >= INNER_KEYS) {
        return key_within(&job->cube, MORTON_BITS, point);
    }
    return own->first_key + (own->last_key > own->first_key ? key_within(&own->box, INNER_BITS, point) : 0);
}

static byw_status cut_shares(sharing *job) {
    const byw_quadrature *quadrature = job->quadrature;
    const int64_t stride = max_int64(1, quadrature->total_count / bywi_rank_count(quadrature->ranks) / SAMPLES);
    const int64_t count = quadrature->count / stride;
    uint64_t *keys = NULL;
    BYWI_TRY(BYWI_ALLOCATE(keys, count));
    for (int64_t i = 0; i < count; i++) {
        keys[i] = key_of_node(job, stride * i);
    }
    const byw_status status = bywi_cut_curve(quadrature->ranks, count, keys, NULL, job->threads, &job->cuts);
    free(keys);
    for (int64_t member = 0; status == BYW_OK && member < member_count_of(quadrature->surface); member++) {
        const int owner = owner_of_key(&job->cuts, job->stretches[member].first_key);
        const bool is_whole = job->stretches[member].last_key < job->cuts.starts[owner + 1];
        quadrature->member_holders[member] = is_whole ? owner : ALL_RANKS;
    }
    return status;
}

static byw_status route_nodes(sharing *job) {
    const byw_quadrature *quadrature = job->quadrature;
    delivery *deliveries = NULL;
    BYWI_TRY(BYWI_ALLOCATE(deliveries, quadrature->count));
    for (int64_t node = 0; node < quadrature->count; node++) {
        deliveries[node] = (delivery){.item = (int32_t)node, .rank = owner_of_key(&job->cuts, key_of_node(job, node))};
    }
    const byw_status status = bywi_route_make(quadrature->ranks, quadrature->count, deliveries, &job->way);
    free(deliveries);
    return status;
}

/* Orders the nodes that arrive by body, and then by level. */
static byw_status order_arrivals(sharing *job) {
    const byw_quadrature *quadrature = job->quadrature;
    uint64_t *keys = NULL, *arrived = NULL;
    BYWI_TRY(BYWI_ALLOCATE(keys, quadrature->count));
    for (int64_t node = 0; node < quadrature->count; node++) {
        const int32_t body = quadrature->bodies[node];
        const double widest = quadrature->layouts[quadrature->body_members[body]].spacing;
        const int level = quadrature->lattice_spacings ? ilogb(widest / quadrature->lattice_spacings[node]) : 0;
        keys[node] = (uint64_t)body << 8 | (uint64_t)level;
    }
    byw_status status = bywi_route_fetch(&job->way, sizeof *keys, keys, (void *)&arrived);
    free(keys);
    status = status == BYW_OK ? BYWI_ALLOCATE(job->order, job->way.received_count) : status;
    status = status == BYW_OK ? bywi_sort_keys(job->way.received_count, arrived, job->order, job->threads) : status;
    free(arrived);
    return status;
}

/* Replaces one array of the nodes, unless it is NULL. Taking them one at a time keeps the peak of memory low. */
static byw_status move_array(const sharing *job, size_t size, void *pointer_to_block) {
    char *values = NULL, *arrived = NULL;
    memcpy((void *)&values, pointer_to_block, sizeof values);
    if (!values) {
        return BYW_OK;
    }
    const byw_status status = bywi_route_fetch(&job->way, size, values, (void *)&arrived);
    free(values);
    values = status == BYW_OK ? bywi_allocate(job->way.received_count, size) : NULL;
    memcpy(pointer_to_block, (const void *)&values, sizeof values);
    bywi_pick_items(values ? job->way.received_count : 0, job->order, size, arrived, values, job->threads);
    free(arrived);
    return values || status != BYW_OK ? status : BYW_ERROR_MEMORY;
}

static byw_status move_nodes(const sharing *job) {
    byw_quadrature *quadrature = job->quadrature;
    for (int array = 0; array < NODE_ARRAY_COUNT; array++) {
        BYWI_TRY(move_array(job, node_arrays[array].size, node_array_place(quadrature, array)));
    }
    quadrature->count = job->way.received_count;
    memset(quadrature->body_starts, 0, (size_t)quadrature->body_count * sizeof *quadrature->body_starts);
    for (int64_t node = 0; node < quadrature->count; node++) {
        quadrature->body_starts[quadrature->bodies[node]]++;
    }
    (void)bywi_sizes_to_starts(quadrature->body_count, quadrature->body_starts, 1);
    return BYW_OK;
}

typedef struct {
    demand asked;
    int64_t member;
} member_demand;

typedef struct {
    delivery_list deliveries;
    route way;
    member_demand *sent, *arrived;
} demand_move;

static byw_status send_demands(const byw_quadrature *quadrature, demand_move *move) {
    int64_t count = 0;
    for (int64_t member = 0; member < member_count_of(quadrature->surface); member++) {
        count += is_held_elsewhere(quadrature, member) ? quadrature->layouts[member].demand_count : 0;
    }
    BYWI_TRY(BYWI_ALLOCATE(move->sent, count));
    for (int64_t member = 0, next = 0; member < member_count_of(quadrature->surface); member++) {
        layout *plan = &quadrature->layouts[member];
        if (is_held_elsewhere(quadrature, member)) {
            for (int64_t i = 0; i < plan->demand_count; i++) {
                move->sent[next] = (member_demand){.asked = plan->demands[i], .member = member};
                BYWI_TRY(bywi_add_delivery(&move->deliveries, next++, quadrature->member_holders[member]));
            }
            free(plan->demands);
            plan->demands = NULL;
            plan->demand_count = 0;
        }
    }
    BYWI_TRY(bywi_route_make(quadrature->ranks, count, move->deliveries.entries, &move->way));
    return bywi_route_fetch(&move->way, sizeof *move->sent, move->sent, (void *)&move->arrived);
}

static byw_status file_demands(const byw_quadrature *quadrature, int64_t count, const member_demand *arrived) {
    for (int64_t first = 0, end = 0; first < count; first = end) {
        while (end < count && arrived[end].member == arrived[first].member) {
            end++;
        }
        layout *plan = &quadrature->layouts[arrived[first].member];
        BYWI_TRY(BYWI_RESIZE(plan->demands, plan->demand_count, plan->demand_count + end - first));
        for (int64_t i = first; i < end; i++) {
            plan->demands[plan->demand_count++] = arrived[i].asked;
        }
    }
    return BYW_OK;
}

static byw_status move_demands(const byw_quadrature *quadrature) {
    demand_move move = {0};
    byw_status status = send_demands(quadrature, &move);
    status = status == BYW_OK ? file_demands(quadrature, move.way.received_count, move.arrived) : status;
    free(move.deliveries.entries);
    bywi_route_free(&move.way);
    free(move.sent);
    free(move.arrived);
    return status;
}

static byw_status share_out(sharing *job) {
    BYWI_TRY(place_members(job));
    BYWI_TRY(cut_shares(job));
    BYWI_TRY(route_nodes(job));
    BYWI_TRY(order_arrivals(job));
    BYWI_TRY(move_nodes(job));
    return move_demands(job->quadrature);
}

byw_status bywi_share_nodes(byw_quadrature *quadrature, int threads) {
    sharing job = {
        .quadrature = quadrature, .threads = threads, .cube = cube_around(quadrature->lower, quadrature->upper)};
    const byw_status status = is_shared(quadrature->ranks) ? share_out(&job) : BYW_OK;
    free(job.stretches);
    free(job.cuts.starts);
    bywi_route_free(&job.way);
    free(job.order);
    return status;
}
