/* Apart from nh_abi.h, because the system's headers and a kernel's cannot meet in one file. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

#include <ndis_conform.h>

/* static_data.c */
/* Adds to what is put back. Only before the first open. */
NDC_EXPORT void ndc_host_keep(void *start, size_t length);
void nh_restore_static_data(void);

/* libraries.c */
/* Visits the static data of the loaded library in which an address lies. */
void nh_each_writable_range(const void *address, void (*visit)(void *start, size_t length));
