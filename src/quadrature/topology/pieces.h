/* The small graph on which bodies are decided. A piece is a set of one rank's roots that sure steps connect. */
#ifndef BYW_QUADRATURE_TOPOLOGY_PIECES_H
#define BYW_QUADRATURE_TOPOLOGY_PIECES_H

#include "quadrature/topology/links.h"

/* All are doubles, for bywi_combine. The last two stay 0 if there is one level and no doubt. */
typedef struct {
    double point[3], level; /* of its first root */
    double size, top_share;
} sheet_piece;

enum { SURE_STEP = -1 };

typedef struct {
    int32_t ends[2]; /* pieces */
    int32_t level;   /* of a doubtful step, or SURE_STEP */
} piece_step;

/* All but the labels is the same on every rank. */
typedef struct {
    int64_t count;
    sheet_piece *pieces; /* in the order of their first roots: by level, and then along the curve */
    gathering steps;     /* between different pieces. Those of one level come in the order of their roots */
    bool has_doubts;     /* within pieces too */
    int64_t *labels;     /* for each place, its piece; -1 if it is empty */
} piece_graph;

/* After a failure too, the caller clears the graph, which must start zeroed. */
byw_status bywi_graph_build(const lattice_level *levels, const sheets *found, const root_links *links, int threads,
                            piece_graph *graph);
void bywi_graph_clear(piece_graph *graph);

#endif
