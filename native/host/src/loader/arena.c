/* The address space of a built driver. */
#include "nh_loader.h"

#include <stdlib.h>

/* On both sides of the image, so that a jump from it can be aimed anywhere. */
#define JUMP_REACH 0x80010000ull

PDRIVER_INITIALIZE nh_image_entry;

/* Returns where the image goes; null if the system has no room. IMPORT_ROOM bytes below it are taken. */
NDC_EXPORT uint8_t *ndc_loader_reserve(uint32_t size)
{
    uint8_t *arena = nh_reserve(2 * JUMP_REACH + size);

    nh_register_window = nh_reserve(REGISTER_WINDOW_LENGTH);
    if (!arena || !nh_register_window)
        return NULL;
    nh.image = arena + JUMP_REACH;
    nh.image_size = size;
    return nh_prepare_imports(nh.image - IMPORT_ROOM) ? nh.image : NULL;
}

NDC_EXPORT bool ndc_loader_protect(const void *start, size_t length, uint32_t access)
{
    return nh_protect(start, length, access);
}

NDC_EXPORT void *ndc_loader_gate(void)
{
    return nh_service_gate;
}

NDC_EXPORT bool ndc_loader_start(const char *name, uint32_t entry, nh_patcher *patcher)
{
    nh.image_name = strdup(name);
    nh_image_entry = (PDRIVER_INITIALIZE)(nh.image + entry);
    return nh.image_name && nh_serve_traps(patcher);
}
