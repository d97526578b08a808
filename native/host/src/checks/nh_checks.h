/* What only the host can see of a driver's requests and packets. It builds on the kernel. */
#pragma once

#include "../kernel/nh_kernel.h"

#include <ndis.h>

/* ledger.c */
typedef struct nh_change {
    NDIS_OID oid; /* 0 for a request that changes nothing in the ledger */
    ULONG id;
    ULONG queue;
    ULONG flags;
    ULONG lookahead;
    KAFFINITY affinity; /* 0 if it binds the driver to nothing */
    bool on_vf;
} nh_change;
nh_change nh_change_in(const ndc_request *request);
bool nh_is_sleep(const nh_change *change);
void nh_record(const nh_change *change);
/* What a nondefault queue or VPort was made with, and has been changed to; null if there is none. */
const nh_change *nh_find_place(ULONG id);
bool nh_wants_own_indications(ULONG queue);
bool nh_is_allocated_queue(ULONG queue);
/* What is left, in the order in which it has to go: filters, queues, VPorts, VFs, the switch. False if nothing is. */
bool nh_first_in_ledger(nh_change *made_by);

/* indication_rules.c */
/* Returns the number of lists. */
ULONG nh_check_chain(PNET_BUFFER_LIST lists, ULONG flags, bool can_be_returned);
void nh_check_source(PNET_BUFFER_LIST list, NDIS_HANDLE adapter);
void nh_check_queues(PNET_BUFFER_LIST lists, ULONG flags);
/* The data as far as the first MDL has it. Null if the buffer has none. */
const void *nh_first_piece(const NET_BUFFER *buffer, ULONG *length);

/* queue_rules.c */
void nh_check_place(PNET_BUFFER_LIST list, ULONG flags);

/* packets.c */
typedef struct nh_packet {
    PNET_BUFFER_LIST list;
    NDIS_HANDLE owner;
    const char *site; /* of the indication */
    /* Its first piece, as it was indicated. */
    PMDL mdl;
    const uint8_t *data;
    ULONG length;
    uint64_t digest;
    ULONG place; /* its queue or VPort */
    ULONG age;
    /* How it goes back. The first packet of a chain speaks for all. */
    bool joins_previous;
    bool at_passive_level;
    bool is_sorted; /* the chain has one queue's packets, and says so */
} nh_packet;

typedef struct nh_packets {
    nh_packet *at;
    size_t first; /* those before it are gone */
    size_t count;
    size_t room;
} nh_packets;

typedef enum nh_return_policy {
    HOLD_LAST, /* of each nondefault queue or VPort. The others go back one by one */
    HOLD_NONE, /* they go back in chains */
    HOLD_ALL,
} nh_return_policy;

nh_return_policy nh_policy(void);
/* What is held goes back, in one of the NDC_RETURN_ ways. */
void nh_set_policy(nh_return_policy wanted, ULONG way);
void nh_take_packet(PNET_BUFFER_LIST list, NDIS_HANDLE owner, bool may_hold);
void nh_give_up_packet(const nh_packet *packet);
bool nh_owns_packet(PNET_BUFFER_LIST list);
bool nh_holds_packets(void);
/* Returns whether any was held. */
bool nh_release_packets(void);
void nh_age_packets(void);
/* These two stand around each request. */
void nh_begin_change(const nh_change *change);
void nh_check_completion(NDIS_STATUS status);
void nh_check_pause_completion(void);
void nh_check_not_in_use(const nh_block *block);

/* returns.c */
void nh_append_packet(nh_packets *packets, nh_packet packet);
const nh_packets *nh_due_packets(void);
void nh_return_alone(nh_packet packet);
/* Joins the chain before it, if NDIS may do that. */
void nh_return_in_chain(nh_packet packet);
/* Leaves `packets` empty. `way` is an NDC_RETURN_. */
void nh_return_all(nh_packets *packets, ULONG way);
/* Gives up the next chain that is to go back to the driver, if there is one. */
bool nh_next_due_chain(nh_packet *head);
