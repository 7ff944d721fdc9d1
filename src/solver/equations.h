/* The integral equations, and the parts that they share. Each is scaled so that its eigenvalues gather at 1/2. */
#ifndef BYW_SOLVER_EQUATIONS_H
#define BYW_SOLVER_EQUATIONS_H

#include "solver/solver.h"

extern const equation_type bywi_dirichlet_equation;
extern const equation_type bywi_neumann_equation;
extern const equation_type bywi_transmission_equation;
extern const equation_type bywi_resistance_equation;
extern const equation_type bywi_mobility_equation;

static inline byw_status evaluate_layers(const byw_solver *solver, const double *single_layer,
                                         const double *double_layer, int32_t quantity, double *result) {
    bywi_potential_set_densities(solver->potential, single_layer, double_layer);
    return bywi_potential_evaluate(solver->potential, quantity, result);
}

/* The limit of S[single_layer] + D[double_layer] from the solver's side, times that side's sign. For Stokes it has the
 * term of bywi_add_mean_flux. single_layer may be NULL. */
byw_status bywi_boundary_values(const byw_solver *solver, const double *single_layer, const double *double_layer,
                                double *result);
/* The Dirichlet problem's operator, and the single layer that completes its solution. */
byw_status bywi_dirichlet_apply(void *context, const double *double_layer, double *result);
void bywi_dirichlet_finish(byw_solver *solver, const solve_request *request);

/* Refuses normal derivatives (Laplace) or velocities (Stokes) with a net flux through the boundary of a bounded region
 * on the solver's side. */
byw_status bywi_check_flux(const byw_solver *solver, const double *data);
/* On the boundary of each bounded region on the solver's side, adds the normal times half the mean normal component of
 * a Stokes density there. No flow has such a velocity, so this fills the gap in the operator's range. */
void bywi_add_mean_flux(const byw_solver *solver, const double *density, double *result);

#endif
