/* The numbers and structures of NDIS that this driver uses, in their 64-bit Windows layout. */
#pragma once

#include <stdint.h>

#define NDIS_STATUS_SUCCESS 0x00000000u
#define NDIS_STATUS_PENDING 0x00000103u
#define NDIS_STATUS_LINK_STATE 0x40010017u
#define NDIS_STATUS_RECEIVE_QUEUE_STATE 0x4002000Du
#define NDIS_STATUS_FAILURE 0xC0000001u
#define NDIS_STATUS_INVALID_PARAMETER 0xC000000Du
#define NDIS_STATUS_RESOURCES 0xC000009Au
#define NDIS_STATUS_NOT_SUPPORTED 0xC00000BBu
#define NDIS_STATUS_MULTICAST_FULL 0xC0010009u
#define NDIS_STATUS_INVALID_LENGTH 0xC0010014u
#define NDIS_STATUS_FILE_NOT_FOUND 0xC001001Bu

#define OID_GEN_CURRENT_PACKET_FILTER 0x0001010Eu
#define OID_802_3_MULTICAST_LIST 0x01010103u
#define OID_RECEIVE_FILTER_ALLOCATE_QUEUE 0x00010223u
#define OID_RECEIVE_FILTER_FREE_QUEUE 0x00010224u
#define OID_RECEIVE_FILTER_QUEUE_PARAMETERS 0x00010226u
#define OID_RECEIVE_FILTER_SET_FILTER 0x00010227u
#define OID_RECEIVE_FILTER_CLEAR_FILTER 0x00010228u
#define OID_RECEIVE_FILTER_QUEUE_ALLOCATION_COMPLETE 0x0001022Bu
#define OID_RECEIVE_FILTER_MOVE_FILTER 0x00010230u
#define OID_NIC_SWITCH_CREATE_SWITCH 0x00010237u
#define OID_NIC_SWITCH_DELETE_SWITCH 0x00010239u
#define OID_NIC_SWITCH_CREATE_VPORT 0x00010241u
#define OID_NIC_SWITCH_VPORT_PARAMETERS 0x00010242u
#define OID_NIC_SWITCH_DELETE_VPORT 0x00010244u
#define OID_NIC_SWITCH_ALLOCATE_VF 0x00010245u
#define OID_NIC_SWITCH_FREE_VF 0x00010246u
#define OID_SRIOV_RESET_VF 0x00010255u
#define OID_PNP_SET_POWER 0xFD010101u

#define NDIS_PACKET_TYPE_DIRECTED 0x01u
#define NDIS_PACKET_TYPE_MULTICAST 0x02u
#define NDIS_PACKET_TYPE_ALL_MULTICAST 0x04u
#define NDIS_PACKET_TYPE_BROADCAST 0x08u
#define NDIS_PACKET_TYPE_PROMISCUOUS 0x20u

#define NDIS_OBJECT_TYPE_DEFAULT 0x80u
#define NDIS_POWER_D0 1u
#define NDIS_POWER_D3 4u
#define NDIS_MEDIA_CONNECTED 1u
#define NDIS_MEDIA_DISCONNECTED 2u
#define NDIS_DUPLEX_FULL 2u
#define NDIS_PF_FUNCTION_ID 0xFFFFu
#define NDIS_FILTER_TYPE_VM_QUEUE 1u
#define NDIS_FRAME_HEADER_MAC 1u
#define NDIS_TEST_EQUAL 1u
#define NDIS_MAC_FIELD_DESTINATION 1u
#define NDIS_MAC_FIELD_VLAN_ID 4u
#define NDIS_FIELD_VLAN_UNTAGGED_OR_ZERO 0x1u
#define NDIS_QUEUE_TYPE_VM_QUEUE 1u
#define NDIS_QUEUE_DMA_STOPPED 3u
#define NDIS_VPORT_ACTIVATED 1u
#define NDIS_VPORT_STATE_CHANGED 0x80000u

#define NDIS_VMQ_FILTERS_ENABLED 0x1u
#define NDIS_VM_QUEUES_ENABLED 0x1u
#define NDIS_MSI_X_SUPPORTED 0x01u
#define NDIS_VM_QUEUE_SUPPORTED 0x02u
#define NDIS_AFFINITY_CHANGE_SUPPORTED 0x08u
#define NDIS_VECTOR_COALESCING_SUPPORTED 0x10u
#define NDIS_TEST_EQUAL_SUPPORTED 0x1u
#define NDIS_MAC_HEADER_SUPPORTED 0x1u
#define NDIS_DESTINATION_SUPPORTED 0x1u
#define NDIS_VLAN_ID_SUPPORTED 0x8u
#define NDIS_SWITCH_VLAN_SUPPORTED 0x01u
#define NDIS_SWITCH_SINGLE_VPORT_POOL 0x10u
#define NDIS_SRIOV_SUPPORTED 0x1u
#define NDIS_SRIOV_PF_MINIPORT 0x2u

