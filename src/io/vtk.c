/* Writing nodes, triangles and grids in VTK's XML formats. */
#include "io/vtk.h"

#include "base/error.h"
#include "io/pieces.h"
#include "io/xml.h"

#include <inttypes.h>
#include <string.h>

enum { NORMAL, WEIGHT, BODY, NODE_ARRAY_COUNT };
static const char *const node_array_names[NODE_ARRAY_COUNT] = {"Normals", "Weights", "Bodies"};

/* VTK keeps one array for each name, so a repeated name would lose a field. */
static byw_status check_names(const field_list *fields, int reserved_count) {
    for (int64_t i = 0; i < fields->count; i++) {
        const char *name = fields->names[i];
        if (!name || !*name) {
            return BYWI_FAIL(BYW_ERROR_ARGUMENT, "field %" PRId64 " (counted from 0) has no name; give it one", i);
        }
        const int64_t bad = bywi_xml_find_forbidden(name);
        if (bad >= 0) {
            return BYWI_FAIL(BYW_ERROR_ARGUMENT,
                             "the name of field %" PRId64 " has the byte 0x%02x at offset %" PRId64
                             " (both counted from 0), which XML cannot carry; use UTF-8 without control characters",
                             i, (unsigned char)name[bad], bad);
        }
        for (int64_t other = -reserved_count; other < i; other++) {
            if (strcmp(name, other < 0 ? node_array_names[reserved_count + other] : fields->names[other]) == 0) {
                return BYWI_FAIL(BYW_ERROR_ARGUMENT,
                                 "the name \"%.200s\" of field %" PRId64 " (counted from 0) is taken by %s; rename it",
                                 name, i, other < 0 ? "an array that every .vtp file has" : "an earlier field");
            }
        }
    }
    return BYW_OK;
}

static void write_attribute(output_file *file, const char *key, const char *text) {
    bywi_output_text(file, key);
    bywi_output_text(file, "=\"");
    bywi_xml_write_escaped(file, text);
    bywi_output_text(file, "\"");
}

static void start_file(output_file *file, const char *type) {
    bywi_output_text(file, "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<VTKFile");
    write_attribute(file, " type", type);
    write_attribute(file, " byte_order", __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__ ? "BigEndian" : "LittleEndian");
    bywi_output_text(file, " version=\"1.0\" header_type=\"UInt64\">\n");
}

static void describe_array(output_file *file, const char *type, const char *name, int64_t components) {
    write_attribute(file, " type", type);
    write_attribute(file, " Name", name);
    bywi_output_text(file, " NumberOfComponents=\"");
    bywi_xml_write_integer(file, components);
    bywi_output_text(file, "\"");
}

/* An array's data are its size in bytes, then the bytes. */
static void start_array(base64_writer *data, const char *type, const char *name, int64_t components, uint64_t size) {
    bywi_output_text(data->file, "<DataArray");
    describe_array(data->file, type, name, components);
    bywi_output_text(data->file, " format=\"binary\">\n");
    bywi_base64_write(data, &size, sizeof size);
}

static void end_array(base64_writer *data) {
    bywi_base64_finish(data);
    bywi_output_text(data->file, "\n</DataArray>\n");
}

static void write_doubles(output_file *file, const char *name, int64_t components, int64_t count,
                          const double *values) {
    base64_writer data = {.file = file};
    const size_t size = (size_t)(components * count) * sizeof *values;
    start_array(&data, "Float64", name, components, size);
    bywi_base64_write(&data, values, size);
    end_array(&data);
}

/* With values NULL, they count up from `first` by `step`. */
static void write_integers(output_file *file, const char *name, int64_t count, const int32_t *values, int32_t first,
                           int32_t step) {
    base64_writer data = {.file = file};
    start_array(&data, "Int32", name, 1, (size_t)count * sizeof *values);
    for (int32_t i = 0; i < count; i++) {
        const int32_t value = values ? values[i] : first + step * i;
        bywi_base64_write(&data, &value, sizeof value);
    }
    end_array(&data);
}

