/* The IRPs that a driver sends down to its bus. The host sends it none. */
#include "nh_kernel.h"

/* In AllocationFlags: the kernel frees it when it is complete. */
#define BUILT 0x80

static KSPIN_LOCK cancel_lock;

VOID NTAPI IoInitializeIrp(PIRP Irp, USHORT Size, CCHAR StackSize)
{
    memset(Irp, 0, Size);
    Irp->Type = IO_TYPE_IRP;
    Irp->Size = Size;
    Irp->StackCount = StackSize;
    Irp->CurrentLocation = StackSize + 1;
    InitializeListHead(&Irp->ThreadListEntry);
    IoGetCurrentIrpStackLocation(Irp) = (PIO_STACK_LOCATION)(Irp + 1) + StackSize;
}

PIRP NTAPI IoAllocateIrp(CCHAR StackSize, BOOLEAN ChargeQuota)
{
    PIRP irp;

    (void)ChargeQuota;
    if (nh_runs_short(0))
        return NULL;
    irp = nh_new(KIND_IRP, IoSizeOfIrp(StackSize));
    IoInitializeIrp(irp, IoSizeOfIrp(StackSize), StackSize);
    return irp;
}

VOID NTAPI IoReuseIrp(PIRP Irp, NTSTATUS Status)
{
    IoInitializeIrp(Irp, Irp->Size, Irp->StackCount);
    Irp->IoStatus.Status = Status;
}

VOID NTAPI IoFreeIrp(PIRP Irp)
{
    nh_free(KIND_IRP, Irp);
}

/* The bus turns down every request that has a buffer, so none is passed on. */
PIRP NTAPI IoBuildSynchronousFsdRequest(ULONG Function, PDEVICE_OBJECT DeviceObject, PVOID Buffer, ULONG Length,
                                        PLARGE_INTEGER Offset, PKEVENT Event, PIO_STATUS_BLOCK Result)
{
    PIRP irp = IoAllocateIrp(DeviceObject->StackSize, FALSE);

    (void)Buffer, (void)Length, (void)Offset;
    if (!irp)
        return NULL;
    irp->AllocationFlags = BUILT;
    irp->UserEvent = Event;
    irp->UserIosb = Result;
    IoGetNextIrpStackLocation(irp)->MajorFunction = (UCHAR)Function;
    return irp;
}

PIRP NTAPI IoBuildDeviceIoControlRequest(ULONG Code, PDEVICE_OBJECT DeviceObject, PVOID Input, ULONG InputLength,
                                         PVOID Output, ULONG OutputLength, BOOLEAN IsInternal, PKEVENT Event,
                                         PIO_STATUS_BLOCK Result)
{
    (void)Code, (void)Output, (void)OutputLength;
    return IoBuildSynchronousFsdRequest(IsInternal ? IRP_MJ_INTERNAL_DEVICE_CONTROL : IRP_MJ_DEVICE_CONTROL,
                                        DeviceObject, Input, InputLength, NULL, Event, Result);
}

NTSTATUS NTAPI IoSetCompletionRoutineEx(PDEVICE_OBJECT DeviceObject, PIRP Irp, PIO_COMPLETION_ROUTINE Routine,
                                        PVOID Context, BOOLEAN OnSuccess, BOOLEAN OnError, BOOLEAN OnCancel)
{
    (void)DeviceObject;
    IoSetCompletionRoutine(Irp, Routine, Context, OnSuccess, OnError, OnCancel);
    return STATUS_SUCCESS;
}

NTSTATUS NTAPI IofCallDriver(PDEVICE_OBJECT DeviceObject, PIRP Irp)
{
    PIO_STACK_LOCATION location;
    NTSTATUS status;

    if (!DeviceObject->DeviceObjectExtension)
        nh_limit("%s: sends an IRP to a device of its own, and the NDIS host carries IRPs only to the bus", nh_site());
    if (Irp->CurrentLocation <= 1)
        nh_fatal(RULE_BUG_CHECK, "%s: sends an IRP that has no stack location left", nh_site());
    IoSetNextIrpStackLocation(Irp);
    location = IoGetCurrentIrpStackLocation(Irp);
    location->DeviceObject = DeviceObject;
    Irp->IoStatus = (IO_STATUS_BLOCK){.Status = STATUS_NOT_SUPPORTED};
    if (location->MajorFunction == IRP_MJ_PNP)
        nh_hooks.answer_pnp(Irp);
    status = Irp->IoStatus.Status;
    if (status == STATUS_NOT_SUPPORTED)
        nh_note("refused", "the bus does not support an IRP of major function 0x%02X and minor function 0x%02X",
                location->MajorFunction, location->MinorFunction);
    IofCompleteRequest(Irp, IO_NO_INCREMENT);
    return status;
}

VOID NTAPI IofCompleteRequest(PIRP Irp, CCHAR PriorityBoost)
{
    while (Irp->CurrentLocation <= Irp->StackCount) {
        PIO_STACK_LOCATION done = IoGetCurrentIrpStackLocation(Irp);
        PDEVICE_OBJECT sender = Irp->CurrentLocation < Irp->StackCount ? done[1].DeviceObject : NULL;
        UCHAR outcome = NT_SUCCESS(Irp->IoStatus.Status) ? SL_INVOKE_ON_SUCCESS : SL_INVOKE_ON_ERROR;

        IoSkipCurrentIrpStackLocation(Irp);
        Irp->PendingReturned = done->Control & SL_PENDING_RETURNED;
        if (done->Control & (outcome | (Irp->Cancel ? SL_INVOKE_ON_CANCEL : 0)) &&
            done->CompletionRoutine(sender, Irp, done->Context) == STATUS_MORE_PROCESSING_REQUIRED)
            return;
    }
    if (Irp->UserIosb)
        *Irp->UserIosb = Irp->IoStatus;
    if (Irp->UserEvent)
        KeSetEvent(Irp->UserEvent, PriorityBoost, FALSE);
    if (Irp->AllocationFlags & BUILT)
        IoFreeIrp(Irp);
}

BOOLEAN NTAPI IoIs32bitProcess(PIRP Irp)
{
    (void)Irp;
    return FALSE;
}

VOID NTAPI IoAcquireCancelSpinLock(PKIRQL OldIrql)
{
    KeAcquireSpinLock(&cancel_lock, OldIrql);
}

VOID NTAPI IoReleaseCancelSpinLock(KIRQL NewIrql)
{
    KeReleaseSpinLock(&cancel_lock, NewIrql);
}

BOOLEAN NTAPI IoCancelIrp(PIRP Irp)
{
    PDRIVER_CANCEL routine = IoSetCancelRoutine(Irp, NULL);

    Irp->Cancel = TRUE;
    if (!routine)
        return FALSE;
    IoAcquireCancelSpinLock(&Irp->CancelIrql);
    routine(IoGetCurrentIrpStackLocation(Irp)->DeviceObject, Irp);
    return TRUE;
}
