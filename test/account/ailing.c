/* A miniport without receive filters, which fails in the way that the keyword Ailment names. */
#include <ndis.h>

VOID NdisMImaginaryService(VOID);

static NDIS_HANDLE Driver;
static ULONG Ailment;

static BOOLEAN Read(NDIS_HANDLE Adapter, PCWSTR Name, PULONG Value)
{
    NDIS_CONFIGURATION_OBJECT object = {{NDIS_OBJECT_TYPE_CONFIGURATION_OBJECT, 1, sizeof object}, Adapter, 0};
    PNDIS_CONFIGURATION_PARAMETER value;
    NDIS_STRING name;
    NDIS_STATUS status;
    NDIS_HANDLE key;

    NdisInitUnicodeString(&name, Name);
    NdisOpenConfigurationEx(&object, &key);
    NdisReadConfiguration(&status, &value, key, &name, NdisParameterInteger);
    if (status == NDIS_STATUS_SUCCESS)
        *Value = value->ParameterData.IntegerData;
    NdisCloseConfiguration(key);
    return status == NDIS_STATUS_SUCCESS;
}

static NDIS_STATUS Initialize(NDIS_HANDLE Adapter, NDIS_HANDLE Context, PNDIS_MINIPORT_INIT_PARAMETERS Parameters)
{
    NDIS_MINIPORT_ADAPTER_ATTRIBUTES hardware = {
        .RegistrationAttributes = {{NDIS_OBJECT_TYPE_MINIPORT_ADAPTER_REGISTRATION_ATTRIBUTES, 1, sizeof hardware},
                                   .AttributeFlags = NDIS_MINIPORT_ATTRIBUTES_HARDWARE_DEVICE}};
    ULONG *volatile nowhere = NULL, unused;

    (void)Context;
    Read(Adapter, L"Ailment", &Ailment);
    switch (Ailment) {
    case 1:
        return Read(Adapter, L"Licence\x1b[2J", &unused) ? NDIS_STATUS_SUCCESS : NDIS_STATUS_FAILURE;
    case 2:
        return Parameters->AllocatedResources->Count ? NDIS_STATUS_SUCCESS : NDIS_STATUS_RESOURCES;
    case 3:
        NdisMImaginaryService();
        break;
    case 4:
        NdisMSetMiniportAttributes(Adapter, &hardware);
        return (NDIS_STATUS)*nowhere;
    case 5:
        Read(Adapter, L"Table", &unused);
        return (NDIS_STATUS)*nowhere;
    case 6:
        ExAllocatePoolWithTag(NonPagedPool, 8, 0);
    }
    return NDIS_STATUS_SUCCESS;
}

static NDIS_STATUS Request(NDIS_HANDLE Context, PNDIS_OID_REQUEST Request)
{
    (void)Context;
    return Request->DATA.Oid == OID_GEN_STATISTICS ? NDIS_STATUS_NOT_SUPPORTED : NDIS_STATUS_SUCCESS;
}

static NDIS_STATUS Succeed(VOID)
{
    return NDIS_STATUS_SUCCESS;
}

static VOID Unload(PDRIVER_OBJECT Object)
{
    (void)Object;
    NdisMDeregisterMiniportDriver(Driver);
}

NTSTATUS DriverEntry(PDRIVER_OBJECT Object, PUNICODE_STRING Path)
{
    NDIS_MINIPORT_DRIVER_CHARACTERISTICS handlers = {
        {NDIS_OBJECT_TYPE_MINIPORT_DRIVER_CHARACTERISTICS, 2, sizeof handlers},
        .MajorNdisVersion = 6,
        .MinorNdisVersion = 40,
        .InitializeHandlerEx = Initialize,
        .HaltHandlerEx = (PVOID)Succeed,
        .UnloadHandler = Unload,
        .PauseHandler = (PVOID)Succeed,
        .RestartHandler = (PVOID)Succeed,
        .OidRequestHandler = Request,
        .SendNetBufferListsHandler = (PVOID)Succeed,
    };

    return NdisMRegisterMiniportDriver(Object, Path, NULL, &handlers, &Driver);
}
