/*
 * Windows gives a driver fresh static data each time it is loaded, and a driver that was abandoned in mid-call needs
 * that all the more. So the library's writable data is copied at the first open, and put back at every later one.
 */
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

void nh_restore_static_data(void);

typedef struct span {
    uint8_t *start;
    uint8_t *end;
} span;

#define SPAN_COUNT 2

#if defined(_WIN32)
extern uint8_t __data_start__[], __data_end__[], __bss_start__[], __bss_end__[];

static void find_spans(span *spans)
{
    spans[0] = (span){__data_start__, __data_end__};
    spans[1] = (span){__bss_start__, __bss_end__};
}
#elif defined(__APPLE__)
extern uint8_t data_start[] __asm__("segment$start$__DATA");
extern uint8_t data_end[] __asm__("segment$end$__DATA");

static void find_spans(span *spans)
{
    spans[0] = (span){data_start, data_end};
}
#else
#include <elf.h>

extern const uint8_t __ehdr_start[] __attribute__((visibility("hidden")));

static void find_spans(span *spans)
{
    const Elf64_Ehdr *file = (const Elf64_Ehdr *)__ehdr_start;
    const Elf64_Phdr *segments = (const Elf64_Phdr *)(__ehdr_start + file->e_phoff);
    uintptr_t base = (uintptr_t)__ehdr_start, start = 0, end = 0, read_only_end = 0;

    for (const Elf64_Phdr *segment = segments; segment < segments + file->e_phnum; segment++) {
        if (segment->p_type == PT_GNU_RELRO)
            read_only_end = segment->p_vaddr + segment->p_memsz;
        if (segment->p_type == PT_LOAD && segment->p_flags & PF_W) {
            start = segment->p_vaddr;
            end = start + segment->p_memsz;
        }
    }
    spans[0] = (span){(uint8_t *)(base + (start > read_only_end ? start : read_only_end)), (uint8_t *)(base + end)};
}
#endif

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

/* These are part of what is copied, so they are complete before the copy is made. */
static span spans[SPAN_COUNT];
static uint8_t *originals[SPAN_COUNT];

void nh_restore_static_data(void)
{
    int first = !originals[0];

    if (first) {
        find_spans(spans);
        for (int i = 0; i < SPAN_COUNT; i++)
            if (!(originals[i] = malloc((size_t)(spans[i].end - spans[i].start) + 1)))
                abort();
    }
    for (int i = 0; i < SPAN_COUNT && spans[i].start; i++)
        copy(first ? originals[i] : spans[i].start, first ? spans[i].start : originals[i],
             (size_t)(spans[i].end - spans[i].start));
}
