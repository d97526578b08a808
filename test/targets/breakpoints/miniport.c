/* subject.c in a miniport. */
#include <ndis.h>

#define HEADER(type, revision, size) .Header = {NDIS_OBJECT_TYPE_##type, revision, size}
#define OID_EXAMINE 0xFF000001

ULONG examine(const UCHAR *input);

static NDIS_HANDLE Driver;

static NDIS_STATUS Succeed(VOID)
{
    return NDIS_STATUS_SUCCESS;
}

static NDIS_STATUS Request(NDIS_HANDLE Context, PNDIS_OID_REQUEST Request)
{
    PVOID buffer = Request->DATA.QUERY_INFORMATION.InformationBuffer;

    if (Request->DATA.QUERY_INFORMATION.Oid != OID_EXAMINE)
        return NDIS_STATUS_NOT_SUPPORTED;
    *(PULONG)buffer = examine(buffer);
    Request->DATA.QUERY_INFORMATION.BytesWritten = sizeof(ULONG);
    return NDIS_STATUS_SUCCESS;
}

static VOID Unload(PDRIVER_OBJECT Object)
{
    NdisMDeregisterMiniportDriver(Driver);
}

NTSTATUS DriverEntry(PDRIVER_OBJECT Object, PUNICODE_STRING Path)
{
    NDIS_MINIPORT_DRIVER_CHARACTERISTICS handlers = {
        HEADER(MINIPORT_DRIVER_CHARACTERISTICS, 2, sizeof handlers),
        .MajorNdisVersion = 6,
        .MinorNdisVersion = 30,
        .InitializeHandlerEx = (PVOID)Succeed,
        .HaltHandlerEx = (PVOID)Succeed,
        .UnloadHandler = Unload,
        .PauseHandler = (PVOID)Succeed,
        .RestartHandler = (PVOID)Succeed,
        .OidRequestHandler = Request,
        .SendNetBufferListsHandler = (PVOID)Succeed,
    };

    return NdisMRegisterMiniportDriver(Object, Path, NULL, &handlers, &Driver);
}
