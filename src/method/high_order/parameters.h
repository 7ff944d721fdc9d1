/* The choice of smoothing length, order and cut-off from the surface's resolution and the tolerance. */
#ifndef BYW_METHOD_HIGH_ORDER_PARAMETERS_H
#define BYW_METHOD_HIGH_ORDER_PARAMETERS_H

#include "method/rule.h"
#include "quadrature/quadrature.h"

/* For the kernel's value, or with per_length for its derivatives. */
void bywi_choose_smoothing(const byw_quadrature *quadrature, const byw_options *options, const kernel_type *kernel,
                           bool per_length, smoothing_rule *rule);

/* The relative error that is small beside any that these nodes leave, near the surface or far from it. */
double bywi_negligible_error(const byw_quadrature *quadrature);

/* A value for the option order, with so many more terms than suit the smoothing length that it then leads to. */
int bywi_raised_order(const byw_quadrature *quadrature, const byw_options *options, const kernel_type *kernel,
                      int more_terms);

typedef struct {
    double slope, offset;
} fitted_line;

static inline double line_at(fitted_line line, double x) {
    return line.slope * x + line.offset;
}

/* The fitted constants of the choice. Lengths are in spacings. docs/method.md gives the formulas. */
typedef struct {
    double delta_per_root_feature;       /* the best delta, over the square root of the feature size */
    double least_delta, most_delta;      /* the range of that formula */
    fitted_line terms;                   /* the best number, against delta */
    double spare_terms;                  /* delta may suit so many more terms than a given order has */
    fitted_line few_digits, many_digits; /* delta against the digits wanted: the lower line holds */
    double least_delta_for_digits;       /* the lower end of those lines */
    double derivative_lost_digits;       /* to the lattice, beyond those that Laplace's value loses */
    fitted_line near_floor, attainable;  /* digits against the resolution: below and above what the nodes allow */
    fitted_line reach;                   /* against the digits that the plain sum must give beyond it */
    struct {
        double from_resolution, per_decade, up_to_digits;
    } spare; /* the digits that a high resolution gives by itself. A resolution is at most MAX_FEATURE_SIZE */
    double tail_factor;    /* of the error that the cut-off makes: see cutoff_for */
    double function_slack; /* the error that the smoothing's functions may have, over the cut-off's */
    struct {
        double for_delta, for_cutoff, for_derivative;
    } blends[2]; /* the digits to aim for where lattices blend: beyond the quadrature's, or beyond blend_accuracy's */
    struct {
        double terms_from, terms_slope; /* past this wavenumber, more terms: per wavenumber and delta^2 */
        double longest;                 /* wavenumber times delta */
        double digits_factor, wavenumber_scale, screening_scale, most_screening; /* see digits_lost_to_length */
    } waves;
} smoothing_fit;

extern const smoothing_fit bywi_smoothing_fit;

/* In spacings: no sum of this rule or of its rival takes a source that is farther from a target with this reach. */
double bywi_widest_radius(const smoothing_rule *rule, double reach);

#endif
