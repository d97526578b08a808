/* What the bus says of the function, and its address as each kind of device gives it. */
#include "probe.h"

#define VIRTIO 0x1AF4
#define REALTEK 0x10EC
#define VMWARE 0x15AD
#define CAPABILITY_VENDOR 0x09
#define CAPABILITY_MSIX 0x11
#define VIRTIO_COMMON_CONFIG 1
#define VIRTIO_NOTIFICATIONS 2
#define VIRTIO_DEVICE_CONFIG 4

static BOOLEAN IsPorts(ULONG Bar)
{
    return Nic.Config.u.type0.BaseAddresses[Bar] & PCI_ADDRESS_IO_SPACE;
}

static ULONG ReadLong(ULONG Bar, ULONG Offset)
{
    PULONG at = (PULONG)(Nic.Bars[Bar] + Offset);

    return IsPorts(Bar) ? READ_PORT_ULONG(at) : READ_REGISTER_ULONG(at);
}

static VOID ReadAddress(ULONG Bar, ULONG Offset, ULONG Stride)
{
    ULONG words[] = {ReadLong(Bar, Offset), ReadLong(Bar, Offset + Stride)};
    PUCHAR bytes = memcpy(Nic.Address, words, sizeof Nic.Address);

    DbgPrint("probe: address in BAR %u is %02x:%02x:%02x:%02x:%02x:%02x\n", Bar, bytes[0], bytes[1], bytes[2], bytes[3],
             bytes[4], bytes[5]);
}

/* Sizes the BAR as firmware would, and maps as much as the resource says. */
static VOID MapBar(const CM_PARTIAL_RESOURCE_DESCRIPTOR *Resource)
{
    for (ULONG bar = 0; bar < PCI_TYPE0_ADDRESSES; bar++) {
        ULONG value = Nic.Config.u.type0.BaseAddresses[bar], bits = MAXULONG, mask = IsPorts(bar) ? ~3u : ~15u;
        ULONG offset = FIELD_OFFSET(PCI_COMMON_CONFIG, u.type0.BaseAddresses) + 4 * bar;

        if ((value & mask) != Resource->u.Generic.Start.QuadPart)
            continue;
        NdisMSetBusData(Nic.Handle, PCI_WHICHSPACE_CONFIG, offset, &bits, sizeof bits);
        NdisMGetBusData(Nic.Handle, PCI_WHICHSPACE_CONFIG, offset, &bits, sizeof bits);
        NdisMSetBusData(Nic.Handle, PCI_WHICHSPACE_CONFIG, offset, &value, sizeof value);
        Nic.Lengths[bar] = Resource->u.Generic.Length;
        DbgPrint("probe: BAR %u has 0x%x %s\n", bar, 0 - (bits & mask),
                 IsPorts(bar)             ? "ports"
                 : value & PCI_TYPE_64BIT ? "bytes, 64 bits wide"
                                          : "bytes");
        Nic.Bars[bar] = IsPorts(bar) ? (PUCHAR)(ULONG_PTR)(value & mask)
                                     : MmMapIoSpace(Resource->u.Generic.Start, Nic.Lengths[bar], MmNonCached);
    }
}

/* As NetKVM does, it looks for the answer to a control message right after the notification. */
static VOID AskVirtio(PUCHAR Common, PUSHORT Notifications)
{
    enum { FEATURE_SELECT = 8, FEATURES = 12, STATUS = 20, QUEUE = 22, SIZE = 24, ENABLE = 28, RINGS = 32 };
    enum { CONTROL_FEATURE = 1 << 17, CONTROL_QUEUE = 2, FEATURES_OK = 0xB, DRIVER_OK = 0xF };
    struct {
        struct {
            ULONG64 Address;
            ULONG Length;
            USHORT Flags, Next;
        } Descriptors[2];
        USHORT Available[8];
        volatile USHORT Used[16];
        UCHAR Message[4];
    } *queue = ExAllocatePoolZero(NonPagedPoolNx, sizeof *queue, 0);
    PVOID rings[] = {queue->Descriptors, queue->Available, (PVOID)queue->Used};
    ULONG64 message = MmGetPhysicalAddress(queue->Message).QuadPart;

    WRITE_REGISTER_ULONG((PULONG)(Common + FEATURES), CONTROL_FEATURE);
    WRITE_REGISTER_ULONG((PULONG)(Common + FEATURE_SELECT), 1);
    WRITE_REGISTER_ULONG((PULONG)(Common + FEATURES), 1);
    WRITE_REGISTER_UCHAR(Common + STATUS, FEATURES_OK);
    WRITE_REGISTER_USHORT((PUSHORT)(Common + QUEUE), CONTROL_QUEUE);
    WRITE_REGISTER_USHORT((PUSHORT)(Common + SIZE), ARRAYSIZE(queue->Descriptors));
    for (ULONG i = 0; i < ARRAYSIZE(rings); i++)
        WRITE_REGISTER_ULONG((PULONG)(Common + RINGS + 8 * i), MmGetPhysicalAddress(rings[i]).LowPart);
    WRITE_REGISTER_USHORT((PUSHORT)(Common + ENABLE), 1);
    WRITE_REGISTER_UCHAR(Common + STATUS, DRIVER_OK);
    queue->Descriptors[0] = (typeof(*queue->Descriptors)){message, 3, .Flags = 1, .Next = 1};
    queue->Descriptors[1] = (typeof(*queue->Descriptors)){message + 3, 1, .Flags = 2};
    queue->Available[1] = 1;
    WRITE_REGISTER_USHORT(Notifications + 2 * CONTROL_QUEUE, CONTROL_QUEUE);
    DbgPrint("probe: %u answered at once\n", queue->Used[1]);
    WRITE_REGISTER_UCHAR(Common + STATUS, 0);
    ExFreePool(queue);
}

