/* Tests that run on several ranks. Each rank also does the whole job alone, and compares its share with that. */
#ifndef BYW_TESTS_RANKS_H
#define BYW_TESTS_RANKS_H

#include "assertions.h"
#include "byw_mpi.h"
#include "quadrature/nodes.h"

#include <stdio.h>

static inline int world_rank(void) {
    int rank = 0;
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    return rank;
}

static inline int world_size(void) {
    int size = 0;
    MPI_Comm_size(MPI_COMM_WORLD, &size);
    return size;
}

static inline bool is_last_rank(void) {
    return world_rank() == world_size() - 1;
}

static inline double over_world(MPI_Op operation, double value) {
    MPI_Allreduce(MPI_IN_PLACE, &value, 1, MPI_DOUBLE, operation, MPI_COMM_WORLD);
    return value;
}

/* As options_from, for all ranks. */
static inline byw_options *shared_options(const char *settings) {
    byw_options *options = options_from(settings);
    must(byw_mpi_set_communicator(options, MPI_COMM_WORLD));
    return options;
}

/* A failed assertion ends all ranks, since the others would wait for the one that has left its test. An argument picks
 * tests by name. */
#define RUN_ON_RANKS(tests, argc, argv)                                                                                \
    (start_ranks(&(argc), &(argv)), end_ranks(cmocka_run_group_tests(tests, NULL, NULL)))

static inline void start_ranks(int *argc, char ***argv) {
    int provided = 0;
    MPI_Init_thread(argc, argv, MPI_THREAD_FUNNELED, &provided);
    setenv("CMOCKA_TEST_ABORT", "1", 1);
    if (*argc > 1) {
        cmocka_set_test_filter((*argv)[1]);
    }
    if (world_rank() > 0 && !freopen("/dev/null", "w", stdout)) {
        abort();
    }
}

static inline int end_ranks(int failures) {
    MPI_Finalize();
    return failures;
}

typedef struct {
    double point[3], spacing;
    int axis;
    int64_t index;
} sorted_node;

static inline sorted_node sorted_node_of(const byw_quadrature *quadrature, int64_t node) {
    const double *point = quadrature->points + 3 * node;
    return (sorted_node){.point = {point[0], point[1], point[2]},
                         .spacing = lattice_spacing(quadrature, node),
                         .axis = quadrature->axes[node],
                         .index = node};
}

static inline int compare_nodes(const void *one, const void *other) {
    const sorted_node *a = one, *b = other;
    const double differences[] = {a->point[0] - b->point[0], a->point[1] - b->point[1], a->point[2] - b->point[2],
                                  a->spacing - b->spacing, a->axis - b->axis};
    for (int k = 0; k < 5; k++) {
        if (differences[k] != 0) {
            return differences[k] < 0 ? -1 : 1;
        }
    }
    return 0;
}

/* For each of this rank's nodes, the index of the same node in the quadrature of one rank alone; for free(). It asserts
 * that the ranks together have each of those nodes once. */
static inline int64_t *places_in_whole(const byw_quadrature *share, const byw_quadrature *whole) {
    sorted_node *sorted = malloc((size_t)whole->count * sizeof *sorted);
    int64_t *places = malloc((size_t)(share->count + 1) * sizeof *places);
    double *holders = new_doubles(whole->count);
    assert_true(sorted && places);
    for (int64_t node = 0; node < whole->count; node++) {
        sorted[node] = sorted_node_of(whole, node);
    }
    qsort(sorted, (size_t)whole->count, sizeof *sorted, compare_nodes);
    for (int64_t node = 0; node < share->count; node++) {
        const sorted_node own = sorted_node_of(share, node);
        const sorted_node *found = bsearch(&own, sorted, (size_t)whole->count, sizeof *sorted, compare_nodes);
        assert_non_null(found);
        places[node] = found ? found->index : 0;
        holders[places[node]]++;
    }
    MPI_Allreduce(MPI_IN_PLACE, holders, (int)whole->count, MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD);
    for (int64_t node = 0; node < whole->count; node++) {
        assert_int_equal(holders[node], 1);
    }
    free(sorted);
    free(holders);
    return places;
}

/* The largest difference of this rank's values from the whole's at `places`, or at the same indices for NULL, over all
 * ranks and relative to the whole's largest. */
static inline double difference_from_whole(int64_t count, int width, const double *own, const int64_t *places,
                                           const double *whole) {
    double difference = 0, size = 0;
    for (int64_t i = 0; i < width * count; i++) {
        const double exact = whole[places ? width * places[i / width] + i % width : i];
        difference = isfinite(own[i]) ? fmax(difference, fabs(own[i] - exact)) : INFINITY;
        size = fmax(size, fabs(exact));
    }
    return over_world(MPI_MAX, difference) / over_world(MPI_MAX, size);
}

#endif
