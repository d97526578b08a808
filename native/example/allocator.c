#include "allocator.h"

#include <stdlib.h>

bool allocator_refuses(allocator *memory, const char *site)
{
    if (memory->countdown == 0 || --memory->countdown != 0)
        return false;
    ndc_report_no_memory(memory->events, site);
    return true;
}

void *allocator_get(allocator *memory, size_t size, const char *site)
{
    return allocator_refuses(memory, site) ? NULL : calloc(1, size);
}
