/*
 * Windows gives a driver fresh static data each time it is loaded, and a driver that was abandoned in mid-call needs
 * that all the more. So writable data is copied at the first open, and put back at every later one: this library's,
 * a built driver's, and that of a device model in a library of its own.
 */
#include "static_data.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

typedef struct span {
    struct span *next;
    uint8_t *start;
    size_t length;
    uint8_t original[];
} span;

/* These two are part of what is copied, so they are complete before the copy is made. */
static span *spans;
static bool copied;

void ndc_host_keep(void *start, size_t length)
{
    span *added = malloc(sizeof *added + length);

    if (!added)
        abort();
    *added = (span){spans, start, length};
    spans = added;
}

#if defined(__has_feature)
#if __has_feature(address_sanitizer) && !defined(__SANITIZE_ADDRESS__)
#define __SANITIZE_ADDRESS__ 1
#endif
#endif

#ifdef __SANITIZE_ADDRESS__
/* The sanitizer's memcpy would object to the red zones between variables. */
__attribute__((no_sanitize("address", "undefined"))) static void copy(volatile uint8_t *to, const uint8_t *from,
                                                                      size_t length)
{
    size_t at = 0;

    for (; at + 8 <= length; at += 8)
        *(volatile uint64_t *)(to + at) = *(const uint64_t *)(from + at);
    for (; at < length; at++)
        to[at] = from[at];
}
#else
#define copy memcpy
#endif

void nh_restore_static_data(void)
{
    bool first = !copied;

    if (first)
        nh_each_writable_range(&spans, ndc_host_keep);
    copied = true;
    for (span *at = spans; at; at = at->next)
        copy(first ? at->original : at->start, first ? at->start : at->original, at->length);
}
