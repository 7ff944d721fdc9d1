#include "kernel/kernel.h"

#include "byw_abi.h"

#include <stddef.h>

ISA_DECLARE(kernel_type, bywi_laplace);
ISA_DECLARE(kernel_type, bywi_stokes);

static const struct {
    int32_t kernel;
    const kernel_type *by_set[ISA_COUNT];
} kernels[] = {
    {BYW_LAPLACE, ISA_TABLES(bywi_laplace)},
    {BYW_STOKES, ISA_TABLES(bywi_stokes)},
};

const kernel_type *bywi_find_kernel(int32_t kernel, instruction_set set) {
    for (size_t i = 0; i < sizeof kernels / sizeof *kernels; i++) {
        if (kernels[i].kernel == kernel) {
            return kernels[i].by_set[set];
        }
    }
    return NULL;
}

const quantity_type *bywi_find_quantity(const kernel_type *kernel, int32_t quantity) {
    for (int i = 0; i < kernel->quantity_count; i++) {
        if (kernel->quantities[i].quantity == quantity) {
            return &kernel->quantities[i];
        }
    }
    return NULL;
}
