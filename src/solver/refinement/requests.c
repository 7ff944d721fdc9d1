/* An error tells how many spacings span the feature that causes it, and the goal how many should. */
#include "solver/refinement/requests.h"

#include "base/memory.h"
#include "base/vector3.h"
#include "method/methods.h"

#include <float.h>

static const struct {
    double aim;          /* a request aims at this share of the goal, so that one step is mostly enough */
    double blend_margin; /* a blend's accuracy is for smooth densities, and those that need refining are steeper */
    double of_roughness; /* the largest error of a field between the nodes, over its roughness */
} fitted = {.aim = 0.4, .blend_margin = 50, .of_roughness = 2};

/* The roughness of a charge's field on a sphere, against the charge's height. It lies up to half a digit below what
 * bench/fit_spacing.c measures, since a tighter tolerance lengthens the average and so raises the roughness. */
const curve_point bywi_field_curve[CURVE_POINTS] = {
    {.spacings = 0.5, .digits = 0.2}, {.spacings = 1, .digits = 0.55},  {.spacings = 1.4, .digits = 0.8},
    {.spacings = 2, .digits = 1.15},  {.spacings = 2.8, .digits = 1.6}, {.spacings = 4, .digits = 2.2},
    {.spacings = 5.7, .digits = 2.9}, {.spacings = 8, .digits = 3.7},   {.spacings = 11.3, .digits = 4.6},
    {.spacings = 16, .digits = 5.6},  {.spacings = 32, .digits = 8.5}};

/* A tolerance holds for the root mean square, and an accuracy for the largest error. The smoothing's is the rougher. */
void bywi_set_tolerances(double accuracy, byw_options *options) {
    const double given = bywi_option_is_set(options, "tolerance") ? options->tolerance : 1;
    options->tolerance = smaller(accuracy / 30, given);
    options->smoothing_tolerance = smaller(accuracy / 200, given);
}

/* Reads a curve of digits against the spacings across a feature, either way. Beyond its last point it
 * goes on straight. */
static double read_curve(const curve_point *curve, double given, bool given_digits) {
    double from[2] = {0};
    double to[2] = {0};
    for (int i = 0; i < CURVE_POINTS && (i < 2 || from[1] < given); i++) {
        from[0] = from[1];
        to[0] = to[1];
        from[1] = given_digits ? curve[i].digits : curve[i].spacings;
        to[1] = given_digits ? curve[i].spacings : curve[i].digits;
    }
    return to[0] + larger(given - from[0], 0) / (from[1] - from[0]) * (to[1] - to[0]);
}

/* A small feature errs little for its few spacings, and then gains digits as slowly as those say. */
static double spacing_factor(const curve_point *curve, double error, double aim, double feature_size) {
    const double by_shape =
        feature_size < MAX_FEATURE_SIZE && error > aim ? read_curve(curve, feature_size, false) : INFINITY;
    const double digits = larger(smaller(-log10(error), by_shape), 1);
    return read_curve(curve, digits, true) /
           read_curve(curve, digits + log10(smaller(error, larger(0.1, 4 * aim)) / aim), true);
}

/* Turns the errors of one level set's nodes into spacings. A new layout may coarsen what an earlier one made finer than
 * was asked. So if any node asks for less, each of the others says how much more it could bear. */
static void request_spacings(const byw_quadrature *quadrature, int64_t first, int64_t end, const curve_point *curve,
                             double aim, double largest, double *errors) {
    for (int64_t node = first; node < end; node++) {
        const double factor = largest > aim && errors[node] > 0
                                  ? spacing_factor(curve, errors[node], aim, quadrature->feature_sizes[node])
                                  : INFINITY;
        errors[node] = factor < 2 ? factor * node_spacing(quadrature, node) : INFINITY;
    }
}

/* Returns the largest error. of_members has the largest of each level set. */
static double request_all_spacings(const byw_quadrature *quadrature, const curve_point *curve, double aim,
                                   const double *of_members, double *errors) {
    double largest = 0;
    for (int32_t body = 0; body < quadrature->body_count; body++) {
        const double of_member = of_members[quadrature->body_members[body]];
        request_spacings(quadrature, quadrature->body_starts[body], quadrature->body_starts[body + 1], curve, aim,
                         of_member, errors);
        largest = larger(largest, of_member);
    }
    return largest;
}

byw_status bywi_refine_for_errors(const byw_quadrature *quadrature, error_kind kind, double *errors, double goal,
                                  double accuracy, const byw_options *options, byw_quadrature **out) {
    const int64_t member_count = member_count_of(quadrature->surface);
    double *of_members = NULL;
    BYWI_TRY(BYWI_ALLOCATE_ZEROED(of_members, member_count));
    for (int64_t node = 0; node < quadrature->count; node++) {
        double *largest = of_members + quadrature->body_members[quadrature->bodies[node]];
        *largest = larger(*largest, errors[node]);
    }
    const byw_status status = bywi_combine(quadrature->ranks, COMBINE_LARGEST, member_count, of_members);
    const double largest =
        request_all_spacings(quadrature, kind == ERRORS_OF_FIELD ? bywi_field_curve : bywi_spacing_fit.curved,
                             fitted.aim * goal, of_members, errors);
    free(of_members);
    BYWI_TRY(status);
    if (largest <= goal) {
        bywi_retain(&quadrature->references);
        *out = (byw_quadrature *)quadrature;
        return BYW_OK;
    }
    return bywi_quadrature_refine(quadrature, errors, larger(accuracy / fitted.blend_margin, LEAST_ACCURACY),
                                  bywi_method(quadrature->method)->choose_partition, options, out);
}

byw_status bywi_refine_for_field(const node_field *field, double accuracy, const byw_options *options,
                                 byw_quadrature **out) {
    const int64_t count = field->quadrature->count;
    double *errors = NULL;
    BYWI_TRY(BYWI_ALLOCATE(errors, field->width * count));
    byw_status status = bywi_field_roughness(field, options, errors);
    if (status == BYW_OK) {
        double size = DBL_MIN;
        for (int64_t i = 0; i < field->width * count; i++) {
            size = larger(size, fabs(field->values[i]));
        }
        size = bywi_largest_over(field->quadrature->ranks, size);
        for (int64_t node = 0; node < count; node++) {
            double largest = 0;
            for (int64_t i = field->width * node; i < field->width * (node + 1); i++) {
                largest = larger(largest, errors[i]);
            }
            errors[node] = fitted.of_roughness * (largest / size);
        }
        status = bywi_refine_for_errors(field->quadrature, ERRORS_OF_FIELD, errors, accuracy, accuracy, options, out);
    }
    free(errors);
    return status;
}
