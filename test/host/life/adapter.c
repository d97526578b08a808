/* From DriverEntry to the unload. */
#include "life.h"

#ifndef MINOR_VERSION
#define MINOR_VERSION 30
#endif
#define TICKS_PER_POLL 2000

NIC Nic;
static NDIS_HANDLE Driver;
static PVOID DriverMemory;
static KTIMER StrayTimer;
static KDPC StrayDpc;
static ULONG Link = 1;

BOOLEAN Has(PCSTR Habit)
{
    return strcmp(Nic.Habit, Habit) == 0;
}

static VOID IndicateStatus(NDIS_STATUS Code, PVOID Buffer, ULONG Length)
{
    NDIS_STATUS_INDICATION indication = {HEADER(STATUS_INDICATION, 1, sizeof indication), .StatusCode = Code,
                                         .StatusBuffer = Buffer, .StatusBufferSize = Length};

    NdisMIndicateStatusEx(Nic.Handle, &indication);
}

VOID Tell(VOID)
{
    IndicateStatus(STATUS_TOLD, Nic.Told, (ULONG)strlen(Nic.Told));
}

/* Each millisecond. It polls the link by counting. */
static VOID Tick(PVOID Dpc, PVOID Context, PVOID First, PVOID Second)
{
    NDIS_LINK_STATE state = {HEADER(DEFAULT, 1, sizeof state)};

    UNREFERENCED_PARAMETER(Dpc), UNREFERENCED_PARAMETER(Context);
    UNREFERENCED_PARAMETER(First), UNREFERENCED_PARAMETER(Second);
    if (++Nic.Ticks % TICKS_PER_POLL || Nic.Removed || Nic.Asleep || READ(REG_LINK) == Link)
        return;
    Link = READ(REG_LINK);
    state.MediaConnectState = Link ? MediaConnectStateConnected : MediaConnectStateDisconnected;
    IndicateStatus(NDIS_STATUS_LINK_STATE, &state, sizeof state);
    TELL("link %u", Link);
}

static PNDIS_CONFIGURATION_PARAMETER Read(NDIS_HANDLE Key, PCWSTR Name, NDIS_PARAMETER_TYPE Type)
{
    PNDIS_CONFIGURATION_PARAMETER value;
    NDIS_STRING name;
    NDIS_STATUS status;

    RtlInitUnicodeString(&name, Name);
    NdisReadConfiguration(&status, &value, Key, &name, Type);
    return status == NDIS_STATUS_SUCCESS ? value : NULL;
}

static NDIS_STATUS ReadKeywords(PBOOLEAN Vmq)
{
    NDIS_CONFIGURATION_OBJECT object = {HEADER(CONFIGURATION_OBJECT, 1, sizeof object), .NdisHandle = Nic.Handle};
    PNDIS_CONFIGURATION_PARAMETER habit;
    NDIS_HANDLE key;
    NDIS_STATUS status = NdisOpenConfigurationEx(&object, &key);

    if (status != NDIS_STATUS_SUCCESS)
        return status;
    if ((habit = Read(key, L"Habit", NdisParameterString)))
        RtlStringCbPrintfA(Nic.Habit, sizeof Nic.Habit, "%wZ", &habit->ParameterData.StringData);
    Nic.Sriov = Read(key, L"*SRIOV", NdisParameterInteger)->ParameterData.IntegerData != 0;
    *Vmq = Read(key, L"*VMQ", NdisParameterInteger)->ParameterData.IntegerData && !Nic.Sriov;
    NdisCloseConfiguration(key);
    return NDIS_STATUS_SUCCESS;
}