#define NDIS_SIZEOF_FILTER_CAPABILITIES_1 56u
#define NDIS_SIZEOF_FILTER_PARAMETERS_1 36u
#define NDIS_SIZEOF_QUEUE_PARAMETERS_1 1084u
#define NDIS_SIZEOF_VPORT_PARAMETERS_1 572u
#define NDIS_SIZEOF_FUNCTION_PARAMETERS 10u
#define NDIS_SIZEOF_RESET_VF_PARAMETERS 6u

typedef struct {
    uint8_t type, revision;
    uint16_t size;
} ndis_header;

typedef struct {
    uint16_t length, text[257];
} ndis_name;

typedef struct {
    uint64_t mask;
    uint16_t group, reserved[3];
} ndis_affinity;

typedef struct {
    ndis_header header;
    uint32_t flags, filter_types, queue_types, queues, queue_properties, tests, headers, mac_fields, max_mac_filters;
    uint32_t groups_and_lookahead[4];
    uint32_t coalescing[7]; /* revision 2 */
} ndis_filter_capabilities;

typedef struct {
    ndis_header header;
    uint32_t flags, revision_1[6];
    uint32_t capabilities, max_switches, max_vports, reserved_4, max_vfs, max_queue_pairs, reserved_5[3];
    uint32_t max_queue_pairs_per_vport, reserved_8[5], max_mac_addresses, reserved_13[5];
} ndis_switch_capabilities;

typedef struct {
    ndis_header header;
    uint32_t flags, capabilities;
} ndis_sriov_capabilities;

typedef struct {
    ndis_header header;
    uint32_t flags, type, queue_id, filter_id, fields_offset, field_count, field_size, id_bits;
    uint32_t delay, vport_id; /* revision 2 */
} ndis_filter_parameters;

typedef struct {
    ndis_header header;
    uint32_t flags, frame_header, test, field, padding;
    uint8_t value[16], result[16];
} ndis_field_parameters;

typedef struct {
    ndis_header header;
    uint32_t flags, queue_id, filter_id;
} ndis_clear_parameters;

typedef struct {
    ndis_header header;
    uint32_t filter_id, source_queue_id, source_vport_id, destination_queue_id, destination_vport_id;
} ndis_move_parameters;

/* The start of it. */
typedef struct {
    ndis_header header;
    uint32_t flags, type, queue_id, group_id;
    ndis_affinity affinity;
    uint32_t suggested_buffers, msix_entry;
} ndis_queue_parameters;

/* To free a queue, or to delete a VPort or the switch. */
typedef struct {
    ndis_header header;
    uint32_t flags, id;
} ndis_removal_parameters;

typedef struct {
    ndis_header header;
    uint32_t flags, first_offset, count, element_size;
} ndis_completion_array;

typedef struct {
    ndis_header header;
    uint32_t flags, queue_id, status;
} ndis_completion;

typedef struct {
    ndis_header header;
    uint32_t flags, queue_id, state;
} ndis_queue_state;

typedef struct {
    ndis_header header;
    uint32_t flags, type, switch_id;
    ndis_name name;
    uint32_t vfs, reserved[3];
} ndis_switch_parameters;

typedef struct {
    ndis_header header;
    uint32_t flags, switch_id, vport_id;
    ndis_name name;
    uint16_t function;
    uint32_t queue_pairs, moderation, state;
    ndis_affinity affinity;
    uint32_t lookahead;
} ndis_vport_parameters;

typedef struct {
    ndis_header header;
    uint32_t flags, switch_id;
    ndis_name names[3];
    uint16_t mac_length;
    uint8_t macs[2][32];
    uint16_t function;
    uint32_t requestor_id;
} ndis_vf_parameters;

typedef struct {
    ndis_header header;
    uint32_t flags;
    uint16_t function;
} ndis_free_vf_parameters;

typedef struct {
    ndis_header header;
    uint16_t function;
} ndis_reset_vf_parameters;

typedef struct {
    ndis_header header;
    uint32_t connect_state, duplex;
    uint64_t transmit_speed, receive_speed;
    uint32_t pause_functions, negotiation_flags;
} ndis_link_state;
