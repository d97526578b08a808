/* The driver half. It keeps a shadow of all that it programs, since the hardware forgets at a reset and in D3. */
#pragma once

#include "device.h"
#include "ndis_conform.h"
#include "ndis_layouts.h"

#define MAX_FILTERS 128u
#define MAX_MULTICAST 32u
#define MAX_VFS 31u
#define DEFAULT_POOL 0u
#define NO_POOL POOLS
#define PACKET_TYPES \
    (NDIS_PACKET_TYPE_DIRECTED | NDIS_PACKET_TYPE_MULTICAST | NDIS_PACKET_TYPE_ALL_MULTICAST | \
     NDIS_PACKET_TYPE_BROADCAST | NDIS_PACKET_TYPE_PROMISCUOUS)

/* Who uses an entry of a shared table. */
typedef struct {
    uint64_t pools;
    uint8_t references[POOLS];
} entry_users;

typedef struct {
    uint64_t mac;
    entry_users users;
} address_entry;

typedef struct {
    uint32_t vlan;
    entry_users users;
} vlan_entry;

typedef struct {
    uint32_t id;
    uint32_t pool;
    uint64_t mac;
    uint32_t vlan; /* an id, VLAN_UNTAGGED or VLAN_ANY */
    uint32_t address_entry;
} filter;

/* Each buffer is spare, posted between `next_to_clean` and `next_to_post`, or held by the protocols. */
typedef struct {
    descriptor *descriptors;
    uint8_t *memory;
    uint32_t next_to_clean, next_to_post;
    uint8_t *spare[RING_SIZE], *held[RING_SIZE];
    uint32_t spare_count, held_count;
} receive_ring;

/* A VM queue or a VPort. */
typedef struct {
    bool used;
    bool ready; /* its allocation is complete, or it is activated */
    uint32_t id;
    uint16_t function;
    uint32_t untagged_filters, any_vlan_filters, vlan_filters;
    bool exact;
    receive_ring ring;
} pool_state;

typedef struct {
    bool vmq, sriov, vlan_filtering;
    uint32_t mtu, vfs;
    uint8_t station[MAC_LENGTH];
} settings;

struct ndc_adapter {
    ndc_events *events;
    uint32_t ndis_version;
    settings config;
    uint32_t failing_allocation;
    bool paused, link_down, holding;

    uint32_t packet_filter;
    uint64_t multicast[MAX_MULTICAST];
    uint32_t multicast_count;

    bool has_switch;
    uint32_t switch_vfs;
    bool vf_allocated[MAX_VFS];

    uint32_t stopping_pool, stop_time_left; /* of a queue that is being freed, if the time is not 0 */
    uint64_t pools_with_work;

    filter *filters[MAX_FILTERS]; /* a slot's number is also its entry in the pair table */
    address_entry addresses[ADDRESS_ENTRIES];
    vlan_entry vlans[VLAN_ENTRIES];
    pool_state pools[POOLS];
    device chip;
};

/* memory.c */
void *allocate(ndc_events *events, uint32_t *countdown, size_t size, const char *site);

/* keywords.c */
settings read_settings(const ndc_open_params *params);

/* shared_tables.c */
bool address_acquire(ndc_adapter *adapter, uint64_t mac, uint32_t pool, uint32_t *entry);
void address_release(ndc_adapter *adapter, uint32_t entry, uint32_t pool);
bool vlan_acquire(ndc_adapter *adapter, uint32_t vlan, uint32_t pool);
void vlan_release(ndc_adapter *adapter, uint32_t vlan, uint32_t pool);
void tables_restore(ndc_adapter *adapter);

/* filters.c */
filter *filter_find(ndc_adapter *adapter, uint32_t id);
ndc_status filter_add(ndc_adapter *adapter, filter wanted);
ndc_status filter_replace(ndc_adapter *adapter, filter *present, filter wanted);
void filter_move(ndc_adapter *adapter, filter *present, uint32_t pool);
void filter_remove(ndc_adapter *adapter, filter *present);
void filters_program(ndc_adapter *adapter, uint32_t pool);

/* pools.c */
uint32_t pool_find(const ndc_adapter *adapter, uint32_t id);
uint32_t pool_of_vf(const ndc_adapter *adapter, uint16_t function);
uint32_t pool_filter_count(const pool_state *state);
uint32_t pool_max_frame(const ndc_adapter *adapter);
ndc_status pool_create(ndc_adapter *adapter, uint32_t id, uint16_t function, uint32_t *created);
void pool_destroy(ndc_adapter *adapter, uint32_t pool);
void pool_set_ready(ndc_adapter *adapter, uint32_t pool, bool ready);
void pool_program(ndc_adapter *adapter, uint32_t pool);
void pool_restore(ndc_adapter *adapter, uint32_t pool);

/* rings.c */
bool ring_create(ndc_adapter *adapter, uint32_t pool);
void ring_destroy(ndc_adapter *adapter, uint32_t pool);
void ring_start(ndc_adapter *adapter, uint32_t pool);
void ring_refill(ndc_adapter *adapter, uint32_t pool);
void rings_take_back(ndc_adapter *adapter, bool newest_first);

/* host_filter.c */
void host_filter_program(ndc_adapter *adapter);
bool multicast_listed(const ndc_adapter *adapter, uint64_t mac);

/* The handlers of requests. Each is given at least the length that requests.c lists for it. */
typedef ndc_status request_handler(ndc_adapter *adapter, ndc_request *request);
request_handler set_packet_filter, set_multicast_list, set_power;
request_handler set_filter, clear_filter, move_filter;
request_handler allocate_queue, complete_allocation, set_queue_parameters, free_queue;
request_handler create_switch, delete_switch, create_vport, set_vport_parameters, delete_vport;
request_handler allocate_vf, free_vf, reset_vf;

/* requests.c */
ndc_status too_short(ndc_request *request, uint64_t needed);