static VOID SetAttributes(BOOLEAN Vmq)
{
    NDIS_PM_CAPABILITIES power = {HEADER(DEFAULT, 1, sizeof power)};
    NDIS_RECEIVE_FILTER_CAPABILITIES filters = {
        HEADER(DEFAULT, 2, sizeof filters),
        .NumQueues = RINGS - 1,
        .SupportedQueueProperties = NDIS_RECEIVE_FILTER_DYNAMIC_PROCESSOR_AFFINITY_CHANGE_SUPPORTED,
    };
    NDIS_NIC_SWITCH_CAPABILITIES nic_switch = {HEADER(DEFAULT, 2, sizeof nic_switch), .MaxNumVFs = 8};
    NDIS_SRIOV_CAPABILITIES sriov = {HEADER(DEFAULT, 1, sizeof sriov),
                                     .SriovCapabilities =
                                         NDIS_SRIOV_CAPS_SRIOV_SUPPORTED | NDIS_SRIOV_CAPS_PF_MINIPORT};
    NDIS_OFFLOAD offload = {
        HEADER(OFFLOAD, 4, sizeof offload),
        .EncapsulatedPacketTaskOffloadVxlan = {.VmqSupported = 1, .EncapsulationProtocolInfo.VxlanInfo = {4789}},
    };
    NDIS_MINIPORT_ADAPTER_ATTRIBUTES attributes[] = {
        {.RegistrationAttributes = {HEADER(MINIPORT_ADAPTER_REGISTRATION_ATTRIBUTES, 2, sizeof *attributes),
                                    .AttributeFlags =
                                        Has("pauses to sleep") ? 0 : NDIS_MINIPORT_ATTRIBUTES_NO_PAUSE_ON_SUSPEND}},
        {.GeneralAttributes = {HEADER(MINIPORT_ADAPTER_GENERAL_ATTRIBUTES, 2, sizeof *attributes), .MtuSize = 2000,
                               .MediaConnectState = MediaConnectStateConnected,
                               .PowerManagementCapabilitiesEx = Has("manages no power") ? NULL : &power}},
        {.OffloadAttributes = {HEADER(MINIPORT_ADAPTER_OFFLOAD_ATTRIBUTES, 1, sizeof *attributes),
                               .HardwareOffloadCapabilities = &offload}},
        {.HardwareAssistAttributes = {HEADER(MINIPORT_ADAPTER_HARDWARE_ASSIST_ATTRIBUTES, 3, sizeof *attributes),
                                      .HardwareReceiveFilterCapabilities = Has("hides its hardware") ? NULL : &filters,
                                      .CurrentReceiveFilterCapabilities = Vmq || Nic.Sriov ? &filters : NULL,
                                      .HardwareNicSwitchCapabilities = &nic_switch,
                                      .CurrentNicSwitchCapabilities = Nic.Sriov ? &nic_switch : NULL,
                                      .HardwareSriovCapabilities = &sriov,
                                      .CurrentSriovCapabilities = Nic.Sriov ? &sriov : NULL}},
    };

    for (ULONG i = 0; i < ARRAYSIZE(attributes); i++)
        NdisMSetMiniportAttributes(Nic.Handle, &attributes[i]);
}

static VOID Halt(NDIS_HANDLE Context, NDIS_HALT_ACTION Action)
{
    UNREFERENCED_PARAMETER(Context);
    if (Action == NdisHaltDeviceSurpriseRemoved)
        TELL("halts after a removal");
    while (Has("waits for its device") && READ(REG_BUSY))
        NdisStallExecution(10);
    for (ULONG id = 0; id < (Has("halts only the default queue") ? 1 : RINGS); id++)
        CloseRing(id);
    if (Nic.Timer)
        NdisFreeTimerObject(Nic.Timer);
    if (Nic.Interrupt && !Has("keeps its interrupt"))
        NdisMDeregisterInterruptEx(Nic.Interrupt);
    if (Nic.Pool && !Has("keeps its pool"))
        NdisFreeNetBufferListPool(Nic.Pool);
    if (Nic.Registers)
        NdisMUnmapIoSpace(Nic.Handle, Nic.Registers, REGISTERS_LENGTH);
}

/* As a driver with large rings does. */
static NDIS_STATUS AllocateThousands(VOID)
{
    for (ULONG i = 0; i < 4096; i++) {
        PVOID memory = NdisAllocateMemoryWithTagPriority(Nic.Handle, 64, 0, NormalPoolPriority);

        if (!memory)
            return NDIS_STATUS_RESOURCES;
        NdisFreeMemory(memory, 0, 0);
    }
    return NDIS_STATUS_SUCCESS;
}

static NDIS_STATUS Acquire(PNDIS_RESOURCE_LIST Resources)
{
    NET_BUFFER_LIST_POOL_PARAMETERS pool = {HEADER(DEFAULT, 1, sizeof pool), .fAllocateNetBuffer = TRUE};
    NDIS_TIMER_CHARACTERISTICS timer = {HEADER(TIMER_CHARACTERISTICS, 1, sizeof timer), .TimerFunction = Tick};
    NDIS_STATUS status = NdisMMapIoSpace((PVOID *)&Nic.Registers, Nic.Handle,
                                         Resources->PartialDescriptors->u.Memory.Start, REGISTERS_LENGTH);

    if (status == NDIS_STATUS_SUCCESS && !(Nic.Pool = NdisAllocateNetBufferListPool(Nic.Handle, &pool)))
        status = NDIS_STATUS_RESOURCES;
    if (status == NDIS_STATUS_SUCCESS)
        status = RegisterInterrupt();
    if (status == NDIS_STATUS_SUCCESS)
        status = NdisAllocateTimerObject(Nic.Handle, &timer, &Nic.Timer);
    if (status == NDIS_STATUS_SUCCESS && Has("allocates thousands"))
        status = AllocateThousands();
    return status == NDIS_STATUS_SUCCESS ? OpenRing(0, 0) : status;
}

