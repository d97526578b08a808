/*
 * An NDIS 6.30 miniport with VMQ, SR-IOV and packet coalescing, for the adapter in registers.h. It only receives, it
 * keeps no statistics, and it does not answer the requests that let a virtual machine reach its VF's PCI space.
 *
 *   driver.c       registration with NDIS
 *   adapter.c      initialize, halt, pause, restart and reset
 *   keywords.c     the configuration that the INF installs
 *   attributes.c   what the adapter advertises
 *   hardware.c     from the driver's state to the registers
 *   interrupt.c    ISRs and DPCs
 *   ring.c         a queue's shared memory and descriptors
 *   receive.c      indicating frames and taking them back
 *   request.c      OID dispatch, and the checks that every request buffer needs
 *   queues.c, filters.c, settings.c   the OID handlers
 *   sriov.c        the NIC switch, its VPorts and its VFs
 *   coalescing.c   what packet coalescing adds to filters
 *   link.c         reporting the link's state
 *
 * NDIS sends one request at a time, at PASSIVE_LEVEL. Lock guards what the handlers share with the receive path.
 */
#pragma once

#include <ndis.h>

#include "registers.h"

#define POOL_TAG 'qmVx'
#define MAC_HEADER_LENGTH 14
#define STANDARD_FRAME 1514
#define BUFFER_ALIGNMENT 2048
#define LINK_SPEED 10000000000ull
#define PACKET_FILTERS                                                                         \
    (NDIS_PACKET_TYPE_DIRECTED | NDIS_PACKET_TYPE_MULTICAST | NDIS_PACKET_TYPE_ALL_MULTICAST | \
     NDIS_PACKET_TYPE_BROADCAST | NDIS_PACKET_TYPE_PROMISCUOUS)

/* Initializes the Header member of an NDIS structure. */
#define HEADER(type, revision, size) .Header = {(type), (revision), (size)}
#define DEFAULT_HEADER(revision, size) HEADER(NDIS_OBJECT_TYPE_DEFAULT, revision, size)

