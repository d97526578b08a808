#pragma once

#include <ndis.h>
#include <ntstrsafe.h>

/* A failure ends the adapter, and names its line. */
#define CHECK NT_FRE_ASSERT
#define SUCCEEDS(call) CHECK((call) == STATUS_SUCCESS)
#define MILLISECONDS(count) (&(LARGE_INTEGER){.QuadPart = -10000ll * (count)})
#define NAME(text) (&(UNICODE_STRING)RTL_CONSTANT_STRING(L##text))
/* For what the headers lack, and what a source build would take from the C library. */
#define IMPORT(name) MmGetSystemRoutineAddress(NAME(#name))

typedef VOID CASE(NDIS_HANDLE Adapter);
CASE Registry, RegistryQueries, Versions, Strings, Memory, LookasideLeak, BusInterface, Timers;
CASE Threads, Locks, WorkItems, EndlessThread, FaultInThread, Deadlock, Framework;
CASE Runtime, Security, Tracing, Callbacks;
CASE SmallBlocks, Boundaries, ManyBuffers, BusyLoops, ProtocolKey, WrappedEntryPoints, PciHeader, Messages;
CASE SystemInformation;

/* For DriverEntry, once NDIS has filled in the driver object. */
VOID WrapEntryPoints(VOID);

extern PDRIVER_OBJECT DriverObject;
/* A case may leave something for MiniportHaltEx. */
extern VOID (*AtHalt)(VOID);
