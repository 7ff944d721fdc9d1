/* The bodies of one level cut into cubes, which double from blocks up to plots. */
#ifndef BYW_QUADRATURE_TOPOLOGY_CUBES_H
#define BYW_QUADRATURE_TOPOLOGY_CUBES_H

#include "quadrature/search/sheets.h"

/* Bits 2k and 2k + 1 say that some normal points up, and down, along axis k. Opposite normals set all six. */
enum { ALL_WAYS = 63 };

/* Runs of the ordered roots that share a body and a cube. It starts zeroed, and is cleared after a failure too. */
typedef struct {
    int64_t count, held_count; /* this rank's own, and with the halo that follows them */
    uint64_t *keys;
    int32_t *bodies;
    int32_t *starts; /* count + 1 */
    uint8_t *ways;
} cube_list;

/* The cubes are blocks. */
byw_status bywi_cubes_list(const band *blocks, const sheets *found, int threads, cube_list *cubes);
/* Drops the halo. */
byw_status bywi_cubes_double(cube_list *cubes, int threads);
/* `way` leads from the cubes to the other ranks' halos. */
byw_status bywi_cubes_add_halo(cube_list *cubes, const route *way);
void bywi_cubes_clear(cube_list *cubes);

#endif
