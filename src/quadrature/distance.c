/* The nearest node of a coarse quadrature starts the search for a point's closest point. The distance's gradient is the
 * normal there, and its Hessian follows from the curvatures there. The sign is the level set's own. */
#include "quadrature/distance.h"

#include "base/box_tree.h"
#include "surface/built/blend.h"
#include "surface/jet.h"

#include <string.h>

/* Of the quadrature. Its nodes only have to lie on every sheet and around every bend. */
#define SEED_ACCURACY 1e-2
/* In spacings. This close to the surface, a point's own jet gives its closest point to rounding. */
#define ON_SURFACE 1e-6
enum { BATCH = 32 };

typedef struct {
    byw_surface base;
    surface_kind kind;
    byw_quadrature *seeds;
    box_tree tree;
} distance;

/* The points of a batch that are not on the surface. */
typedef struct {
    int count, places[BATCH];
    int32_t seeds[BATCH];
    double points[BATCH][3], normals[BATCH][3], distances[BATCH];
} far_points;

/* `foot` is the level set's jet at the closest point. With that point's shape operator S, the Hessian at the distance d
 * is S / (1 + d S). */
static jet distance_jet(double value, const double normal[3], const jet *foot) {
    jet found = {.value = value, .gradient = {normal[0], normal[1], normal[2]}};
    const double inverse = unit_normal(foot->gradient, (double[3]){0});
    double first[3], second[3], bent[2][3];
    tangents3(normal, first, second);
    apply_hessian(foot->hessian, first, bent[0]);
    apply_hessian(foot->hessian, second, bent[1]);
    const double a = inverse * dot3(bent[0], first), b = inverse * dot3(bent[0], second);
    const double c = inverse * dot3(bent[1], second), gaussian = a * c - b * b;
    /* At a centre of curvature any finite Hessian will do. */
    const double scale = 1 / larger(1 + value * (a + c + value * gaussian), 1e-6);
    add_outer_product(found.hessian, scale * (a - b + value * gaussian), first);
    add_outer_product(found.hessian, scale * (c - b + value * gaussian), second);
    add_outer_product(found.hessian, scale * b,
                      (const double[3]){first[0] + second[0], first[1] + second[1], first[2] + second[2]});
    return found;
}

typedef struct {
    const byw_quadrature *seeds;
    const double *gradient;
} facing;

static bool faces_along(const void *context, int32_t node) {
    const facing *wanted = context;
    return dot3(wanted->seeds->normals + 3 * (int64_t)node, wanted->gradient) > 0;
}

/* Beside a narrow gap, the nearest node may lie across it. The level set then tells of a nearer sheet. */
static int32_t find_seed(const distance *own, const double point[3], const jet *level) {
    const int32_t nearest = bywi_box_tree_nearest(&own->tree, point, INFINITY, NULL, NULL);
    const facing wanted = {.seeds = own->seeds, .gradient = level->gradient};
    const double away = sqrt(squared_distance3(point, own->seeds->points + 3 * (int64_t)nearest));
    if (faces_along(&wanted, nearest) || !(fabs(level->value) < away * norm3(level->gradient))) {
        return nearest;
    }
    const int32_t other =
        bywi_box_tree_nearest(&own->tree, point, away + node_spacing(own->seeds, nearest), faces_along, &wanted);
    return other >= 0 ? other : nearest;
}

/* Turns the level set's jet into the distance's, if its point is on the surface. */
static bool settle_on_surface(double spacing, jet *level) {
    double normal[3], bent[3];
    const double inverse = unit_normal(level->gradient, normal);
    const double value = level->value * inverse;
    if (!(inverse > 0 && fabs(value) < ON_SURFACE * spacing)) {
        return false;
    }
    apply_hessian(level->hessian, normal, bent);
    for (int k = 0; k < 3; k++) {
        level->gradient[k] -= value * bent[k];
    }
    (void)unit_normal(level->gradient, normal);
    *level = distance_jet(value, normal, level);
    return true;
}

static byw_status project_far_points(const distance *own, far_points *far, jet *jets) {
    const byw_surface *surface = own->seeds->surface;
    BYWI_TRY(bywi_quadrature_project(own->seeds, far->count, far->points[0], far->seeds, 1, far->normals[0],
                                     far->distances));
    for (int i = 0; i < far->count; i++) {
        for (int k = 0; k < 3; k++) {
            far->points[i][k] -= far->distances[i] * far->normals[i][k];
        }
        clamp_to_box(surface, far->points[i]);
    }
    jet feet[BATCH];
    BYWI_TRY(surface->kind->jets(surface, own->seeds->finest_spacing, far->count, far->points[0], feet));
    for (int i = 0; i < far->count; i++) {
        jet *level = &jets[far->places[i]];
        *level = distance_jet(copysign(far->distances[i], level->value), far->normals[i], &feet[i]);
    }
    return BYW_OK;
}

