/* The default method's rule for smoothing. */
#include "method/high_order/parameters.h"

#include "base/vector3.h"

/* Fitted to the errors on the five surfaces of the test problem, from 16 to 256 cells along each side.
 * bench/fit_smoothing.c measures them again. */
const smoothing_fit bywi_smoothing_fit = {
    .delta_per_root_feature = 1.05,
    .least_delta = 1.4,
    .most_delta = 3.8,
    .terms = {.slope = 1.85, .offset = 0.4},
    .spare_terms = 0.6,
    .few_digits = {.slope = 0.42, .offset = -0.1},
    .many_digits = {.slope = 0.3, .offset = 0.55},
    .least_delta_for_digits = 1.2,
    .derivative_lost_digits = 3,
    .near_floor = {.slope = 0.24, .offset = 2.4},
    .attainable = {.slope = 0.33, .offset = 3},
    .reach = {.slope = 0.42, .offset = 1.5},
    .spare = {.from_resolution = 16, .per_decade = 2.4, .up_to_digits = 7.5},
    .tail_factor = 0.01,
    .function_slack = 10,
    .blends = {{.for_delta = 2.2, .for_cutoff = 1, .for_derivative = 0.7},
               {.for_delta = 1.7, .for_cutoff = 0.7, .for_derivative = 0}},
    .waves = {.terms_from = 0.3,
              .terms_slope = 0.47,
              .longest = 3.7,
              .digits_factor = 0.55,
              .wavenumber_scale = 0.12,
              .screening_scale = 0.2,
              .most_screening = 0.6},
};
static const smoothing_fit *const fit = &bywi_smoothing_fit;

/* A longer smoothing averages the lattice out better, until it nears the size of the surface's features. */
static double delta_for_features(double feature_size) {
    return larger(fit->least_delta, smaller(fit->most_delta, fit->delta_per_root_feature * sqrt(feature_size)));
}

/* A longer smoothing needs a higher order to match, and so does a short wave. Its wavenumber is per spacing. */
static int terms_for(double delta, double wavenumber) {
    const double for_wave = fit->waves.terms_slope * larger(0, wavenumber - fit->waves.terms_from) * delta * delta;
    return (int)larger(2, smaller(MAX_SMOOTHING_TERMS, line_at(fit->terms, delta) + for_wave));
}

/* Per the largest spacing. They are zero for a kernel with no length. */
static kernel_parameters parameters_on(const byw_quadrature *quadrature, const byw_options *options,
                                       const kernel_type *kernel) {
    kernel_parameters parameters = {0};
    if (has_length(kernel)) {
        (void)kernel->read_parameters(options, quadrature->spacing, &parameters);
    }
    return parameters;
}

/* The lattice's error in a value goes with the second derivatives of the field. Much screening leaves only the
 * smoothing's own polynomial to be summed, and the loss stops growing. */
static double digits_lost_to_length(kernel_parameters parameters, double digits) {
    return fit->waves.digits_factor * digits *
           log10(1 + pow(parameters.wavenumber / fit->waves.wavenumber_scale, 2) +
                 pow(smaller(parameters.screening, fit->waves.most_screening) / fit->waves.screening_scale, 2));
}

/* The largest (r / delta)^2 to smooth. What lies beyond it is mostly the tail of the weight that finds the density at
 * the closest point, against the density's second derivatives. */
static double cutoff_for(local_smoothing widest, double feature_size, double accuracy) {
    const double ratio = smaller(1, widest.delta / feature_size);
    for (int cutoff = 11;; cutoff++) {
        double tail = fit->tail_factor * ratio * ratio * cutoff * exp(-cutoff);
        for (int k = 1; k <= widest.terms; k++) {
            tail *= (double)cutoff / k;
        }
        if (tail < accuracy && exp(-cutoff) < accuracy) {
            return cutoff;
        }
    }
}

/* Where lattices blend, the accuracy that they were built for is all that a smoothing can reach. A longer one would
 * also cost far more than elsewhere, since it takes in the nodes of the finer lattices around. */
static double digits_of_blends(const byw_quadrature *quadrature, const byw_options *options, const kernel_type *kernel,
                               bool per_length, bool for_cutoff) {
    const bool given = options->blend_accuracy > 0;
    const double digits = given ? kernel->lost_digits - log10(options->blend_accuracy) : -log10(quadrature->accuracy);
    const double more = (for_cutoff ? fit->blends[given].for_cutoff : fit->blends[given].for_delta) +
                        (per_length ? fit->blends[given].for_derivative : 0);
    return quadrature->levels > 1 ? digits + more : INFINITY;
}

/* A derivative loses about three digits to the lattice. A tolerance near the error that the nodes allow leaves no room
 * for that of a short smoothing, so it aims past that floor. */
static double digits_wanted(const byw_quadrature *quadrature, const byw_options *options, const kernel_type *kernel,
                            bool per_length) {
    const double tolerance = options->smoothing_tolerance > 0 ? options->smoothing_tolerance : options->tolerance;
    const double digits = (per_length ? fit->derivative_lost_digits : kernel->lost_digits) - log10(tolerance);
    const bool near_floor = digits > line_at(fit->near_floor, quadrature->resolution);
    if (quadrature->levels > 1) {
        return smaller(smaller(12, digits), digits_of_blends(quadrature, options, kernel, per_length, false));
    }
    return smaller(12, near_floor ? larger(digits + 1, per_length ? 10 : 8) : digits);
}