/* Marks the first field of that width as the one that viewers show. */
static void write_active_field(output_file *file, const char *key, int64_t components, const field_list *fields) {
    for (int64_t i = 0; i < fields->count; i++) {
        if (fields->components[i] == components) {
            write_attribute(file, key, fields->names[i]);
            return;
        }
    }
}

/* Points on a surface, and the cells that they make. */
typedef struct {
    int64_t count;
    const double *points, *normals, *weights; /* weights may be NULL */
    const int32_t *bodies;
    const char *cell_kind;
    int64_t cell_count;
    int32_t cell_size;
    const int32_t *corners; /* NULL if each point is a cell */
} poly_data;

static void start_point_data(output_file *file, const char *tag, const field_list *fields, bool has_normals) {
    bywi_output_text(file, tag);
    write_active_field(file, " Scalars", 1, fields);
    write_active_field(file, " Vectors", 3, fields);
    if (has_normals) {
        write_attribute(file, " Normals", node_array_names[NORMAL]);
    }
    bywi_output_text(file, ">\n");
}

/* nodes is NULL for a grid. */
static void write_point_data(output_file *file, int64_t count, const field_list *fields, const poly_data *nodes) {
    start_point_data(file, "<PointData", fields, nodes != NULL);
    const double *values = fields->values;
    for (int64_t i = 0; i < fields->count; i++) {
        write_doubles(file, fields->names[i], fields->components[i], count, values);
        values += fields->components[i] * count;
    }
    if (nodes) {
        write_doubles(file, node_array_names[NORMAL], 3, count, nodes->normals);
        if (nodes->weights) {
            write_doubles(file, node_array_names[WEIGHT], 1, count, nodes->weights);
        }
        write_integers(file, node_array_names[BODY], count, nodes->bodies, 0, 0);
    }
    bywi_output_text(file, "</PointData>\n");
}

byw_status bywi_check_field_names(const field_list *fields) {
    return check_names(fields, NODE_ARRAY_COUNT);
}

static void write_words(output_file *file, const char *before, const char *word, const char *after) {
    bywi_output_text(file, before);
    bywi_output_text(file, word);
    bywi_output_text(file, after);
}

static void write_poly_data(output_file *file, const poly_data *data, const field_list *fields) {
    start_file(file, "PolyData");
    bywi_output_text(file, "<PolyData>\n<Piece NumberOfPoints=\"");
    bywi_xml_write_integer(file, data->count);
    write_words(file, "\" NumberOf", data->cell_kind, "=\"");
    bywi_xml_write_integer(file, data->cell_count);
    bywi_output_text(file, "\">\n");
    write_point_data(file, data->count, fields, data);
    bywi_output_text(file, "<Points>\n");
    write_doubles(file, "Points", 3, data->count, data->points);
    write_words(file, "</Points>\n<", data->cell_kind, ">\n");
    write_integers(file, "connectivity", data->cell_size * data->cell_count, data->corners, 0, 1);
    write_integers(file, "offsets", data->cell_count, NULL, data->cell_size, data->cell_size);
    write_words(file, "</", data->cell_kind, ">\n</Piece>\n</PolyData>\n</VTKFile>\n");
}

static byw_status save_poly_data(const char *path, const poly_data *data, const field_list *fields) {
    output_file *file = NULL;
    BYWI_TRY(bywi_output_open(path, &file));
    write_poly_data(file, data, fields);
    return bywi_output_commit(file);
}

static void list_array(output_file *file, const char *type, const char *name, int64_t components) {
    bywi_output_text(file, "<PDataArray");
    describe_array(file, type, name, components);
    bywi_output_text(file, "/>\n");
}

