/* Cancel-safe queues. They are for the IRPs of applications, so here they stay empty. */
#include "nh_kernel.h"

NTSTATUS NTAPI IoCsqInitialize(PIO_CSQ Queue, PIO_CSQ_INSERT_IRP Insert, PIO_CSQ_REMOVE_IRP Remove,
                               PIO_CSQ_PEEK_NEXT_IRP Peek, PIO_CSQ_ACQUIRE_LOCK Acquire, PIO_CSQ_RELEASE_LOCK Release,
                               PIO_CSQ_COMPLETE_CANCELED_IRP CompleteCanceled)
{
    *Queue = (IO_CSQ){IO_TYPE_CSQ, Insert, Remove, Peek, Acquire, Release, CompleteCanceled, NULL};
    return STATUS_SUCCESS;
}

NTSTATUS NTAPI IoCsqInitializeEx(PIO_CSQ Queue, PIO_CSQ_INSERT_IRP_EX Insert, PIO_CSQ_REMOVE_IRP Remove,
                                 PIO_CSQ_PEEK_NEXT_IRP Peek, PIO_CSQ_ACQUIRE_LOCK Acquire, PIO_CSQ_RELEASE_LOCK Release,
                                 PIO_CSQ_COMPLETE_CANCELED_IRP CompleteCanceled)
{
    *Queue = (IO_CSQ){IO_TYPE_CSQ_EX, (PVOID)Insert, Remove, Peek, Acquire, Release, CompleteCanceled, NULL};
    return STATUS_SUCCESS;
}

NTSTATUS NTAPI IoCsqInsertIrpEx(PIO_CSQ Queue, PIRP Irp, PIO_CSQ_IRP_CONTEXT Context, PVOID InsertContext)
{
    (void)Queue, (void)Irp, (void)Context, (void)InsertContext;
    nh_limit("%s: queues an IRP of its own, which the NDIS host cannot do", nh_site());
}

VOID NTAPI IoCsqInsertIrp(PIO_CSQ Queue, PIRP Irp, PIO_CSQ_IRP_CONTEXT Context)
{
    IoCsqInsertIrpEx(Queue, Irp, Context, NULL);
}

PIRP NTAPI IoCsqRemoveIrp(PIO_CSQ Queue, PIO_CSQ_IRP_CONTEXT Context)
{
    (void)Queue, (void)Context;
    return NULL;
}

/* The driver's callbacks run all the same, so that its locking is checked. */
PIRP NTAPI IoCsqRemoveNextIrp(PIO_CSQ Queue, PVOID PeekContext)
{
    KIRQL irql = PASSIVE_LEVEL;
    PIRP irp;

    Queue->CsqAcquireLock(Queue, &irql);
    irp = Queue->CsqPeekNextIrp(Queue, NULL, PeekContext);
    if (irp)
        Queue->CsqRemoveIrp(Queue, irp);
    Queue->CsqReleaseLock(Queue, irql);
    return irp;
}
