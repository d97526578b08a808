/* The PCI bus driver, as far as a miniport asks it for the configuration space. */
#include "nh_device.h"

#include <wdmguid.h>

static VOID NTAPI ignore_reference(PVOID context)
{
    (void)context;
}

static BOOLEAN NTAPI translate(PVOID context, PHYSICAL_ADDRESS address, ULONG length, PULONG space,
                               PPHYSICAL_ADDRESS translated)
{
    (void)context, (void)length, (void)space;
    *translated = address;
    return TRUE;
}

static struct _DMA_ADAPTER *NTAPI get_dma_adapter(PVOID context, struct _DEVICE_DESCRIPTION *description,
                                                  PULONG registers)
{
    (void)context, (void)description, (void)registers;
    nh_limit("the driver asks its bus for a DMA adapter, and the NDIS host has only the DMA functions of NDIS");
}

static ULONG NTAPI set_data(PVOID context, ULONG space, PVOID buffer, ULONG offset, ULONG length)
{
    return NdisMSetBusData(context, space, offset, buffer, length);
}

static ULONG NTAPI get_data(PVOID context, ULONG space, PVOID buffer, ULONG offset, ULONG length)
{
    return NdisMGetBusData(context, space, offset, buffer, length);
}

static NTSTATUS query_interface(const IO_STACK_LOCATION *location)
{
    PBUS_INTERFACE_STANDARD bus = (PVOID)location->Parameters.QueryInterface.Interface;

    if (!IsEqualGUID(location->Parameters.QueryInterface.InterfaceType, &GUID_BUS_INTERFACE_STANDARD) ||
        location->Parameters.QueryInterface.Size < sizeof *bus)
        return STATUS_NOT_SUPPORTED;
    nh_require_device("the PCI bus interface");
    *bus = (BUS_INTERFACE_STANDARD){
        .Size = sizeof *bus,
        .Version = 1,
        .Context = location->DeviceObject,
        .InterfaceReference = ignore_reference,
        .InterfaceDereference = ignore_reference,
        .TranslateBusAddress = translate,
        .GetDmaAdapter = get_dma_adapter,
        .SetBusData = set_data,
        .GetBusData = get_data,
    };
    return STATUS_SUCCESS;
}

void nh_answer_pnp(PIRP irp)
{
    const IO_STACK_LOCATION *location = IoGetCurrentIrpStackLocation(irp);

    if (location->MinorFunction == IRP_MN_QUERY_INTERFACE) {
        irp->IoStatus.Status = query_interface(location);
    } else if (location->MinorFunction == IRP_MN_READ_CONFIG || location->MinorFunction == IRP_MN_WRITE_CONFIG) {
        PGET_SET_DEVICE_DATA access = location->MinorFunction == IRP_MN_READ_CONFIG ? get_data : set_data;

        irp->IoStatus.Status = STATUS_SUCCESS;
        irp->IoStatus.Information =
            access(NULL, location->Parameters.ReadWriteConfig.WhichSpace, location->Parameters.ReadWriteConfig.Buffer,
                   location->Parameters.ReadWriteConfig.Offset, location->Parameters.ReadWriteConfig.Length);
    }
}
