/* Register mappings and ports. An access becomes a call of the device model. */
#include "nh_device.h"

/*
 * For a built driver a mapping lies in nh_register_window, where every access traps. For source it is real memory, so
 * that a driver which bypasses the register functions is found out and does not crash.
 */
typedef struct mapping {
    void *block; /* to be missed at halt */
    uint8_t *start;
    size_t length;
    uint32_t bar;
    uint32_t offset;
} mapping;

uint8_t *nh_register_window;
static mapping mappings[MOST_MAPPINGS];
static void *port_ranges[NDC_BAR_COUNT];

uint64_t nh_bar_address(uint32_t bar)
{
    return nh_device->port_bars >> bar & 1 ? 0x2000 * (bar + 1) : 0x80000000 + 0x10000000ull * bar;
}

static uint32_t bar_at(uint64_t address, uint64_t length)
{
    nh_require_device("a register");
    for (uint32_t bar = 0; bar < NDC_BAR_COUNT; bar++) {
        uint64_t offset = address - nh_bar_address(bar);

        if (offset < nh_device->bar_length[bar] && length <= nh_device->bar_length[bar] - offset)
            return bar;
    }
    nh_limit("%s: these registers lie outside the ranges of the device model", nh_site());
}

PVOID NTAPI MmMapIoSpace(PHYSICAL_ADDRESS Address, SIZE_T Length, MEMORY_CACHING_TYPE Caching)
{
    uint32_t bar = bar_at((uint64_t)Address.QuadPart, Length);
    uint32_t offset = (uint32_t)((uint64_t)Address.QuadPart - nh_bar_address(bar));

    (void)Caching;
    if (nh_runs_short(0))
        return NULL;
    for (mapping *slot = mappings; slot < mappings + MOST_MAPPINGS; slot++) {
        if (!slot->start) {
            void *block = nh_allocate(KIND_MAPPING, nh_register_window ? 1 : Length, PAGE_SIZE, 0);
            /* With room below it, so that a stray access on either side is still seen as one to registers. */
            size_t place = (size_t)(slot - mappings) * MAPPING_ROOM + MAPPING_ROOM / 4 + BYTE_OFFSET(offset);

            *slot = (mapping){block, nh_register_window ? nh_register_window + place : block, Length, bar, offset};
            return slot->start;
        }
    }
    nh_limit("the NDIS host maps no more than %d register ranges", MOST_MAPPINGS);
}

PVOID NTAPI MmMapIoSpaceEx(PHYSICAL_ADDRESS Address, SIZE_T Length, ULONG Protection)
{
    (void)Protection;
    return MmMapIoSpace(Address, Length, MmNonCached);
}

static void check_untouched(const mapping *slot)
{
    size_t length = nh_register_window ? 0 : min(slot->length, FILLED_LENGTH);

    if (length && (slot->start[0] || memcmp(slot->start, slot->start + 1, length - 1)))
        nh_limit("the driver writes to its registers through pointers, which the device model cannot see; it has to "
                 "use WRITE_REGISTER_ULONG and the like");
}

void nh_check_mappings(void)
{
    for (const mapping *slot = mappings; slot < mappings + MOST_MAPPINGS; slot++)
        if (slot->start)
            check_untouched(slot);
}

VOID NTAPI MmUnmapIoSpace(PVOID Address, SIZE_T Length)
{
    (void)Length;
    for (mapping *slot = mappings; slot < mappings + MOST_MAPPINGS; slot++) {
        if (slot->start && slot->start == Address) {
            /* A driver that gives up in MiniportInitializeEx has unmapped everything by the time that it returns. */
            check_untouched(slot);
            Address = slot->block;
            *slot = (mapping){0};
            break;
        }
    }
    nh_free(KIND_MAPPING, Address);
}

NDIS_STATUS NTAPI NdisMMapIoSpace(PVOID *Address, NDIS_HANDLE Adapter, NDIS_PHYSICAL_ADDRESS Physical, UINT Length)
{
    (void)Adapter;
    nh_require_at_most(PASSIVE_LEVEL, __func__);
    *Address = MmMapIoSpace(Physical, Length, MmNonCached);
    return *Address ? NDIS_STATUS_SUCCESS : NDIS_STATUS_RESOURCES;
}

VOID NTAPI NdisMUnmapIoSpace(NDIS_HANDLE Adapter, PVOID Address, UINT Length)
{
    (void)Adapter;
    MmUnmapIoSpace(Address, Length);
}

/* Returns null for ordinary memory, on which drivers use the register functions to keep accesses in order. */
static const mapping *mapping_at(ULONG_PTR address)
{
    const nh_block *block;

    for (const mapping *slot = mappings; slot < mappings + MOST_MAPPINGS; slot++)
        if (slot->start && nh_within((void *)address, slot->start, slot->length))
            return slot;
    block = nh_block_around((void *)address);
    if (!block || (block->kind != KIND_SHARED && block->kind != KIND_POOL && block->kind != KIND_CONTIGUOUS))
        nh_limit("%s: this register lies outside what the driver has mapped", nh_site());
    return NULL;
}

static uint32_t offset_in(const mapping *slot, ULONG_PTR address)
{
    return slot->offset + (uint32_t)(address - (ULONG_PTR)slot->start);
}

ULONG64 ndc_host_read_register(ULONG_PTR address, ULONG width)
{
    const mapping *slot;
    ULONG64 value = 0;

    nh_count_poll();
    slot = mapping_at(address);
    if (slot)
        return nh_device->read(slot->bar, offset_in(slot, address), width);
    memcpy(&value, (void *)address, width);
    return value;
}

VOID ndc_host_write_register(ULONG_PTR address, ULONG width, ULONG64 value)
{
    const mapping *slot = mapping_at(address);

    if (slot)
        nh_device->write(slot->bar, offset_in(slot, address), width, value);
    else
        memcpy((void *)address, &value, width);
}

/* Ports need no mapping. The block is there to be missed at halt. */
NDIS_STATUS NTAPI NdisMRegisterIoPortRange(PVOID *Offset, NDIS_HANDLE Adapter, UINT FirstPort, UINT Count)
{
    uint32_t bar = bar_at(FirstPort, Count);

    (void)Adapter;
    if (nh_runs_short(0))
        return NDIS_STATUS_RESOURCES;
    if (!port_ranges[bar])
        port_ranges[bar] = nh_new(KIND_PORTS, 1);
    *Offset = ULongToPtr(FirstPort);
    return NDIS_STATUS_SUCCESS;
}

VOID NTAPI NdisMDeregisterIoPortRange(NDIS_HANDLE Adapter, UINT FirstPort, UINT Count, PVOID Offset)
{
    uint32_t bar = bar_at(FirstPort, Count);

    (void)Adapter, (void)Offset;
    if (port_ranges[bar])
        nh_free(KIND_PORTS, port_ranges[bar]);
    port_ranges[bar] = NULL;
}

ULONG ndc_host_read_port(ULONG_PTR port, ULONG width)
{
    uint32_t bar = bar_at(port, width);

    nh_count_poll();
    return (ULONG)nh_device->read(bar, (uint32_t)(port - nh_bar_address(bar)), width);
}

VOID ndc_host_write_port(ULONG_PTR port, ULONG width, ULONG value)
{
    uint32_t bar = bar_at(port, width);

    nh_device->write(bar, (uint32_t)(port - nh_bar_address(bar)), width, value);
}
