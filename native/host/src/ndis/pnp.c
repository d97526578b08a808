/* What Plug and Play does with an adapter before it is initialized, and after it has halted. */
#include "nh_ndis.h"

static const char OFFERED[] = "MiniportFilterResourceRequirements";

/* The drivers below have had the IRP and succeeded. The driver may change `*information`. */
static NDIS_STATUS show_irp(nh_adapter *adapter, MINIPORT_PNP_IRP_HANDLER handler, const char *name,
                            IO_STACK_LOCATION location, ULONG_PTR *information)
{
    PIRP irp = nh_new(KIND_HOST, IoSizeOfIrp(1));
    NDIS_STATUS status;

    IoInitializeIrp(irp, IoSizeOfIrp(1), 1);
    IoSetNextIrpStackLocation(irp);
    location.MajorFunction = IRP_MJ_PNP;
    location.DeviceObject = &adapter->device_object;
    *IoGetCurrentIrpStackLocation(irp) = location;
    irp->IoStatus.Information = *information;
    NH_CALL(PASSIVE_LEVEL, name, status = handler(adapter->add_device_context, irp));
    *information = irp->IoStatus.Information;
    nh_free(KIND_HOST, irp);
    return status;
}

/* The driver may edit the list or replace it. If it fails, the bus's requirements stand. */
static void filter_requirements(nh_adapter *adapter)
{
    PIO_RESOURCE_REQUIREMENTS_LIST offered = nh_new_requirements(), wanted;
    IO_STACK_LOCATION location = {.MinorFunction = IRP_MN_FILTER_RESOURCE_REQUIREMENTS,
                                  .Parameters.FilterResourceRequirements = {offered}};
    ULONG_PTR information = (ULONG_PTR)offered;
    NDIS_STATUS status;

    /* Should the driver free the list, this tells it from a later block at the same address. */
    nh_block_at(offered)->site = OFFERED;
    status = show_irp(adapter, nh_ndis.pnp.MiniportFilterResourceRequirementsHandler, OFFERED, location, &information);
    wanted = (PIO_RESOURCE_REQUIREMENTS_LIST)information;
    if (status == NDIS_STATUS_SUCCESS && wanted)
        nh_grant(nh_checked(KIND_POOL, wanted));
    if (nh_block_at(wanted))
        nh_free(KIND_POOL, wanted);
    /* The page says that the driver can free the list that it replaces, and not that it must. */
    if (nh_block_at(offered) && nh_block_at(offered)->site == OFFERED)
        nh_free(KIND_POOL, offered);
}

static NDIS_STATUS start_device(nh_adapter *adapter)
{
    IO_STACK_LOCATION location = {.MinorFunction = IRP_MN_START_DEVICE,
                                  .Parameters.StartDevice = {nh_device ? nh_raw_resources() : nh_allocated_resources(),
                                                             nh_allocated_resources()}};

    return show_irp(adapter, nh_ndis.pnp.MiniportStartDeviceHandler, "MiniportStartDevice", location, &(ULONG_PTR){0});
}

/* A driver for hardware counts on a list, and declines if its resources are not in it. */
PCM_RESOURCE_LIST nh_allocated_resources(void)
{
    static CM_RESOURCE_LIST none = {.Count = 1, .List[0].PartialResourceList = {.Version = 1, .Revision = 1}};

    return nh_device ? nh_resources() : &none;
}

static NTSTATUS NTAPI add_miniport(PDRIVER_OBJECT driver, PDEVICE_OBJECT physical)
{
    nh_adapter *adapter = nh_adapter_of(CONTAINING_RECORD(physical, nh_adapter, device_object));
    NDIS_STATUS status = NDIS_STATUS_SUCCESS;

    (void)driver;
    if (nh_ndis.pnp.MiniportAddDeviceHandler) {
        NH_CALL(PASSIVE_LEVEL, "MiniportAddDevice",
                status = nh_ndis.pnp.MiniportAddDeviceHandler(adapter, nh_ndis.driver_context));
        adapter->added = status == NDIS_STATUS_SUCCESS;
    }
    return status;
}

DRIVER_ADD_DEVICE *const nh_add_miniport = add_miniport;

NDIS_STATUS nh_add_device(nh_adapter *adapter)
{
    NDIS_STATUS status;

    NH_CALL(PASSIVE_LEVEL, "AddDevice",
            status = nh.driver_object.DriverExtension->AddDevice(&nh.driver_object, &adapter->device_object));
    if (status == NDIS_STATUS_SUCCESS && nh_ndis.pnp.MiniportFilterResourceRequirementsHandler)
        filter_requirements(adapter);
    if (status == NDIS_STATUS_SUCCESS && nh_ndis.pnp.MiniportStartDeviceHandler)
        status = start_device(adapter);
    return status;
}

void nh_remove_device(nh_adapter *adapter)
{
    if (adapter->added && nh_ndis.pnp.MiniportRemoveDeviceHandler)
        NH_CALL(PASSIVE_LEVEL, "MiniportRemoveDevice",
                nh_ndis.pnp.MiniportRemoveDeviceHandler(adapter->add_device_context));
}
