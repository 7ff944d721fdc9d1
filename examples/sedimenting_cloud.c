/* A cloud of rigid spheres settles in a viscous fluid, faster than one sphere does alone. The ranks share the nodes.
 * Usage: mpirun -n RANKS sedimenting_cloud [--spheres N] [--steps N] [--accuracy X] [--seed N] [--output FILE.pvtp]
 * The radius, the viscosity and the speed of one sphere alone are 1. */
#include <byw_mpi.h>

#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const double pi = 3.14159265358979323846;
static const double volume_fraction = 0.05, least_distance = 3, time_step = 0.25;

typedef struct {
    double spheres, steps, accuracy, seed;
    const char *output;
} settings;

static bool is_first_rank(void) {
    int rank = 0;
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    return rank == 0;
}

/* For a failure that all ranks know of. */
static _Noreturn void stop(const char *message) {
    if (is_first_rank()) {
        (void)fprintf(stderr, "%s\n", message);
    }
    MPI_Finalize();
    exit(EXIT_FAILURE);
}

/* A call that the ranks make together gives them all the same status and message. */
static void check(byw_status status) {
    if (status != BYW_OK) {
        stop(byw_last_error());
    }
}

/* For what may fail on one rank alone. */
static void require(bool holds, const char *message) {
    if (!holds) {
        (void)fprintf(stderr, "%s\n", message);
        MPI_Abort(MPI_COMM_WORLD, EXIT_FAILURE);
        exit(EXIT_FAILURE);
    }
}

static void *allocate(int64_t count, size_t size) {
    void *block = calloc((size_t)count + 1, size);
    require(block, "out of memory; use fewer spheres or more machines");
    return block;
}

static settings read_settings(int argc, char **argv) {
    const char *usage = "Usage: sedimenting_cloud [--spheres N] [--steps N] [--accuracy X] [--seed N] [--output FILE]";
    settings chosen = {.spheres = 8, .steps = 2, .accuracy = 1e-3, .seed = 1, .output = "cloud.pvtp"};
    for (int i = 1; i < argc; i += 2) {
        double *number = !strcmp(argv[i], "--spheres")    ? &chosen.spheres
                         : !strcmp(argv[i], "--steps")    ? &chosen.steps
                         : !strcmp(argv[i], "--accuracy") ? &chosen.accuracy
                         : !strcmp(argv[i], "--seed")     ? &chosen.seed
                                                          : NULL;
        if (i + 1 == argc || (!number && strcmp(argv[i], "--output") != 0)) {
            stop(usage);
        }
        if (!number) {
            chosen.output = argv[i + 1];
            continue;
        }
        char *end = NULL;
        *number = strtod(argv[i + 1], &end);
        if (*end || !(*number >= 0 && *number < 1e9)) {
            stop(usage);
        }
    }
    if (chosen.spheres < 1 || chosen.steps < 1) {
        stop(usage);
    }
    return chosen;
}

/* From -1 to 1, and the same on every rank. */
static double draw(uint64_t *state) {
    *state = *state * UINT64_C(6364136223846793005) + UINT64_C(1442695040888963407);
    return ldexp((double)(*state >> 11), -52) - 1;
}

static double distance(const double *a, const double *b) {
    return hypot(hypot(a[0] - b[0], a[1] - b[1]), a[2] - b[2]);
}

/* At random within a ball. */
static void scatter(int64_t count, uint64_t seed, double *centers) {
    const double radius = cbrt((double)count / volume_fraction);
    for (int64_t placed = 0; placed < count;) {
        double *center = centers + 3 * placed;
        for (int k = 0; k < 3; k++) {
            center[k] = radius * draw(&seed);
        }
        bool fits = distance(center, (double[]){0, 0, 0}) < radius;
        for (int64_t other = 0; fits && other < placed; other++) {
            fits = distance(center, centers + 3 * other) > least_distance;
        }
        placed += fits;
    }
}

/* Rotne and Prager's approximation of the mean speed, which adds up the flows of single spheres. */
static double speed_from_pairs(int64_t count, const double *centers) {
    double sum = 0;
    for (int64_t i = 0; i < count; i++) {
        for (int64_t j = 0; j < i; j++) {
            const double r = distance(centers + 3 * i, centers + 3 * j);
            const double upright = pow((centers[3 * i + 2] - centers[3 * j + 2]) / r, 2);
            sum += 0.75 * (1 + upright) / r + 0.5 * (1 - 3 * upright) / pow(r, 3);
        }
    }
    return 1 + 2 * sum / (double)count;
}

