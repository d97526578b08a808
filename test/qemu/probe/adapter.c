/* From DriverEntry to the unload. No allocation is expected to fail. */
#include "probe.h"

#define INTEL_82576 0x10C9

NIC Nic;
static NDIS_HANDLE Driver;

BOOLEAN Has(PCSTR Habit)
{
    return strcmp(Nic.Habit, Habit) == 0;
}

static VOID ReadHabit(VOID)
{
    NDIS_CONFIGURATION_OBJECT object = {HEADER(CONFIGURATION_OBJECT, 1, sizeof object), .NdisHandle = Nic.Handle};
    NDIS_STRING name = NDIS_STRING_CONST("Habit");
    PNDIS_CONFIGURATION_PARAMETER value;
    NDIS_STATUS status;
    NDIS_HANDLE key;

    NdisOpenConfigurationEx(&object, &key);
    NdisReadConfiguration(&status, &value, key, &name, NdisParameterString);
    if (status == NDIS_STATUS_SUCCESS)
        RtlStringCbPrintfA(Nic.Habit, sizeof Nic.Habit, "%wZ", &value->ParameterData.StringData);
    NdisCloseConfiguration(key);
}

static VOID SetAttributes(VOID)
{
    NDIS_PM_CAPABILITIES power = {HEADER(DEFAULT, 1, sizeof power)};
    NDIS_MINIPORT_ADAPTER_ATTRIBUTES attributes[] = {
        {.RegistrationAttributes = {HEADER(MINIPORT_ADAPTER_REGISTRATION_ATTRIBUTES, 2, sizeof *attributes)}},
        {.GeneralAttributes = {HEADER(MINIPORT_ADAPTER_GENERAL_ATTRIBUTES, 2, sizeof *attributes), .MtuSize = 1500,
                               .MediaConnectState = MediaConnectStateConnected, .MacAddressLength = 6,
                               .SupportedPacketFilters = NDIS_PACKET_TYPE_PROMISCUOUS,
                               .PowerManagementCapabilitiesEx = &power}},
    };

    memcpy(attributes[1].GeneralAttributes.CurrentMacAddress, Nic.Address, sizeof Nic.Address);
    memcpy(attributes[1].GeneralAttributes.PermanentMacAddress, Nic.Address, sizeof Nic.Address);
    for (ULONG i = 0; i < ARRAYSIZE(attributes); i++)
        NdisMSetMiniportAttributes(Nic.Handle, &attributes[i]);
}

static NDIS_STATUS Initialize(NDIS_HANDLE Handle, NDIS_HANDLE Context, PNDIS_MINIPORT_INIT_PARAMETERS Parameters)
{
    NET_BUFFER_LIST_POOL_PARAMETERS pool = {HEADER(DEFAULT, 1, sizeof pool), .fAllocateNetBuffer = TRUE};

    UNREFERENCED_PARAMETER(Context);
    Nic.Handle = Handle;
    ReadHabit();
    MapFunction(Parameters->AllocatedResources);
    SetAttributes();
    Nic.Pool = NdisAllocateNetBufferListPool(Handle, &pool);
    return Nic.Config.VendorID == INTEL && Nic.Config.DeviceID != INTEL_82576 ? StartReceiver() : NDIS_STATUS_SUCCESS;
}

static VOID Halt(NDIS_HANDLE Context, NDIS_HALT_ACTION Action)
{
    UNREFERENCED_PARAMETER(Context), UNREFERENCED_PARAMETER(Action);
    StopReceiver();
    NdisFreeNetBufferListPool(Nic.Pool);
    UnmapFunction();
}

static NDIS_STATUS Pause(NDIS_HANDLE Context, PNDIS_MINIPORT_PAUSE_PARAMETERS Parameters)
{
    UNREFERENCED_PARAMETER(Context), UNREFERENCED_PARAMETER(Parameters);
    SwitchReceiver(Nic.Running = FALSE);
    Nic.Pausing = Nic.Out > 0;
    return Nic.Pausing ? NDIS_STATUS_PENDING : NDIS_STATUS_SUCCESS;
}

static NDIS_STATUS Restart(NDIS_HANDLE Context, PNDIS_MINIPORT_RESTART_PARAMETERS Parameters)
{
    UNREFERENCED_PARAMETER(Context), UNREFERENCED_PARAMETER(Parameters);
    Nic.Running = TRUE;
    SwitchReceiver(Nic.PacketFilter != 0);
    return NDIS_STATUS_SUCCESS;
}

static NDIS_STATUS Request(NDIS_HANDLE Context, PNDIS_OID_REQUEST Request)
{
    struct _SET *set = &Request->DATA.SET_INFORMATION;

    UNREFERENCED_PARAMETER(Context);
    if (Request->RequestType != NdisRequestSetInformation ||
        (set->Oid != OID_GEN_CURRENT_PACKET_FILTER && set->Oid != OID_PNP_SET_POWER))
        return NDIS_STATUS_NOT_SUPPORTED;
    set->BytesRead = sizeof(ULONG);
    if (set->Oid == OID_GEN_CURRENT_PACKET_FILTER) {
        Nic.PacketFilter = *(PULONG)set->InformationBuffer;
        SwitchReceiver(Nic.Running && Nic.PacketFilter);
    }
    return NDIS_STATUS_SUCCESS;
}

static VOID Send(NDIS_HANDLE Context, PNET_BUFFER_LIST Lists, NDIS_PORT_NUMBER Port, ULONG Flags)
{
    UNREFERENCED_PARAMETER(Context), UNREFERENCED_PARAMETER(Port), UNREFERENCED_PARAMETER(Flags);
    NdisMSendNetBufferListsComplete(Nic.Handle, Lists, 0);
}

static VOID NotePnpEvent(NDIS_HANDLE Context, PNET_DEVICE_PNP_EVENT Event)
{
    UNREFERENCED_PARAMETER(Context), UNREFERENCED_PARAMETER(Event);
}

static VOID Unload(PDRIVER_OBJECT DriverObject)
{
    UNREFERENCED_PARAMETER(DriverObject);
    NdisMDeregisterMiniportDriver(Driver);
}

NTSTATUS DriverEntry(PDRIVER_OBJECT DriverObject, PUNICODE_STRING RegistryPath)
{
    NDIS_MINIPORT_DRIVER_CHARACTERISTICS characteristics = {
        HEADER(MINIPORT_DRIVER_CHARACTERISTICS, 2, sizeof characteristics),
        .MajorNdisVersion = 6,
        .MinorNdisVersion = 30,
        .InitializeHandlerEx = Initialize,
        .HaltHandlerEx = Halt,
        .UnloadHandler = Unload,
        .PauseHandler = Pause,
        .RestartHandler = Restart,
        .OidRequestHandler = Request,
        .SendNetBufferListsHandler = Send,
        .ReturnNetBufferListsHandler = Return,
        .DevicePnPEventNotifyHandler = NotePnpEvent,
    };

    return NdisMRegisterMiniportDriver(DriverObject, RegistryPath, NULL, &characteristics, &Driver);
}
