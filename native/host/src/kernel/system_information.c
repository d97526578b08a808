/* ZwQuerySystemInformation, for the classes whose answer follows from the machine that a driver sees. */
#include "nh_kernel.h"

enum { BASIC = 0, MODULES = 11, KERNEL_DEBUGGER = 35 };

#define PHYSICAL_PAGES (1u << 22)
#define ALLOCATION_GRANULARITY 0x10000

typedef struct basic_information {
    ULONG reserved;
    ULONG timer_resolution;
    ULONG page_size;
    ULONG physical_pages;
    ULONG lowest_page;
    ULONG highest_page;
    ULONG allocation_granularity;
    ULONG_PTR lowest_user_address;
    ULONG_PTR highest_user_address;
    KAFFINITY active_processors;
    CCHAR processor_count;
} basic_information;

static NTSTATUS answer(void *buffer, ULONG room, PULONG length, const void *data, ULONG size)
{
    if (length)
        *length = size;
    if (room < size)
        return STATUS_INFO_LENGTH_MISMATCH;
    memcpy(buffer, data, size);
    return STATUS_SUCCESS;
}

/* Windows answers the other classes too, so a failure would send the driver down a path that it never takes. */
NTSTATUS NTAPI ZwQuerySystemInformation(ULONG Class, PVOID Buffer, ULONG Room, PULONG Length)
{
    static const basic_information basic = {
        .timer_resolution = TICK,
        .page_size = PAGE_SIZE,
        .physical_pages = PHYSICAL_PAGES,
        .lowest_page = 1,
        .highest_page = PHYSICAL_PAGES,
        .allocation_granularity = ALLOCATION_GRANULARITY,
        .highest_user_address = SYSTEM_START - 1,
        .active_processors = AFFINITY_MASK(PROCESSOR_COUNT) - 1,
        .processor_count = PROCESSOR_COUNT,
    };
    static const struct {
        BOOLEAN enabled, not_present;
    } debugger = {FALSE, TRUE};

    switch (Class) {
    case BASIC:
        return answer(Buffer, Room, Length, &basic, sizeof basic);
    case KERNEL_DEBUGGER:
        return answer(Buffer, Room, Length, &debugger, sizeof debugger);
    case MODULES:
        nh_limit("%s: asks for the list of loaded modules, and the NDIS host has no image of the kernel", nh_site());
    default:
        nh_limit("%s: asks for system information of class %u, which the NDIS host lacks", nh_site(), Class);
    }
}
