/*
 * The example driver's state. The driver is split by subject:
 *
 *   frame.c, filter.c     the filter engine, which knows nothing of NDIS or of the ABI
 *   adapter.c             open, close, reset and the clock
 *   capabilities.c        what the adapter advertises
 *   request.c             OID dispatch, and the checks that every request buffer needs
 *   *_requests.c          the OID handlers
 *   receive.c, indicate.c where a frame goes, and how it is handed to NDIS
 *   vlan.c                membership of a VLAN, and what NDIS is told of a tag
 *   coalescing.c          the coalescing buffer and its timer
 *   keywords.c            the configuration that the adapter is opened with
 *   life.c                pause, link, removal and the other optional events
 *   ring.c                the receive buffers of a queue or VPort
 *   allocator.c           allocations that the runner can make fail
 *   offload.c, vxlan.c    the encapsulations, and the status that reports them
 */
#ifndef EXAMPLE_ADAPTER_H
#define EXAMPLE_ADAPTER_H

#include "allocator.h"
#include "filter.h"
#include "ndis_conform.h"
#include "ndis_types.h"

/* At 1 the driver registers NDIS 6.50 in place of 6.30, and filters on the frame inside VXLAN too. */
#ifndef EXAMPLE_NDIS_650
#define EXAMPLE_NDIS_650 0
#endif

/* The current address of the `adapter` that is in scope. */
#define ADAPTER_ADDRESS (adapter->keywords.address)

#define DEFAULT_ADDRESS 0x0200000000FEull /* 02:00:00:00:00:fe */
#define MAX_QUEUES 8u                     /* besides the default queue */
#define MAX_VPORTS 9u                     /* with the default VPort */
#define MAX_VFS 4u
#define MAX_MULTICAST_ADDRESSES 32u
#define MAX_FRAME_LENGTH 65535u
#define STANDARD_PACKET 1514u /* as *JumboPacket counts: with the MAC header, without a tag */
#define LARGEST_PACKET 9014u
#define MAX_COALESCING_FILTERS 16u
#define MAX_COALESCING_TESTS 8u
#define MAX_HELD_FRAMES 16u
#define MAX_HELD_LENGTH 1522u
#define MIN_LOOKAHEAD 64u
#define MAX_LOOKAHEAD 256u
#define RING_COUNT (MAX_QUEUES < MAX_VPORTS ? MAX_VPORTS : MAX_QUEUES + 1)

/* The state of a queue or a VPort. */
typedef enum {
    TARGET_ABSENT,
    TARGET_CREATED, /* takes filters but no frames */
    TARGET_READY    /* its allocation is complete, or it is activated */
} target_state;

typedef struct {
    uint32_t length;
    uint8_t bytes[MAX_HELD_LENGTH];
} held_frame;

typedef struct {
    uint64_t match_count;
    uint32_t time_left;              /* milliseconds; has a meaning while frames are held */
    bool slot_matched[FILTER_SLOTS]; /* the filters that held frames matched */
    uint32_t held_count;
    held_frame held[MAX_HELD_FRAMES];
} coalescing_state;

typedef struct {
    uint64_t address;
    bool interface_enabled;
    bool vlan_filtering;
    bool lookahead_split;
    uint32_t priority_vlan_tag;
    uint32_t vlan_id;
    uint32_t packet_size;
} keyword_values;

typedef struct {
    bool paused;
    bool removed;
    bool cable_out;
    bool cable_out_reported;
    bool packets_stay_out; /* NDIS holds what is indicated, or a burst has not ended */
} life_state;

typedef struct {
    uint32_t buffer_count;
    uint32_t buffers_out; /* with NDIS, or filled and not yet indicated */
} receive_ring;

typedef struct {
    uint32_t vport_id; /* 0 while none is attached */
} virtual_function;

struct ndc_adapter {
    ndc_events *events;
    bool ndis630;
    uint32_t interface_kind;

    bool low_power;
    bool nvgre_enabled;
    uint32_t packet_filter;
    uint32_t multicast_count;
    uint64_t multicast_list[MAX_MULTICAST_ADDRESSES];

    /* A filter names both a queue and a VPort. The one that the interface lacks is always the default. */
    filter_table filters;
    target_state queues[MAX_QUEUES + 1];
    target_state vports[MAX_VPORTS];
    uint32_t queue_being_freed; /* 0 for none */

    keyword_values keywords;
    life_state life;
    allocator memory;
    bool vxlan_on;
    receive_ring *rings[RING_COUNT];
    uint32_t switch_vf_count;
    virtual_function *functions[MAX_VFS]; /* NULL for one that is not allocated */

    coalescing_state coalescing;
    uint8_t indication[MAX_FRAME_LENGTH];
};

/* Any id may be passed; one that is out of range is absent. */
target_state adapter_queue_state(const ndc_adapter *adapter, uint32_t queue_id);
target_state adapter_vport_state(const ndc_adapter *adapter, uint32_t vport_id);

/* Under SR-IOV the default VPort comes and goes with the NIC switch. Elsewhere it always exists. */
bool adapter_has_default_vport(const ndc_adapter *adapter);

bool adapter_supports_nvgre(const ndc_adapter *adapter);

/* The revision of the filter, queue and capability structures in the adapter's NDIS version. */
uint8_t adapter_revision(const ndc_adapter *adapter);

#endif
