/* Loading, registering and unloading the driver. */
#include "nh_ndis.h"

nh_ndis_state nh_ndis;

/* Drivers for later versions append members; those are not read. */
#define COPY_VERSIONED(to, from) memcpy(&(to), from, min((from)->Header.Size, sizeof(to)))

NDIS_STATUS nh_load_driver(PDRIVER_INITIALIZE entry)
{
    static WCHAR path[] = L"\\REGISTRY\\MACHINE\\SYSTEM\\CurrentControlSet\\Services\\miniport";
    UNICODE_STRING registry_path = RTL_CONSTANT_STRING(path);
    NDIS_STATUS status;

    RtlInitUnicodeString(&nh.driver_object.DriverName, L"\\Driver\\miniport");
    NH_CALL(PASSIVE_LEVEL, "DriverEntry", status = entry(&nh.driver_object, &registry_path));
    if (!NT_SUCCESS(status))
        return status;
    if (!nh_ndis.miniport.InitializeHandlerEx)
        nh_limit("DriverEntry registered no NDIS 6 miniport, and the NDIS host runs nothing else");
    return NDIS_STATUS_SUCCESS;
}

void nh_unload_driver(void)
{
    NH_CALL(PASSIVE_LEVEL, "MiniportDriverUnload", nh_ndis.miniport.UnloadHandler(&nh.driver_object));
}

uint32_t nh_ndis_version(void)
{
    uint32_t version = (uint32_t)nh_ndis.miniport.MajorNdisVersion << 8 | nh_ndis.miniport.MinorNdisVersion;

    return min(version, NDC_NDIS_630);
}

nh_adapter *nh_adapter_of(NDIS_HANDLE handle)
{
    if (handle != &nh_ndis.tested && handle != &nh_ndis.peer)
        nh_fatal(RULE_MEMORY, "%s: passes something else for its adapter's handle", nh_site());
    return handle;
}

NDIS_STATUS NTAPI NdisMRegisterMiniportDriver(PDRIVER_OBJECT DriverObject, PUNICODE_STRING RegistryPath,
                                              NDIS_HANDLE DriverContext,
                                              PNDIS_MINIPORT_DRIVER_CHARACTERISTICS Characteristics,
                                              PNDIS_HANDLE Driver)
{
    NDIS_MINIPORT_DRIVER_CHARACTERISTICS given = {0};
    NDIS_STATUS status = NDIS_STATUS_SUCCESS;

    (void)DriverObject, (void)RegistryPath;
    COPY_VERSIONED(given, Characteristics);
    if (given.MajorNdisVersion != 6)
        return NDIS_STATUS_BAD_VERSION;
    if (!given.InitializeHandlerEx || !given.HaltHandlerEx || !given.UnloadHandler || !given.PauseHandler ||
        !given.RestartHandler || !given.OidRequestHandler || !given.SendNetBufferListsHandler)
        return NDIS_STATUS_BAD_CHARACTERISTICS;
    nh_ndis.miniport = given;
    nh_ndis.driver_context = DriverContext;
    *Driver = &nh_ndis.miniport;
    if (given.SetOptionsHandler)
        NH_CALL(PASSIVE_LEVEL, "MiniportSetOptions", status = given.SetOptionsHandler(*Driver, DriverContext));
    return status;
}

VOID NTAPI NdisMDeregisterMiniportDriver(NDIS_HANDLE Driver)
{
    (void)Driver;
    nh_ndis.miniport.InitializeHandlerEx = NULL;
}

/* The adapter is never idle and offloads no connection, so only the Plug and Play handlers are ever due. */
NDIS_STATUS NTAPI NdisSetOptionalHandlers(NDIS_HANDLE Driver, PNDIS_DRIVER_OPTIONAL_HANDLERS Handlers)
{
    (void)Driver;
    if (Handlers->Header.Type == NDIS_OBJECT_TYPE_MINIPORT_PNP_CHARACTERISTICS)
        COPY_VERSIONED(nh_ndis.pnp, Handlers);
    return NDIS_STATUS_SUCCESS;
}

/* No application opens a control device, so it gets no IRP. */
NDIS_STATUS NTAPI NdisRegisterDeviceEx(NDIS_HANDLE Handle, PNDIS_DEVICE_OBJECT_ATTRIBUTES Attributes,
                                       PDEVICE_OBJECT *Object, PNDIS_HANDLE Device)
{
    PDEVICE_OBJECT object = nh_new(KIND_DEVICE, sizeof *object + Attributes->ExtensionSize);

    (void)Handle;
    object->DriverObject = &nh.driver_object;
    object->DeviceExtension = object + 1;
    *Device = *Object = object;
    return NDIS_STATUS_SUCCESS;
}

VOID NTAPI NdisDeregisterDeviceEx(NDIS_HANDLE Device)
{
    nh_free(KIND_DEVICE, Device);
}

VOID NTAPI NdisMGetDeviceProperty(NDIS_HANDLE Adapter, PDEVICE_OBJECT *Physical, PDEVICE_OBJECT *Functional,
                                  PDEVICE_OBJECT *Next, PCM_RESOURCE_LIST *Resources, PCM_RESOURCE_LIST *Translated)
{
    PDEVICE_OBJECT *objects[] = {Physical, Functional, Next};

    for (size_t i = 0; i < RTL_NUMBER_OF(objects); i++)
        if (objects[i])
            *objects[i] = &nh_adapter_of(Adapter)->device_object;
    if (Resources)
        *Resources = nh_resources();
    if (Translated)
        *Translated = nh_resources();
}

NDIS_STATUS NTAPI NdisMQueryAdapterInstanceName(PNDIS_STRING Name, NDIS_HANDLE Adapter)
{
    NdisInitializeString(Name, (PUCHAR)(nh_adapter_of(Adapter) == &nh_ndis.peer ? "Adapter #2" : "Adapter"));
    return NDIS_STATUS_SUCCESS;
}
