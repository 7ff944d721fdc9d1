/* Goes inwards from the unbounded region. Whether a region is solved for changes at each body but an interface. */
#include "solver/problem/sheets.h"

#include "base/memory.h"

#include <string.h>

static bool is_solved(const sheet_set *sheets, int32_t region) {
    return region == UNBOUNDED ? sheets->problem.side == OUTSIDE : sheets->items[region].solved_within;
}

static void place_sheet(sheet_set *sheets, int32_t index) {
    const body *item = &sheets->bodies.items[index];
    const int32_t condition = condition_on(&sheets->problem, index);
    const bool joins = condition == BYW_INTERFACE;
    const bool around = is_solved(sheets, item->parent);
    sheets->items[index] = (sheet){
        .condition = condition,
        .side = joins ? 0 : (around ? -1 : 1) * item->enclosed_side,
        .solved_within = around == joins,
        .solved_around = around,
        .is_empty = true,
        .holds_pressure = joins && sheets->width == 3,
        .within = coefficient_within(&sheets->problem, sheets->bodies.quadrature, index),
        .around = coefficient_within(&sheets->problem, sheets->bodies.quadrature, item->parent),
        .length = 1,
    };
    sheets->items[index].medium = sheets->medium_count > 1 && sheets->items[index].side == INSIDE ? INNER : OUTER;
    sheets->conditions |= 1U << condition;
    if (item->parent != UNBOUNDED) {
        sheet *parent = &sheets->items[item->parent];
        parent->is_empty = false;
        sheets->has_nested_loads |= parent->condition == BYW_INTERFACE || parent->condition == BYW_FLOATING;
    }
}

/* `neighbour` is another body that borders the same region, which is not solved for. */
static byw_status check_neighbours(const sheet_set *sheets, int32_t neighbour, int32_t index) {
    const int32_t one = sheets->items[neighbour].condition;
    const int32_t other = sheets->items[index].condition;
    if (one == other || (takes_flux(one) && takes_flux(other))) {
        return BYW_OK;
    }
    const bool floats = one == BYW_FLOATING || other == BYW_FLOATING;
    return BYWI_FAIL(floats ? BYW_ERROR_ARGUMENT : BYW_ERROR_UNSUPPORTED,
                     "bodies %d and %d (from 0) border one region that is not solved for, and have the conditions "
                     "\"%s\" and \"%s\"; %s",
                     (int)neighbour, (int)index, bywi_condition_name(one), bywi_condition_name(other),
                     floats ? "they are faces of one solid, so let both float or neither"
                            : "that region parts the problem in two, so solve twice, with one kind on both each time");
}

static byw_status check_sheet(const sheet_set *sheets, int32_t index, int32_t first_outermost) {
    const sheet *own = &sheets->items[index];
    const int32_t parent = sheets->bodies.items[index].parent;
    if (own->condition == BYW_INTERFACE && !own->solved_around) {
        return BYWI_FAIL(BYW_ERROR_ARGUMENT,
                         "body %d (from 0) is an interface, but the region around it is not solved for; give the body "
                         "another condition, or change the problem's side",
                         (int)index);
    }
    if (own->condition == BYW_FLOATING && has_waves(&sheets->problem)) {
        return BYWI_FAIL(BYW_ERROR_UNSUPPORTED,
                         "body %d (from 0) floats, which only Laplace and Stokes allow; solve with it fixed at 0 and "
                         "at 1, and combine the two",
                         (int)index);
    }
    if (own->condition == BYW_FLOATING && parent == UNBOUNDED && !own->solved_around) {
        return BYWI_FAIL(BYW_ERROR_ARGUMENT,
                         "body %d (from 0) floats, but is the outer wall of a problem inside, so nothing fixes the "
                         "solution's level; make it fixed",
                         (int)index);
    }
    const bool is_bubble = own->condition == BYW_INTERFACE && own->is_empty && !has_waves(&sheets->problem);
    if ((own->solved_around && own->around == 0) || (own->solved_within && own->within == 0 && !is_bubble)) {
        return BYWI_FAIL(
            BYW_ERROR_ARGUMENT,
            "a region beside body %d (from 0) has the coefficient 0, which leaves the solution there "
            "undetermined; only an empty region within an interface of Laplace or Stokes may, so give a positive one",
            (int)index);
    }
    return own->solved_around ? BYW_OK
                              : check_neighbours(sheets, parent == UNBOUNDED ? first_outermost : parent, index);
}

