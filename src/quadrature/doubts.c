/* Puts in words what a quadrature does not resolve, where that is, and the remedy. */
#include "quadrature/doubts.h"

#include "base/vector3.h"
#include "base/warning.h"
#include "quadrature/accuracy.h"

#include <inttypes.h>
#include <stdio.h>

/* A suggested spacing aims this far below warn_above, since the estimate varies with the lattice's place. */
#define SAFETY 3
/* The radius, in spacings, that a suggested spacing gives a lost body. */
#define LOST_RADIUS 4
/* A body of fewer nodes is a ball of radius under 1.6 spacings, or a piece of something larger. */
enum { FEW_NODES = 50 };

static double lattice_error(const body_accuracy *accuracy) {
    return accuracy->error - accuracy->sample_error;
}

static bool has_few_nodes(const byw_quadrature *quadrature, int32_t body) {
    return quadrature->body_extents[body].size < FEW_NODES;
}

static bool may_be_a_piece(const byw_quadrature *quadrature, int32_t body) {
    const int32_t *members = quadrature->body_members;
    return has_few_nodes(quadrature, body) &&
           ((body > 0 && members[body - 1] == members[body]) ||
            (body + 1 < quadrature->body_count && members[body + 1] == members[body]));
}

static const char *cause_of(const byw_quadrature *quadrature, int32_t body) {
    if (may_be_a_piece(quadrature, body)) {
        return "it has too few nodes, and may be a piece of a thin body that has fallen apart";
    }
    return has_few_nodes(quadrature, body) ? "it has too few nodes" : "it is too thin or too sharply curved";
}

static bool is_unresolved(const body_accuracy *accuracy, double warn_above) {
    return accuracy->error > warn_above && lattice_error(accuracy) >= accuracy->sample_error;
}

/* The spacing that would resolve all bodies. The tip of a needle, taken for a body, would ask for far more than the
 * whole needle does. */
static double resolving_spacing(const byw_quadrature *quadrature, double warn_above) {
    double for_whole = INFINITY, for_pieces = INFINITY;
    for (int32_t body = 0; body < quadrature->body_count;) {
        int32_t bodies[BODIES_AT_ONCE];
        double spacings[BODIES_AT_ONCE];
        int count = 0;
        for (; body < quadrature->body_count && count < BODIES_AT_ONCE; body++) {
            bodies[count] = body;
            count += is_unresolved(&quadrature->body_accuracies[body], warn_above);
        }
        bywi_body_spacings(quadrature, count, bodies, warn_above / SAFETY, spacings);
        for (int i = 0; i < count; i++) {
            double *spacing = may_be_a_piece(quadrature, bodies[i]) ? &for_pieces : &for_whole;
            *spacing = smaller(*spacing, spacings[i]);
        }
    }
    return for_whole < INFINITY ? for_whole : for_pieces;
}

static void warn_of_lattice(const byw_quadrature *quadrature, double warn_above) {
    const body_accuracy *accuracies = quadrature->body_accuracies;
    int32_t worst = NO_BODY, count = 0;
    for (int32_t body = 0; body < quadrature->body_count; body++) {
        const body_accuracy *own = &accuracies[body];
        if (is_unresolved(own, warn_above)) {
            count++;
            worst = worst == NO_BODY || is_clearly_worse(own->error, accuracies[worst].error) ? body : worst;
        }
    }
    if (worst == NO_BODY) {
        return;
    }
    char others[64] = "";
    if (count > 1) {
        (void)snprintf(others, sizeof others, ", the worst of %" PRId32 " unresolved bodies", count);
    }
    const double *point = accuracies[worst].worst.point;
    bywi_add_warning("spacing %g does not resolve body %" PRId32 " (counted from 0) near (%.6g, %.6g, %.6g)%s: %s, so "
                     "its estimated relative error is %.2g; use a spacing of about %.2g",
                     accuracies[worst].worst.spacing, worst, point[0], point[1], point[2], others,
                     cause_of(quadrature, worst), accuracies[worst].error, resolving_spacing(quadrature, warn_above));
}

