#include "surface/surface.h"

#include "base/memory.h"

void *bywi_surface_allocate(const surface_kind *kind, size_t size) {
    byw_surface *surface = bywi_allocate_zeroed(1, size);
    if (surface) {
        atomic_init(&surface->references, 1);
        surface->kind = kind;
    }
    return surface;
}

void bywi_surface_release(const byw_surface *surface) {
    if (surface && bywi_release(&surface->references)) {
        byw_surface *last = (byw_surface *)surface;
        if (last->kind->clear) {
            last->kind->clear(last);
        }
        free(last);
    }
}
