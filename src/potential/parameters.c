#include "potential/parameters.h"

#include "base/vector3.h"

#include <stdlib.h>

static double tuned(const char *name, double value) {
    return getenv(name) ? atof(getenv(name)) : value;
}

static double delta_for_features(double feature_size) {
    return larger(1.5,
                  smaller(5, 1.5 * sqrt(sqrt(feature_size * feature_size * feature_size)) / sqrt(sqrt(feature_size))));
}

static int terms_for(double delta) {
    return (int)larger(2, smaller(8, 2 * delta));
}

void bywi_choose_smoothing(const byw_quadrature *quadrature, const byw_options *options, smoothing_rule *rule) {
    *rule = (smoothing_rule){.fixed_delta = options->delta > 0, .fixed_terms = options->order > 0};
    rule->widest.delta = rule->fixed_delta ? options->delta : delta_for_features(quadrature->resolution);
    rule->widest.terms = rule->fixed_terms ? options->order / 2 : terms_for(rule->widest.delta);
    rule->reach = tuned("REACH", 6);
    bywi_smoothing_init(&rule->functions, tuned("CUTOFF", 28), tuned("ACC", options->tolerance / 10),
                        options->tolerance >= 1e-7, false);
}

local_smoothing bywi_smoothing_at(const smoothing_rule *rule, double feature_size, double distance) {
    local_smoothing chosen = rule->widest;
    if (rule->functions.paper_kernels) {
        chosen.terms = distance == 0 ? chosen.terms : 0;
        return chosen;
    }
    if (!rule->fixed_delta) {
        chosen.delta = smaller(chosen.delta, delta_for_features(feature_size));
    }
    if (!rule->fixed_terms) {
        chosen.terms = (int)min_int64(chosen.terms, terms_for(chosen.delta));
    }
    chosen.delta = larger(chosen.delta, fabs(distance) / MAX_LAMBDA);
    return chosen;
}
