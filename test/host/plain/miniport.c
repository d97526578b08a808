/*
 * A software miniport without receive filters. It indicates whatever its second adapter sends, and accepts any request.
 * The keywords Minor, Reader and Second choose its NDIS version, how it reads VlanID, and what its second adapter does.
 */
#include <ndis.h>

#define HEADER(type, revision, size) .Header = {NDIS_OBJECT_TYPE_##type, revision, size}

VOID NdisMImaginaryService(VOID);

enum { READS_NOTHING, READS_BY_NDIS, READS_BY_ZW, READS_BY_TABLE, READS_ALL_VALUES };
enum { CARRIES, REFUSES, LOSES, ASSERTS, MEETS_LIMIT, CRASHES };

static NDIS_HANDLE Driver, Adapters[2];
static ULONG AdapterCount, Minor = 30, Reader, Second;
static PVOID Queue;

static ULONG Read(NDIS_HANDLE Adapter, PCWSTR Name, ULONG Fallback)
{
    NDIS_CONFIGURATION_OBJECT object = {HEADER(CONFIGURATION_OBJECT, 1, sizeof object), .NdisHandle = Adapter};
    PNDIS_CONFIGURATION_PARAMETER value;
    NDIS_STRING name;
    NDIS_STATUS status;
    NDIS_HANDLE key;

    NdisInitUnicodeString(&name, Name);
    NdisOpenConfigurationEx(&object, &key);
    NdisReadConfiguration(&status, &value, key, &name, NdisParameterInteger);
    Fallback = status == NDIS_STATUS_SUCCESS ? value->ParameterData.IntegerData : Fallback;
    NdisCloseConfiguration(key);
    return Fallback;
}

static VOID Query(ULONG RelativeTo, PCWSTR Path, PWSTR Name, PULONG Value)
{
    RTL_QUERY_REGISTRY_TABLE table[2] = {{.Flags = RTL_QUERY_REGISTRY_DIRECT,
                                          .Name = Name,
                                          .EntryContext = Value,
                                          .DefaultType = REG_DWORD,
                                          .DefaultData = &(ULONG){*Value},
                                          .DefaultLength = sizeof *Value}};

    RtlQueryRegistryValues(RelativeTo, Path, table, NULL, NULL);
}

static VOID ReadVlanId(NDIS_HANDLE Adapter)
{
    UNICODE_STRING name = RTL_CONSTANT_STRING(L"vlanid");
    ULONG room[128] = {0}, length;
    PDEVICE_OBJECT device;
    HANDLE key;

    NdisMGetDeviceProperty(Adapter, &device, NULL, NULL, NULL, NULL);
    IoOpenDeviceRegistryKey(device, PLUGPLAY_REGKEY_DRIVER, KEY_READ, &key);
    if (Reader == READS_BY_NDIS)
        Read(Adapter, name.Buffer, 0);
    if (Reader == READS_BY_ZW)
        ZwQueryValueKey(key, &name, KeyValuePartialInformation, room, sizeof room, &length);
    if (Reader == READS_BY_TABLE)
        Query(RTL_REGISTRY_HANDLE, key, name.Buffer, room);
    /* To list the names is not to read the values. */
    for (ULONG i = 0;
         ZwEnumerateValueKey(key, i, Reader == READS_ALL_VALUES ? KeyValueFullInformation : KeyValueBasicInformation,
                             room, sizeof room, &length) != STATUS_NO_MORE_ENTRIES;)
        i++;
    ZwClose(key);
}

static NDIS_STATUS StartSecond(NDIS_HANDLE Adapter)
{
    volatile ULONG *volatile nowhere = NULL;

    ASSERT(Second != ASSERTS);
    ASSERT(Read(Adapter, L"VlanID", 0) == 0 && Read(Adapter, L"*PriorityVLANTag", 3) == 3);
    if (Second == MEETS_LIMIT)
        NdisMImaginaryService();
    if (Second == CRASHES)
        *nowhere = 1;
    return Second == REFUSES ? NDIS_STATUS_FAILURE : NDIS_STATUS_SUCCESS;
}

