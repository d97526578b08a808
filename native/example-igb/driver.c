/* Registration with NDIS, and the handlers that have nothing to do on this adapter. */
#include "miniport.h"

DRIVER_INITIALIZE DriverEntry;

static NDIS_HANDLE DriverHandle;

static VOID Unload(PDRIVER_OBJECT DriverObject)
{
    UNREFERENCED_PARAMETER(DriverObject);
    NdisMDeregisterMiniportDriver(DriverHandle);
}

/* The driver never starts the transmitter, so every send fails. */
static VOID RefuseSend(NDIS_HANDLE Context, PNET_BUFFER_LIST Lists, NDIS_PORT_NUMBER Port, ULONG Flags)
{
    ADAPTER *adapter = Context;

    UNREFERENCED_PARAMETER(Port);
    for (PNET_BUFFER_LIST list = Lists; list != NULL; list = NET_BUFFER_LIST_NEXT_NBL(list))
        NET_BUFFER_LIST_STATUS(list) = adapter->Running ? NDIS_STATUS_FAILURE : NDIS_STATUS_PAUSED;
    NdisMSendNetBufferListsComplete(
        adapter->Handle, Lists, NDIS_TEST_SEND_AT_DISPATCH_LEVEL(Flags) ? NDIS_SEND_COMPLETE_FLAGS_DISPATCH_LEVEL : 0);
}

/* No send ever waits, and freeing a queue cannot be undone. */
static VOID IgnoreCancel(NDIS_HANDLE Context, PVOID Id)
{
    UNREFERENCED_PARAMETER(Context);
    UNREFERENCED_PARAMETER(Id);
}

NTSTATUS DriverEntry(PDRIVER_OBJECT DriverObject, PUNICODE_STRING RegistryPath)
{
    NDIS_MINIPORT_DRIVER_CHARACTERISTICS characteristics = {
        HEADER(NDIS_OBJECT_TYPE_MINIPORT_DRIVER_CHARACTERISTICS, NDIS_MINIPORT_DRIVER_CHARACTERISTICS_REVISION_2,
               NDIS_SIZEOF_MINIPORT_DRIVER_CHARACTERISTICS_REVISION_2),
        .MajorNdisVersion = 6,
        .MinorNdisVersion = 30,
        .MajorDriverVersion = 1,
        .InitializeHandlerEx = AdapterInitialize,
        .HaltHandlerEx = AdapterHalt,
        .UnloadHandler = Unload,
        .PauseHandler = AdapterPause,
        .RestartHandler = AdapterRestart,
        .OidRequestHandler = HandleRequest,
        .SendNetBufferListsHandler = RefuseSend,
        .ReturnNetBufferListsHandler = ReturnFrames,
        .CancelSendHandler = IgnoreCancel,
        .ResetHandlerEx = AdapterReset,
        .DevicePnPEventNotifyHandler = AdapterPnpEvent,
        .ShutdownHandlerEx = AdapterShutdown,
        .CancelOidRequestHandler = IgnoreCancel,
    };

    return NdisMRegisterMiniportDriver(DriverObject, RegistryPath, NULL, &characteristics, &DriverHandle);
}
