/* Times one job in this process, from creating the surface to the result, and prints its figures as JSON. compare.py
 * runs it. Usage: job CASE N OPTIONS [POINTS_FILE]
 *
 * CASE is torus, molecule, sampled (the torus as samples), stokes, dirichlet, small, or the path of a PQR file.
 * Or it is waves: a plane wave on the torus, with the wavenumber and the screening of OPTIONS. The
 * points file receives doubles: the counts of nodes and targets, then the nodes, normals, weights, the single and
 * double densities, and the targets. */
#include "memory_use.h"
#include "peak.h"
#include "potential/potential.h"
#include "support/known.h"
#include "support/samples.h"
#include "support/waves.h"

#include <stdio.h>
#include <string.h>

enum { SMALL_TARGETS = 100, LATER_EVALUATIONS = 3 };

/* The wall time inside parallel regions. With GCC the linker sends every region through the wrapper. */
static double parallel_seconds;

#ifdef WRAP_PARALLEL
// NOLINTBEGIN(bugprone-reserved-identifier): the linker's names
void __real_GOMP_parallel(void (*body)(void *), void *data, unsigned threads, unsigned flags);

void __wrap_GOMP_parallel(void (*body)(void *), void *data, unsigned threads, unsigned flags) {
    const bool outermost = threads != 1 && !omp_in_parallel();
    const double started = bywi_seconds();
    __real_GOMP_parallel(body, data, threads, flags);
    if (outermost) {
        parallel_seconds += bywi_seconds() - started;
    }
}
// NOLINTEND(bugprone-reserved-identifier)
#endif

typedef struct {
    const char *name;
    int32_t kernel;
    medium in;
    test_shape shape;
    double spacing;
    sample_set samples;
    int64_t atom_count;
    double *atoms, decay; /* centers, then radii */
    int64_t count;
    double *targets, *shares;
    node_set nodes;
    double *densities;
} job;

static bool is_case(const job *work, const char *name) {
    return strcmp(work->name, name) == 0;
}

static int width_of(const job *work) {
    return work->kernel == BYW_STOKES ? 3 : parts_of(work->in);
}

/* Scaled to the test problem's box, with a spacing of half an angstrom. */
static void read_protein(job *work) {
    must(byw_read_pqr(work->name, 0, &work->atom_count, NULL, NULL, NULL));
    const int64_t count = work->atom_count;
    work->atoms = new_doubles(4 * count);
    must(byw_read_pqr(work->name, count, &work->atom_count, work->atoms, NULL, work->atoms + 3 * count));
    double center[3] = {0};
    double extent = 0;
    for (int64_t i = 0; i < 3 * count; i++) {
        center[i % 3] += work->atoms[i] / (double)count;
    }
    for (int64_t i = 0; i < 3 * count; i++) {
        work->atoms[i] -= center[i % 3];
        extent = fmax(extent, fabs(work->atoms[i]) + 2);
    }
    for (int64_t i = 0; i < 4 * count; i++) {
        work->atoms[i] /= extent;
    }
    work->decay = 0.5 * extent * extent;
    work->spacing = 0.5 / extent;
}

static byw_quadrature *make_quadrature(const job *work, const byw_options *options) {
    byw_surface *surface = NULL;
    if (work->atoms) {
        must(byw_surface_create_molecule(work->atom_count, work->atoms, work->atoms + 3 * work->atom_count, work->decay,
                                         &surface));
    } else if (work->samples.values) {
        must(byw_surface_create_grid(work->samples.grid.shape, work->samples.grid.origin, work->samples.grid.spacing,
                                     work->samples.values, options, &surface));
    } else {
        surface = is_case(work, "small") ? sphere_surface(0, 0, 0, 1) : shape_surface(work->shape);
    }
    byw_quadrature *quadrature = NULL;
    must(byw_quadrature_create(surface, work->spacing, options, &quadrature));
    byw_surface_destroy(surface);
    return quadrature;
}

