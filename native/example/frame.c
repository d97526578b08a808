#include "frame.h"

#include <string.h>

#define MAC_TYPE_OFFSET 12u
#define MAC_HEADER_LENGTH 14u
#define TAG_LENGTH 4u
#define IPV4_MIN_HEADER_LENGTH 20u
#define IPV6_HEADER_LENGTH 40u
#define NVGRE_HEADER_LENGTH 8u

#define ETHERTYPE_IPV4 0x0800u
#define ETHERTYPE_ARP 0x0806u
#define ETHERTYPE_BRIDGED_ETHERNET 0x6558u
#define ETHERTYPE_VLAN 0x8100u
#define ETHERTYPE_IPV6 0x86DDu

#define IP_PROTOCOL_UDP 17u
#define IP_PROTOCOL_GRE 47u

#define BROADCAST_ADDRESS 0xFFFFFFFFFFFFull
#define GROUP_ADDRESS_BIT 0x010000000000ull
#define IPV4_FRAGMENT_OFFSET_MASK 0x1FFFu
#define GRE_KEY_ONLY 0x2000u

/* The part of a frame that is still to be parsed. */
typedef struct {
    const uint8_t *bytes;
    uint32_t length;
} span;

static const span nothing = {NULL, 0};

static const uint8_t field_width[FRAME_FIELD_COUNT] = {
    [FRAME_MAC_DESTINATION] = FRAME_ADDRESS_LENGTH,
    [FRAME_MAC_SOURCE] = FRAME_ADDRESS_LENGTH,
    [FRAME_MAC_PROTOCOL] = 2,
    [FRAME_MAC_VLAN_ID] = 2,
    [FRAME_MAC_PRIORITY] = 1,
    [FRAME_MAC_PACKET_TYPE] = 1,
    [FRAME_ARP_OPERATION] = 2,
    [FRAME_ARP_SPA] = 4,
    [FRAME_ARP_TPA] = 4,
    [FRAME_IPV4_PROTOCOL] = 1,
    [FRAME_IPV6_PROTOCOL] = 1,
    [FRAME_UDP_DESTINATION_PORT] = 2,
};

uint64_t frame_field_value(frame_field field, const uint8_t *bytes)
{
    uint64_t value = 0;

    for (uint32_t i = 0; i < field_width[field]; i++)
        value = value << 8 | bytes[i];
    return value;
}

static uint32_t read16(const uint8_t *bytes)
{
    return (uint32_t)bytes[0] << 8 | bytes[1];
}

/* The bytes from `start` up to `end`, as far as the span has them. */
static span slice(span whole, uint32_t start, uint32_t end)
{
    if (end > whole.length)
        end = whole.length;
    if (start > end)
        return nothing;
    return (span){whole.bytes + start, end - start};
}

static void set_field(frame_fields *fields, frame_field field, uint64_t value)
{
    fields->value[field] = value;
    fields->present[field] = true;
}

/* A field that reaches past the end of the frame stays absent. */
static bool read_field(frame_fields *fields, frame_field field, span header, uint32_t offset)
{
    if (offset + field_width[field] > header.length)
        return false;
    set_field(fields, field, frame_field_value(field, header.bytes + offset));
    return true;
}

static bool is_tagged(const uint8_t *frame)
{
    return read16(frame + MAC_TYPE_OFFSET) == ETHERTYPE_VLAN;
}

static frame_tag read_tag(const uint8_t *frame)
{
    uint32_t control = is_tagged(frame) ? read16(frame + MAC_HEADER_LENGTH) : 0;

    return (frame_tag){(uint16_t)(control & 0x0FFF), (uint8_t)(control >> 13)};
}

static uint64_t packet_type(uint64_t destination)
{
    if (destination == BROADCAST_ADDRESS)
        return FRAME_BROADCAST;
    return (destination & GROUP_ADDRESS_BIT) ? FRAME_MULTICAST : FRAME_UNICAST;
}

static void parse_arp(span arp, frame_fields *fields)
{
    if (!read_field(fields, FRAME_ARP_OPERATION, arp, 6))
        return;
    /* The offsets below hold only for Ethernet and IPv4 address lengths. */
    if (arp.bytes[4] != FRAME_ADDRESS_LENGTH || arp.bytes[5] != 4)
        return;
    read_field(fields, FRAME_ARP_SPA, arp, 14);
    read_field(fields, FRAME_ARP_TPA, arp, 24);
}

