/*
 * A miniport for the events of an adapter's life. It is correct unless the keyword Habit names a fault, and it tells
 * the test what it sees in status indications. It runs one adapter, and takes no lock since the host never preempts.
 */
#pragma once

#define NDIS650_MINIPORT 1
#include <ndis.h>
#include <ntstrsafe.h>

#include "registers.h"

#define HEADER(type, revision, size) .Header = {NDIS_OBJECT_TYPE_##type, revision, size}
#define STATUS_TOLD ((NDIS_STATUS)0x40FF0000)
#define READ(offset) READ_REGISTER_ULONG((PULONG)(Nic.Registers + (offset)))
#define WRITE(offset, value) WRITE_REGISTER_ULONG((PULONG)(Nic.Registers + (offset)), value)
#define TELL(...) (RtlStringCbPrintfA(Nic.Told, sizeof Nic.Told, __VA_ARGS__), Tell())

typedef struct BUFFER {
    PNET_BUFFER_LIST List;
    PMDL Mdls[2];
    NET_BUFFER_SHARED_MEMORY Segments[2];
    BOOLEAN Out;
} BUFFER;

typedef struct RING {
    PUCHAR Memory; /* null for a ring that is not in use */
    NDIS_HANDLE Allocation;
    ULONG Physical;
    ULONG Processors;
    ULONG Lookahead;
    ULONG Out;
    BUFFER Buffers[RING_LENGTH];
} RING;

typedef struct NIC {
    NDIS_HANDLE Handle, Pool, Interrupt, Timer;
    PUCHAR Registers;
    BOOLEAN Sriov, Running, Pausing, Asleep, Removed;
    ULONG Out, Ticks;
    RING Rings[RINGS];
    CHAR Habit[40], Told[200];
} NIC;

extern NIC Nic;

/* adapter.c */
BOOLEAN Has(PCSTR Habit);
VOID Tell(VOID);

/* rings.c */
NDIS_STATUS OpenRing(ULONG Id, ULONG Length);
VOID CloseRing(ULONG Id);
VOID RefillRings(VOID);
NDIS_STATUS RegisterInterrupt(VOID);
MINIPORT_RETURN_NET_BUFFER_LISTS Return;

/* requests.c */
MINIPORT_OID_REQUEST Request;