/* Every rank holds the whole surface, and gets its own share of the nodes. */
static byw_quadrature *nodes_of_cloud(int64_t count, const double *centers, double accuracy,
                                      const byw_options *options) {
    byw_surface **spheres = allocate(count, sizeof(byw_surface *)), *cloud = NULL;
    for (int64_t i = 0; i < count; i++) {
        const byw_status status = byw_surface_create_ellipsoid(centers + 3 * i, (double[]){1, 1, 1}, NULL, &spheres[i]);
        require(status == BYW_OK, byw_last_error());
    }
    const byw_status status = byw_surface_create_group(count, (const byw_surface *const *)spheres, &cloud);
    require(status == BYW_OK, byw_last_error());
    byw_quadrature *quadrature = NULL;
    check(byw_quadrature_create_adaptive(cloud, accuracy, options, &quadrature));
    for (int64_t i = 0; i < count; i++) {
        byw_surface_destroy(spheres[i]);
    }
    byw_surface_destroy(cloud);
    free(spheres);
    return quadrature;
}

/* Every rank gives all the loads, and gets all the motions. Both are 6 x count. */
static void find_motions(const byw_quadrature *quadrature, const byw_options *options, double *motions) {
    const int64_t count = byw_quadrature_body_count(quadrature);
    double *loads = allocate(6 * count, sizeof *loads);
    for (int64_t i = 0; i < count; i++) {
        loads[6 * i + 2] = -6 * pi;
    }
    byw_solver *solver = NULL;
    check(byw_solver_create(quadrature, BYW_STOKES, BYW_MOBILITY, options, &solver));
    check(byw_solver_solve_rigid(solver, count, NULL, loads, motions, NULL, NULL));
    if (*byw_last_warning() && is_first_rank()) {
        (void)fprintf(stderr, "%s\n", byw_last_warning());
    }
    byw_solver_destroy(solver);
    free(loads);
}

/* Each rank writes its own nodes, with the velocity of their spheres. */
static void write_cloud(const char *path, const byw_quadrature *quadrature, const double *motions) {
    const int64_t count = byw_quadrature_size(quadrature);
    int64_t *bodies = allocate(count, sizeof *bodies);
    double *velocities = allocate(3 * count, sizeof *velocities);
    const byw_status status = byw_quadrature_get_bodies(quadrature, count, bodies);
    require(status == BYW_OK, byw_last_error());
    for (int64_t i = 0; i < 3 * count; i++) {
        velocities[i] = motions[6 * bodies[i / 3] + i % 3];
    }
    check(byw_write_vtp(path, quadrature, 1, (const char *[]){"velocity"}, (int64_t[]){3}, 3 * count, velocities));
    free(bodies);
    free(velocities);
}

int main(int argc, char **argv) {
    int provided = 0;
    MPI_Init_thread(&argc, &argv, MPI_THREAD_FUNNELED, &provided);
    const settings chosen = read_settings(argc, argv);
    byw_options *options = NULL;
    const byw_status status = byw_options_create(&options);
    require(status == BYW_OK, byw_last_error());
    check(byw_mpi_set_communicator(options, MPI_COMM_WORLD));
    check(byw_options_set_real(options, "tolerance", chosen.accuracy / 100));

    const int64_t count = (int64_t)chosen.spheres, steps = (int64_t)chosen.steps;
    double *centers = allocate(3 * count, sizeof *centers), *motions = allocate(6 * count, sizeof *motions);
    scatter(count, (uint64_t)chosen.seed, centers);
    if (is_first_rank()) {
        printf("%6s %10s %12s %12s %12s\n", "time", "nodes", "mean speed", "from pairs", "one sphere");
    }
    for (int64_t step = 0; step < steps; step++) {
        byw_quadrature *quadrature = nodes_of_cloud(count, centers, chosen.accuracy, options);
        find_motions(quadrature, options, motions);
        double nodes = 0, speed = 0;
        check(byw_quadrature_get_statistic(quadrature, "nodes", &nodes));
        for (int64_t i = 0; i < count; i++) {
            speed -= motions[6 * i + 2] / (double)count;
        }
        if (is_first_rank()) {
            printf("%6.2f %10.0f %12.4f %12.4f %12.4f\n", time_step * (double)step, nodes, speed,
                   speed_from_pairs(count, centers), 1.0);
        }
        if (step == steps - 1) {
            write_cloud(chosen.output, quadrature, motions);
        }
        byw_quadrature_destroy(quadrature);
        for (int64_t i = 0; i < 3 * count; i++) {
            centers[i] += time_step * motions[6 * (i / 3) + i % 3];
        }
    }
    free(centers);
    free(motions);
    byw_options_destroy(options);
    MPI_Finalize();
    return 0;
}