/* This and the next three functions return the frame inside NVGRE, or nothing. */
static span parse_transport(uint8_t protocol, span payload, frame_fields *fields)
{
    if (protocol == IP_PROTOCOL_UDP)
        read_field(fields, FRAME_UDP_DESTINATION_PORT, payload, 2);
    if (protocol != IP_PROTOCOL_GRE || payload.length < NVGRE_HEADER_LENGTH)
        return nothing;
    if (read16(payload.bytes) != GRE_KEY_ONLY || read16(payload.bytes + 2) != ETHERTYPE_BRIDGED_ETHERNET)
        return nothing;
    return slice(payload, NVGRE_HEADER_LENGTH, payload.length);
}

static span parse_ipv4(span ip, frame_fields *fields)
{
    if (ip.length == 0 || ip.bytes[0] >> 4 != 4)
        return nothing;
    if (!read_field(fields, FRAME_IPV4_PROTOCOL, ip, 9))
        return nothing;

    uint32_t header_length = (ip.bytes[0] & 0x0Fu) * 4;
    if (header_length < IPV4_MIN_HEADER_LENGTH)
        return nothing;
    /* Only the first fragment has a transport header. */
    if (read16(ip.bytes + 6) & IPV4_FRAGMENT_OFFSET_MASK)
        return nothing;
    /* Total Length keeps the frame's padding from being read as a header. */
    return parse_transport(ip.bytes[9], slice(ip, header_length, read16(ip.bytes + 2)), fields);
}

/* Extension headers are not followed: NDIS lets a UDP test fail behind them. */
static span parse_ipv6(span ip, frame_fields *fields)
{
    if (ip.length == 0 || ip.bytes[0] >> 4 != 6)
        return nothing;
    if (!read_field(fields, FRAME_IPV6_PROTOCOL, ip, 6))
        return nothing;

    uint32_t end = IPV6_HEADER_LENGTH + read16(ip.bytes + 4);
    return parse_transport(ip.bytes[6], slice(ip, IPV6_HEADER_LENGTH, end), fields);
}

static span parse_ethernet(span frame, frame_fields *fields)
{
    if (frame.length < MAC_HEADER_LENGTH)
        return nothing;

    uint32_t tag_length = is_tagged(frame.bytes) ? TAG_LENGTH : 0;
    if (!read_field(fields, FRAME_MAC_PROTOCOL, frame, MAC_TYPE_OFFSET + tag_length))
        return nothing;

    frame_tag tag = read_tag(frame.bytes);
    read_field(fields, FRAME_MAC_DESTINATION, frame, 0);
    read_field(fields, FRAME_MAC_SOURCE, frame, FRAME_ADDRESS_LENGTH);
    set_field(fields, FRAME_MAC_VLAN_ID, tag.vlan_id);
    set_field(fields, FRAME_MAC_PRIORITY, tag.priority);
    set_field(fields, FRAME_MAC_PACKET_TYPE, packet_type(fields->value[FRAME_MAC_DESTINATION]));

    span payload = slice(frame, MAC_HEADER_LENGTH + tag_length, frame.length);
    uint64_t protocol = fields->value[FRAME_MAC_PROTOCOL];
    if (protocol == ETHERTYPE_IPV4)
        return parse_ipv4(payload, fields);
    if (protocol == ETHERTYPE_IPV6)
        return parse_ipv6(payload, fields);
    if (protocol == ETHERTYPE_ARP)
        parse_arp(payload, fields);
    return nothing;
}

bool frame_parse(const uint8_t *bytes, uint32_t length, bool nvgre, parsed_frame *frame)
{
    memset(frame, 0, sizeof *frame);

    span inner = parse_ethernet((span){bytes, length}, &frame->outer);
    if (nvgre)
        parse_ethernet(inner, &frame->inner);
    return frame->outer.present[FRAME_MAC_PROTOCOL];
}

uint32_t frame_untagged_length(const uint8_t *bytes, uint32_t length)
{
    return is_tagged(bytes) ? length - TAG_LENGTH : length;
}

uint32_t frame_remove_tag(const uint8_t *bytes, uint32_t length, uint8_t *out, frame_tag *tag)
{
    uint32_t tag_length = is_tagged(bytes) ? TAG_LENGTH : 0;
    uint32_t rest = MAC_TYPE_OFFSET + tag_length;

    *tag = read_tag(bytes);
    memcpy(out, bytes, MAC_TYPE_OFFSET);
    memcpy(out + MAC_TYPE_OFFSET, bytes + rest, length - rest);
    return length - tag_length;
}
