/* The exported functions that give a solution's physical results. */
#include "abi/together.h"
#include "solver/results/far_field.h"
#include "solver/results/on_surface.h"
#include "solver/results/properties.h"

static byw_status get_on_surface(const byw_potential *solution, bool is_flux, int32_t side, int64_t length,
                                 double *result) {
    const solution_details *details = NULL;
    BYWI_TRY(bywi_details_of(solution, &details));
    if (side != BYW_INSIDE && side != BYW_OUTSIDE && side != 0) {
        return BYWI_FAIL(BYW_ERROR_ARGUMENT, "there is no side %d; use BYW_INSIDE, BYW_OUTSIDE or 0", (int)side);
    }
    BYWI_TRY(bywi_check_scalar_length("result", length, solution->kernel.type->scalar, solution->density_width,
                                      solution->quadrature->count, "nodes"));
    return bywi_find_on_surface(solution, is_flux, side, result);
}

byw_status byw_solution_get_value(byw_potential *solution, int32_t side, int64_t length, double *result) {
    const rank_group *ranks = ranks_of_potential(solution);
    REQUIRE_TOGETHER(solution);
    TRY_TOGETHER(BYWI_CHECK_ARRAY(result, solution->quadrature->count));
    REQUIRE_SAME("the solution or the side", DIGEST_OF(digest_of_potential(solution), side));
    return bywi_conclude(ranks, get_on_surface(solution, false, side, length, result));
}

byw_status byw_solution_get_flux(byw_potential *solution, int32_t side, int64_t length, double *result) {
    const rank_group *ranks = ranks_of_potential(solution);
    REQUIRE_TOGETHER(solution);
    TRY_TOGETHER(BYWI_CHECK_ARRAY(result, solution->quadrature->count));
    REQUIRE_SAME("the solution or the side", DIGEST_OF(digest_of_potential(solution), side));
    return bywi_conclude(ranks, get_on_surface(solution, true, side, length, result));
}

byw_status byw_solution_get_property(byw_potential *solution, int32_t property, int64_t length, double *result) {
    const rank_group *ranks = ranks_of_potential(solution);
    REQUIRE_TOGETHER(solution);
    REQUIRE_TOGETHER(result);
    const solution_details *details = NULL;
    TRY_TOGETHER(bywi_details_of(solution, &details));
    int width = 0;
    TRY_TOGETHER(bywi_property_width(details->sheets.problem.kernel, property, &width));
    TRY_TOGETHER(bywi_check_length("result", length, width, solution->quadrature->body_count, "bodies"));
    REQUIRE_SAME("the solution or the property", DIGEST_OF(digest_of_potential(solution), property));
    return bywi_conclude(ranks, bywi_find_property(solution, property, result));
}

byw_status byw_solution_get_far_field(byw_potential *solution, int64_t count, const double *directions,
                                      double *result) {
    const rank_group *ranks = ranks_of_potential(solution);
    REQUIRE_TOGETHER(solution);
    if (solution->kernel.type->id != BYW_HELMHOLTZ) {
        return bywi_conclude(ranks, BYWI_FAIL(BYW_ERROR_UNSUPPORTED,
                                              "the %s kernel has no far-field pattern; evaluate it at far targets",
                                              solution->kernel.type->name));
    }
    TRY_TOGETHER(bywi_check_count("directions", count));
    TRY_TOGETHER(BYWI_CHECK_ARRAY(directions, count));
    TRY_TOGETHER(BYWI_CHECK_ARRAY(result, count));
    TRY_TOGETHER(bywi_check_directions(count, directions));
    REQUIRE_SAME("the solution", digest_of_potential(solution));
    return bywi_conclude(ranks, bywi_find_far_field(solution, count, directions, result));
}
