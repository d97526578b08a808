/* Versions, strings, memory, the bus and WDF. */
#include "checks.h"

#include <wdmguid.h>
#include <wdmsec.h>

static BOOLEAN IsVersion(UCHAR Condition, ULONG Major, ULONG Minor)
{
    RTL_OSVERSIONINFOEXW version = {sizeof version, Major, Minor};
    ULONGLONG conditions = 0;

    VER_SET_CONDITION(conditions, VER_MAJORVERSION, Condition);
    VER_SET_CONDITION(conditions, VER_MINORVERSION, Condition);
    return NT_SUCCESS(RtlVerifyVersionInfo(&version, VER_MAJORVERSION | VER_MINORVERSION, conditions));
}

VOID Versions(NDIS_HANDLE Adapter)
{
    BOOLEAN (*getVersion)(PULONG, PULONG, PULONG, PUNICODE_STRING) = MmGetSystemRoutineAddress(NAME("PsGetVersion"));
    RTL_OSVERSIONINFOEXW version = {sizeof version};
    SYSTEM_LOGICAL_PROCESSOR_INFORMATION_EX node;
    ULONG build, length = sizeof node;

    SUCCEEDS(RtlGetVersion((PRTL_OSVERSIONINFOW)&version));
    getVersion(NULL, NULL, &build, NULL);
    CHECK(version.dwMajorVersion == 10 && version.wProductType == VER_NT_SERVER && version.dwBuildNumber == build);
    CHECK(IsVersion(VER_GREATER_EQUAL, 6, 3) && IsVersion(VER_EQUAL, 10, 0) && IsVersion(VER_LESS, 10, 1));
    CHECK(!IsVersion(VER_GREATER, 10, 0) && !IsVersion(VER_LESS_EQUAL, 6, 3));
    CHECK(!MmGetSystemRoutineAddress(NAME("KeImaginary")));
    SUCCEEDS(KeQueryLogicalProcessorRelationship(NULL, RelationNumaNode, &node, &length));
    CHECK(node.NumaNode.GroupMask.Mask == KeQueryActiveProcessors() && node.Size == length);
    CHECK(KeQueryLogicalProcessorRelationship(NULL, RelationProcessorCore, &node, &length) ==
          STATUS_INFO_LENGTH_MISMATCH);
    CHECK(length == KeNumberProcessors * 48);
}

VOID Strings(NDIS_HANDLE Adapter)
{
    WCHAR wide[8];
    CHAR text[8], *end;
    UNICODE_STRING counted = {0, sizeof wide, wide};
    size_t left;
    GUID guid;

    CHECK(RtlStringCbPrintfA(text, sizeof text, "%wZ%lu", NAME("abc"), 12345) == STATUS_BUFFER_OVERFLOW);
    CHECK(strcmp(text, "abc1234") == 0);
    SUCCEEDS(RtlStringCchPrintfExA(text, sizeof text, &end, &left, 0, "%02x", 10));
    CHECK(end == text + 2 && left == 6);
    SUCCEEDS(RtlStringCbCopyW(wide, sizeof wide, L"1234"));
    SUCCEEDS(RtlStringCchCatW(wide, ARRAYSIZE(wide), L"567"));
    CHECK(RtlStringCbCatW(wide, sizeof wide, L"8") == STATUS_BUFFER_OVERFLOW && wcscmp(wide, L"1234567") == 0);
    CHECK(wcsstr(wide, L"45") == wide + 3 && !wcschr(wide, '8') && _wcsicmp(L"aB", L"Ab") == 0);
    SUCCEEDS(RtlIntegerToUnicodeString(0xBEEF, 16, &counted));
    CHECK(RtlPrefixUnicodeString(NAME("bee"), &counted, TRUE) && counted.Length == 8);

    SUCCEEDS(RtlStringFromGUID(&GUID_BUS_INTERFACE_STANDARD, &counted));
    CHECK(wcscmp(counted.Buffer, L"{496b8280-6f25-11d0-beaf-08002be2092f}") == 0);
    SUCCEEDS(RtlGUIDFromString(&counted, &guid));
    CHECK(IsEqualGUID(&guid, &GUID_BUS_INTERFACE_STANDARD));
    RtlFreeUnicodeString(&counted);
}

static VOID UsesBitmap(VOID)
{
    RTL_BITMAP map;
    ULONG bits[2], start;

    RtlInitializeBitMap(&map, bits, 40);
    RtlClearAllBits(&map);
    RtlSetBits(&map, 2, 33);
    CHECK(bits[0] == ~3u && bits[1] == 7 && RtlNumberOfClearBits(&map) == 7);
    CHECK(RtlFindClearBitsAndSet(&map, 3, 0) == 35 && RtlFindClearBits(&map, 3, 0) == MAXULONG);
    CHECK(RtlFindClearBits(&map, 2, 39) == 0 && RtlFindNextForwardRunClear(&map, 2, &start) == 2 && start == 38);
}

static VOID UsesPages(VOID)
{
    PHYSICAL_ADDRESS none = {0}, highest = {.QuadPart = MAXULONG};
    PMDL mdl = MmAllocatePagesForMdlEx(none, highest, none, 2 * PAGE_SIZE, MmCached, 0);
    PUCHAR pages = MmGetSystemAddressForMdlSafe(mdl, NormalPagePriority);

    CHECK(MmGetMdlPfnArray(mdl)[1] << PAGE_SHIFT == (ULONG64)MmGetPhysicalAddress(pages + PAGE_SIZE).QuadPart);
    MmUnmapLockedPages(pages, mdl);
    MmFreePagesFromMdl(mdl);
    ExFreePool(mdl);
}

