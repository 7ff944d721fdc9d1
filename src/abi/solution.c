/* The exported functions that give a solution's physical results. */
#include "base/check.h"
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
    BYWI_REQUIRE(solution);
    BYWI_REQUIRE(result);
    return get_on_surface(solution, false, side, length, result);
}

byw_status byw_solution_get_flux(byw_potential *solution, int32_t side, int64_t length, double *result) {
    BYWI_REQUIRE(solution);
    BYWI_REQUIRE(result);
    return get_on_surface(solution, true, side, length, result);
}

byw_status byw_solution_get_property(byw_potential *solution, int32_t property, int64_t length, double *result) {
    BYWI_REQUIRE(solution);
    BYWI_REQUIRE(result);
    const solution_details *details = NULL;
    BYWI_TRY(bywi_details_of(solution, &details));
    int width = 0;
    BYWI_TRY(bywi_property_width(details->sheets.problem.kernel, property, &width));
    BYWI_TRY(bywi_check_length("result", length, width, solution->quadrature->body_count, "bodies"));
    return bywi_find_property(solution, property, result);
}

byw_status byw_solution_get_far_field(byw_potential *solution, int64_t count, const double *directions,
                                      double *result) {
    BYWI_REQUIRE(solution);
    if (solution->kernel.type->id != BYW_HELMHOLTZ) {
        return BYWI_FAIL(BYW_ERROR_UNSUPPORTED, "the %s kernel has no far-field pattern; evaluate it at far targets",
                         solution->kernel.type->name);
    }
    BYWI_TRY(bywi_check_count("directions", count));
    if (count == 0) {
        return BYW_OK;
    }
    BYWI_REQUIRE(directions);
    BYWI_REQUIRE(result);
    BYWI_TRY(bywi_check_directions(count, directions));
    return bywi_find_far_field(solution, count, directions, result);
}