typedef struct BUFFER {
    struct QUEUE *Queue;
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

/* A queue of the device. It serves the VM queue, or under SR-IOV the VPort, that has its id. */
typedef struct QUEUE {
    ULONG Id;
    QUEUE_STATE State;
    ULONG IndicatedCount;
    PROCESSOR_NUMBER Processor; /* where its DPC runs */
    ULONG Function;             /* as in REG_RING_FUNCTION */

    /* One block of shared memory holds the buffers and, behind them, the descriptors. */
    NDIS_HANDLE Allocation;
    ULONG64 PhysicalAddress;
    volatile NIC_DESCRIPTOR *Descriptors;
    ULONG64 Head;
    ULONG64 Tail;
    BUFFER *Posted[NIC_RING_LENGTH];
    BUFFER Buffers[NIC_RING_LENGTH];
} QUEUE;

typedef struct FILTER_TEST {
    ULONG Field;
    ULONG Comparison;
    ULONG64 Value;
    ULONG64 Result;
} FILTER_TEST;

/* All zero in a free slot. */
typedef struct FILTER {
    ULONG Id;
    ULONG QueueId;
    ULONG Options;
    ULONG Delay;
    ULONG TestCount;
    FILTER_TEST Tests[NIC_FILTER_TESTS];
} FILTER;

typedef struct ADAPTER {
    NDIS_HANDLE Handle;
    PUCHAR Registers;
    NDIS_HANDLE Interrupt;
    NDIS_HANDLE ListPool;
    NDIS_HANDLE FreeQueueWork;
    NDIS_SPIN_LOCK Lock;

    BOOLEAN VmqEnabled;
    BOOLEAN VlanFiltering;
    ULONG VmQueueCount;
    UCHAR Address[ETH_LENGTH_OF_ADDRESS];

    BOOLEAN PriorityEnabled;
    BOOLEAN VlanEnabled;
    ULONG VlanId;    /* 0 for none */
    ULONG FrameSize; /* the longest that is indicated, with its MAC header */
    ULONG BufferLength;

    BOOLEAN SriovEnabled;
    BOOLEAN CoalescingEnabled;
    BOOLEAN SwitchExists;
    ULONG VfCount;
    BOOLEAN VfAllocated[NIC_VFS];

    BOOLEAN LowPower;
    BOOLEAN Removed;
    BOOLEAN LinkDown; /* as NDIS was last told */

    BOOLEAN Running;
    BOOLEAN PausePending;
    ULONG IndicatedCount;
    PNDIS_OID_REQUEST FreeRequest;
    QUEUE *FreeingQueue;

    /* A reset clears the registers, so the driver remembers all that it has written. */
    BOOLEAN NvgreEnabled;
    ULONG PacketFilter;
    ULONG MulticastCount;
    UCHAR MulticastList[NIC_MULTICAST_ADDRESSES][ETH_LENGTH_OF_ADDRESS];
    FILTER Filters[NIC_FILTERS];
    QUEUE Queues[NIC_QUEUES];
} ADAPTER;

#define READ_NIC(adapter, offset) READ_REGISTER_ULONG64((volatile ULONG64 *)((adapter)->Registers + (offset)))
#define WRITE_NIC(adapter, offset, value) \
    WRITE_REGISTER_ULONG64((volatile ULONG64 *)((adapter)->Registers + (offset)), value)

/* adapter.c */
MINIPORT_INITIALIZE AdapterInitialize;
MINIPORT_HALT AdapterHalt;
MINIPORT_PAUSE AdapterPause;
MINIPORT_RESTART AdapterRestart;
MINIPORT_RESET AdapterReset;
MINIPORT_SHUTDOWN AdapterShutdown;
MINIPORT_DEVICE_PNP_EVENT_NOTIFY AdapterPnpEvent;

/* link.c */
VOID ReportLink(ADAPTER *Adapter);

/* keywords.c */
NDIS_STATUS ReadKeywords(ADAPTER *Adapter);

/* attributes.c */
NDIS_STATUS SetRegistrationAttributes(ADAPTER *Adapter);
NDIS_STATUS SetCapabilityAttributes(ADAPTER *Adapter);
NDIS_OFFLOAD DescribeOffload(BOOLEAN Nvgre);

/* hardware.c; the caller holds the lock */
VOID WriteSettings(ADAPTER *Adapter);
VOID WriteFilter(ADAPTER *Adapter, const FILTER *Filter);
VOID ResetHardware(ADAPTER *Adapter);

/* interrupt.c */
NDIS_STATUS RegisterInterrupt(ADAPTER *Adapter);
VOID SetProcessor(QUEUE *Queue, const GROUP_AFFINITY *Affinity);

/* ring.c; the caller of the last two holds the lock */
NDIS_STATUS RingOpen(ADAPTER *Adapter, QUEUE *Queue);
VOID RingFree(ADAPTER *Adapter, QUEUE *Queue);
VOID RingStart(ADAPTER *Adapter, QUEUE *Queue);
VOID RingPost(ADAPTER *Adapter, BUFFER *Buffer);
#define BUFFER_OF(list) (NET_BUFFER_LIST_MINIPORT_RESERVED(list)[0])

/* receive.c */
/* How many frames the DPC in progress may still indicate, and whether that has left some in a ring. */
typedef struct BUDGET {
    ULONG Frames;
    BOOLEAN Exceeded;
} BUDGET;

VOID ReceiveFrames(ADAPTER *Adapter, QUEUE *Queue, BUDGET *Budget);
MINIPORT_RETURN_NET_BUFFER_LISTS ReturnFrames;

/* request.c */
MINIPORT_OID_REQUEST HandleRequest;
extern NDIS_OID SupportedOids[];
extern const ULONG SupportedOidsLength;

/* A set or method request, as its handler sees it. A handler checks everything before it changes anything. */
typedef struct REQUEST {
    PNDIS_OID_REQUEST Original;
    PUCHAR Buffer;
    ULONG Length;
    ULONG BytesRead;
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
OID_HANDLER MoveFilter;
BOOLEAN QueueHasFilter(const ADAPTER *Adapter, const QUEUE *Queue);
VOID ClearAllFilters(ADAPTER *Adapter);

/* settings.c */
OID_HANDLER SetPacketFilter, SetMulticastList, SetLookahead, SetOffload, SetPower;
NDIS_STATUS QueryTotalSize(const ADAPTER *Adapter, struct _QUERY *Query);

/* sriov.c */
OID_HANDLER CreateSwitch, DeleteSwitch, CreateVPort, SetVPortParameters, DeleteVPort, AllocateVf, ResetVf, FreeVf;
/* `Filters` and `Switch` are the current capabilities, filled in as for VMQ. */
VOID AdvertiseSriov(const ADAPTER *Adapter, PNDIS_MINIPORT_ADAPTER_HARDWARE_ASSIST_ATTRIBUTES Attributes,
                    PNDIS_RECEIVE_FILTER_CAPABILITIES Filters, PNDIS_NIC_SWITCH_CAPABILITIES Switch);
VOID DisableVirtualization(ADAPTER *Adapter);

/* coalescing.c */
VOID AdvertiseCoalescing(const ADAPTER *Adapter, PNDIS_MINIPORT_ADAPTER_HARDWARE_ASSIST_ATTRIBUTES Attributes,
                         PNDIS_RECEIVE_FILTER_CAPABILITIES Filters);
NDIS_STATUS QueryMatchCount(ADAPTER *Adapter, struct _QUERY *Query);
