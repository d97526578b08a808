/*
 * An NDIS 6.30 miniport with VMQ for the Intel 82576. It only receives, and it keeps no statistics. It has run against
 * QEMU's model of the device, and never on a physical adapter.
 *
 *   driver.c       registration with NDIS
 *   adapter.c      initialize, halt, pause, restart and reset
 *   keywords.c     the configuration that the INF installs
 *   attributes.c   what the adapter advertises
 *   request.c      OID dispatch, and the checks that every request buffer needs
 *   queues.c, filters.c, settings.c   the OID handlers
 *   steering.c     from filters and settings to the values of the filter registers
 *   screening.c    the tests that those registers cannot express
 *   hardware.c     resetting and starting the device, and writing those values
 *   link.c         bringing the link up, and reporting it
 *   interrupt.c    ISRs and DPCs
 *   ring.c         a queue's shared memory and descriptors
 *   receive.c      indicating frames and taking them back
 *
 * NDIS sends one request at a time, at PASSIVE_LEVEL. Lock guards what the handlers share with the receive path and
 * with a reset.
 */
#pragma once

#include <ndis.h>

#include "registers.h"

#define POOL_TAG 'bgIx'
#define PACKET_FILTERS \
    (NDIS_PACKET_TYPE_DIRECTED | NDIS_PACKET_TYPE_MULTICAST | NDIS_PACKET_TYPE_ALL_MULTICAST | \
     NDIS_PACKET_TYPE_BROADCAST | NDIS_PACKET_TYPE_PROMISCUOUS)

#define MAX_FILTERS (NIC_ADDRESSES - 1) /* one address is the adapter's own */
#define MAX_MULTICAST 32u
#define MAX_VLAN 4094u
#define LINK_MESSAGE NIC_POOLS /* queue n has message n */
#define RING_LENGTH 32u
#define RING_BUFFERS (RING_LENGTH - 1) /* a full ring would look empty */

#define MEGABIT 1000000ull
#define ETHERNET_HEADER_LENGTH 14u
#define WIRE_LENGTH(adapter) ((adapter)->FrameLength + 8) /* with a tag and the CRC */

/* Initializes the Header member of an NDIS structure. */
#define HEADER(type, revision, size) .Header = {(type), (revision), (size)}
#define DEFAULT_HEADER(revision, size) HEADER(NDIS_OBJECT_TYPE_DEFAULT, revision, size)

#define SAME_ADDRESS(left, right) NdisEqualMemory(left, right, ETH_LENGTH_OF_ADDRESS)

typedef struct BUFFER {
    struct QUEUE *Queue;
    PUCHAR Data;
    PNET_BUFFER_LIST List;
    PMDL Mdl;
    NET_BUFFER_SHARED_MEMORY Segment;
    BOOLEAN Indicated;
} BUFFER;

typedef enum QUEUE_STATE {
    QueueAbsent,
    QueueAllocated, /* takes filters, but has no ring yet */
    QueueReady,
    QueueFreeing /* DMA has stopped; waiting for its buffers */
} QUEUE_STATE;

/* A VM queue. Its id is also the number of its pool, its ring and its MSI-X message. */
typedef struct QUEUE {
    ULONG Id;
    QUEUE_STATE State;
    ULONG IndicatedCount;
    PROCESSOR_NUMBER Processor; /* where its DPC runs */

    /* One block of shared memory holds the buffers and, behind them, the descriptors. */
    NDIS_HANDLE Allocation;
    ULONG64 PhysicalAddress;
    volatile NIC_DESCRIPTOR *Descriptors;
    BUFFER *Posted[RING_LENGTH];
    BUFFER Buffers[RING_BUFFERS];

    /* These count descriptors, and are reduced to an index where they are used. */
    ULONG Head;      /* the next to be filled */
    ULONG Announced; /* the end of those that the device knows of */
    ULONG Tail;      /* the end of those that have a buffer */
} QUEUE;

#define VLAN_NONE 0u /* untagged, or tagged with a priority alone */
#define VLAN_ANY 0xFFFFu

