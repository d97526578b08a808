/* The PCI function that a device model stands for: its resources and its configuration space. */
#include "nh_device.h"

#define MEMORY_BAR_TYPE (PCI_ADDRESS_MEMORY_TYPE_MASK | PCI_ADDRESS_MEMORY_PREFETCHABLE)

static union {
    PCI_COMMON_HEADER header;
    uint8_t bytes[NDC_CONFIG_SPACE_LENGTH];
} config;

static PCM_RESOURCE_LIST resources, raw_resources;
static bool powered;

const ndc_device_model *nh_device;
const nh_bridge_table *nh_bridge;

void nh_require_device(const char *function)
{
    if (nh_device)
        return;
    nh_note("hardware", "%s needs hardware", function);
    nh_limit("%s needs hardware; name a device model with --device", function);
}

static bool is_ports(uint32_t bar)
{
    return nh_device->port_bars >> bar & 1;
}

void nh_describe_resources(void)
{
    uint32_t interrupts = max(nh_message_count, 1);
    CM_PARTIAL_RESOURCE_DESCRIPTOR *first, *next;
    size_t size = sizeof *resources + (NDC_BAR_COUNT + interrupts) * sizeof *next;
    PCM_PARTIAL_RESOURCE_LIST list;

    resources = nh_new(KIND_HOST, size);
    resources->Count = 1;
    resources->List[0].InterfaceType = PCIBus;
    list = &resources->List[0].PartialResourceList;
    list->Version = list->Revision = 1;
    first = next = list->PartialDescriptors;
    for (uint32_t bar = 0; bar < NDC_BAR_COUNT; bar++) {
        ULONG *address = &config.header.u.type0.BaseAddresses[bar];
        ULONG type = is_ports(bar) ? PCI_ADDRESS_IO_SPACE : *address & MEMORY_BAR_TYPE;
        USHORT prefetchable = type & PCI_ADDRESS_MEMORY_PREFETCHABLE ? CM_RESOURCE_MEMORY_PREFETCHABLE : 0;

        if (nh_device->bar_length[bar] == 0)
            continue;
        *next++ = (CM_PARTIAL_RESOURCE_DESCRIPTOR){
            .Type = is_ports(bar) ? CmResourceTypePort : CmResourceTypeMemory,
            .ShareDisposition = CmResourceShareDeviceExclusive,
            .Flags = is_ports(bar) ? CM_RESOURCE_PORT_IO : CM_RESOURCE_MEMORY_READ_WRITE | prefetchable,
            .u.Generic = {{.QuadPart = (LONGLONG)nh_bar_address(bar)}, nh_device->bar_length[bar]},
        };
        *address = (ULONG)nh_bar_address(bar) | type;
    }
    for (uint32_t i = 0; i < interrupts; i++)
        *next++ = (CM_PARTIAL_RESOURCE_DESCRIPTOR){
            .Type = CmResourceTypeInterrupt,
            .ShareDisposition = CmResourceShareDeviceExclusive,
            .Flags = nh_message_count ? CM_RESOURCE_INTERRUPT_LATCHED | CM_RESOURCE_INTERRUPT_MESSAGE : 0,
            .u.Interrupt = {.Level = DEVICE_LEVEL, .Vector = 0x50 + i, .Affinity = KeQueryActiveProcessors()},
        };
    list->Count = (ULONG)(next - first);
    raw_resources = memcpy(nh_new(KIND_HOST, size), resources, size);
    first = raw_resources->List[0].PartialResourceList.PartialDescriptors;
    for (next = first + list->Count - nh_message_count; next < first + list->Count; next++)
        next->u.MessageInterrupt.Raw.MessageCount = 1;
}

PCM_RESOURCE_LIST nh_raw_resources(void)
{
    return raw_resources;
}

PCM_RESOURCE_LIST nh_resources(void)
{
    return resources;
}

void nh_power_on(void)
{
    if (!nh_device)
        return;
    if (!nh_device->power_on || !nh_device->read || !nh_device->write || !nh_device->receive)
        nh_limit("a device model needs power_on, read, write and receive");
    if (nh_device->message_count > MAX_MESSAGES)
        nh_limit("a device model has at most %d messages", MAX_MESSAGES);
    config.header = (PCI_COMMON_HEADER){
        .VendorID = nh_device->vendor_id,
        .DeviceID = nh_device->device_id,
        .Command = PCI_ENABLE_IO_SPACE | PCI_ENABLE_MEMORY_SPACE | PCI_ENABLE_BUS_MASTER,
        .BaseClass = ETHERNET_CONTROLLER_CLASS,
        .u.type0.InterruptPin = 1,
    };
    nh_message_count = nh_device->message_count;
    nh_describe_resources();
    powered = true;
    nh_device->power_on();
}

