/* What Windows permits, and drivers for hardware count on. */
#include <ndis.h>

#include "checks.h"

VOID SmallBlocks(NDIS_HANDLE Adapter)
{
    PVOID blocks[64];

    for (ULONG i = 0; i < ARRAYSIZE(blocks); i++) {
        blocks[i] = ExAllocatePoolWithTag(NonPagedPool, 64 * i + 1, 0);
        CHECK(ADDRESS_AND_SIZE_TO_SPAN_PAGES(blocks[i], 64 * i + 1) == 1);
    }
    for (ULONG i = 0; i < ARRAYSIZE(blocks); i++)
        ExFreePool(blocks[i]);
}

/* A boundary is not to be crossed, and is no alignment. */
VOID Boundaries(NDIS_HANDLE Adapter)
{
    PHYSICAL_ADDRESS none = {0}, highest = {.QuadPart = MAXULONG};

    for (ULONG i = 0; i < 16; i++) {
        PHYSICAL_ADDRESS boundary = {.QuadPart = i % 4 ? 0x10000 : 1ll << 32};
        PVOID memory = MmAllocateContiguousMemorySpecifyCache(0x7000, none, highest, boundary, MmCached);
        LONGLONG start = MmGetPhysicalAddress(memory).QuadPart;

        CHECK(start / boundary.QuadPart == (start + 0x6FFF) / boundary.QuadPart);
        MmFreeContiguousMemory(memory);
    }
}

/* The receive buffers of many queues, cut from one block that is younger than their MDLs. */
VOID ManyBuffers(NDIS_HANDLE Adapter)
{
    enum { COUNT = 65536, LENGTH = 64 };
    PHYSICAL_ADDRESS first;
    PMDL mdls = NULL;
    PUCHAR memory;

    for (ULONG i = 0; i < COUNT; i++) {
        PMDL mdl = NdisAllocateMdl(Adapter, &first, 1);

        mdl->Next = mdls;
        mdls = mdl;
    }
    NdisMAllocateSharedMemory(Adapter, COUNT * LENGTH, TRUE, (PVOID *)&memory, &first);
    for (ULONG i = 0; i < COUNT; i++)
        CHECK(MmGetPhysicalAddress(memory + i * LENGTH).QuadPart == first.QuadPart + i * LENGTH);
    for (PMDL mdl; (mdl = mdls); NdisFreeMdl(mdl))
        mdls = mdl->Next;
    NdisMFreeSharedMemory(Adapter, COUNT * LENGTH, TRUE, memory, first);
}

static VOID SetFlag(PKDPC Dpc, PVOID Flag, PVOID First, PVOID Second)
{
    *(volatile BOOLEAN *)Flag = TRUE;
}

/* On Windows the DPC and the timer would interrupt these loops. */
VOID BusyLoops(NDIS_HANDLE Adapter)
{
    volatile BOOLEAN flag = FALSE;
    NDIS_SPIN_LOCK lock;
    KTIMER timer;
    KDPC dpc;

    NdisAllocateSpinLock(&lock);
    KeInitializeDpc(&dpc, SetFlag, (PVOID)&flag);
    KeInsertQueueDpc(&dpc, NULL, NULL);
    for (BOOLEAN seen = FALSE; !seen;) {
        NdisAcquireSpinLock(&lock);
        seen = flag;
        NdisReleaseSpinLock(&lock);
    }
    KeInitializeTimer(&timer);
    KeSetTimer(&timer, *MILLISECONDS(20), NULL);
    while (!KeReadStateTimer(&timer))
        continue;
}

VOID ProtocolKey(NDIS_HANDLE Adapter)
{
    NDIS_PROTOCOL_DRIVER_CHARACTERISTICS protocol = {.MajorNdisVersion = 6};
    NDIS_CONFIGURATION_OBJECT object = {{NDIS_OBJECT_TYPE_CONFIGURATION_OBJECT, 1, sizeof object}};
    NDIS_HANDLE key;

    SUCCEEDS(NdisRegisterProtocolDriver(NULL, &protocol, &object.NdisHandle));
    SUCCEEDS(NdisOpenConfigurationEx(&object, &key));
    NdisCloseConfiguration(key);
    NdisDeregisterProtocolDriver(object.NdisHandle);
}

static PDRIVER_ADD_DEVICE NdisAddDevice;
static PDRIVER_UNLOAD NdisUnload;
static PDEVICE_OBJECT Added;
static PVOID Kept;

static NTSTATUS OwnAddDevice(PDRIVER_OBJECT Object, PDEVICE_OBJECT Physical)
{
    Added = Physical;
    return NdisAddDevice(Object, Physical);
}

static VOID OwnUnload(PDRIVER_OBJECT Object)
{
    NdisUnload(Object);
    if (Kept)
        ExFreePool(Kept);
}

