/* Loading, registering and unloading the driver. */
#include "nh_ndis.h"

nh_ndis_state nh_ndis;

/* Members that the driver's revision lacks stay as they are. */
#define COPY_VERSIONED(to, from) memcpy(&(to), from, min((from)->Header.Size, sizeof(to)))

NDIS_STATUS nh_load_driver(PDRIVER_INITIALIZE entry)
{
    static WCHAR path[] = L"\\REGISTRY\\MACHINE\\SYSTEM\\CurrentControlSet\\Services\\miniport";
    UNICODE_STRING registry_path = RTL_CONSTANT_STRING(path);
    NDIS_STATUS status;

    nh_prepare_driver_object(entry);
    nh_install_driver();
    NH_CALL(PASSIVE_LEVEL, "DriverEntry", status = entry(&nh.driver_object, &registry_path));
    if (!NT_SUCCESS(status))
        return status;
    if (!nh_ndis.miniport.InitializeHandlerEx && nh_ndis.other_role)
        nh_limit("this is %s, and the NDIS host runs only miniports", nh_ndis.other_role);
    if (!nh_ndis.miniport.InitializeHandlerEx)
        nh_limit("DriverEntry registered no NDIS 6 miniport, and the NDIS host runs nothing else");
    nh_ndis.loaded = true;
    return NDIS_STATUS_SUCCESS;
}

static VOID NTAPI unload_miniport(PDRIVER_OBJECT object)
{
    nh_ndis.miniport.UnloadHandler(object);
}

void nh_unload_driver(void)
{
    if (nh.driver_object.DriverUnload)
        NH_CALL(PASSIVE_LEVEL, "MiniportDriverUnload", nh.driver_object.DriverUnload(&nh.driver_object));
}

uint32_t nh_registered_version(void)
{
    return (uint32_t)nh_ndis.miniport.MajorNdisVersion << 8 | nh_ndis.miniport.MinorNdisVersion;
}

uint32_t nh_ndis_version(void)
{
    return min(nh_registered_version(), NDC_NDIS_630);
}

nh_adapter *nh_adapter_of(NDIS_HANDLE handle)
{
    if (handle != &nh_ndis.tested && handle != &nh_ndis.peer)
        nh_fatal(RULE_MEMORY, "%s: passes something else for its adapter's handle", nh_site());
    return handle;
}

static const char *missing_handler(const NDIS_MINIPORT_DRIVER_CHARACTERISTICS *given)
{
    const struct {
        bool present;
        const char *name;
    } required[] = {
        {given->InitializeHandlerEx, "MiniportInitializeEx"},
        {given->HaltHandlerEx, "MiniportHaltEx"},
        {given->UnloadHandler, "MiniportDriverUnload"},
        {given->PauseHandler, "MiniportPause"},
        {given->RestartHandler, "MiniportRestart"},
        {given->OidRequestHandler, "MiniportOidRequest"},
        {given->SendNetBufferListsHandler, "MiniportSendNetBufferLists"},
    };

    for (size_t i = 0; i < RTL_NUMBER_OF(required); i++)
        if (!required[i].present)
            return required[i].name;
    return NULL;
}

static NDIS_STATUS check_characteristics(const NDIS_MINIPORT_DRIVER_CHARACTERISTICS *given)
{
    if (given->MajorNdisVersion != 6 || given->MinorNdisVersion > (UCHAR)NH_NDIS_VERSION) {
        nh_note("refused", "NdisMRegisterMiniportDriver asks for NDIS %u.%u, and the host has 6.0 to 6.%u",
                given->MajorNdisVersion, given->MinorNdisVersion, (UCHAR)NH_NDIS_VERSION);
        return NDIS_STATUS_BAD_VERSION;
    }
    if (given->Flags & NDIS_INTERMEDIATE_DRIVER)
        nh_limit("this is an intermediate driver, whose adapters stand on others; the NDIS host runs only miniports");
    if (missing_handler(given)) {
        nh_note("refused", "NdisMRegisterMiniportDriver finds no %s in characteristics whose Header.Size is %u",
                missing_handler(given), given->Header.Size);
        return NDIS_STATUS_BAD_CHARACTERISTICS;
    }
    return NDIS_STATUS_SUCCESS;
}