void nh_power_off(void)
{
    bool was_powered = powered;

    powered = false;
    if (was_powered && nh_device->power_off)
        nh_device->power_off();
}

uint8_t *nh_config_space(void)
{
    return config.bytes;
}

static bool is_bridged(void)
{
    return nh_bridge && powered && !nh.device_is_gone;
}

bool nh_await_device(void)
{
    return is_bridged() && nh_bridge->catch_up();
}

void nh_glance_at_device(void)
{
    if (is_bridged())
        nh_bridge->glance();
}

void nh_config_changed(const void *member, ULONG length)
{
    if (is_bridged())
        nh_bridge->write_config((ULONG)((const uint8_t *)member - config.bytes), member, length);
}

void nh_use_messages(bool wanted)
{
    if (is_bridged())
        nh_bridge->use_messages(wanted);
}

static ULONG config_length(ULONG space, ULONG offset, ULONG length)
{
    nh_require_device("the PCI configuration space");
    return space == PCI_WHICHSPACE_CONFIG && offset < sizeof config ? min(length, (ULONG)sizeof config - offset) : 0;
}

ULONG NTAPI NdisMGetBusData(NDIS_HANDLE Adapter, ULONG Space, ULONG Offset, PVOID Buffer, ULONG Length)
{
    (void)Adapter;
    Length = config_length(Space, Offset, Length);
    if (Length && nh.device_is_gone)
        memset(Buffer, 0xFF, Length);
    else if (is_bridged())
        nh_bridge->read_config(Offset, Buffer, Length);
    else if (Length)
        memcpy(Buffer, config.bytes + Offset, Length);
    return Length;
}

/* The bits above the range's size. A model may have made one range's register 64 bits wide. */
static ULONG address_bits(uint32_t bar)
{
    uint32_t length = nh_device->bar_length[bar];
    ULONG before = bar ? config.header.u.type0.BaseAddresses[bar - 1] : 0;

    if (length)
        return MAXULONG << 1 << RtlFindMostSignificantBit(max(length, is_ports(bar) ? 4 : 16) - 1);
    return (before & (PCI_ADDRESS_IO_SPACE | PCI_ADDRESS_MEMORY_TYPE_MASK)) == PCI_TYPE_64BIT &&
                   nh_device->bar_length[bar - 1]
               ? MAXULONG
               : 0;
}

/* Most of the header is read-only, though drivers write it back whole. What follows it is the model's. */
static void write_config(ULONG offset, const uint8_t *from, ULONG length)
{
    PCI_COMMON_HEADER writable = {
        .Command = MAXUSHORT, .CacheLineSize = 0xFF, .LatencyTimer = 0xFF, .u.type0.InterruptLine = 0xFF};

    for (uint32_t bar = 0; bar < NDC_BAR_COUNT; bar++)
        writable.u.type0.BaseAddresses[bar] = address_bits(bar);
    for (ULONG at = offset; at < offset + length; at++) {
        uint8_t bits = at < sizeof writable ? ((uint8_t *)&writable)[at] : 0xFF;

        config.bytes[at] = (config.bytes[at] & ~bits) | (from[at - offset] & bits);
    }
}

NDIS_STATUS NTAPI NdisMQueryProbedBars(NDIS_HANDLE Adapter, PULONG Values)
{
    (void)Adapter;
    nh_require_device(__func__);
    for (uint32_t bar = 0; bar < NDC_BAR_COUNT; bar++)
        Values[bar] = config.header.u.type0.BaseAddresses[bar] | address_bits(bar);
    return NDIS_STATUS_SUCCESS;
}

ULONG NTAPI NdisMSetBusData(NDIS_HANDLE Adapter, ULONG Space, ULONG Offset, PVOID Buffer, ULONG Length)
{
    (void)Adapter;
    Length = config_length(Space, Offset, Length);
    if (is_bridged())
        nh_bridge->write_config(Offset, Buffer, Length);
    else
        write_config(Offset, Buffer, Length);
    return Length;
}
