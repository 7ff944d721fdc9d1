/* The exported functions that read and write files. */
#include "abi/together.h"
#include "io/mesh/mesh_file.h"
#include "io/picture.h"
#include "io/pqr.h"
#include "io/vtk.h"

#include <inttypes.h>
#include <string.h>

/* The most values a point, over all fields. */
enum { MAX_COMPONENTS = 10000 };

static byw_status check_path(const char *path) {
    if (!path || !*path) {
        return BYWI_FAIL(BYW_ERROR_ARGUMENT, "the path is %s; pass a file's name", path ? "empty" : "NULL");
    }
    return BYW_OK;
}

static byw_status check_fields(const field_list *fields, int64_t length, int64_t point_count) {
    BYWI_TRY(bywi_check_count("fields", fields->count));
    if (fields->count > 0 && !(fields->names && fields->components && fields->values)) {
        return BYWI_FAIL(BYW_ERROR_ARGUMENT, "names, components or values is NULL; pass all three, or no fields");
    }
    int width = 0;
    for (int64_t i = 0; i < fields->count; i++) {
        if (fields->components[i] < 1) {
            return BYWI_FAIL(BYW_ERROR_ARGUMENT,
                             "field %" PRId64 " (counted from 0) has %" PRId64 " components; give it at least 1", i,
                             fields->components[i]);
        }
        if (fields->components[i] > MAX_COMPONENTS - width) {
            return BYWI_FAIL(BYW_ERROR_LIMIT, "the fields are past the limit of %d components in all; split the file",
                             MAX_COMPONENTS);
        }
        width += (int)fields->components[i];
    }
    return bywi_check_length("values", length, width, point_count, "points");
}

static uint64_t digest_of_file(uint64_t digest, const char *path, const field_list *fields) {
    digest = bywi_digest(digest, path, strlen(path) + 1);
    for (int64_t i = 0; i < fields->count; i++) {
        digest = bywi_digest(digest, fields->names[i], strlen(fields->names[i]) + 1);
    }
    return bywi_digest(digest, fields->components, (size_t)fields->count * sizeof *fields->components);
}

byw_status byw_write_vtp(const char *path, const byw_quadrature *quadrature, int64_t field_count,
                         const char *const *names, const int64_t *components, int64_t length, const double *values) {
    const rank_group *ranks = ranks_of_quadrature(quadrature);
    const field_list fields = {.count = field_count,
                               .names = names,
                               .components = components,
                               .values = length == 0 && quadrature && quadrature->count == 0 ? bywi_no_values : values};
    TRY_TOGETHER(check_path(path));
    REQUIRE_TOGETHER(quadrature);
    TRY_TOGETHER(check_fields(&fields, length, quadrature->count));
    TRY_TOGETHER(bywi_check_field_names(&fields));
    REQUIRE_SAME("the quadrature, the path, or the fields' names or components",
                 digest_of_file(digest_of_quadrature(quadrature), path, &fields));
    return bywi_conclude(ranks, bywi_write_vtp(path, quadrature, &fields));
}

byw_status byw_write_triangles(const char *path, const byw_quadrature *quadrature, int64_t field_count,
                               const char *const *names, const int64_t *components, int64_t length,
                               const double *values) {
    const field_list fields = {.count = field_count, .names = names, .components = components, .values = values};
    BYWI_TRY(check_path(path));
    BYWI_REQUIRE(quadrature);
    BYWI_TRY(bywi_require_alone(
        quadrature->ranks, "byw_write_triangles",
        "write the nodes with byw_write_vtp, or build a quadrature with no communicator for the picture"));
    BYWI_TRY(check_fields(&fields, length, quadrature->count));
    BYWI_TRY(bywi_check_finite("values", length, 1, values, quadrature->threads));
    return bywi_write_picture(path, quadrature, &fields);
}

byw_status byw_write_vti(const char *path, const int64_t shape[3], const double origin[3], const double spacing[3],
                         int64_t field_count, const char *const *names, const int64_t *components, int64_t length,
                         const double *values) {
    const field_list fields = {field_count, names, components, values};
    int64_t count = 0;
    BYWI_TRY(check_path(path));
    BYWI_TRY(bywi_check_grid(shape, origin, spacing, &count));
    BYWI_TRY(check_fields(&fields, length, count));
    return bywi_write_vti(path, shape, origin, spacing, &fields);
}

byw_status byw_surface_read_mesh(const char *path, const byw_options *options, byw_surface **out) {
    BYWI_REQUIRE(out);
    *out = NULL;
    BYWI_TRY(check_path(path));
    const byw_options resolved = bywi_options_resolve(options);
    polygon_mesh mesh = {0};
    byw_status status = bywi_read_mesh(path, &resolved, &mesh);
    if (status == BYW_OK) {
        status = byw_surface_create_mesh(mesh.vertex_count, mesh.vertices[0], mesh.triangle_count, mesh.triangles[0],
                                         options, out);
    }
    bywi_polygons_clear(&mesh);
    return status;
}

byw_status byw_read_pqr(const char *path, int64_t capacity, int64_t *count, double *centers, double *charges,
                        double *radii) {
    BYWI_REQUIRE(count);
    *count = 0;
    BYWI_TRY(check_path(path));
    atom_arrays atoms = {.capacity = capacity, .centers = centers, .charges = charges, .radii = radii};
    BYWI_TRY(bywi_read_pqr(path, &atoms));
    *count = atoms.count;
    if ((centers || charges || radii) && atoms.count > capacity) {
        return BYWI_FAIL(BYW_ERROR_ARGUMENT,
                         "%.300s has %" PRId64 " atoms, but the capacity is %" PRId64
                         "; pass arrays that hold them all",
                         path, atoms.count, capacity);
    }
    return BYW_OK;
}
