/* The timers and work items of NDIS 5, which live in the driver's memory. Drivers for NDIS 6 still use them. */
#include "nh_ndis.h"

static void set(PNDIS_TIMER timer, UINT delay, UINT period)
{
    KeSetTimerEx(&timer->Timer, (LARGE_INTEGER){.QuadPart = -(LONGLONG)(delay * MILLISECOND)}, (LONG)period,
                 &timer->Dpc);
}

VOID NTAPI NdisInitializeTimer(PNDIS_TIMER Timer, PNDIS_TIMER_FUNCTION Function, PVOID Context)
{
    KeInitializeTimerEx(&Timer->Timer, NotificationTimer);
    KeInitializeDpc(&Timer->Dpc, (PKDEFERRED_ROUTINE)Function, Context);
}

VOID NTAPI NdisSetTimer(PNDIS_TIMER Timer, UINT Milliseconds)
{
    set(Timer, Milliseconds, 0);
}

VOID NTAPI NdisSetTimerEx(PNDIS_TIMER Timer, UINT Milliseconds, PVOID Context)
{
    Timer->Dpc.DeferredContext = Context;
    set(Timer, Milliseconds, 0);
}

VOID NTAPI NdisSetPeriodicTimer(PNDIS_TIMER Timer, UINT Milliseconds)
{
    set(Timer, Milliseconds, Milliseconds);
}

VOID NTAPI NdisCancelTimer(PNDIS_TIMER Timer, PBOOLEAN Cancelled)
{
    *Cancelled = KeCancelTimer(&Timer->Timer);
}

/* A miniport's timer starts like the other kind, and a built driver may pass it to NdisSetTimer. */
VOID NTAPI NdisMInitializeTimer(PNDIS_MINIPORT_TIMER Timer, NDIS_HANDLE Adapter, PNDIS_TIMER_FUNCTION Function,
                                PVOID Context)
{
    NdisInitializeTimer((PNDIS_TIMER)Timer, Function, Context);
    Timer->MiniportTimerFunction = Function;
    Timer->MiniportTimerContext = Context;
    Timer->Miniport = Adapter;
}

VOID NTAPI NdisMSetTimer(PNDIS_MINIPORT_TIMER Timer, UINT Milliseconds)
{
    NdisSetTimer((PNDIS_TIMER)Timer, Milliseconds);
}

VOID NTAPI NdisMSetPeriodicTimer(PNDIS_MINIPORT_TIMER Timer, UINT Milliseconds)
{
    NdisSetPeriodicTimer((PNDIS_TIMER)Timer, Milliseconds);
}

VOID NTAPI NdisMCancelTimer(PNDIS_MINIPORT_TIMER Timer, PBOOLEAN Cancelled)
{
    NdisCancelTimer((PNDIS_TIMER)Timer, Cancelled);
}

NDIS_STATUS NTAPI NdisScheduleWorkItem(PNDIS_WORK_ITEM Item)
{
    nh_queue_work(Item, (nh_work_routine *)Item->Routine, Item, Item->Context);
    return NDIS_STATUS_SUCCESS;
}