static NDIS_STATUS Initialize(NDIS_HANDLE Handle, NDIS_HANDLE Context, PNDIS_MINIPORT_INIT_PARAMETERS Parameters)
{
    BOOLEAN vmq;
    NDIS_STATUS status;

    Nic.Handle = Handle;
    if ((status = ReadKeywords(&vmq)) != NDIS_STATUS_SUCCESS)
        return status;
    SetAttributes(vmq);
    if (Has("leaves a timer set")) {
        KeInitializeTimer(&StrayTimer);
        KeInitializeDpc(&StrayDpc, (PKDEFERRED_ROUTINE)Tick, NULL);
        KeSetTimerEx(&StrayTimer, (LARGE_INTEGER){.QuadPart = -10000000}, 1000, &StrayDpc);
    }
    status = Acquire(Parameters->AllocatedResources);
    if (status == NDIS_STATUS_SUCCESS)
        NdisSetTimerObject(Nic.Timer, (LARGE_INTEGER){.QuadPart = -10000}, 1, NULL);
    else
        Halt(Context, NdisHaltDeviceInitializationFailed);
    return status;
}

static NDIS_STATUS Pause(NDIS_HANDLE Context, PNDIS_MINIPORT_PAUSE_PARAMETERS Parameters)
{
    UNREFERENCED_PARAMETER(Context), UNREFERENCED_PARAMETER(Parameters);
    Nic.Running = FALSE;
    if (Has("completes its pause at once"))
        return NdisMPauseComplete(Nic.Handle), NDIS_STATUS_PENDING;
    Nic.Pausing = Nic.Out && !Has("pauses at once");
    return Nic.Pausing ? NDIS_STATUS_PENDING : NDIS_STATUS_SUCCESS;
}

static NDIS_STATUS Restart(NDIS_HANDLE Context, PNDIS_MINIPORT_RESTART_PARAMETERS Parameters)
{
    PVOID memory = NdisAllocateMemoryWithTagPriority(Nic.Handle, 1, 0, NormalPoolPriority);

    UNREFERENCED_PARAMETER(Context), UNREFERENCED_PARAMETER(Parameters);
    if (!memory)
        return NDIS_STATUS_RESOURCES;
    NdisFreeMemory(memory, 0, 0);
    Nic.Running = TRUE;
    return NDIS_STATUS_SUCCESS;
}

static NDIS_STATUS Reset(NDIS_HANDLE Context, PBOOLEAN AddressingReset)
{
    UNREFERENCED_PARAMETER(Context), UNREFERENCED_PARAMETER(AddressingReset);
    TELL("%u ticks in %I64u ms", Nic.Ticks, KeQueryInterruptTime() / 10000);
    RefillRings();
    return NDIS_STATUS_SUCCESS;
}

static VOID NotePnpEvent(NDIS_HANDLE Context, PNET_DEVICE_PNP_EVENT Event)
{
    USHORT vendor;

    UNREFERENCED_PARAMETER(Context);
    Nic.Removed = Event->DevicePnPEvent == NdisDevicePnPEventSurpriseRemoved;
    NdisMGetBusData(Nic.Handle, PCI_WHICHSPACE_CONFIG, 0, &vendor, sizeof vendor);
    TELL("register 0x%X, vendor 0x%X", READ(REG_BUSY), vendor);
}

static VOID Send(NDIS_HANDLE Context, PNET_BUFFER_LIST Lists, NDIS_PORT_NUMBER Port, ULONG Flags)
{
    UNREFERENCED_PARAMETER(Context), UNREFERENCED_PARAMETER(Port), UNREFERENCED_PARAMETER(Flags);
    NdisMSendNetBufferListsComplete(Nic.Handle, Lists, 0);
}

static VOID Unload(PDRIVER_OBJECT DriverObject)
{
    UNREFERENCED_PARAMETER(DriverObject);
    NdisMDeregisterMiniportDriver(Driver);
    ExFreePool(DriverMemory);
}

NTSTATUS DriverEntry(PDRIVER_OBJECT DriverObject, PUNICODE_STRING RegistryPath)
{
    NDIS_MINIPORT_DRIVER_CHARACTERISTICS characteristics = {
        HEADER(MINIPORT_DRIVER_CHARACTERISTICS, 2, sizeof characteristics),
        .MajorNdisVersion = 6,
        .MinorNdisVersion = MINOR_VERSION,
        .InitializeHandlerEx = Initialize,
        .HaltHandlerEx = Halt,
        .UnloadHandler = Unload,
        .PauseHandler = Pause,
        .RestartHandler = Restart,
        .OidRequestHandler = Request,
        .SendNetBufferListsHandler = Send,
        .ReturnNetBufferListsHandler = Return,
        .ResetHandlerEx = Reset,
        .DevicePnPEventNotifyHandler = NotePnpEvent,
    };
    NDIS_STATUS status;

    /* An allocation that would raise an exception is never made to fail. */
    ExFreePool(ExAllocatePoolWithTag(NonPagedPool | POOL_RAISE_IF_ALLOCATION_FAILURE, 1, 0));
    if (!(DriverMemory = ExAllocatePoolWithTag(NonPagedPool, 1, 0)))
        return STATUS_INSUFFICIENT_RESOURCES;
    status = NdisMRegisterMiniportDriver(DriverObject, RegistryPath, NULL, &characteristics, &Driver);
#ifndef LEAKY_ENTRY
    if (status != NDIS_STATUS_SUCCESS)
        ExFreePool(DriverMemory);
#endif
    return status;
}
