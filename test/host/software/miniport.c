/* The least of a software miniport: what one adapter sends, the other indicates on its default queue. */
#include <ndis.h>

#include "trace.h"
#include "miniport.tmh"

#define HEADER(type, revision, size) .Header = {NDIS_OBJECT_TYPE_##type, revision, size}

/* No Windows has this. A frame whose destination ends in ee leads to it. */
NTSTATUS NdisMImaginaryService(NDIS_HANDLE Adapter);

#ifndef PACKET_TYPES
#define PACKET_TYPES 0
#endif
#ifndef MTU
#define MTU 1500
#endif

static NDIS_HANDLE Driver, Adapters[2];
static ULONG AdapterCount;

static NDIS_STATUS Initialize(NDIS_HANDLE Handle, NDIS_HANDLE Context, PNDIS_MINIPORT_INIT_PARAMETERS Parameters)
{
    NDIS_RECEIVE_FILTER_CAPABILITIES filters = {
        HEADER(DEFAULT, 2, sizeof filters),
        .EnabledFilterTypes = NDIS_RECEIVE_FILTER_VMQ_FILTERS_ENABLED,
#ifndef SRIOV_ONLY
        .EnabledQueueTypes = NDIS_RECEIVE_FILTER_VM_QUEUES_ENABLED,
#endif
        .SupportedQueueProperties = NDIS_RECEIVE_FILTER_VM_QUEUE_SUPPORTED,
    };
    NDIS_SRIOV_CAPABILITIES sriov = {
        HEADER(DEFAULT, 1, sizeof sriov),
#ifdef SRIOV_ONLY
        .SriovCapabilities = NDIS_SRIOV_CAPS_SRIOV_SUPPORTED | NDIS_SRIOV_CAPS_PF_MINIPORT,
#endif
    };
    NDIS_MINIPORT_ADAPTER_ATTRIBUTES attributes[] = {
        {.RegistrationAttributes = {HEADER(MINIPORT_ADAPTER_REGISTRATION_ATTRIBUTES, 1, sizeof *attributes),
                                    .MiniportAdapterContext = &Adapters[AdapterCount]}},
        {.GeneralAttributes = {HEADER(MINIPORT_ADAPTER_GENERAL_ATTRIBUTES, 2, sizeof *attributes), .MtuSize = MTU,
                               .MediaConnectState = MediaConnectStateConnected, .MacAddressLength = 6,
                               .MacOptions = NDIS_MAC_OPTION_8021Q_VLAN, .SupportedPacketFilters = PACKET_TYPES,
                               .CurrentMacAddress = {2, 0, 0, 0, 1, (UCHAR)AdapterCount}}},
        {.HardwareAssistAttributes = {HEADER(MINIPORT_ADAPTER_HARDWARE_ASSIST_ATTRIBUTES, 3, sizeof *attributes),
                                      .HardwareReceiveFilterCapabilities = &filters,
                                      .CurrentReceiveFilterCapabilities = &filters,
                                      .HardwareSriovCapabilities = &sriov}},
    };
    NDIS_STATUS status = NDIS_STATUS_SUCCESS;

    UNREFERENCED_PARAMETER(Context), UNREFERENCED_PARAMETER(Parameters);
#ifdef ALLOCATES
    PVOID memory = NdisAllocateMemoryWithTagPriority(Handle, 1, 0, NormalPoolPriority);

    if (!memory)
        return NDIS_STATUS_RESOURCES;
    NdisFreeMemory(memory, 0, 0);
#endif
    Adapters[AdapterCount++] = Handle;
    for (ULONG i = 0; i < ARRAYSIZE(attributes) && status == NDIS_STATUS_SUCCESS; i++)
        status = NdisMSetMiniportAttributes(Handle, &attributes[i]);
    return status;
}

static VOID Send(NDIS_HANDLE Context, PNET_BUFFER_LIST List, NDIS_PORT_NUMBER Port, ULONG Flags)
{
    PNDIS_HANDLE sender = Context;
    UCHAR storage[6];
    const UCHAR *destination = NdisGetDataBuffer(NET_BUFFER_LIST_FIRST_NB(List), sizeof storage, storage, 1, 0);

    UNREFERENCED_PARAMETER(Flags);
    ASSERT(AdapterCount == 2 && sender == &Adapters[1] && List->Next == NULL);
    TraceFrame(TRACE_LEVEL_VERBOSE, "%!FUNC! to %!MAC!", destination);
    if (destination[5] == 0xEE)
        NdisMImaginaryService(*sender);
    NdisMIndicateReceiveNetBufferLists(Adapters[0], List, Port, 1, NDIS_RECEIVE_FLAGS_RESOURCES);
    NdisMSendNetBufferListsComplete(*sender, List, 0);
}

/* It is always promiscuous, which is all that its vectors ask for. */
static NDIS_STATUS Request(NDIS_HANDLE Context, PNDIS_OID_REQUEST Request)
{
    UNREFERENCED_PARAMETER(Context);
    return Request->DATA.Oid == OID_GEN_CURRENT_PACKET_FILTER ? NDIS_STATUS_SUCCESS : NDIS_STATUS_NOT_SUPPORTED;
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
    AdapterCount--;
}

static VOID Unload(PDRIVER_OBJECT DriverObject)
{
    UNREFERENCED_PARAMETER(DriverObject);
    ASSERT(AdapterCount == 0);
    NdisMDeregisterMiniportDriver(Driver);
    WPP_CLEANUP(DriverObject);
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
    };

    WPP_INIT_TRACING(DriverObject, RegistryPath);
    return NdisMRegisterMiniportDriver(DriverObject, RegistryPath, NULL, &characteristics, &Driver);
}
