/* KUSER_SHARED_DATA, from which inline code reads the clocks. What is not listed here reads as zero. */
#include "nh_loader.h"

#define SHARED_DATA 0xFFFFF78000000000ull

#define TICK_COUNT_MULTIPLIER 0x004
#define INTERRUPT_TIME 0x008
#define SYSTEM_TIME 0x014
#define BUILD_NUMBER 0x260
#define MAJOR_VERSION 0x26C
#define MINOR_VERSION 0x270
#define TICK_COUNT 0x320
#define ACTIVE_PROCESSOR_COUNT 0x3C0
#define ACTIVE_GROUP_COUNT 0x3C4

bool nh_is_shared_data(uint64_t address)
{
    return address - SHARED_DATA < PAGE_SIZE;
}

/* The high half is there twice, for readers that take 32 bits at a time. */
static ULONG part_of(LARGE_INTEGER time, ULONG offset)
{
    return offset == 0 ? time.LowPart : (ULONG)time.HighPart;
}

static ULONG word_at(ULONG offset)
{
    RTL_OSVERSIONINFOW version = {.dwOSVersionInfoSize = sizeof version};
    LARGE_INTEGER time;

    if (offset - INTERRUPT_TIME < 3 * sizeof(ULONG))
        return part_of((LARGE_INTEGER){.QuadPart = (LONGLONG)KeQueryInterruptTime()}, offset - INTERRUPT_TIME);
    if (offset - SYSTEM_TIME < 3 * sizeof(ULONG)) {
        KeQuerySystemTime(&time);
        return part_of(time, offset - SYSTEM_TIME);
    }
    if (offset - TICK_COUNT < 3 * sizeof(ULONG)) {
        KeQueryTickCount(&time);
        return part_of(time, offset - TICK_COUNT);
    }
    RtlGetVersion(&version);
    switch (offset) {
    case TICK_COUNT_MULTIPLIER: /* milliseconds to a tick, with 24 bits of fraction */
        return (ULONG)(((ULONGLONG)KeQueryTimeIncrement() << 24) / MILLISECOND);
    case BUILD_NUMBER:
        return version.dwBuildNumber;
    case MAJOR_VERSION:
        return version.dwMajorVersion;
    case MINOR_VERSION:
        return version.dwMinorVersion;
    case ACTIVE_PROCESSOR_COUNT:
        return PROCESSOR_COUNT;
    case ACTIVE_GROUP_COUNT:
        return 1;
    default:
        return 0;
    }
}

void nh_read_shared_data(uint64_t address, void *to, uint32_t width)
{
    ULONG offset = (ULONG)(address - SHARED_DATA), lead = offset % sizeof(ULONG), words[5];

    for (ULONG i = 0; i * sizeof(ULONG) < lead + width; i++)
        words[i] = word_at(offset - lead + i * (ULONG)sizeof(ULONG));
    memcpy(to, (uint8_t *)words + lead, width);
}