VOID Memory(NDIS_HANDLE Adapter)
{
    LOOKASIDE_LIST_EX lookaside;
    PDEVICE_OBJECT device;
    SLIST_HEADER list;
    PSLIST_ENTRY entry;

    SUCCEEDS(ExInitializeLookasideListEx(&lookaside, NULL, NULL, NonPagedPool, 0, 32, 0, 0));
    entry = ExAllocateFromLookasideListEx(&lookaside);
    InitializeSListHead(&list);
    InterlockedPushEntrySList(&list, entry);
    CHECK(list.HeaderX64.Depth == 1 && (ULONG_PTR)list.HeaderX64.NextEntry << 4 == (ULONG_PTR)entry);
    ExFreeToLookasideListEx(&lookaside, InterlockedPopEntrySList(&list));
    ExDeleteLookasideListEx(&lookaside);

    SUCCEEDS(IoCreateDeviceSecure(DriverObject, 8, NAME("\\Device\\Own"), FILE_DEVICE_NETWORK, 0, FALSE,
                                  &SDDL_DEVOBJ_SYS_ALL, NULL, &device));
    CHECK(DriverObject->DeviceObject == device && *(PULONG64)device->DeviceExtension == 0);
    IoDeleteDevice(device);
    CHECK(!DriverObject->DeviceObject);
    UsesBitmap();
    UsesPages();
}

VOID LookasideLeak(NDIS_HANDLE Adapter)
{
    NPAGED_LOOKASIDE_LIST list;

    ExInitializeNPagedLookasideList(&list, NULL, NULL, 0, 32, 0, 0);
    CHECK(ExAllocateFromNPagedLookasideList(&list));
    ExDeleteNPagedLookasideList(&list);
}

static NTSTATUS QueryInterface(PDEVICE_OBJECT Device, const GUID *Type, PBUS_INTERFACE_STANDARD Bus)
{
    IO_STATUS_BLOCK result;
    PIO_STACK_LOCATION location;
    KEVENT done;
    PIRP irp;

    KeInitializeEvent(&done, NotificationEvent, FALSE);
    irp = IoBuildSynchronousFsdRequest(IRP_MJ_PNP, Device, NULL, 0, NULL, &done, &result);
    location = IoGetNextIrpStackLocation(irp);
    location->MinorFunction = IRP_MN_QUERY_INTERFACE;
    location->Parameters.QueryInterface.InterfaceType = Type;
    location->Parameters.QueryInterface.Size = sizeof *Bus;
    location->Parameters.QueryInterface.Version = 1;
    location->Parameters.QueryInterface.Interface = (PINTERFACE)Bus;
    IoCallDriver(Device, irp);
    CHECK(KeReadStateEvent(&done));
    return result.Status;
}

static NTSTATUS KeepIrp(PDEVICE_OBJECT Device, PIRP Irp, PVOID Status)
{
    *(PNTSTATUS)Status = Irp->IoStatus.Status;
    return STATUS_MORE_PROCESSING_REQUIRED;
}

/* For the device of the example miniport. */
VOID BusInterface(NDIS_HANDLE Adapter)
{
    NTSTATUS status = STATUS_PENDING;
    BUS_INTERFACE_STANDARD bus;
    PCI_COMMON_HEADER header;
    PDEVICE_OBJECT next;
    WCHAR ids[40], expected[40];
    ULONG length;
    PIRP irp;

    NdisMGetDeviceProperty(Adapter, NULL, NULL, &next, NULL, NULL);
    CHECK(QueryInterface(next, &GUID_BUS_TYPE_PCI, &bus) == STATUS_NOT_SUPPORTED);
    SUCCEEDS(QueryInterface(next, &GUID_BUS_INTERFACE_STANDARD, &bus));
    CHECK(bus.GetBusData(bus.Context, PCI_WHICHSPACE_CONFIG, &header, 0, sizeof header) == sizeof header);
    bus.InterfaceDereference(bus.Context);
    SUCCEEDS(IoGetDeviceProperty(next, DevicePropertyHardwareID, sizeof ids, ids, &length));
    RtlStringCbPrintfW(expected, sizeof expected, L"PCI\\VEN_%04X&DEV_%04X", header.VendorID, header.DeviceID);
    CHECK(header.VendorID && wcscmp(ids, expected) == 0);

    irp = IoAllocateIrp(next->StackSize, FALSE);
    IoGetNextIrpStackLocation(irp)->MajorFunction = IRP_MJ_READ;
    IoSetCompletionRoutine(irp, KeepIrp, &status, TRUE, TRUE, TRUE);
    CHECK(IoCallDriver(next, irp) == STATUS_NOT_SUPPORTED && status == STATUS_NOT_SUPPORTED);
    IoFreeIrp(irp);
}

NTSTATUS WdfVersionBind(PDRIVER_OBJECT Object, PUNICODE_STRING Path, PVOID Info, PVOID *Globals);

VOID Framework(NDIS_HANDLE Adapter)
{
    VOID (**functions)(VOID);
    struct {
        ULONG Size;
        PCWSTR Component;
        ULONG Major, Minor, Build, Count;
        PVOID Table;
    } info = {sizeof info, L"KmdfLibrary", 1, 15, 0, 444, &functions};
    PVOID globals;

    SUCCEEDS(WdfVersionBind(DriverObject, NULL, &info, &globals));
    functions[443]();
}
