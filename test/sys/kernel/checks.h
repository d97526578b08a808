#pragma once

#include <ndis.h>
#include <ntstrsafe.h>

/* A failure ends the adapter, and names its line. */
#define CHECK NT_FRE_ASSERT
#define SUCCEEDS(call) CHECK((call) == STATUS_SUCCESS)
#define MILLISECONDS(count) (&(LARGE_INTEGER){.QuadPart = -10000ll * (count)})
#define NAME(text) (&(UNICODE_STRING)RTL_CONSTANT_STRING(L##text))

typedef VOID CASE(NDIS_HANDLE Adapter);
CASE Registry, RegistryQueries, Versions, Strings, Memory, LookasideLeak, BusInterface, Timers;
CASE Threads, Locks, WorkItems, EndlessThread, FaultInThread, Deadlock, Framework;

extern PDRIVER_OBJECT DriverObject;
/* A case may leave something for MiniportHaltEx. */
extern VOID (*AtHalt)(VOID);
