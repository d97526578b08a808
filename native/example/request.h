/*
 * The OID handlers and the checks that they share. A handler copies what it needs out of the
 * buffer and checks all of it before it changes anything, so a refused request has no effect.
 */
#ifndef EXAMPLE_REQUEST_H
#define EXAMPLE_REQUEST_H

#include "adapter.h"

/* Where an array lies in a request's buffer. */
typedef struct {
    uint32_t offset;
    uint32_t count;
    uint32_t element_size;
} request_array;

/* Set BytesNeeded and return NDIS_STATUS_INVALID_LENGTH. */
NDIS_STATUS request_too_short(ndc_request *request, uint32_t needed);

/* Copy the first `size` bytes of the input to `out`. */
NDIS_STATUS request_read(ndc_request *request, void *out, uint32_t size);

/* The same, for a structure whose NDIS_OBJECT_HEADER must show `revision` or a later one. */
NDIS_STATUS request_read_object(ndc_request *request, void *out, uint8_t revision, uint32_t size);

/* Check that an array lies behind the structure that was read, and within the input. */
NDIS_STATUS request_check_array(ndc_request *request, request_array array, uint32_t min_element_size);

/* An element of an array that passed that check. It need not be aligned. */
uint8_t *request_element(const ndc_request *request, request_array array, uint32_t index);

bool object_header_valid(const NDIS_OBJECT_HEADER *header, uint8_t revision, uint32_t size);

/* filter_requests.c */
NDIS_STATUS oid_set_filter(ndc_adapter *adapter, ndc_request *request);
NDIS_STATUS oid_clear_filter(ndc_adapter *adapter, ndc_request *request);
NDIS_STATUS oid_move_filter(ndc_adapter *adapter, ndc_request *request);
NDIS_STATUS oid_match_count(ndc_adapter *adapter, ndc_request *request);

/* queue_requests.c */
NDIS_STATUS oid_allocate_queue(ndc_adapter *adapter, ndc_request *request);
NDIS_STATUS oid_allocation_complete(ndc_adapter *adapter, ndc_request *request);
NDIS_STATUS oid_queue_parameters(ndc_adapter *adapter, ndc_request *request);
NDIS_STATUS oid_free_queue(ndc_adapter *adapter, ndc_request *request);
void finish_free_queue(ndc_adapter *adapter);

/* switch_requests.c */
NDIS_STATUS oid_create_switch(ndc_adapter *adapter, ndc_request *request);
NDIS_STATUS oid_delete_switch(ndc_adapter *adapter, ndc_request *request);
NDIS_STATUS oid_create_vport(ndc_adapter *adapter, ndc_request *request);
NDIS_STATUS oid_vport_parameters(ndc_adapter *adapter, ndc_request *request);
NDIS_STATUS oid_delete_vport(ndc_adapter *adapter, ndc_request *request);

/* vf_requests.c */
NDIS_STATUS oid_allocate_vf(ndc_adapter *adapter, ndc_request *request);
NDIS_STATUS oid_reset_vf(ndc_adapter *adapter, ndc_request *request);
NDIS_STATUS oid_free_vf(ndc_adapter *adapter, ndc_request *request);
/* Create a VPort whose id is free, if the parameters are those of one on an allocated VF. */
NDIS_STATUS vf_attach_vport(ndc_adapter *adapter, const NDIS_NIC_SWITCH_VPORT_PARAMETERS *params);
void vf_detach_vport(ndc_adapter *adapter, uint32_t vport_id);
bool vf_any_allocated(const ndc_adapter *adapter);

/* setting_requests.c */
NDIS_STATUS oid_packet_filter(ndc_adapter *adapter, ndc_request *request);
NDIS_STATUS oid_multicast_list(ndc_adapter *adapter, ndc_request *request);
NDIS_STATUS oid_total_size(ndc_adapter *adapter, ndc_request *request);
NDIS_STATUS oid_offload_parameters(ndc_adapter *adapter, ndc_request *request);
NDIS_STATUS oid_set_power(ndc_adapter *adapter, ndc_request *request);

#endif
