/* process.h for Windows. */
#include "base/system/process.h"

#ifdef _WIN32
#include <math.h>
#include <stdlib.h>
#include <windows.h>

/* free() cannot take the blocks of _aligned_malloc. */
void *bywi_system_allocate(size_t bytes) {
    return malloc(bytes);
}

/* Wine may report success and no memory to threads that ask at the same moment. */
double bywi_machine_memory(void) {
    MEMORYSTATUSEX memory = {.dwLength = sizeof memory};
    return GlobalMemoryStatusEx(&memory) && memory.ullTotalPhys > 0 ? (double)memory.ullTotalPhys : INFINITY;
}

/* Windows promises no more memory than it has, so past a job object's limit an allocation fails cleanly. */
double bywi_process_memory_limit(bool less_use) {
    (void)less_use;
    return INFINITY;
}

int bywi_processor_count(void) {
    SYSTEM_INFO system;
    GetSystemInfo(&system);
    return (int)system.dwNumberOfProcessors;
}

bool bywi_watch_forks(void (*in_child)(void)) {
    (void)in_child;
    return false;
}

/* Threads outlive a call, so FreeLibrary must not take their code away. */
__attribute__((constructor)) static void stay_loaded(void) {
    static const wchar_t within_module;
    HMODULE module = NULL;
    (void)GetModuleHandleExW(GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS | GET_MODULE_HANDLE_EX_FLAG_PIN, &within_module,
                             &module);
}
#endif
