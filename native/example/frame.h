/* Reads the fields that a filter can test out of an Ethernet frame. Depends on nothing of NDIS. */
#ifndef EXAMPLE_FRAME_H
#define EXAMPLE_FRAME_H

#include <stdbool.h>
#include <stdint.h>

#define FRAME_ADDRESS_LENGTH 6u

typedef enum {
    FRAME_MAC_DESTINATION,
    FRAME_MAC_SOURCE,
    FRAME_MAC_PROTOCOL,
    FRAME_MAC_VLAN_ID,
    FRAME_MAC_PRIORITY,
    FRAME_MAC_PACKET_TYPE,
    FRAME_ARP_OPERATION,
    FRAME_ARP_SPA,
    FRAME_ARP_TPA,
    FRAME_IPV4_PROTOCOL,
    FRAME_IPV6_PROTOCOL,
    FRAME_UDP_DESTINATION_PORT,
    FRAME_FIELD_COUNT
} frame_field;

/* Values of FRAME_MAC_PACKET_TYPE, numbered as filters name them. */
enum { FRAME_UNICAST = 1, FRAME_MULTICAST, FRAME_BROADCAST };

/* The fields of one frame, as numbers. An untagged frame has VLAN id and priority zero. */
typedef struct {
    uint64_t value[FRAME_FIELD_COUNT];
    bool present[FRAME_FIELD_COUNT];
} frame_fields;

typedef struct {
    frame_fields outer;
    frame_fields inner; /* of the frame inside an NVGRE frame; otherwise none is present */
} parsed_frame;

typedef struct {
    uint16_t vlan_id;
    uint8_t priority;
} frame_tag;

/* Read a value that is as wide as `field` and in network byte order. */
uint64_t frame_field_value(frame_field field, const uint8_t *bytes);

/* Look inside NVGRE frames only if `nvgre` is set. Return false if the frame ends within its MAC header. */
bool frame_parse(const uint8_t *bytes, uint32_t length, bool nvgre, parsed_frame *frame);

/* The length of a frame that frame_parse accepted, without its outer 802.1Q tag. */
uint32_t frame_untagged_length(const uint8_t *bytes, uint32_t length);

/*
 * Copy a frame that frame_parse accepted to `out`, without its outer 802.1Q tag, and return the
 * new length. `tag` is zero if there was none.
 */
uint32_t frame_remove_tag(const uint8_t *bytes, uint32_t length, uint8_t *out, frame_tag *tag);

#endif
