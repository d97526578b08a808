/* Timers and work items. */
#pragma once

typedef VOID NTAPI NDIS_TIMER_FUNCTION(PVOID System1, PVOID Context, PVOID System2, PVOID System3);
typedef NDIS_TIMER_FUNCTION *PNDIS_TIMER_FUNCTION;
typedef struct _NDIS_TIMER_CHARACTERISTICS {
    NDIS_OBJECT_HEADER Header;
    ULONG AllocationTag;
    PNDIS_TIMER_FUNCTION TimerFunction;
    PVOID FunctionContext;
} NDIS_TIMER_CHARACTERISTICS, *PNDIS_TIMER_CHARACTERISTICS;
#define NDIS_TIMER_CHARACTERISTICS_REVISION_1 1
#define NDIS_SIZEOF_TIMER_CHARACTERISTICS_REVISION_1 \
    RTL_SIZEOF_THROUGH_FIELD(NDIS_TIMER_CHARACTERISTICS, FunctionContext)

NDIS_STATUS NTAPI NdisAllocateTimerObject(NDIS_HANDLE Handle, PNDIS_TIMER_CHARACTERISTICS Characteristics,
                                          PNDIS_HANDLE Timer);
BOOLEAN NTAPI NdisSetTimerObject(NDIS_HANDLE Timer, LARGE_INTEGER DueTime, LONG Period, PVOID Context);
BOOLEAN NTAPI NdisSetCoalescableTimerObject(NDIS_HANDLE Timer, LARGE_INTEGER DueTime, LONG Period, PVOID Context,
                                            ULONG Tolerance);
BOOLEAN NTAPI NdisCancelTimerObject(NDIS_HANDLE Timer);
VOID NTAPI NdisFreeTimerObject(NDIS_HANDLE Timer);

typedef VOID NTAPI NDIS_IO_WORKITEM_FUNCTION(PVOID Context, NDIS_HANDLE Item);
typedef NDIS_IO_WORKITEM_FUNCTION *NDIS_IO_WORKITEM_ROUTINE;
NDIS_HANDLE NTAPI NdisAllocateIoWorkItem(NDIS_HANDLE Handle);
VOID NTAPI NdisQueueIoWorkItem(NDIS_HANDLE Item, NDIS_IO_WORKITEM_ROUTINE Routine, PVOID Context);
VOID NTAPI NdisFreeIoWorkItem(NDIS_HANDLE Item);

/* Those of NDIS 5, which later drivers still use. */
typedef struct _NDIS_TIMER {
    KTIMER Timer;
    KDPC Dpc;
} NDIS_TIMER, *PNDIS_TIMER;

VOID NTAPI NdisInitializeTimer(PNDIS_TIMER Timer, PNDIS_TIMER_FUNCTION Function, PVOID Context);
VOID NTAPI NdisSetTimer(PNDIS_TIMER Timer, UINT Milliseconds);
VOID NTAPI NdisSetTimerEx(PNDIS_TIMER Timer, UINT Milliseconds, PVOID Context);
VOID NTAPI NdisSetPeriodicTimer(PNDIS_TIMER Timer, UINT Milliseconds);
VOID NTAPI NdisCancelTimer(PNDIS_TIMER Timer, PBOOLEAN Cancelled);

typedef struct _NDIS_MINIPORT_TIMER {
    KTIMER Timer;
    KDPC Dpc;
    PNDIS_TIMER_FUNCTION MiniportTimerFunction;
    PVOID MiniportTimerContext;
    PVOID Miniport;
    struct _NDIS_MINIPORT_TIMER *NextTimer;
} NDIS_MINIPORT_TIMER, *PNDIS_MINIPORT_TIMER;

VOID NTAPI NdisMInitializeTimer(PNDIS_MINIPORT_TIMER Timer, NDIS_HANDLE Adapter, PNDIS_TIMER_FUNCTION Function,
                                PVOID Context);
VOID NTAPI NdisMSetTimer(PNDIS_MINIPORT_TIMER Timer, UINT Milliseconds);
VOID NTAPI NdisMSetPeriodicTimer(PNDIS_MINIPORT_TIMER Timer, UINT Milliseconds);
VOID NTAPI NdisMCancelTimer(PNDIS_MINIPORT_TIMER Timer, PBOOLEAN Cancelled);

struct _NDIS_WORK_ITEM;
typedef VOID(NTAPI *NDIS_PROC)(struct _NDIS_WORK_ITEM *Item, PVOID Context);
typedef struct _NDIS_WORK_ITEM {
    PVOID Context;
    NDIS_PROC Routine;
    UCHAR WrapperReserved[8 * sizeof(PVOID)];
} NDIS_WORK_ITEM, *PNDIS_WORK_ITEM;

#define NdisInitializeWorkItem(item, routine, context) \
    ((item)->Context = (context), (void)((item)->Routine = (routine)))
NDIS_STATUS NTAPI NdisScheduleWorkItem(PNDIS_WORK_ITEM Item);