NDIS_STATUS NTAPI NdisMRegisterMiniportDriver(PDRIVER_OBJECT DriverObject, PUNICODE_STRING RegistryPath,
                                              NDIS_HANDLE DriverContext,
                                              PNDIS_MINIPORT_DRIVER_CHARACTERISTICS Characteristics,
                                              PNDIS_HANDLE Driver)
{
    NDIS_MINIPORT_DRIVER_CHARACTERISTICS given = {0};
    NDIS_STATUS status;

    (void)DriverObject, (void)RegistryPath;
    COPY_VERSIONED(given, Characteristics);
    status = check_characteristics(&given);
    if (status != NDIS_STATUS_SUCCESS)
        return status;
    if (nh_runs_short(0))
        return NDIS_STATUS_RESOURCES;
    nh_ndis.miniport = given;
    nh_ndis.driver_context = DriverContext;
    /* The host goes through these, since a driver may put routines of its own in front of them. */
    nh.driver_object.DriverUnload = unload_miniport;
    nh.driver_object.DriverExtension->AddDevice = nh_add_miniport;
    *Driver = &nh_ndis.miniport;
    if (given.SetOptionsHandler)
        NH_CALL(PASSIVE_LEVEL, "MiniportSetOptions", status = given.SetOptionsHandler(*Driver, DriverContext));
    if (status != NDIS_STATUS_SUCCESS)
        nh_note("refused", "NdisMRegisterMiniportDriver fails, because MiniportSetOptions returned 0x%08X",
                (ULONG)status);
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
    if (nh_runs_short(0))
        return NDIS_STATUS_RESOURCES;
    if (Handlers->Header.Type == NDIS_OBJECT_TYPE_MINIPORT_PNP_CHARACTERISTICS)
        COPY_VERSIONED(nh_ndis.pnp, Handlers);
    return NDIS_STATUS_SUCCESS;
}

/* No application opens a control device, so it gets no IRP. */
NDIS_STATUS NTAPI NdisRegisterDeviceEx(NDIS_HANDLE Handle, PNDIS_DEVICE_OBJECT_ATTRIBUTES Attributes,
                                       PDEVICE_OBJECT *Object, PNDIS_HANDLE Device)
{
    PDEVICE_OBJECT object;

    (void)Handle;
    if (nh_runs_short(0))
        return NDIS_STATUS_RESOURCES;
    object = nh_new(KIND_DEVICE, sizeof *object + Attributes->ExtensionSize);
    object->DriverObject = &nh.driver_object;
    object->DeviceExtension = object + 1;
    *Device = *Object = object;
    return NDIS_STATUS_SUCCESS;
}

VOID NTAPI NdisDeregisterDeviceEx(NDIS_HANDLE Device)
{
    nh_free(KIND_DEVICE, Device);
}

PVOID NTAPI NdisGetDeviceReservedExtension(PDEVICE_OBJECT Object)
{
    return Object->DeviceExtension;
}

VOID NTAPI NdisMGetDeviceProperty(NDIS_HANDLE Adapter, PDEVICE_OBJECT *Physical, PDEVICE_OBJECT *Functional,
                                  PDEVICE_OBJECT *Next, PCM_RESOURCE_LIST *Resources, PCM_RESOURCE_LIST *Translated)
{
    PDEVICE_OBJECT *objects[] = {Physical, Functional, Next};

    for (size_t i = 0; i < RTL_NUMBER_OF(objects); i++)
        if (objects[i])
            *objects[i] = &nh_adapter_of(Adapter)->device_object;
    if (Resources)
        *Resources = nh_raw_resources();
    if (Translated)
        *Translated = nh_resources();
}

NDIS_STATUS NTAPI NdisMQueryAdapterInstanceName(PNDIS_STRING Name, NDIS_HANDLE Adapter)
{
    if (nh_runs_short(0))
        return NDIS_STATUS_RESOURCES;
    NdisInitializeString(Name, (PUCHAR)(nh_adapter_of(Adapter) == &nh_ndis.peer ? "Adapter #2" : "Adapter"));
    return NDIS_STATUS_SUCCESS;
}
