/* Where a loaded library keeps its static data. */
#define _GNU_SOURCE
#include "static_data.h"

#if defined(_WIN32)
#include <windows.h>

void nh_each_writable_range(const void *address, void (*visit)(void *start, size_t length))
{
    MEMORY_BASIC_INFORMATION memory;
    BYTE *base;
    IMAGE_NT_HEADERS *headers;
    IMAGE_SECTION_HEADER *section;

    VirtualQuery(address, &memory, sizeof memory);
    base = memory.AllocationBase;
    headers = (IMAGE_NT_HEADERS *)(base + ((IMAGE_DOS_HEADER *)base)->e_lfanew);
    section = IMAGE_FIRST_SECTION(headers);
    for (WORD left = headers->FileHeader.NumberOfSections; left > 0; left--, section++) {
        /* The system may have made a section read-only since, as it does with the imports. */
        VirtualQuery(base + section->VirtualAddress, &memory, sizeof memory);
        if (memory.Protect & (PAGE_READWRITE | PAGE_WRITECOPY))
            visit(base + section->VirtualAddress, section->Misc.VirtualSize);
    }
}
#elif defined(__APPLE__)
#include <dlfcn.h>
#include <mach-o/getsect.h>

void nh_each_writable_range(const void *address, void (*visit)(void *start, size_t length))
{
    Dl_info library;
    unsigned long length = 0;
    uint8_t *start = dladdr(address, &library) ? getsegmentdata(library.dli_fbase, "__DATA", &length) : NULL;

    if (start)
        visit(start, length);
}
#else
#include <link.h>

typedef struct search {
    uintptr_t address;
    void (*visit)(void *start, size_t length);
} search;

static int visit_if_found(struct dl_phdr_info *library, size_t size, void *context)
{
    const search *wanted = context;
    const Elf64_Phdr *first = library->dlpi_phdr, *end = first + library->dlpi_phnum;
    uintptr_t read_only_end = 0;
    bool found = false;

    (void)size;
    for (const Elf64_Phdr *segment = first; segment < end; segment++) {
        if (segment->p_type == PT_GNU_RELRO)
            read_only_end = segment->p_vaddr + segment->p_memsz;
        if (segment->p_type == PT_LOAD)
            found |= wanted->address - library->dlpi_addr - segment->p_vaddr < segment->p_memsz;
    }
    for (const Elf64_Phdr *segment = first; found && segment < end; segment++) {
        uintptr_t start = segment->p_vaddr > read_only_end ? segment->p_vaddr : read_only_end;
        uintptr_t stop = segment->p_vaddr + segment->p_memsz;

        if (segment->p_type == PT_LOAD && segment->p_flags & PF_W && start < stop)
            wanted->visit((void *)(library->dlpi_addr + start), stop - start);
    }
    return found;
}

void nh_each_writable_range(const void *address, void (*visit)(void *start, size_t length))
{
    dl_iterate_phdr(visit_if_found, &(search){(uintptr_t)address, visit});
}
#endif