/* The wall is the body around the system, or around the fluid, that each body lies in. */
static void find_walls(const sheet_set *sheets, int32_t index) {
    sheet *own = &sheets->items[index];
    const int32_t parent = sheets->bodies.items[index].parent;
    const sheet *outer = parent == UNBOUNDED ? NULL : &sheets->items[parent];
    const bool joined = own->solved_around || own->condition == BYW_FLOATING;
    own->system_wall = !joined ? index : outer ? outer->system_wall : NO_BODY;
    own->container = sheets->width != 3 ? NO_BODY : !own->solved_around ? index : outer ? outer->container : NO_BODY;
}

/* First the walls lose their marks, and then the bodies within them. */
static void keep_free_walls(const sheet_set *sheets) {
    sheet *items = sheets->items;
    for (const sheet *own = items; own < items + sheets->bodies.count; own++) {
        if (own->system_wall != NO_BODY && own->condition == BYW_FIXED) {
            items[own->system_wall].system_wall = NO_BODY;
        }
        if (own->system_wall != NO_BODY && own->condition == BYW_ROBIN) {
            items[own->system_wall].walls_robin = true;
        }
        if (own->container != NO_BODY && takes_flux(own->condition)) {
            items[own->container].container = NO_BODY;
        }
    }
    for (sheet *own = items; own < items + sheets->bodies.count; own++) {
        own->system_wall = own->system_wall == NO_BODY ? NO_BODY : items[own->system_wall].system_wall;
        own->container = own->container == NO_BODY ? NO_BODY : items[own->container].container;
    }
}

static void find_drops(sheet_set *sheets) {
    for (int32_t place = 0; place < sheets->bodies.count; place++) {
        const sheet *own = &sheets->items[sheets->bodies.outwards[place]];
        const int32_t parent = sheets->bodies.items[sheets->bodies.outwards[place]].parent;
        if (parent != UNBOUNDED && !is_solid(own->condition) && !own->holds_pressure) {
            sheets->items[parent].holds_pressure = false;
        }
        sheets->has_drops |= own->holds_pressure;
    }
}

/* With a length in the kernel no constant is free and Gauss's law does not hold, but a closed region has waves of its
 * own. */
static void adapt_to_waves(sheet_set *sheets) {
    const double rate = larger(hypot(sheets->media[OUTER].wavenumber, sheets->media[OUTER].screening),
                               hypot(sheets->media[INNER].wavenumber, sheets->media[INNER].screening));
    sheets->conditions = 0;
    sheets->has_nested_loads = false;
    for (int32_t index = 0; index < sheets->bodies.count; index++) {
        sheet *own = &sheets->items[index];
        sheets->may_resonate |= !own->solved_around && (sheets->width == 2 || own->system_wall != NO_BODY);
        own->system_wall = NO_BODY;
        if (own->condition == BYW_INTERFACE) {
            own->condition = TWO_MEDIA;
            own->length = 1 / larger(rate, 1 / body_radius(&sheets->bodies.items[index]));
        }
        sheets->conditions |= 1U << own->condition;
    }
}

static byw_status place_source(sheet_set *sheets, const applied_field *applied, int64_t source, body_side found) {
    const double *point = applied->points + 3 * source;
    const int32_t region = region_beside(&sheets->bodies, found.body, found.side);
    const double coefficient = coefficient_within(&sheets->problem, sheets->bodies.quadrature, region);
    if (found.side == 0 || !is_solved(sheets, region) || coefficient == 0) {
        return BYWI_FAIL(BYW_ERROR_ARGUMENT, "source %lld (from 0), at (%.6g, %.6g, %.6g), lies %s body %d; move it",
                         (long long)source, point[0], point[1], point[2],
                         found.side == 0             ? "on"
                         : is_solved(sheets, region) ? "in a region whose coefficient is 0, within"
                                                     : "in a region that is not solved for, beside",
                         (int)found.body);
    }
    applied_field *own = &sheets->applied[sheets->medium_count > 1 && found.side == INSIDE ? INNER : OUTER];
    double moments[MAX_MOMENTS] = {0};
    for (int k = 0; k < sheets->width; k++) {
        moments[k] = applied->strengths[sheets->width * source + k];
        own->strengths[sheets->width * own->count + k] = moments[k] / coefficient;
    }
    memcpy(own->points + 3 * own->count++, point, sizeof(double[3]));
    if (region != UNBOUNDED) {
        add_moments(sheets->width, 1, moments, point, sheets->bodies.items[region].center,
                    sheets->items[region].sources);
    }
    return BYW_OK;
}