static void write_index(const piece_set *set, const field_list *fields) {
    output_file *file = set->index;
    start_file(file, "PPolyData");
    bywi_output_text(file, "<PPolyData GhostLevel=\"0\">\n");
    start_point_data(file, "<PPointData", fields, true);
    for (int64_t i = 0; i < fields->count; i++) {
        list_array(file, "Float64", fields->names[i], fields->components[i]);
    }
    list_array(file, "Float64", node_array_names[NORMAL], 3);
    list_array(file, "Float64", node_array_names[WEIGHT], 1);
    list_array(file, "Int32", node_array_names[BODY], 1);
    bywi_output_text(file, "</PPointData>\n<PPoints>\n");
    list_array(file, "Float64", "Points", 3);
    bywi_output_text(file, "</PPoints>\n");
    for (int rank = 0; rank < bywi_rank_count(set->ranks); rank++) {
        char name[PATH_CAPACITY];
        bywi_name_piece(set, rank, name);
        write_attribute(file, "<Piece Source", name);
        bywi_output_text(file, "/>\n");
    }
    bywi_output_text(file, "</PPolyData>\n</VTKFile>\n");
}

/* Viewers draw cells, so each node is also a vertex. */
byw_status bywi_write_vtp(const char *path, const byw_quadrature *quadrature, const field_list *fields) {
    const poly_data nodes = {.count = quadrature->count,
                             .points = quadrature->points,
                             .normals = quadrature->normals,
                             .weights = quadrature->weights,
                             .bodies = quadrature->bodies,
                             .cell_kind = "Verts",
                             .cell_count = quadrature->count,
                             .cell_size = 1};
    if (!quadrature->ranks || (!bywi_is_index(path) && !is_shared(quadrature->ranks))) {
        return save_poly_data(path, &nodes, fields);
    }
    piece_set set;
    BYWI_TRY(bywi_pieces_open(quadrature->ranks, path, &set));
    write_poly_data(set.piece, &nodes, fields);
    if (set.index) {
        write_index(&set, fields);
    }
    return bywi_pieces_commit(&set);
}

byw_status bywi_write_triangles(const char *path, const surface_triangles *mesh, const int32_t *bodies,
                                const field_list *fields) {
    const poly_data triangles = {.count = mesh->vertex_count,
                                 .points = mesh->points[0],
                                 .normals = mesh->normals[0],
                                 .bodies = bodies,
                                 .cell_kind = "Polys",
                                 .cell_count = mesh->triangle_count,
                                 .cell_size = 3,
                                 .corners = mesh->triangles[0]};
    return save_poly_data(path, &triangles, fields);
}

static void write_extent(output_file *file, const char *key, const int64_t shape[3]) {
    bywi_output_text(file, key);
    for (int k = 0; k < 3; k++) {
        bywi_output_text(file, k ? " 0 " : "=\"0 ");
        bywi_xml_write_integer(file, shape[k] - 1);
    }
    bywi_output_text(file, "\"");
}

static void write_vector(output_file *file, const char *key, const double vector[3]) {
    bywi_output_text(file, key);
    for (int k = 0; k < 3; k++) {
        bywi_output_text(file, k ? " " : "=\"");
        bywi_xml_write_real(file, vector[k]);
    }
    bywi_output_text(file, "\"");
}

byw_status bywi_write_vti(const char *path, const int64_t shape[3], const double origin[3], const double spacing[3],
                          const field_list *fields) {
    BYWI_TRY(check_names(fields, 0));
    output_file *file = NULL;
    BYWI_TRY(bywi_output_open(path, &file));
    start_file(file, "ImageData");
    write_extent(file, "<ImageData WholeExtent", shape);
    write_vector(file, " Origin", origin);
    write_vector(file, " Spacing", spacing);
    write_extent(file, ">\n<Piece Extent", shape);
    bywi_output_text(file, ">\n");
    write_point_data(file, shape[0] * shape[1] * shape[2], fields, NULL);
    bywi_output_text(file, "</Piece>\n</ImageData>\n</VTKFile>\n");
    return bywi_output_commit(file);
}