static VOID FollowCapabilities(VOID)
{
    const UCHAR *bytes = (const UCHAR *)&Nic.Config;
    PUCHAR places[VIRTIO_DEVICE_CONFIG] = {0};

    for (ULONG at = Nic.Config.u.type0.CapabilitiesPtr; at && Nic.Config.Status & PCI_STATUS_CAPABILITIES_LIST;
         at = bytes[at + 1]) {
        if (bytes[at] == CAPABILITY_MSIX)
            DbgPrint("probe: MSI-X is %s\n", bytes[at + 3] & 0x80 ? "on" : "off");
        if (Nic.Config.VendorID != VIRTIO || bytes[at] != CAPABILITY_VENDOR)
            continue;
        if (bytes[at + 3] == VIRTIO_DEVICE_CONFIG)
            ReadAddress(bytes[at + 4], *(const ULONG *)(bytes + at + 8), 4);
        else if (bytes[at + 3] < VIRTIO_DEVICE_CONFIG)
            places[bytes[at + 3]] = Nic.Bars[bytes[at + 4]] + *(const ULONG *)(bytes + at + 8);
    }
    if (places[VIRTIO_COMMON_CONFIG])
        AskVirtio(places[VIRTIO_COMMON_CONFIG], (PUSHORT)places[VIRTIO_NOTIFICATIONS]);
}

VOID MapFunction(PNDIS_RESOURCE_LIST Resources)
{
    const CM_PARTIAL_RESOURCE_DESCRIPTOR *each = Resources->PartialDescriptors;
    ULONG extended = 0;

    NdisMGetBusData(Nic.Handle, PCI_WHICHSPACE_CONFIG, 0, &Nic.Config, sizeof Nic.Config);
    DbgPrint("probe: %04x:%04x, command %x\n", Nic.Config.VendorID, Nic.Config.DeviceID, Nic.Config.Command);
    for (ULONG left = Resources->Count; left > 0; left--, each++) {
        if (each->Type != CmResourceTypeInterrupt)
            MapBar(each);
        else if (each->Flags & CM_RESOURCE_INTERRUPT_MESSAGE)
            Nic.Messages++;
    }
    DbgPrint("probe: %u messages\n", Nic.Messages);
    FollowCapabilities();
    NdisMGetBusData(Nic.Handle, PCI_WHICHSPACE_CONFIG, 0x100, &extended, sizeof extended);
    if (extended && extended != MAXULONG)
        DbgPrint("probe: extended capability %u\n", extended & 0xFFFF);
    if (Nic.Config.VendorID == INTEL)
        ReadAddress(0, 0x5400, 4);
    else if (Nic.Config.VendorID == VMWARE)
        ReadAddress(1, 0x28, 8);
    else if (Nic.Config.VendorID == REALTEK)
        ReadAddress(0, 0, 4), ReadAddress(1, 0, 4);
    else if (Nic.Config.VendorID == VIRTIO && Nic.Bars[0])
        ReadAddress(0, Nic.Messages ? 24 : 20, 4);
}

VOID UnmapFunction(VOID)
{
    for (ULONG bar = 0; bar < PCI_TYPE0_ADDRESSES; bar++)
        if (Nic.Bars[bar] && !IsPorts(bar))
            MmUnmapIoSpace(Nic.Bars[bar], Nic.Lengths[bar]);
}
