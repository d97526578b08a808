/* What a driver may expect of a current Windows, and of the services that it keeps from NDIS 5. */
#include "current.h"

static VOID Count(PVOID System1, PVOID Context, PVOID System2, PVOID System3)
{
    ++*(PULONG)Context;
}

static VOID Signal(PNDIS_WORK_ITEM Item, PVOID Context)
{
    NdisSetEvent(Context);
}

static VOID CheckOlderServices(VOID)
{
    NDIS_TIMER timer;
    NDIS_WORK_ITEM item;
    NDIS_EVENT done;
    NDIS_RW_LOCK lock;
    LOCK_STATE state;
    ULONG calls = 0;
    BOOLEAN cancelled;

    NdisInitializeTimer(&timer, Count, &calls);
    NdisSetPeriodicTimer(&timer, 10);
    NdisMSleep(35000);
    NdisCancelTimer(&timer, &cancelled);
    CHECK(calls == 3 && cancelled);

    NdisInitializeEvent(&done);
    NdisInitializeWorkItem(&item, Signal, &done);
    NdisScheduleWorkItem(&item);
    CHECK(NdisWaitEvent(&done, 100));

    NdisInitializeReadWriteLock(&lock);
    NdisAcquireReadWriteLock(&lock, TRUE, &state);
    CHECK(NDIS_CURRENT_IRQL() == DISPATCH_LEVEL);
    NdisReleaseReadWriteLock(&lock, &state);
    CHECK(NDIS_CURRENT_IRQL() == PASSIVE_LEVEL);
}

VOID CheckServices(NDIS_HANDLE Adapter, const NDIS_MINIPORT_INIT_PARAMETERS *Parameters)
{
    NDIS_STRING known = NDIS_STRING_CONST("NdisGetVersion"), unknown = NDIS_STRING_CONST("NdisMImaginaryService");
    UINT (*version)(VOID) = NdisGetRoutineAddress(&known);
    NDIS_SYSTEM_PROCESSOR_INFO processors = {HEADER(DEFAULT, 1, sizeof processors)};
    NDIS_PORT_CHARACTERISTICS port = {HEADER(DEFAULT, 1, sizeof port)};
    NET_IFINDEX index;

    CHECK(version && version() == NDIS_RUNTIME_VERSION_689 && !NdisGetRoutineAddress(&unknown));
    CHECK(NdisIfGetInterfaceIndexFromNetLuid(Parameters->NetLuid, &index) == NDIS_STATUS_SUCCESS);
    CHECK(index == Parameters->IfIndex);
    CHECK(NdisGetProcessorInformation(&processors) == NDIS_STATUS_SUCCESS);
    CHECK(processors.NumCores == NdisGroupActiveProcessorCount(0));
    CHECK(NdisMAllocatePort(Adapter, &port) == NDIS_STATUS_SUCCESS && port.PortNumber != NDIS_DEFAULT_PORT_NUMBER);
    CHECK(NdisMFreePort(Adapter, port.PortNumber) == NDIS_STATUS_SUCCESS);
    CheckOlderServices();
}
