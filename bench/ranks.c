/* Times one job on the ranks of mpiexec, from the surface to the values, and prints its figures as JSON. ranks.py runs
 * it. Usage: ranks CASE SIZE [alone]
 *
 * The cases, all Green's identity at tolerance 1e-6 on one thread per rank:
 *   torus   the test problem with SIZE cells a side, at its irregular nodes. Each rank has planes of them all over it
 *   nodes   the same at the nodes
 *   needle  a spheroid of 1 by 0.02, refined to SIZE digits, at the nodes
 *   cloud   SIZE^3 spheres of radius 8 spacings, at the nodes
 * With `alone` the options get no communicator. */
#include "byw_mpi.h"
#include "memory_use.h"
#include "potential/potential.h"
#include "support/bodies.h"

#include <string.h>

enum { LATER_EVALUATIONS = 3 };

static double over_ranks(MPI_Op operation, double value) {
    MPI_Allreduce(MPI_IN_PLACE, &value, 1, MPI_DOUBLE, operation, MPI_COMM_WORLD);
    return value;
}

/* The largest and the mean over the ranks. */
static void print_figure(const char *name, double value) {
    const double largest = over_ranks(MPI_MAX, value);
    const double mean = over_ranks(MPI_SUM, value) / over_ranks(MPI_SUM, 1);
    printf("\"%s\": {\"most\": %.6g, \"mean\": %.6g}, ", name, largest, mean);
}

typedef struct {
    double seconds, processor_seconds;
    traffic sent;
} reading;

static reading read_clocks(const byw_options *options) {
    return (reading){.seconds = bywi_seconds(),
                     .processor_seconds = (double)clock() / CLOCKS_PER_SEC,
                     .sent = bywi_traffic(options->ranks)};
}

static void print_stage(const char *name, reading start, reading end, double repeats) {
    printf("\"%s\": {", name);
    print_figure("seconds", (end.seconds - start.seconds) / repeats);
    print_figure("processor_seconds", (end.processor_seconds - start.processor_seconds) / repeats);
    print_figure("bytes", (end.sent.bytes - start.sent.bytes) / repeats);
    print_figure("messages", (end.sent.messages - start.sent.messages) / repeats);
    printf("\"repeats\": %g}, ", repeats);
}

static byw_surface *cloud_of(int side) {
    const int count = side * side * side;
    byw_surface **members = calloc((size_t)count, sizeof(byw_surface *));
    if (!members) {
        abort();
    }
    uint64_t seed = 1;
    for (int i = 0; i < count; i++) {
        const int place[3] = {i % side, i / side % side, i / side / side};
        double center[3];
        for (int k = 0; k < 3; k++) {
            center[k] = (place[k] + 0.2 * random_uniform(&seed)) / side;
        }
        members[i] = spheroid_surface(center, 0.3 / side, 0.3 / side);
    }
    byw_surface *cloud = group_of(count, members);
    free((void *)members);
    return cloud;
}

static byw_quadrature *build(const char *name, int size, const byw_options *options) {
    const bool is_needle = strcmp(name, "needle") == 0, is_cloud = strcmp(name, "cloud") == 0;
    byw_surface *surface = is_needle  ? spheroid_surface((double[]){0, 0, 0}, 1, 0.02)
                           : is_cloud ? cloud_of(size)
                                      : shape_surface(TORUS);
    byw_quadrature *quadrature = NULL;
    must(is_needle
             ? byw_quadrature_create_adaptive(surface, pow(10, -size), options, &quadrature)
             : byw_quadrature_create(surface, is_cloud ? 0.3 / size / 8 : box_spacing(size), options, &quadrature));
    byw_surface_destroy(surface);
    return quadrature;
}

/* points is NULL for the nodes. */
static double root_mean_square_error(const node_set *nodes, int64_t count, const double *points, const double *values) {
    double sum = 0;
    for (int64_t i = 0; i < count; i++) {
        const double *point = (points ? points : nodes->points) + 3 * i;
        const double level = points ? shape_level(TORUS, point) : 0;
        sum += pow(values[i] - harmonic(point) * (level == 0 ? 0.5 : level < 0), 2);
    }
    return sqrt(over_ranks(MPI_SUM, sum) / over_ranks(MPI_SUM, (double)count));
}

static void run_job(const char *name, int size, const byw_options *options) {
    const double idle_bytes = peak_bytes();
    int64_t count = 0;
    double *points = strcmp(name, "torus") == 0 ? irregular_share(TORUS, size, bywi_rank(options->ranks),
                                                                  bywi_rank_count(options->ranks), &count)
                                                : NULL;
    MPI_Barrier(MPI_COMM_WORLD);
    const reading start = read_clocks(options);
    byw_quadrature *quadrature = build(name, size, options);
    const reading built = read_clocks(options);
    const double building_bytes = peak_bytes() - idle_bytes;
    node_set nodes = get_nodes(quadrature);
    byw_potential *potential = NULL;
    must(byw_potential_create(quadrature, BYW_LAPLACE, options, &potential));
    set_green_densities(potential, &nodes);
    must(points ? byw_potential_set_targets(potential, count, points) : BYW_OK);
    count = byw_potential_target_count(potential);
    double *values = evaluate_new(potential, BYW_VALUE, 1);
    const reading first = read_clocks(options);
    for (int repeat = 0; repeat < LATER_EVALUATIONS; repeat++) {
        set_green_densities(potential, &nodes);
        must(byw_potential_evaluate(potential, BYW_VALUE, count, values));
    }
    const reading last = read_clocks(options);

    printf("{");
    print_stage("quadrature", start, built, 1);
    print_stage("whole", start, first, 1);
    print_stage("later", first, last, LATER_EVALUATIONS);
    print_figure("memory", peak_bytes() - idle_bytes);
    print_figure("quadrature_memory", building_bytes);
    print_figure("nodes", (double)quadrature->count);
    print_figure("targets", (double)count);
    print_figure("ghosts", (double)potential->sources.held.lending.received_count);
    const graft *shared = &potential->plan->targets.plain.shared;
    print_figure("far_cells", shared->share ? (double)import_count(shared) : 0);
    printf("\"error\": %.3g}\n", root_mean_square_error(&nodes, count, points, values));
    free(values);
    free(points);
    free_nodes(&nodes);
    byw_potential_destroy(potential);
    byw_quadrature_destroy(quadrature);
}

int main(int count, char **arguments) {
    int provided = 0, rank = 0;
    MPI_Init_thread(&count, &arguments, MPI_THREAD_FUNNELED, &provided);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    const bool understood = count >= 3 && strtol(arguments[2], NULL, 10) > 0;
    if (!understood) {
        (void)fprintf(stderr, "Usage: ranks torus|nodes|needle|cloud SIZE [alone]\n");
    } else if (rank == 0 || freopen("/dev/null", "w", stdout)) {
        byw_options *options = options_from("tolerance=1e-6 threads=1");
        must(count > 3 ? BYW_OK : byw_mpi_set_communicator(options, MPI_COMM_WORLD));
        run_job(arguments[1], (int)strtol(arguments[2], NULL, 10), options);
        byw_options_destroy(options);
    }
    MPI_Finalize();
    return !understood;
}
