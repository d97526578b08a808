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
} nh_change;
nh_change nh_change_in(const ndc_request *request);
void nh_record(const nh_change *change);
bool nh_wants_own_indications(ULONG queue);
bool nh_is_allocated_queue(ULONG queue);
/* What is left, in the order in which it has to go: filters, queues, VPorts, the switch. False if nothing is. */
bool nh_first_in_ledger(nh_change *made_by);

/* indication_rules.c */
/* Returns the number of lists. */
ULONG nh_check_chain(PNET_BUFFER_LIST lists, ULONG flags, bool can_be_returned);
void nh_check_queues(PNET_BUFFER_LIST lists, ULONG flags);
/* Null if the buffer has no data. */
const void *nh_first_byte(const NET_BUFFER *buffer);

/* packets.c */
/* `place` is the queue or VPort whose last packet is to be held back; 0 for none. */
void nh_take_packet(PNET_BUFFER_LIST list, NDIS_HANDLE owner, ULONG place);
bool nh_owns_packet(PNET_BUFFER_LIST list);
/* Gives up the next packet that is to go back to the driver; null if there is none. */
PNET_BUFFER_LIST nh_next_due_packet(NDIS_HANDLE *owner);
bool nh_release_packets(void);
void nh_age_packets(void);
/* These two stand around each request. */
void nh_begin_change(const nh_change *change);
void nh_check_completion(NDIS_STATUS status);
void nh_check_not_in_use(const nh_block *block);
