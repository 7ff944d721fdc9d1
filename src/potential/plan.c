/* Makes the parts of a plan as they are needed, each after a check that it fits. */
#include "potential/plan.h"

#include "base/memory.h"
#include "base/vector3.h"

#include <string.h>

static byw_status require_room(const byw_options *options, double held, double more, const char *job) {
    return bywi_require_more_memory(held, more, options->memory_limit, job,
                                    "use a larger spacing, a looser tolerance or fewer targets at a time");
}

static byw_status locate(target_set *targets, int64_t count, const double *points, double held, double **received) {
    BYWI_TRY(bywi_targets_receive(targets, &count, &points, received));
    BYWI_TRY(require_room(targets->options, held, bywi_targets_bytes_ahead(targets, count, points),
                          "the potential with these targets"));
    return bywi_targets_locate(targets, count, points);
}

byw_status bywi_plan_create(const target_set *blank, int64_t count, const double *points, double held,
                            target_plan **out) {
    target_plan *plan = NULL;
    BYWI_TRY(BYWI_ALLOCATE(plan, 1));
    *plan = (target_plan){.targets = *blank};
    double *received = NULL;
    const byw_status status = locate(&plan->targets, count, points, held, &received);
    free(received);
    if (status != BYW_OK) {
        bywi_plan_destroy(plan);
        return status;
    }
    *out = plan;
    return BYW_OK;
}

static void drop_store(target_plan *plan) {
    free(plan->store.bytes);
    free(plan->store.packets);
    plan->store = (near_store){0};
}

void bywi_plan_destroy(target_plan *plan) {
    if (plan) {
        if (plan->table_maker) {
            plan->table_maker->free_table(plan->table);
        }
        drop_store(plan);
        bywi_defects_free(plan->defects);
        bywi_targets_free(&plan->targets);
        free(plan);
    }
}

double bywi_plan_bytes(const target_plan *plan) {
    if (!plan) {
        return 0;
    }
    double bytes = bywi_targets_bytes(&plan->targets) + (double)plan->store.capacity +
                   (plan->store.packets ? sizeof(void *) * (double)plan->targets.contacts.count : 0);
    for (const defect_table *table = plan->defects; table; table = table->next) {
        bytes += bywi_defects_bytes(table->type, &plan->targets);
    }
    return bytes + (plan->table_maker ? plan->table_maker->table_bytes(&plan->targets) : 0);
}

byw_status bywi_plan_require_room(target_plan *plan, double held, double more, const char *step) {
    if (more > 0 && plan->store.bytes &&
        more > bywi_memory_room(held + bywi_plan_bytes(plan), plan->targets.options->memory_limit)) {
        drop_store(plan);
    }
    return more > 0 ? require_room(plan->targets.options, held + bywi_plan_bytes(plan), more, step) : BYW_OK;
}

/* A little more than all the job's weights take. Nodes of one body need no means, and no excess for most sums. */
static double store_bytes_wanted(const local_job *job) {
    const target_set *targets = job->targets;
    const plain_sources *sources = &job->sources.plain;
    const double levels = targets->sources->quadrature->levels;
    const double radius = sqrt(job->rule->functions.cutoff) * job->rule->widest.delta + 3;
    const double pairs = smaller(2 * PI * radius * radius * levels * levels, (double)targets->sources->tree.count);
    const double apart = targets->are_nodes && !job->quantity->per_length
                             ? (double)(targets->contacts.count - targets->tree->count)
                             : (double)targets->contacts.count;
    const double arrays =
        (__builtin_popcount(powers_for(job->quantity->sum, sources->layers)) + 0.5) * (double)targets->contacts.count +
        3 * apart;
    return arrays * pairs * bytes_of(sources->strengths.precision) +
           STORE_PAGE * (1 + (double)targets->tree->count / 32);
}

byw_status bywi_plan_lend_store(target_plan *plan, double held, local_job *job) {
    const byw_options *options = plan->targets.options;
    const int64_t contacts = plan->targets.contacts.count;
    const precision chosen = job->sources.plain.strengths.precision;
    if (options->near_memory == 0 || plan->is_passing) {
        return BYW_OK;
    }
    if (!plan->stored_rule) {
        /* The rest of the room is for whatever the caller does next. */
        const double room = bywi_memory_room(held + bywi_plan_bytes(plan), options->memory_limit) / 4;
        const double bytes =
            smaller(smaller(options->near_memory, room) - sizeof(void *) * (double)contacts, store_bytes_wanted(job));
        if (bytes >= STORE_PAGE) {
            drop_store(plan);
            BYWI_TRY(BYWI_ALLOCATE_ZEROED(plan->store.packets, contacts));
            BYWI_TRY(BYWI_ALLOCATE(plan->store.bytes, (int64_t)bytes));
            plan->store.capacity = (int64_t)bytes;
        }
        plan->stored_rule = job->rule;
        plan->stored_precision = chosen;
    }
    if (plan->store.bytes && plan->stored_rule == job->rule) {
        if (plan->stored_precision != chosen) {
            memset((void *)plan->store.packets, 0, (size_t)contacts * sizeof(void *));
            plan->store.used = 0;
            plan->stored_precision = chosen;
        }
        job->store = &plan->store;
    }
    return BYW_OK;
}

static byw_status make_table(target_plan *plan, const scheme *how, double held) {
    const target_set *targets = &plan->targets;
    BYWI_TRY(bywi_plan_require_room(plan, held, how->method->table_bytes(targets), "the table of corrections"));
    double started = bywi_seconds();
    BYWI_TRY(how->method->make_table(targets, &how->rule, &plan->table));
    plan->table_maker = how->method;
    bywi_log_work(targets->work, STAGE_CONTACTS, &started, 0);
    return BYW_OK;
}

byw_status bywi_plan_start_job(target_plan *plan, const scheme *how, const quantity_type *quantity, layer_set layers,
                               double held, local_job *job) {
    const target_set *targets = &plan->targets;
    *job = (local_job){.quantity = quantity_for(quantity, layers),
                       .targets = targets,
                       .rule = &how->rule,
                       .sources = all_sources(targets->sources, layers)};
    if (layers && how->method->make_table) {
        BYWI_TRY(plan->table_maker ? BYW_OK : make_table(plan, how, held));
        job->table = plan->table;
    }
    return BYW_OK;
}
