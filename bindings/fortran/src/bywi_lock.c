/* The lock of bywi_handles.f90. Standard Fortran has none that holds between threads. */
#include <stdatomic.h>

static atomic_flag held = ATOMIC_FLAG_INIT;

void bywi_fortran_lock(void) {
    while (atomic_flag_test_and_set_explicit(&held, memory_order_acquire)) {
    }
}

void bywi_fortran_unlock(void) {
    atomic_flag_clear_explicit(&held, memory_order_release);
}
