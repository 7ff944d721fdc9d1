/* The node of highest score. A symmetric shape has many, so their places break ties, and neither the order of the nodes
 * nor their ranks matter. bywi_take_largest_rows finds the choice of all ranks. */
#ifndef BYW_QUADRATURE_CHOICE_H
#define BYW_QUADRATURE_CHOICE_H

#include "quadrature/nodes.h"
#include "ranks/rows.h"

typedef struct {
    double score;
    double point[3];
    double spacing; /* its node_spacing */
} node_choice;

/* No node yet. It takes a score above this one to be chosen. */
static inline node_choice choice_above(double score) {
    return (node_choice){.score = score, .point = {INFINITY, INFINITY, INFINITY}};
}

static inline bool has_node(const node_choice *choice) {
    return choice->point[0] < INFINITY;
}

static inline void merge_choices(node_choice *best, const node_choice *other) {
    double lead = other->score == best->score ? 0 : other->score - best->score;
    for (int k = 0; k < 3 && lead == 0; k++) {
        lead = other->point[k] - best->point[k];
    }
    if (lead > 0 || (lead == 0 && other->spacing > best->spacing)) {
        *best = *other;
    }
}

static inline void consider_node(node_choice *best, const byw_quadrature *quadrature, int64_t node, double score) {
    if (score >= best->score) {
        const double *point = quadrature->points + 3 * node;
        merge_choices(best, &(node_choice){.score = score,
                                           .point = {point[0], point[1], point[2]},
                                           .spacing = node_spacing(quadrature, node)});
    }
}

#endif