static void prepare(job *work, int size, const byw_options *options) {
    work->in = (medium){.wavenumber = options->wavenumber, .screening = options->screening};
    work->kernel = is_case(work, "waves") ? kernel_of(work->in) : is_case(work, "stokes") ? BYW_STOKES : BYW_LAPLACE;
    work->shape = is_case(work, "molecule") ? MOLECULE : TORUS;
    work->spacing = box_spacing(size);
    if (strchr(work->name, '.')) {
        read_protein(work);
    } else if (is_case(work, "small")) {
        work->spacing = 0.0614;
        work->count = SMALL_TARGETS;
        work->targets = random_values(3 * SMALL_TARGETS, 1.1, 1);
        work->shares = new_doubles(SMALL_TARGETS);
        for (int i = 0; i < SMALL_TARGETS; i++) {
            const double *point = work->targets + 3 * i;
            work->shares[i] = hypot(point[0], hypot(point[1], point[2])) < 1;
        }
    } else {
        work->targets = irregular_nodes(work->shape, size, &work->count);
        work->shares = inside_shares(work->shape, work->count, work->targets);
    }
    if (is_case(work, "sampled")) {
        work->samples = shape_samples(TORUS, size);
    }
}

/* The caller's share of the job, which is not timed: the densities, and a protein's targets beside its nodes. */
static void make_inputs(job *work) {
    const node_set *nodes = &work->nodes;
    const int width = width_of(work);
    work->densities = new_doubles(2 * width * nodes->count);
    for (int64_t i = 0; i < nodes->count; i++) {
        const double *normal = nodes->normals + 3 * i;
        if (is_case(work, "waves")) {
            double complex gradient[3];
            store_number(work->in, -plane_wave(work->in, nodes->points + 3 * i, gradient), nodes->count + i,
                         work->densities);
            store_number(work->in, along(gradient, normal), i, work->densities);
            continue;
        }
        double *single = work->densities + width * i;
        double values[3] = {0};
        known_solution(work->kernel, BYW_VALUE, nodes->points + 3 * i, values);
        for (int k = 0; k < width; k++) {
            single[width * nodes->count + k] = -values[k];
        }
        if (work->kernel == BYW_STOKES) {
            point_force_traction(nodes->points + 3 * i, normal, single);
        } else {
            harmonic_gradient(nodes->points + 3 * i, values);
            *single = values[0] * normal[0] + values[1] * normal[1] + values[2] * normal[2];
        }
    }
    if (work->atoms) {
        work->count = nodes->count;
        work->targets = new_doubles(3 * work->count);
        work->shares = new_doubles(work->count);
        for (int64_t i = 0; i < 3 * work->count; i++) {
            work->shares[i / 3] = (double)(i / 3 % 2);
            work->targets[i] =
                nodes->points[i] + (0.05 - 0.1 * work->shares[i / 3]) * work->spacing * nodes->normals[i];
        }
    }
}

static void save_points(const job *work, const char *path) {
    const size_t count = (size_t)work->nodes.count;
    const struct {
        const double *values;
        size_t length;
    } blocks[] = {{.values = (double[]){(double)count, (double)work->count}, .length = 2},
                  {.values = work->nodes.points, .length = 3 * count},
                  {.values = work->nodes.normals, .length = 3 * count},
                  {.values = work->nodes.weights, .length = count},
                  {.values = work->densities, .length = 2 * (size_t)width_of(work) * count},
                  {.values = work->targets, .length = 3 * (size_t)work->count}};
    FILE *file = fopen(path, "wb");
    bool written = file != NULL;
    for (size_t i = 0; written && i < sizeof blocks / sizeof *blocks; i++) {
        written = fwrite(blocks[i].values, sizeof(double), blocks[i].length, file) == blocks[i].length;
    }
    if (!written || fclose(file) != 0) {
        perror(path);
        exit(EXIT_FAILURE);
    }
}

/* Operations are counted for Laplace with both layers, a multiply-add as two. */
static void print_stages(const char *name, const byw_potential *potential, double scale) {
    static const char *const stages[STAGE_COUNT] = {"trees",        "closest points", "lists", "multipoles",
                                                    "translations", "locals",         "plain", "near"};
    const smoothing_rule *rule = &potential->schemes[SCHEME_OWN][0].rule;
    const precision chosen = precision_at(&potential->plan->targets, typical_sum(&potential->kernel), BYW_DOUBLE_LAYER);
    const smoothing_fits *fits = &rule->functions.fits[chosen];
    const int root = chosen == PRECISION_SINGLE ? 6 : 12;
    const int polynomials = fits->power_of_two.degree + fits->erf_powers[0].degree + 4 * rule->widest.terms - 2;
    const double operations[STAGE_COUNT] = {0, 0, 0, 12, 2, 6, 20 + root, 2 * polynomials + 60 + root};
    printf("\"%s\": {", name);
    for (int stage = 0; stage < STAGE_COUNT; stage++) {
        printf("%s\"%s\": [%.5g, %.5g]", stage ? ", " : "", stages[stage], scale * potential->work.seconds[stage],
               scale * potential->work.items[stage] * operations[stage]);
    }
    printf("}, ");
}

