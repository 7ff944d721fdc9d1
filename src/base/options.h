/* The options, as plain values that handles copy. */
#ifndef BYW_BASE_OPTIONS_H
#define BYW_BASE_OPTIONS_H

#include "byw_abi.h"

#include <stdbool.h>

enum { METHOD_HIGH_ORDER, METHOD_CORRECTED };
enum { SUMMATION_AUTO, SUMMATION_DIRECT, SUMMATION_FMM, SUMMATION_TREECODE };
enum { SIDE_AVERAGE, SIDE_INSIDE, SIDE_OUTSIDE };
enum { MAX_SMOOTHING_ORDER = 21, MAX_TREECODE_DEGREE = 24, MAX_REFINEMENTS = 16, MAX_OPTIONS = 64 };

typedef struct rank_group rank_group; /* see ranks/ranks.h */

struct byw_options {
    const struct transport_socket *socket; /* no option, and first: see ranks/transport.h */
    /* That a new quadrature is spread over, or NULL. The caller's handle retains them, and a copy borrows them. All
     * that is built on a quadrature uses the quadrature's instead. */
    const rank_group *ranks;
    int most_default_threads; /* no option: this rank's share of its machine's processors, or 0 for all */
    int method;
    double theta; /* degrees */
    double shift[3];
    double iso_value;
    int flip_sign;
    double smoothing; /* of a mesh or a mask, as a length; 0 for a mesh's default, and for none */
    double delta;     /* smoothing length over spacing; 0 lets the library choose */
    int order;        /* 0 lets the library choose */
    int own_order;    /* no option: a solver's choice of order, for its equation but not for its check; or 0 */
    double tolerance;
    double smoothing_tolerance; /* no option: it stands for `tolerance` in the choice of smoothing, unless it is 0 */
    double blend_accuracy;      /* no option: it stands for the accuracy of blends in that choice, unless it is 0 */
    double sum_tolerance; /* no option: it stands for `tolerance` in the FMM and the choice of precision, or is 0 */
    double residual_goal; /* no option: it stands for `tolerance` as the end of an iteration, or is 0 */
    int summation;
    int treecode_degree;
    double treecode_separation;
    int treecode_leaf_size;
    int side;
    const int8_t *body_sides; /* no option: BYW_INSIDE, BYW_OUTSIDE or 0 per body, in place of `side`; or NULL */
    double on_surface_within; /* no option: a target within this many spacings of the surface counts as on it */
    int max_iterations;
    int restart;
    double inside_coefficient;
    double outside_coefficient;
    double wavenumber, screening;
    double inside_wavenumber, inside_screening; /* as outside, unless bywi_option_is_set says that they are given */
    double warn_above;                          /* an estimated relative error */
    int strict;
    int max_levels;          /* halvings of a body's spacing */
    double max_nodes;        /* of a quadrature that is built to an accuracy */
    double smallest_feature; /* a length; 0 lets the library choose */
    int check;
    int threads;         /* 0 is OpenMP's default; at least 1 after bywi_options_resolve */
    int default_threads; /* no option: OpenMP's default if `threads` was left to it, else 0 */
    double memory_limit; /* bytes; 0 for none */
    double near_memory;  /* bytes for stored near weights */
    double memory_held;  /* no option: the bytes of that limit which a potential's owner takes */
    uint64_t set_rows;   /* no option: a bit for each option that the caller has set */
    byw_progress progress;
    void *progress_context;
};

extern const byw_options bywi_default_options;

static inline double sum_tolerance(const byw_options *options) {
    return options->sum_tolerance > 0 ? options->sum_tolerance : options->tolerance;
}

static inline double residual_goal(const byw_options *options) {
    return options->residual_goal > 0 ? options->residual_goal : options->tolerance;
}

/* The side whose limit a target on a body gets: BYW_INSIDE, BYW_OUTSIDE, or 0 for the mean of both. */
static inline int side_on_body(const byw_options *options, int32_t body) {
    return options->body_sides ? options->body_sides[body]
                               : (options->side == SIDE_OUTSIDE) - (options->side == SIDE_INSIDE);
}

/* A copy of `options`, or of the defaults for NULL, with the number of threads settled. */
byw_options bywi_options_resolve(const byw_options *options);
/* Unless the caller named a number of threads, a job of a few milliseconds gets one. A new team's threads can share a
 * core at first, and then each barrier costs a tick of the scheduler: 20 to 50 ms in all. */
void bywi_options_fit_threads(byw_options *options, bool brief);
/* Whether the caller has set it, even to its default. The name must exist. */
bool bywi_option_is_set(const byw_options *options, const char *name);
/* Lists the options that change a result, with whether each has been set, and returns the length of the list. */
int bywi_options_of_results(const byw_options *options, double values[MAX_OPTIONS]);
byw_status bywi_options_set_number(byw_options *options, const char *name, double value);
byw_status bywi_options_set_text(byw_options *options, const char *name, const char *value);

/* Calls the progress callback, if there is one, and turns its refusal into BYW_ERROR_CANCELLED. Calling thread only. */
byw_status bywi_report_progress(const byw_options *options, const char *stage, double fraction, double residual);

#endif