typedef struct FILTER {
    ULONG Id; /* 0 in a free slot */
    ULONG QueueId;
    UCHAR Address[ETH_LENGTH_OF_ADDRESS];
    USHORT Vlan;
} FILTER;

typedef struct ADDRESS_ENTRY {
    ULONG Low;  /* RAL */
    ULONG High; /* RAH */
} ADDRESS_ENTRY;

/* The values of the registers that decide where a frame goes. */
typedef struct STEERING {
    ADDRESS_ENTRY Addresses[NIC_ADDRESSES];
    ULONG Mta[NIC_TABLE_WORDS];
    ULONG Vfta[NIC_TABLE_WORDS];
    ULONG Vlvf[NIC_VLANS];
    ULONG Vmolr[NIC_POOLS];
    ULONG VtCtl;
    ULONG Vfre;
    ULONG Rctl;
} STEERING;

typedef struct ADAPTER {
    NDIS_HANDLE Handle;
    PUCHAR Registers;
    NDIS_HANDLE Interrupt;
    NDIS_HANDLE Dma;
    NDIS_HANDLE ListPool;
    NDIS_HANDLE FreeQueueWork;
    NDIS_HANDLE ResetWork;
    NDIS_SPIN_LOCK Lock;

    UCHAR PermanentAddress[ETH_LENGTH_OF_ADDRESS];
    UCHAR Address[ETH_LENGTH_OF_ADDRESS];
    BOOLEAN VmqEnabled;
    BOOLEAN VlanFiltering;
    BOOLEAN PriorityEnabled;
    BOOLEAN VlanEnabled;
    ULONG FrameLength; /* the longest that is indicated */

    BOOLEAN Started; /* the device is set up: not being reset, and not asleep */
    BOOLEAN LowPower;
    BOOLEAN Removed;
    NDIS_LINK_STATE Link; /* as NDIS was last told */

    BOOLEAN Running;
    BOOLEAN PausePending;
    ULONG IndicatedCount;
    PNDIS_OID_REQUEST FreeRequest;
    QUEUE *FreeingQueue;

    /* What NDIS has asked for. */
    ULONG PacketFilter;
    ULONG VlanId;
    ULONG MulticastCount;
    UCHAR MulticastList[MAX_MULTICAST][ETH_LENGTH_OF_ADDRESS];
    FILTER Filters[MAX_FILTERS];
    QUEUE Queues[NIC_POOLS];

    /* What follows from that. */
    STEERING Wanted;
    ULONG InexactPools; /* a bit for each that gets more than it should indicate */

    /* What the device holds. A reset leaves its tables undefined. */
    STEERING Written;
    BOOLEAN AddressTablesKnown;
    BOOLEAN VlanTablesKnown;
} ADAPTER;

#define READ_NIC(adapter, offset) READ_REGISTER_ULONG((volatile ULONG *)((adapter)->Registers + (offset)))
#define WRITE_NIC(adapter, offset, value) \
    WRITE_REGISTER_ULONG((volatile ULONG *)((adapter)->Registers + (offset)), value)

/* adapter.c */
MINIPORT_INITIALIZE AdapterInitialize;
MINIPORT_HALT AdapterHalt;
MINIPORT_PAUSE AdapterPause;
MINIPORT_RESTART AdapterRestart;
MINIPORT_RESET AdapterReset;
MINIPORT_SHUTDOWN AdapterShutdown;
MINIPORT_DEVICE_PNP_EVENT_NOTIFY AdapterPnpEvent;

/* keywords.c */
NDIS_STATUS ReadKeywords(ADAPTER *Adapter);

/* attributes.c */
NDIS_STATUS SetRegistrationAttributes(ADAPTER *Adapter);
NDIS_STATUS SetCapabilityAttributes(ADAPTER *Adapter);

/* request.c */
MINIPORT_OID_REQUEST HandleRequest;
extern NDIS_OID SupportedOids[];
extern const ULONG SupportedOidsLength;

/* A request, as its handler sees it. A handler checks everything before it changes anything. */
typedef struct REQUEST {
    PNDIS_OID_REQUEST Original;
    PUCHAR Buffer;
    ULONG Length;
    ULONG BytesUsed;
    ULONG BytesNeeded;
} REQUEST;

