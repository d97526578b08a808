/*
 * A miniport that describes any PCI function in its debug output, and receives through Intel's 8254x and 82574. It is
 * correct unless the keyword Habit names a fault. It runs one adapter, and takes no lock since the host never preempts.
 */
#pragma once

#define NDIS630_MINIPORT 1
#include <ndis.h>
#include <ntstrsafe.h>

#define HEADER(type, revision, size) .Header = {NDIS_OBJECT_TYPE_##type, revision, size}
#define INTEL 0x8086
#define RING_LENGTH 16
#define BUFFER_LENGTH 2048

typedef struct NIC {
    NDIS_HANDLE Handle, Pool, Interrupt;
    PCI_COMMON_CONFIG Config;
    /* By BAR: a mapping, or the first port. */
    PUCHAR Bars[PCI_TYPE0_ADDRESSES];
    ULONG Lengths[PCI_TYPE0_ADDRESSES];
    ULONG Messages;
    BOOLEAN Running, Pausing;
    ULONG PacketFilter, Out;
    UCHAR Address[6];
    CHAR Habit[48];
} NIC;

extern NIC Nic;

/* adapter.c */
BOOLEAN Has(PCSTR Habit);

/* bus.c */
VOID MapFunction(PNDIS_RESOURCE_LIST Resources);
VOID UnmapFunction(VOID);

/* intel.c */
NDIS_STATUS StartReceiver(VOID);
VOID SwitchReceiver(BOOLEAN On);
VOID StopReceiver(VOID);
MINIPORT_RETURN_NET_BUFFER_LISTS Return;
