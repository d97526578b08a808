/*
 * A software miniport for NDIS 6.89 with a protocol edge. The first adapter's poll indicates a clone of what the second
 * sends, and the second's poll completes the send.
 */
#include "current.h"

#ifndef MINOR_VERSION
#define MINOR_VERSION NDIS_MINIPORT_MINOR_VERSION
#endif
#ifndef DRIVER_FLAGS
#define DRIVER_FLAGS 0
#endif
#ifndef MEDIUM
#define MEDIUM NdisMedium802_3
#endif
/* The poll miscounts a frame whose destination ends in this. */
#define MISCOUNTED 0xEE

typedef struct ADAPTER {
    NDIS_POLL_HANDLE Poll;
    BOOLEAN Masked;
    PNET_BUFFER_LIST Received;
    PNET_BUFFER_LIST Sent;
} ADAPTER;

static NDIS_HANDLE Driver, Protocol;
static ADAPTER Adapters[2];
static ULONG AdapterCount;

static VOID Interrupt(ADAPTER *Adapter)
{
    if (!Adapter->Masked)
        NdisRequestPoll(Adapter->Poll, NULL);
    Adapter->Masked = TRUE;
}

static VOID SetNotification(PVOID Context, NDIS_POLL_NOTIFICATION *Notification)
{
    ((ADAPTER *)Context)->Masked = !Notification->Enabled;
}

static VOID Poll(PVOID Context, NDIS_POLL_DATA *Data)
{
    ADAPTER *adapter = Context;

    CHECK(Data->Receive.MaxNblsToIndicate > 0 && Data->Transmit.MaxNblsToComplete > 0);
    if (adapter->Received) {
        const UCHAR *destination = NdisGetDataBuffer(adapter->Received->FirstNetBuffer, 6, NULL, 1, 0);

        Data->Receive.NumberOfIndicatedNbls = destination[5] == MISCOUNTED ? 2 : NDIS_ANY_NUMBER_OF_NBLS;
    }
    Data->Receive.IndicatedNblChain = adapter->Received;
    Data->Transmit.CompletedNblChain = adapter->Sent;
    Data->Transmit.NumberOfCompletedNbls = adapter->Sent != NULL;
    adapter->Received = adapter->Sent = NULL;
}

static VOID Send(NDIS_HANDLE Context, PNET_BUFFER_LIST List, NDIS_PORT_NUMBER Port, ULONG Flags)
{
    PNET_BUFFER_LIST clone = NdisAllocateCloneNetBufferList(List, NULL, NULL, 0);

    CHECK(!Adapters[0].Received && !Adapters[1].Sent);
    NdisCopyReceiveNetBufferListInfo(clone, List);
    clone->ParentNetBufferList = List;
    Adapters[0].Received = clone;
    Interrupt(&Adapters[0]);
}

static VOID Return(NDIS_HANDLE Context, PNET_BUFFER_LIST Clone, ULONG Flags)
{
    Adapters[1].Sent = Clone->ParentNetBufferList;
    NdisFreeCloneNetBufferList(Clone, 0);
    Interrupt(&Adapters[1]);
}

static NDIS_STATUS Initialize(NDIS_HANDLE Handle, NDIS_HANDLE Context, PNDIS_MINIPORT_INIT_PARAMETERS Parameters)
{
    ADAPTER *adapter = &Adapters[AdapterCount++];
    NDIS_OID oids[] = {OID_GEN_CURRENT_PACKET_FILTER};
    NDIS_POLL_CHARACTERISTICS poll = {HEADER(DEFAULT, 1, sizeof poll), SetNotification, Poll};
    NDIS_RECEIVE_FILTER_CAPABILITIES filters = {
        HEADER(DEFAULT, 2, sizeof filters),
        .EnabledFilterTypes = NDIS_RECEIVE_FILTER_VMQ_FILTERS_ENABLED,
        .EnabledQueueTypes = NDIS_RECEIVE_FILTER_VM_QUEUES_ENABLED,
    };
    NDIS_MINIPORT_ADAPTER_ATTRIBUTES attributes[] = {
        {.RegistrationAttributes = {HEADER(MINIPORT_ADAPTER_REGISTRATION_ATTRIBUTES, 2, sizeof *attributes),
                                    .MiniportAdapterContext = adapter}},
        {.GeneralAttributes = {HEADER(MINIPORT_ADAPTER_GENERAL_ATTRIBUTES, 2, sizeof *attributes), .MtuSize = 1500,
                               .MediaType = MEDIUM, .MediaConnectState = MediaConnectStateConnected,
                               .MacOptions = NDIS_MAC_OPTION_8021Q_VLAN, .SupportedOidList = oids,
                               .SupportedOidListLength = sizeof oids, .MacAddressLength = 6,
                               .CurrentMacAddress = {2, 0, 0, 0, 1, (UCHAR)AdapterCount}}},
        {.HardwareAssistAttributes = {HEADER(MINIPORT_ADAPTER_HARDWARE_ASSIST_ATTRIBUTES, 4, sizeof *attributes),
                                      .CurrentReceiveFilterCapabilities = &filters}},
        {HEADER(MINIPORT_ADAPTER_NDK_ATTRIBUTES, 1, sizeof *attributes)},
    };

    for (ULONG i = 0; i < ARRAYSIZE(attributes); i++)
        CHECK(NdisMSetMiniportAttributes(Handle, &attributes[i]) == NDIS_STATUS_SUCCESS);
    CheckServices(Handle, Parameters);
    CheckResources(Handle, Parameters->AllocatedResources);
    CheckBuffers(Handle);
    return NdisRegisterPoll(Handle, adapter, &poll, &adapter->Poll);
}

