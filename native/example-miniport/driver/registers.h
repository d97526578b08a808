/*
 * The data sheet of an imaginary, receive-only PCI adapter. The driver and the device model share only this file.
 * Every register is 64 bits wide, and zero after a reset or a stay in D3. Addresses and field values are stored as
 * they are on the wire, first byte lowest.
 */
#pragma once

#define NIC_VENDOR_ID 0xFFFE
#define NIC_DEVICE_ID 0x0001
#define NIC_REGISTERS_LENGTH 0x5000u

#define NIC_QUEUES 16u /* with the default queue; queue n signals MSI-X entry n */
#define NIC_FILTERS 32u
#define NIC_FILTER_TESTS 12u
#define NIC_MULTICAST_ADDRESSES 32u
#define NIC_RING_LENGTH 16u
#define NIC_LONGEST_FRAME 9014u /* without its tag */
#define NIC_VFS 4u
#define NIC_GONE (~0ull) /* what any register reads as once the device has been pulled out */

#define REG_RESET 0x00u             /* any write resets the device */
#define REG_PERMANENT_ADDRESS 0x08u /* read only */
#define REG_CAUSE 0x10u             /* bit n: queue n has new frames; reading clears it */
#define REG_CONTROL 0x18u
#define CONTROL_RECEIVE 0x1u
#define CONTROL_NVGRE 0x2u /* parse the frame inside NVGRE */

/* What goes to the default queue when no filter takes it. */
#define REG_ACCEPT 0x20u
#define ACCEPT_STATION 0x01u
#define ACCEPT_MULTICAST_LIST 0x02u
#define ACCEPT_ALL_MULTICAST 0x04u
#define ACCEPT_BROADCAST 0x08u
#define ACCEPT_ALL 0x10u
#define REG_STATION_ADDRESS 0x28u
#define REG_MULTICAST_COUNT 0x30u
#define REG_MULTICAST(index) (0x100u + (index) * 8u)

#define REG_LINK_DOWN 0x38u /* read only; a change signals queue 0 */

/*
 * While REG_COALESCE is set, filters steer nothing. An accepted frame that matches one is stored without a signal,
 * which follows when the filter's delay has passed, its slot is emptied, or the ring is down to NIC_LOW_WATER buffers.
 */
#define REG_COALESCE 0x40u
#define REG_MATCH_COUNT 0x48u
#define NIC_LOW_WATER 2u

/* A frame that is longer than this without its tag is dropped. Each buffer has to hold as much. */
#define REG_MAX_LENGTH 0x50u
/* Unless it is zero, the bits of REG_ACCEPT but ACCEPT_ALL take only frames of this VLAN. A number, not wire order. */
#define REG_VLAN_ID 0x58u

/* Head and tail count descriptors without wrapping at the ring's end. The device owns those between them. */
#define REG_RING_ADDRESS(queue) (0x200u + (queue) * 0x20u) /* zero stops the queue's DMA at once */
#define REG_RING_HEAD(queue) (REG_RING_ADDRESS(queue) + 0x08u)
#define REG_RING_TAIL(queue) (REG_RING_ADDRESS(queue) + 0x10u)
/* 0 for the PF. With n, the queue's frames go to the ring of VF n - 1, which is in a virtual machine's memory. */
#define REG_RING_FUNCTION(queue) (REG_RING_ADDRESS(queue) + 0x18u)

/* Writing REG_FILTER_TEST_COUNT puts a slot's other registers into effect together. Zero empties the slot. */
#define REG_FILTER_TEST_COUNT(slot) (0x1000u + (slot) * NIC_FILTER_STRIDE)
#define REG_FILTER_QUEUE(slot) (REG_FILTER_TEST_COUNT(slot) + 0x08u)
#define REG_FILTER_OPTIONS(slot) (REG_FILTER_TEST_COUNT(slot) + 0x10u)
#define OPTION_UNTAGGED_OR_ZERO 0x1u
#define OPTION_INNER_FRAME 0x2u
#define REG_FILTER_DELAY(slot) (REG_FILTER_TEST_COUNT(slot) + 0x18u) /* milliseconds */
#define REG_TEST_FIELD(slot, test) (REG_FILTER_TEST_COUNT(slot) + 0x20u + (test) * 0x20u)
#define REG_TEST_COMPARISON(slot, test) (REG_TEST_FIELD(slot, test) + 0x08u)
#define REG_TEST_VALUE(slot, test) (REG_TEST_FIELD(slot, test) + 0x10u)
#define REG_TEST_RESULT(slot, test) (REG_TEST_FIELD(slot, test) + 0x18u)
#define NIC_FILTER_STRIDE 0x200u

enum {
    FIELD_DESTINATION,
    FIELD_SOURCE,
    FIELD_ETHER_TYPE,
    FIELD_VLAN_ID,
    FIELD_PRIORITY,
    FIELD_PACKET_TYPE,
    FIELD_ARP_OPERATION,
    FIELD_ARP_SPA,
    FIELD_ARP_TPA,
    FIELD_IPV4_PROTOCOL,
    FIELD_IPV6_PROTOCOL,
    FIELD_UDP_PORT,
    FIELD_COUNT
};
enum { COMPARE_EQUAL, COMPARE_MASK_EQUAL, COMPARE_NOT_EQUAL, COMPARE_COUNT };

/* The driver fills in Address. The device stores a frame there without its 802.1Q tag, and writes the rest. */
typedef struct NIC_DESCRIPTOR {
    unsigned long long Address;
    unsigned short Length;
    unsigned short VlanId;
    unsigned char Priority;
    unsigned char Reserved[3];
} NIC_DESCRIPTOR;