/* Every rank has all sources, and searches for a share of them. The caller frees the result, after a failure too. */
static byw_status find_sides_of_sources(const applied_field *applied, byw_potential *potential, gathering *sides) {
    const rank_group *ranks = potential->quadrature->ranks;
    const int64_t first = applied->count * bywi_rank(ranks) / bywi_rank_count(ranks);
    const int64_t count = applied->count * (bywi_rank(ranks) + 1) / bywi_rank_count(ranks) - first;
    body_side *found = NULL;
    BYWI_TRY(BYWI_ALLOCATE_ZEROED(found, count));
    byw_status status = bywi_potential_find_sides(potential, count, applied->points + 3 * first, found);
    status = status == BYW_OK ? bywi_gather(ranks, count, sizeof *found, found, sides) : status;
    free(found);
    return status;
}

static byw_status place_applied(sheet_set *sheets, const applied_field *applied, byw_potential *potential) {
    for (int which = 0; which < sheets->medium_count; which++) {
        applied_field *own = &sheets->applied[which];
        BYWI_TRY(bywi_applied_copy(applied, own));
        own->count = 0;
        own->wave_count = which == OUTER ? own->wave_count : 0;
        own->wavenumber = sheets->media[which].wavenumber;
        own->screening = sheets->media[which].screening;
    }
    if ((applied->has_linear || applied->wave_count > 0) && !is_solved(sheets, UNBOUNDED)) {
        return BYWI_FAIL(BYW_ERROR_ARGUMENT, "a field is applied from far away, but the problem is inside; give "
                                             "that field as data on the outer wall instead");
    }
    if (applied->count == 0) {
        return BYW_OK;
    }
    gathering sides = {0};
    byw_status status = find_sides_of_sources(applied, potential, &sides);
    for (int64_t source = 0; status == BYW_OK && source < applied->count; source++) {
        status = place_source(sheets, applied, source, ((const body_side *)sides.items)[source]);
    }
    bywi_gathering_free(&sides);
    return status;
}

byw_status bywi_sheets_make(const byw_problem *problem, byw_potential *potential, const byw_options *options,
                            sheet_set *sheets) {
    const body_set *bodies = &sheets->bodies;
    *sheets = (sheet_set){.width = problem->width, .medium_count = bywi_medium_count(problem)};
    for (int which = 0; which < sheets->medium_count; which++) {
        sheets->media[which] = bywi_medium_of(problem, options, which);
    }
    byw_problem plain = *problem;
    plain.applied = (applied_field){.width = problem->width};
    BYWI_TRY(bywi_problem_check_count(problem, potential->quadrature));
    BYWI_TRY(bywi_problem_copy(&plain, &sheets->problem));
    BYWI_TRY(bywi_bodies_make(potential->quadrature, options->threads, &sheets->bodies));
    BYWI_TRY(BYWI_ALLOCATE_ZEROED(sheets->items, bodies->count));
    for (int32_t place = bodies->count - 1; place >= 0; place--) {
        place_sheet(sheets, bodies->outwards[place]);
        find_walls(sheets, bodies->outwards[place]);
    }
    for (int32_t place = bodies->count - 1; place >= 0; place--) {
        const int32_t index = bodies->outwards[place];
        BYWI_TRY(check_sheet(sheets, index, bodies->outwards[bodies->count - 1]));
        if (sheets->items[index].condition == BYW_INTERFACE && sheets->conditions != 1U << BYW_INTERFACE) {
            sheets->items[index].length = body_radius(&bodies->items[index]);
        }
    }
    keep_free_walls(sheets);
    find_drops(sheets);
    if (has_waves(problem)) {
        adapt_to_waves(sheets);
    }
    return place_applied(sheets, &problem->applied, potential);
}

byw_status bywi_sheets_copy(const sheet_set *sheets, sheet_set *copy) {
    *copy = *sheets;
    copy->bodies = (body_set){0};
    copy->items = NULL;
    memset(copy->applied, 0, sizeof copy->applied);
    BYWI_TRY(bywi_problem_copy(&sheets->problem, &copy->problem));
    BYWI_TRY(bywi_applied_copy(&sheets->applied[OUTER], &copy->applied[OUTER]));
    BYWI_TRY(bywi_applied_copy(&sheets->applied[INNER], &copy->applied[INNER]));
    BYWI_TRY(bywi_bodies_make(sheets->bodies.quadrature, sheets->bodies.threads, &copy->bodies));
    BYWI_TRY(BYWI_ALLOCATE(copy->items, sheets->bodies.count));
    memcpy(copy->items, sheets->items, (size_t)sheets->bodies.count * sizeof *copy->items);
    return BYW_OK;
}

void bywi_sheets_free(sheet_set *sheets) {
    bywi_problem_free(&sheets->problem);
    bywi_applied_free(&sheets->applied[OUTER]);
    bywi_applied_free(&sheets->applied[INNER]);
    bywi_bodies_free(&sheets->bodies);
    free(sheets->items);
}