static double delta_for_digits(const byw_quadrature *quadrature, double digits) {
    const double for_tolerance = larger(fit->least_delta_for_digits,
                                        smaller(line_at(fit->few_digits, digits), line_at(fit->many_digits, digits)));
    /* Refinement leaves much of the surface at the least resolution that will do, and that is no sign of a poor one. */
    return smaller(for_tolerance,
                   quadrature->levels > 1 ? fit->most_delta : delta_for_features(quadrature->resolution));
}

/* The lattice's error in a value goes with the change of the geometry and the density over a spacing. So on a finely
 * resolved surface a shorter smoothing reaches the same digits, as long as they are far from all that it can give. */
static double spare_digits(const byw_quadrature *quadrature, double digits) {
    const double spare = fit->spare.per_decade * log10(quadrature->resolution / fit->spare.from_resolution);
    return quadrature->levels == 1 && digits <= fit->spare.up_to_digits && spare > 0 ? spare : 0;
}

/* In spacings. */
#define RIVAL_STEP 0.2

static local_smoothing smoothing_at(const smoothing_rule *rule, double feature_size, double distance) {
    local_smoothing chosen = rule->widest;
    if (!rule->fixed_delta) {
        chosen.delta = smaller(chosen.delta, delta_for_features(feature_size));
    }
    if (!rule->fixed_terms) {
        chosen.terms = (int)min_int64(chosen.terms, terms_for(chosen.delta, rule->wavenumber));
    }
    if (rule->is_rival) {
        /* A fixed step changes the lattice's error by about the same factor at any length. Below the best length that
         * error is the larger one, and a shorter smoothing would multiply it. */
        const bool below_best = chosen.delta + RIVAL_STEP < delta_for_features(feature_size);
        chosen.delta = below_best ? chosen.delta + RIVAL_STEP : larger(0.75 * chosen.delta, chosen.delta - 0.3);
    }
    chosen.delta = larger(chosen.delta, fabs(distance) / MAX_LAMBDA);
    return chosen;
}

double bywi_widest_radius(const smoothing_rule *rule, double reach) {
    const double for_rounding = rule->functions.ladder ? 1.07 : 1.001;
    return for_rounding * sqrt(rule->functions.cutoff) * larger(rule->widest.delta + RIVAL_STEP, reach / MAX_LAMBDA);
}

void bywi_choose_smoothing(const byw_quadrature *quadrature, const byw_options *options, const kernel_type *kernel,
                           bool per_length, smoothing_rule *rule) {
    const kernel_parameters parameters = parameters_on(quadrature, options, kernel);
    *rule = (smoothing_rule){.wavenumber = parameters.wavenumber,
                             .fixed_delta = options->delta > 0,
                             .fixed_terms = options->order > 0,
                             .at = smoothing_at};
    /* Nothing is gained by aiming far below the error that the nodes allow, unless the caller is choosing the
     * parameters. */
    const double wanted_digits = digits_wanted(quadrature, options, kernel, per_length);
    const double attainable_digits = rule->fixed_delta || (rule->fixed_terms && !options->own_order)
                                         ? 12
                                         : line_at(fit->attainable, quadrature->resolution);
    const double digits = larger(3, smaller(smaller(wanted_digits, attainable_digits),
                                            digits_of_blends(quadrature, options, kernel, per_length, true)));
    const double accuracy = pow(10, -digits - 0.7);
    const double aim = per_length ? wanted_digits
                                  : smaller(wanted_digits, larger(attainable_digits, 8)) -
                                        spare_digits(quadrature, wanted_digits) +
                                        digits_lost_to_length(parameters, wanted_digits);
    /* The smoothing of a wave grows as exp((wavenumber delta / 2)^2), so not even the option delta may pass this. */
    const double longest = rule->wavenumber > 0 ? fit->waves.longest / rule->wavenumber : INFINITY;
    rule->widest.delta = smaller(rule->fixed_delta ? options->delta : delta_for_digits(quadrature, aim), longest);
    rule->widest.terms = rule->fixed_terms ? options->order / 2 : terms_for(rule->widest.delta, rule->wavenumber);
    if (!rule->fixed_delta) {
        rule->widest.delta = smaller(rule->widest.delta, (rule->widest.terms + fit->spare_terms) / fit->terms.slope);
    }
    rule->order = 2 * rule->widest.terms + 1;
    rule->reach = smaller(line_at(fit->reach, digits), MAX_LAMBDA * longest);
    const double feature_size =
        rule->wavenumber > 0 ? smaller(quadrature->resolution, 2 / rule->wavenumber) : quadrature->resolution;
    bywi_smoothing_init(&rule->functions, cutoff_for(rule->widest, feature_size, accuracy),
                        (digits < 12 ? fit->function_slack : 1) * accuracy, false);
}

double bywi_negligible_error(const byw_quadrature *quadrature) {
    const double digits = line_at(fit->attainable, quadrature->resolution);
    return pow(10, -1 - (quadrature->accuracy > 0 ? larger(digits, 1 - log10(quadrature->accuracy)) : digits));
}

int bywi_raised_order(const byw_quadrature *quadrature, const byw_options *options, const kernel_type *kernel,
                      int more_terms) {
    const double delta = options->delta > 0
                             ? options->delta
                             : delta_for_digits(quadrature, digits_wanted(quadrature, options, kernel, false));
    return (int)min_int64(2 * (terms_for(delta, parameters_on(quadrature, options, kernel).wavenumber) + more_terms) +
                              1,
                          MAX_SMOOTHING_ORDER);
}