static void warn_of_samples(const byw_quadrature *quadrature, double warn_above) {
    const body_accuracy *worst = NULL;
    for (int32_t body = 0; body < quadrature->body_count; body++) {
        const body_accuracy *own = &quadrature->body_accuracies[body];
        if (own->error > warn_above && own->sample_error > smaller(lattice_error(own), warn_above) &&
            (!worst || is_clearly_worse(own->sample_error, worst->sample_error))) {
            worst = own;
        }
    }
    if (worst) {
        const double *point = worst->worst.point;
        bywi_add_warning(
            "the samples of body %" PRId32 " (counted from 0) are noisy, stepped or too coarse near "
            "(%.6g, %.6g, %.6g), which causes an estimated relative error of %.2g at any spacing; "
            "blur them by setting the option smoothing to the length of 2 to 3 cells, or sample on a finer grid",
            worst->worst.body, point[0], point[1], point[2], worst->sample_error);
    }
}

/* The spacings are the library's choice, so the remedies are its limits. */
static void warn_of_limits(const byw_quadrature *quadrature, double warn_above) {
    const shortfall *cut = &quadrature->cut_short;
    if (cut->limit) {
        bywi_add_warning("the limit %s ended the refinement before the accuracy %g was reached near (%.6g, %.6g, "
                         "%.6g); raise it, ask for less accuracy, or round off any edge or corner there",
                         cut->limit, quadrature->accuracy, cut->point[0], cut->point[1], cut->point[2]);
    }
    const lost_part *lost = &quadrature->lost;
    if (lost->radius > 0) {
        bywi_add_warning("a body or a thin part of one at (%.6g, %.6g, %.6g), of radius about %.2g, has no nodes; "
                         "raise max_levels and max_nodes, or make it a member of a group",
                         lost->point[0], lost->point[1], lost->point[2], lost->radius);
    }
    warn_of_samples(quadrature, smaller(warn_above, SAFETY * quadrature->accuracy));
    const body_accuracy *worst = &quadrature->body_accuracies[quadrature->worst_body];
    if (!cut->limit && lattice_error(worst) > larger(warn_above, SAFETY * quadrature->accuracy)) {
        const double *point = worst->worst.point;
        bywi_add_warning("body %" PRId32 " (counted from 0) is not resolved near (%.6g, %.6g, %.6g): %s, so its "
                         "estimated relative error is %.2g; ask for more accuracy",
                         quadrature->worst_body, point[0], point[1], point[2],
                         cause_of(quadrature, quadrature->worst_body), worst->error);
    }
}

void bywi_warn_of_surface(const byw_surface *surface, double warn_above) {
    for (int64_t member = 0; member < member_count_of(surface) && warn_above < 1; member++) {
        const byw_surface *own = member_of(surface, member);
        const thin_part *thin = &own->thin_part;
        if (thin->is_distorted) {
            bywi_add_warning("the smoothing %g swells or erases a part of the mesh at (%.6g, %.6g, %.6g), which is "
                             "%.2g thick; if that part matters, set the option smoothing to a third of that or less",
                             own->smoothing, thin->point[0], thin->point[1], thin->point[2], thin->thickness);
            return;
        }
    }
}

/* The estimate sees only the parts that got nodes. */
static void warn_of_thin_parts(const byw_quadrature *quadrature) {
    for (int64_t member = 0; member < member_count_of(quadrature->surface); member++) {
        const byw_surface *own = member_of(quadrature->surface, member);
        const thin_part *thin = &own->thin_part;
        if (thin->thickness > 0 && !thin->is_distorted && quadrature->spacing > thin->thickness + own->smoothing) {
            bywi_add_warning("spacing %g may step over a part of the mesh at (%.6g, %.6g, %.6g), which is %.2g thick; "
                             "use a spacing of about %.2g",
                             quadrature->spacing, thin->point[0], thin->point[1], thin->point[2], thin->thickness,
                             thin->thickness / 3);
            return;
        }
    }
}

void bywi_warn_of_quadrature(const byw_quadrature *quadrature, double warn_above) {
    bywi_warn_of_surface(quadrature->surface, warn_above);
    if (quadrature->accuracy > 0) {
        warn_of_limits(quadrature, warn_above);
        return;
    }
    if (!(quadrature_error(quadrature) > warn_above)) {
        if (warn_above < 1) {
            warn_of_thin_parts(quadrature);
        }
        return;
    }
    const lost_part *lost = &quadrature->lost;
    if (lost->radius > 0) {
        bywi_add_warning("spacing %g has lost a body or a thin part of one at (%.6g, %.6g, %.6g): no line of the "
                         "lattice crosses it; use a spacing of about %.2g",
                         quadrature->spacing, lost->point[0], lost->point[1], lost->point[2],
                         lost->radius / LOST_RADIUS);
    }
    warn_of_samples(quadrature, warn_above);
    warn_of_lattice(quadrature, warn_above);
}
