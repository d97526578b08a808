#include "vxlan.h"

#define UDP_HEADER_LENGTH 8u
#define VXLAN_HEADER_LENGTH 8u
#define VXLAN_HAS_NETWORK_ID 0x08u

/* frame_parse has found a UDP port, so the headers before it are all there. */
static uint32_t udp_offset(const uint8_t *bytes, const frame_fields *outer)
{
    uint32_t ip = bytes[12] == 0x81 ? 18 : 14;

    return ip + (outer->present[FRAME_IPV4_PROTOCOL] ? (bytes[ip] & 0x0Fu) * 4 : 40);
}

void vxlan_parse(const uint8_t *bytes, uint32_t length, parsed_frame *frame)
{
    parsed_frame inside;

    if (frame->outer.value[FRAME_UDP_DESTINATION_PORT] != VXLAN_PORT)
        return;

    uint32_t udp = udp_offset(bytes, &frame->outer);
    uint32_t start = udp + UDP_HEADER_LENGTH + VXLAN_HEADER_LENGTH;
    if (start > length || !(bytes[udp + UDP_HEADER_LENGTH] & VXLAN_HAS_NETWORK_ID))
        return;

    /* The datagram's length keeps the outer frame's padding from being read as a header. */
    uint32_t end = udp + ((uint32_t)bytes[udp + 4] << 8 | bytes[udp + 5]);
    if (end > length)
        end = length;
    if (start < end && frame_parse(bytes + start, end - start, false, &inside))
        frame->inner = inside.outer;
}