VOID WrapEntryPoints(VOID)
{
    NdisAddDevice = DriverObject->DriverExtension->AddDevice;
    NdisUnload = DriverObject->DriverUnload;
    DriverObject->DriverExtension->AddDevice = OwnAddDevice;
    DriverObject->DriverUnload = OwnUnload;
}

VOID WrappedEntryPoints(NDIS_HANDLE Adapter)
{
    PDEVICE_OBJECT physical;

    NdisMGetDeviceProperty(Adapter, &physical, NULL, NULL, NULL, NULL);
    CHECK(Added == physical);
    Kept = ExAllocatePoolWithTag(NonPagedPool, 1, 0);
}

/* For the device of the example miniport. */
VOID PciHeader(NDIS_HANDLE Adapter)
{
    NDIS_STATUS (*probe)(NDIS_HANDLE, PULONG) = IMPORT(NdisMQueryProbedBars);
    PCM_RESOURCE_LIST raw;
    PCI_COMMON_HEADER before, after;
    ULONG probed[PCI_TYPE0_ADDRESSES], length, size;

    NdisMGetBusData(Adapter, PCI_WHICHSPACE_CONFIG, 0, &before, sizeof before);
    RtlFillMemory(&after, sizeof after, 0xFF);
    NdisMSetBusData(Adapter, PCI_WHICHSPACE_CONFIG, 0, &after, sizeof after);
    NdisMGetBusData(Adapter, PCI_WHICHSPACE_CONFIG, 0, &after, sizeof after);
    NdisMSetBusData(Adapter, PCI_WHICHSPACE_CONFIG, 0, &before, sizeof before);
    NdisMGetDeviceProperty(Adapter, NULL, NULL, NULL, &raw, NULL);
    CHECK(after.VendorID == before.VendorID && after.Status == before.Status && after.CacheLineSize == 0xFF);
    length = raw->List[0].PartialResourceList.PartialDescriptors[0].u.Memory.Length;
    size = -after.u.type0.BaseAddresses[0];
    CHECK(size >= length && size / 2 < length && !(size & (size - 1)));
    SUCCEEDS(probe(Adapter, probed));
    CHECK(!memcmp(probed, after.u.type0.BaseAddresses, sizeof probed) && !probed[5]);
    NdisMGetBusData(Adapter, PCI_WHICHSPACE_CONFIG, 0, &after, sizeof after);
    CHECK(!memcmp(&before, &after, sizeof after));
}

static BOOLEAN IsAtIrql(PVOID Irql)
{
    return KeGetCurrentIrql() == *(PKIRQL)Irql;
}

/* For the same device. */
VOID Messages(NDIS_HANDLE Adapter)
{
    KIRQL (*acquire)(PVOID) = IMPORT(KeAcquireInterruptSpinLock);
    VOID (*release)(PVOID, KIRQL) = IMPORT(KeReleaseInterruptSpinLock);
    BOOLEAN (*synchronize)(PVOID, PVOID, PVOID) = IMPORT(KeSynchronizeExecution);
    NDIS_MINIPORT_INTERRUPT_CHARACTERISTICS handlers = {.MsiSupported = TRUE};
    PIO_INTERRUPT_MESSAGE_INFO_ENTRY message;
    PCM_PARTIAL_RESOURCE_DESCRIPTOR each;
    PCM_RESOURCE_LIST raw;
    NDIS_HANDLE interrupt;
    ULONG count = 0;
    KIRQL irql;

    NdisMGetDeviceProperty(Adapter, NULL, NULL, NULL, &raw, NULL);
    each = raw->List[0].PartialResourceList.PartialDescriptors;
    for (ULONG left = raw->List[0].PartialResourceList.Count; left--; each++)
        count += each->Type == CmResourceTypeInterrupt ? each->u.MessageInterrupt.Raw.MessageCount : 0;
    SUCCEEDS(NdisMRegisterInterruptEx(Adapter, NULL, &handlers, &interrupt));
    CHECK(handlers.MessageInfoTable->MessageCount == count);
    message = handlers.MessageInfoTable->MessageInfo;
    irql = acquire(message->InterruptObject);
    CHECK(IsAtIrql(&message->Irql));
    release(message->InterruptObject, irql);
    CHECK(synchronize(message->InterruptObject, IsAtIrql, &message->Irql));
    NdisMDeregisterInterruptEx(interrupt);
}

VOID SystemInformation(NDIS_HANDLE Adapter)
{
    NTSTATUS (*query)(ULONG, PVOID, ULONG, PULONG) = IMPORT(ZwQuerySystemInformation);
    ULONG basic[16], length;

    CHECK(query(0, NULL, 0, &length) == STATUS_INFO_LENGTH_MISMATCH && length == sizeof basic);
    SUCCEEDS(query(0, basic, sizeof basic, NULL));
    CHECK(basic[2] == PAGE_SIZE && basic[3] && (UCHAR)basic[14] == KeQueryActiveProcessorCount(NULL));
    query(5, NULL, 0, &length);
}
