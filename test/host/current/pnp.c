/* With a device, the driver takes two of its four messages, and aims the second at processor 5. */
#include "current.h"

static ULONG Offered, Starts;

static BOOLEAN IsMessage(UCHAR Type, USHORT Flags)
{
    return Type == CmResourceTypeInterrupt && Flags & CM_RESOURCE_INTERRUPT_MESSAGE;
}

static NDIS_STATUS FilterRequirements(NDIS_HANDLE Context, PIRP Irp)
{
    PIO_RESOURCE_REQUIREMENTS_LIST old = (PVOID)Irp->IoStatus.Information;
    PIO_RESOURCE_REQUIREMENTS_LIST list = NdisAllocateMemoryWithTagPriority(NULL, old->ListSize, 0, NormalPoolPriority);
    PIO_RESOURCE_DESCRIPTOR from = old->List[0].Descriptors, to = list->List[0].Descriptors;

    NdisMoveMemory(list, old, old->ListSize);
    Offered = 0;
    for (ULONG left = old->List[0].Count; left--; from++) {
        BOOLEAN isMessage = IsMessage(from->Type, from->Flags);

        if (isMessage && ++Offered == 2) {
            from->u.Interrupt.AffinityPolicy = IrqPolicySpecifiedProcessors;
            from->u.Interrupt.TargetedProcessors = 1 << 5;
        }
        if (!isMessage || Offered <= 2)
            *to++ = *from;
    }
    list->List[0].Count = (ULONG)(to - list->List[0].Descriptors);
    NdisFreeMemory(old, 0, 0);
    Irp->IoStatus.Information = (ULONG_PTR)list;
    return NDIS_STATUS_SUCCESS;
}

static NDIS_STATUS StartDevice(NDIS_HANDLE Context, PIRP Irp)
{
    PIO_STACK_LOCATION location = IoGetCurrentIrpStackLocation(Irp);

    CHECK(location->MinorFunction == IRP_MN_START_DEVICE);
    CHECK(location->Parameters.StartDevice.AllocatedResourcesTranslated->Count == 1);
    Starts++;
    return NDIS_STATUS_SUCCESS;
}

NDIS_STATUS SetOptions(NDIS_HANDLE Driver, NDIS_HANDLE Context)
{
    NDIS_MINIPORT_PNP_CHARACTERISTICS pnp = {
        HEADER(MINIPORT_PNP_CHARACTERISTICS, 1, sizeof pnp),
        .MiniportFilterResourceRequirementsHandler = FilterRequirements,
        .MiniportStartDeviceHandler = StartDevice,
    };

    return NdisSetOptionalHandlers(Driver, (PNDIS_DRIVER_OPTIONAL_HANDLERS)&pnp);
}

VOID CheckResources(NDIS_HANDLE Adapter, const NDIS_RESOURCE_LIST *Resources)
{
    CHECK(Starts > 0);
#ifdef WITH_DEVICE
    NDIS_MINIPORT_INTERRUPT_CHARACTERISTICS wanted = {HEADER(MINIPORT_INTERRUPT, 1, sizeof wanted),
                                                      .MsiSupported = TRUE};
    const IO_INTERRUPT_MESSAGE_INFO_ENTRY *messages;
    NDIS_HANDLE interrupt;

    CHECK(Offered == 4 && Resources->Count == 3);
    CHECK(NdisMRegisterInterruptEx(Adapter, NULL, &wanted, &interrupt) == NDIS_STATUS_SUCCESS);
    messages = wanted.MessageInfoTable->MessageInfo;
    CHECK(wanted.MessageInfoTable->MessageCount == 2 && messages[1].TargetProcessorSet == 1 << 5);
    NdisMDeregisterInterruptEx(interrupt);
#else
    CHECK(Offered == 0 && Resources->Count == 0);
#endif
}
