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
#define KNOWN_LENGTH 0x3C8

bool nh_is_shared_data(uint64_t address)
{
    return address - SHARED_DATA < PAGE_SIZE;
}

/* The high half of a time is there twice, for readers that take 32 bits at a time. */
static void put_time(uint8_t *to, LARGE_INTEGER time)
{
    memcpy(to, &time, sizeof time);
    memcpy(to + sizeof time, &time.HighPart, sizeof time.HighPart);
}

static void put_word(uint8_t *to, ULONG value)
{
    memcpy(to, &value, sizeof value);
}

void nh_read_shared_data(uint64_t address, void *to, uint32_t width)
{
    uint8_t data[KNOWN_LENGTH + sizeof(nh_frame){0}.bytes] = {0};
    RTL_OSVERSIONINFOW version = {.dwOSVersionInfoSize = sizeof version};
    LARGE_INTEGER time;

    put_time(data + INTERRUPT_TIME, (LARGE_INTEGER){.QuadPart = (LONGLONG)KeQueryInterruptTime()});
    KeQuerySystemTime(&time);
    put_time(data + SYSTEM_TIME, time);
    KeQueryTickCount(&time);
    put_time(data + TICK_COUNT, time);
    /* Milliseconds to a tick, with 24 bits of fraction. */
    put_word(data + TICK_COUNT_MULTIPLIER, (ULONG)(((ULONGLONG)KeQueryTimeIncrement() << 24) / MILLISECOND));
    RtlGetVersion(&version);
    put_word(data + BUILD_NUMBER, version.dwBuildNumber);
    put_word(data + MAJOR_VERSION, version.dwMajorVersion);
    put_word(data + MINOR_VERSION, version.dwMinorVersion);
    put_word(data + ACTIVE_PROCESSOR_COUNT, PROCESSOR_COUNT);
    put_word(data + ACTIVE_GROUP_COUNT, 1);
    memcpy(to, data + min(address - SHARED_DATA, KNOWN_LENGTH), width);
}