static byw_status measure_batch(const distance *own, int count, const double *points, jet *jets) {
    const byw_surface *surface = own->seeds->surface;
    double clamped[BATCH][3];
    memcpy(clamped, points, (size_t)count * sizeof *clamped);
    for (int i = 0; i < count; i++) {
        clamp_to_box(surface, clamped[i]);
    }
    BYWI_TRY(surface->kind->jets(surface, own->seeds->finest_spacing, count, clamped[0], jets));
    far_points far = {0};
    for (int i = 0; i < count; i++) {
        const double *point = points + 3 * i;
        if (squared_distance3(point, clamped[i]) > 0) {
            jets[i] = (jet){.value = 1};
        }
        if (!settle_on_surface(own->seeds->finest_spacing, &jets[i])) {
            memcpy(far.points[far.count], point, sizeof *far.points);
            far.seeds[far.count] = find_seed(own, point, &jets[i]);
            far.places[far.count++] = i;
        }
    }
    return far.count > 0 ? project_far_points(own, &far, jets) : BYW_OK;
}

static byw_status distance_jets(const byw_surface *surface, double spacing, int64_t count, const double *points,
                                jet *jets) {
    (void)spacing;
    for (int64_t first = 0; first < count; first += BATCH) {
        BYWI_TRY(measure_batch((const distance *)surface, (int)min_int64(count - first, BATCH), points + 3 * first,
                               jets + first));
    }
    return BYW_OK;
}

/* Those at the nearest node, if the point is about on the surface. */
static surface_flaws distance_flaws_at(const byw_surface *surface, const double point[3]) {
    const distance *own = (const distance *)surface;
    const byw_surface *original = own->seeds->surface;
    const int32_t node = bywi_box_tree_nearest(&own->tree, point, 2 * own->seeds->spacing, NULL, NULL);
    return node < 0 ? (surface_flaws){0} : original->kind->flaws_at(original, own->seeds->points + 3 * (int64_t)node);
}

static void distance_clear(byw_surface *surface) {
    bywi_quadrature_release(((distance *)surface)->seeds);
    bywi_box_tree_free(&((distance *)surface)->tree);
}

static bounds box_of_node(const void *quadrature, int64_t node) {
    return bounds_of_points(1, ((const byw_quadrature *)quadrature)->points + 3 * node);
}

typedef struct {
    partition_chooser choose_partition;
    const byw_options *options;
} seeding;

static byw_status lay_seeds(const byw_surface *original, const seeding *order, distance *own) {
    BYWI_TRY(
        bywi_quadrature_create_adaptive(original, SEED_ACCURACY, order->choose_partition, order->options, &own->seeds));
    const lost_part *lost = &own->seeds->lost;
    if (lost->radius > 0) {
        return BYWI_FAIL(
            BYW_ERROR_LIMIT,
            "a part has a body at (%.6g, %.6g, %.6g), of radius about %.2g, that is too small to be found; "
            "raise max_levels and max_nodes, or make it a member of a group",
            lost->point[0], lost->point[1], lost->point[2], lost->radius);
    }
    byw_surface *surface = &own->base;
    memcpy(surface->lower, original->lower, sizeof surface->lower);
    memcpy(surface->upper, original->upper, sizeof surface->upper);
    surface->survey_spacing = original->survey_spacing > 0 ? original->survey_spacing : own->seeds->spacing;
    surface->least_area = bywi_quadrature_integrate(own->seeds, NULL) / 2;
    surface->smoothing = original->smoothing;
    surface->thin_part = original->thin_part;
    surface->calls_host = original->calls_host;
    surface->is_distance = true;
    return bywi_box_tree_build(own->seeds->count, box_of_node, own->seeds, order->options->threads, &own->tree);
}

static byw_status distance_to_member(const byw_surface *original, const seeding *order, byw_surface **out) {
    if (original->is_distance) {
        bywi_retain(&original->references);
        *out = (byw_surface *)original;
        return BYW_OK;
    }
    static const surface_kind kind = {
        .is_unbounded = true, .values = bywi_values_from_jets, .jets = distance_jets, .clear = distance_clear};
    distance *own = bywi_surface_allocate(&kind, sizeof *own);
    if (!own) {
        return BYW_ERROR_MEMORY;
    }
    own->kind = kind;
    own->kind.flaws_at = original->kind->flaws_at ? distance_flaws_at : NULL;
    own->base.kind = &own->kind;
    return bywi_surface_hand_over(&own->base, lay_seeds(original, order, own), out);
}

/* The least of the distances to the members from `first` to before `end`. */
static byw_status distance_to_members(const byw_surface *surface, int64_t first, int64_t end, const seeding *order,
                                      byw_surface **out) {
    if (end == first + 1) {
        return distance_to_member(member_of(surface, first), order, out);
    }
    byw_surface *halves[2] = {NULL, NULL};
    byw_status status = distance_to_members(surface, first, (first + end) / 2, order, &halves[0]);
    status = status == BYW_OK ? distance_to_members(surface, (first + end) / 2, end, order, &halves[1]) : status;
    status = status == BYW_OK ? bywi_blend_create(halves[0], halves[1], BYW_UNION, 0, out) : status;
    bywi_surface_release(halves[0]);
    bywi_surface_release(halves[1]);
    return status;
}

byw_status bywi_distance_create(const byw_surface *surface, partition_chooser choose_partition,
                                const byw_options *options, byw_surface **out) {
    /* Every rank holds the whole of a surface. */
    byw_options alone = *options;
    alone.ranks = NULL;
    return distance_to_members(surface, 0, member_count_of(surface),
                               &(seeding){.choose_partition = choose_partition, .options = &alone}, out);
}