static NDIS_STATUS Initialize(NDIS_HANDLE Handle, NDIS_HANDLE Context, PNDIS_MINIPORT_INIT_PARAMETERS Parameters)
{
    NDIS_MINIPORT_ADAPTER_ATTRIBUTES general = {
        .GeneralAttributes = {
            HEADER(MINIPORT_ADAPTER_GENERAL_ATTRIBUTES, 1, NDIS_SIZEOF_MINIPORT_ADAPTER_GENERAL_ATTRIBUTES_REVISION_1),
            .MtuSize = Read(Handle, L"*JumboPacket", 1514) - 14, .MediaConnectState = MediaConnectStateConnected,
            .MacAddressLength = 6, .MacOptions = NDIS_MAC_OPTION_8021Q_VLAN | NDIS_MAC_OPTION_8021P_PRIORITY,
            .CurrentMacAddress = {2, 0, 0, 0, 1, (UCHAR)AdapterCount}}};

    UNREFERENCED_PARAMETER(Context), UNREFERENCED_PARAMETER(Parameters);
    if (AdapterCount == 0)
        ReadVlanId(Handle);
    else if (StartSecond(Handle) != NDIS_STATUS_SUCCESS)
        return NDIS_STATUS_FAILURE;
    Adapters[AdapterCount++] = Handle;
    return NdisMSetMiniportAttributes(Handle, &general);
}

static VOID Send(NDIS_HANDLE Context, PNET_BUFFER_LIST List, NDIS_PORT_NUMBER Port, ULONG Flags)
{
    UNREFERENCED_PARAMETER(Context), UNREFERENCED_PARAMETER(Flags);
    List->SourceHandle = Adapters[0];
    if (Second != LOSES)
        NdisMIndicateReceiveNetBufferLists(Adapters[0], List, Port, 1, NDIS_RECEIVE_FLAGS_RESOURCES);
    NdisMSendNetBufferListsComplete(Adapters[1], List, 0);
}

static NDIS_STATUS Request(NDIS_HANDLE Context, PNDIS_OID_REQUEST Request)
{
    UNREFERENCED_PARAMETER(Context);
    ASSERT(Request->DATA.Oid != OID_RECEIVE_FILTER_FREE_QUEUE);
    if (Request->DATA.Oid == OID_RECEIVE_FILTER_ALLOCATE_QUEUE)
        Queue = ExAllocatePoolWithTag(NonPagedPool, 8, 0);
    return NDIS_STATUS_SUCCESS;
}

static NDIS_STATUS Pause(NDIS_HANDLE Context, PNDIS_MINIPORT_PAUSE_PARAMETERS Parameters)
{
    UNREFERENCED_PARAMETER(Context), UNREFERENCED_PARAMETER(Parameters);
    return NDIS_STATUS_SUCCESS;
}

static NDIS_STATUS Restart(NDIS_HANDLE Context, PNDIS_MINIPORT_RESTART_PARAMETERS Parameters)
{
    UNREFERENCED_PARAMETER(Context), UNREFERENCED_PARAMETER(Parameters);
    return NDIS_STATUS_SUCCESS;
}

static VOID Halt(NDIS_HANDLE Context, NDIS_HALT_ACTION Action)
{
    UNREFERENCED_PARAMETER(Context), UNREFERENCED_PARAMETER(Action);
    ASSERT(Queue == NULL);
}

static VOID Unload(PDRIVER_OBJECT DriverObject)
{
    UNREFERENCED_PARAMETER(DriverObject);
    NdisMDeregisterMiniportDriver(Driver);
}

NTSTATUS DriverEntry(PDRIVER_OBJECT DriverObject, PUNICODE_STRING RegistryPath)
{
    NDIS_MINIPORT_DRIVER_CHARACTERISTICS characteristics = {
        HEADER(MINIPORT_DRIVER_CHARACTERISTICS, 1, NDIS_SIZEOF_MINIPORT_DRIVER_CHARACTERISTICS_REVISION_1),
        .MajorNdisVersion = 6,
        .InitializeHandlerEx = Initialize,
        .HaltHandlerEx = Halt,
        .UnloadHandler = Unload,
        .PauseHandler = Pause,
        .RestartHandler = Restart,
        .OidRequestHandler = Request,
        .SendNetBufferListsHandler = Send,
    };

    Query(RTL_REGISTRY_ABSOLUTE, RegistryPath->Buffer, L"Minor", &Minor);
    Query(RTL_REGISTRY_ABSOLUTE, RegistryPath->Buffer, L"Reader", &Reader);
    Query(RTL_REGISTRY_ABSOLUTE, RegistryPath->Buffer, L"Second", &Second);
    characteristics.MinorNdisVersion = (UCHAR)Minor;
    return NdisMRegisterMiniportDriver(DriverObject, RegistryPath, NULL, &characteristics, &Driver);
}
