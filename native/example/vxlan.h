/* Finds the frame inside VXLAN. Depends on nothing of NDIS. */
#ifndef EXAMPLE_VXLAN_H
#define EXAMPLE_VXLAN_H

#include "frame.h"

#define VXLAN_PORT 4789u

/* If the frame that frame_parse read is a VXLAN datagram, fill in its inner fields. */
void vxlan_parse(const uint8_t *bytes, uint32_t length, parsed_frame *frame);

#endif