NDIS_STATUS RequireBytes(REQUEST *Request, ULONG Length);
NDIS_STATUS RequireObject(REQUEST *Request, ULONG Size);
/* The array has to lie behind all that was required before. Its elements need not be aligned. */
NDIS_STATUS RequireObjectArray(REQUEST *Request, ULONG Offset, ULONG Count, ULONG Stride, ULONG Size);
VOID IndicateStatus(ADAPTER *Adapter, NDIS_STATUS Code, PVOID Buffer, ULONG Length);

typedef NDIS_STATUS OID_HANDLER(ADAPTER *Adapter, REQUEST *Request);

/* queues.c */
OID_HANDLER AllocateQueue, CompleteAllocation, SetQueueParameters, FreeQueue;
NDIS_IO_WORKITEM_FUNCTION FinishFreeQueue;
/* NULL for any id that is not that of an allocated queue. */
QUEUE *FindQueue(ADAPTER *Adapter, ULONG Id);

/* filters.c */
OID_HANDLER SetFilter, ClearFilter;
BOOLEAN QueueHasFilter(const ADAPTER *Adapter, const QUEUE *Queue);
/* Whether the slot holds a filter whose queue can take frames. */
BOOLEAN IsActive(const ADAPTER *Adapter, const FILTER *Filter);
#define FOR_EACH_ACTIVE(filter, adapter) \
    for (const FILTER *filter = (adapter)->Filters; filter < (adapter)->Filters + MAX_FILTERS; filter++) \
        if (IsActive(adapter, filter))

/* settings.c */
OID_HANDLER SetPacketFilter, SetMulticastList, SetLookahead, SetVlanId, SetPower;
OID_HANDLER QueryTotalSize, QueryVlanId, QueryPower;

/* steering.c; the caller holds the lock */
VOID UpdateSteering(ADAPTER *Adapter);

/* screening.c; the caller holds the lock */
ULONG FindInexactPools(const ADAPTER *Adapter);
BOOLEAN BelongsOnQueue(const ADAPTER *Adapter, const QUEUE *Queue, const UCHAR *Destination, ULONG Vlan);

/* hardware.c; the first two run at PASSIVE_LEVEL, and the caller of the third holds the lock */
NDIS_STATUS ResetDevice(ADAPTER *Adapter);
NDIS_STATUS StartDevice(ADAPTER *Adapter);
VOID WriteSteering(ADAPTER *Adapter);
VOID ReadPermanentAddress(ADAPTER *Adapter);
/* Waits up to 10 ms for the bits of Mask to read as Value. */
BOOLEAN AwaitBits(ADAPTER *Adapter, ULONG Offset, ULONG Mask, ULONG Value);

/* link.c */
NDIS_STATUS StartLink(ADAPTER *Adapter);
VOID ReportLink(ADAPTER *Adapter);

/* interrupt.c */
NDIS_STATUS RegisterInterrupt(ADAPTER *Adapter);
VOID StartInterrupts(ADAPTER *Adapter);
VOID SetProcessor(QUEUE *Queue, const GROUP_AFFINITY *Affinity);

/* ring.c; the caller of all but the first two holds the lock */
NDIS_STATUS RingOpen(ADAPTER *Adapter, QUEUE *Queue);
VOID RingFree(ADAPTER *Adapter, QUEUE *Queue);
VOID RingStart(ADAPTER *Adapter, QUEUE *Queue);
VOID RingStop(ADAPTER *Adapter, QUEUE *Queue);
VOID RingPost(BUFFER *Buffer);
VOID RingAnnounce(ADAPTER *Adapter, QUEUE *Queue);
#define BUFFER_OF(list) (NET_BUFFER_LIST_MINIPORT_RESERVED(list)[0])

/* receive.c */
VOID ReceiveFrames(ADAPTER *Adapter, QUEUE *Queue, PNDIS_RECEIVE_THROTTLE_PARAMETERS Throttle);
MINIPORT_RETURN_NET_BUFFER_LISTS ReturnFrames;