/* It adds an attribute, which is NDIS's to free. */
static NDIS_STATUS Restart(NDIS_HANDLE Context, PNDIS_MINIPORT_RESTART_PARAMETERS Parameters)
{
    PNDIS_RESTART_ATTRIBUTES first = Parameters->RestartAttributes;
    const NDIS_RESTART_GENERAL_ATTRIBUTES *general = (PVOID)first->Data;

    CHECK(first->Oid == OID_GEN_MINIPORT_RESTART_ATTRIBUTES && !first->Next && general->MtuSize == 1500);
    CHECK(general->SupportedOidList[0] == OID_GEN_CURRENT_PACKET_FILTER);
    CHECK(general->RecvScaleCapabilities->NumberOfReceiveQueues == 0);
    first->Next = NdisAllocateMemoryWithTagPriority(Driver, sizeof *first, 0, NormalPoolPriority);
    NdisZeroMemory(first->Next, sizeof *first);
    return NDIS_STATUS_SUCCESS;
}

/* It is always promiscuous, which is all that its vectors ask for. */
static NDIS_STATUS Request(NDIS_HANDLE Context, PNDIS_OID_REQUEST Request)
{
    CHECK(Request->Header.Revision == NDIS_OID_REQUEST_REVISION_2 && Request->Flags == 0);
    CHECK(Request->Header.Size == NDIS_SIZEOF_OID_REQUEST_REVISION_2);
    return Request->DATA.Oid == OID_GEN_CURRENT_PACKET_FILTER ? NDIS_STATUS_SUCCESS : NDIS_STATUS_NOT_SUPPORTED;
}

static NDIS_STATUS Pause(NDIS_HANDLE Context, PNDIS_MINIPORT_PAUSE_PARAMETERS Parameters)
{
    return NDIS_STATUS_SUCCESS;
}

static VOID Halt(NDIS_HANDLE Context, NDIS_HALT_ACTION Action)
{
    NdisDeregisterPoll(((ADAPTER *)Context)->Poll);
}

static VOID Unload(PDRIVER_OBJECT DriverObject)
{
    NdisDeregisterProtocolDriver(Protocol);
    NdisMDeregisterMiniportDriver(Driver);
}

NTSTATUS DriverEntry(PDRIVER_OBJECT DriverObject, PUNICODE_STRING RegistryPath)
{
    NDIS_PROTOCOL_DRIVER_CHARACTERISTICS protocol = {HEADER(PROTOCOL_DRIVER_CHARACTERISTICS, 2, sizeof protocol)};
    NDIS_MINIPORT_DRIVER_CHARACTERISTICS miniport = {
        HEADER(MINIPORT_DRIVER_CHARACTERISTICS, 3, NDIS_SIZEOF_MINIPORT_DRIVER_CHARACTERISTICS_REVISION_3),
        .MajorNdisVersion = NDIS_MINIPORT_MAJOR_VERSION,
        .MinorNdisVersion = MINOR_VERSION,
        .Flags = DRIVER_FLAGS,
        .SetOptionsHandler = SetOptions,
        .InitializeHandlerEx = Initialize,
        .HaltHandlerEx = Halt,
        .UnloadHandler = Unload,
        .PauseHandler = Pause,
        .RestartHandler = Restart,
        .OidRequestHandler = Request,
        .SendNetBufferListsHandler = Send,
        .ReturnNetBufferListsHandler = Return,
    };

    CHECK(NdisRegisterProtocolDriver(NULL, &protocol, &Protocol) == NDIS_STATUS_SUCCESS);
#ifdef PROTOCOL_ONLY
    return STATUS_SUCCESS;
#endif
    return NdisMRegisterMiniportDriver(DriverObject, RegistryPath, NULL, &miniport, &Driver);
}
