/* VTK's XML formats, which ParaView opens. Arrays are binary, in base64, so a file is also well-formed XML. */
#ifndef BYW_IO_VTK_H
#define BYW_IO_VTK_H

#include "quadrature/picture/triangles.h"
#include "quadrature/quadrature.h"

/* Field i has components[i] values a point. values holds the fields one after another. */
typedef struct {
    int64_t count;
    const char *const *names;
    const int64_t *components;
    const double *values;
} field_list;

/* Refuses a name that is empty, taken in a .vtp file or beyond XML. The next two writers need it to have passed. */
byw_status bywi_check_field_names(const field_list *fields);
/* The fields and the bodies are given at the vertices. */
byw_status bywi_write_triangles(const char *path, const surface_triangles *mesh, const int32_t *bodies,
                                const field_list *fields);
/* With a communicator, a path that ends in .pvtp gets an index, with a piece for each rank beside it. */
byw_status bywi_write_vtp(const char *path, const byw_quadrature *quadrature, const field_list *fields);
byw_status bywi_write_vti(const char *path, const int64_t shape[3], const double origin[3], const double spacing[3],
                          const field_list *fields);

#endif
