/* The multipoles that the ranks send each other in one run of the FMM. */
#ifndef BYW_SUM_FMM_EXCHANGE_H
#define BYW_SUM_FMM_EXCHANGE_H

#include "sum/fmm/workspace.h"

/* Sets the multipoles of a cell's home sources, from the sources themselves. */
void bywi_fmm_form_home(const fmm_run *run, int thread, placed_cell at, void *multipoles);
/* The run's multipoles are those of the home sources. Sends the exports', and sets run->imported and
 * run->import_places, which the caller frees after a failure too. */
byw_status bywi_fmm_exchange(fmm_run *run, int threads);
/* Adds the imports of one level to the multipoles of their cells. */
void bywi_fmm_add_imports(const fmm_run *run, int level);

#endif
