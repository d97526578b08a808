/* Finding the host's functions by name. */
#include "nh_kernel.h"

#include <stdlib.h>

static int compare(const void *name, const void *export)
{
    return strcmp(name, ((const nh_export *)export)->name);
}

void *nh_find_import(const char *name)
{
    const nh_export *found = bsearch(name, nh_exports, nh_export_count, sizeof *found, compare);

    if (!found)
        return NULL;
    return nh.thunks && !found->is_data ? nh.thunks + (found - nh_exports) * THUNK_LENGTH : found->address;
}