/* Finds the densities anew from the values of the solution on the surface. */
static void solve(job *work, const byw_quadrature *quadrature, const byw_options *options) {
    const int64_t count = work->nodes.count;
    double *data = new_doubles(count);
    for (int64_t i = 0; i < count; i++) {
        data[i] = -work->densities[count + i];
    }
    byw_solver *solver = NULL;
    must(byw_solver_create(quadrature, BYW_LAPLACE, BYW_DIRICHLET_INSIDE, options, &solver));
    must(byw_solver_solve(solver, count, data, work->densities, work->densities + count));
    double iterations = 0;
    must(byw_solver_get_statistic(solver, "iterations", &iterations));
    printf("\"iterations\": %g, ", iterations);
    byw_solver_destroy(solver);
    free(data);
}

/* Returns the seconds of the first evaluation, with all that it needs. */
static double evaluate(job *work, const byw_quadrature *quadrature, const byw_options *options) {
    const int width = width_of(work);
    const int64_t length = width * work->nodes.count;
    double *result = new_doubles(width * work->count);
    byw_potential *potential = NULL;
    double first = 0;
    double later = INFINITY;
    for (int round = 0; round <= LATER_EVALUATIONS; round++) {
        const double started = bywi_seconds();
        if (round == 0) {
            must(byw_potential_create(quadrature, work->kernel, options, &potential));
            must(byw_potential_set_targets(potential, work->count, work->targets));
        }
        must(byw_potential_set_densities(potential, length, work->densities, work->densities + length));
        must(byw_potential_evaluate(potential, BYW_VALUE, width * work->count, result));
        const double seconds = bywi_seconds() - started;
        if (round == 0) {
            first = seconds;
            printf("\"parallel\": %.6g, ", parallel_seconds);
            print_stages("first_stages", potential, 1);
            potential->work = (work_log){0};
        } else {
            later = fmin(later, seconds);
        }
    }
    print_stages("later_stages", potential, 1.0 / LATER_EVALUATIONS);
    free(result);
    printf("\"later\": %.6g, ", later);
    if (is_case(work, "waves")) {
        printf("\"relative\": %.3g, ",
               wave_error(potential, work->in, work->shape, BYW_VALUE, &work->nodes, work->targets).rms);
    } else {
        const known_error error = measure_known(potential, work->kernel, BYW_VALUE, work->targets, work->shares);
        printf("\"rms\": %.3g, \"relative\": %.3g, ", error.rms, error.relative);
    }
    byw_potential_destroy(potential);
    return first;
}

int main(int argc, char **argv) {
    const long size = argc == 4 || argc == 5 ? strtol(argv[2], NULL, 10) : 0;
    if (size < 16 || size > 2048) {
        (void)fprintf(stderr, "usage: job CASE N OPTIONS [POINTS_FILE], with N from 16 to 2048\n");
        return EXIT_FAILURE;
    }
    job work = {.name = argv[1]};
    byw_options *options = options_from(argv[3]);
    prepare(&work, (int)size, options);
    double started = bywi_seconds();
    byw_quadrature *quadrature = make_quadrature(&work, options);
    const double of_quadrature = bywi_seconds() - started;
    work.nodes = get_nodes(quadrature);
    make_inputs(&work);
    if (argc == 5) {
        save_points(&work, argv[4]);
    }
    printf("{");
    double rest = 0;
    if (is_case(&work, "dirichlet")) {
        started = bywi_seconds();
        solve(&work, quadrature, options);
        rest = bywi_seconds() - started;
    } else {
        rest = evaluate(&work, quadrature, options);
    }
    printf("\"nodes\": %ld, \"targets\": %ld, \"quadrature\": %.6g, \"whole\": %.6g, \"megabytes\": %.1f, "
           "\"core_peak\": %.4g, \"instruction_set\": \"%s\"}\n",
           (long)work.nodes.count, (long)work.count, of_quadrature, of_quadrature + rest, 1e-6 * peak_bytes(),
           core_peak(), byw_instruction_set());
    free_nodes(&work.nodes);
    free(work.densities);
    free(work.targets);
    free(work.shares);
    free(work.atoms);
    free(work.samples.values);
    byw_quadrature_destroy(quadrature);
    byw_options_destroy(options);
    return EXIT_SUCCESS;
}
