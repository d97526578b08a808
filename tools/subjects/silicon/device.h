/*
 * The data sheet of the hardware half. A frame goes to the lowest enabled pool that its destination's entry names and
 * that admits its VLAN. If there is none, the host filter may give it to pool 0. A reset and D3 zero every register.
 */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#define POOLS 64u
#define ADDRESS_ENTRIES 128u
#define VLAN_ENTRIES 64u
#define PAIR_ENTRIES 128u
#define HASH_WORDS 128u
#define RING_SIZE 64u

#define MAC_LENGTH 6u
#define VLAN_ID_MASK 0x0FFFu

/* Registers have 32 bits. A pool mask, a MAC address and a bus address each take two, the low half first. */
#define REG_RECEIVE_ENABLE 0u
#define REG_HOST_FILTER 1u
#define REG_STATION 2u
#define REG_POOL_ENABLE 4u
#define REG_CAUSE 6u /* the pools that have received; reading clears it */
#define REG_HASH(word) (8u + (word))
#define REG_ADDRESS(entry) (REG_HASH(HASH_WORDS) + 4u * (entry))
#define REG_ADDRESS_POOLS(entry) (REG_ADDRESS(entry) + 2u)
#define REG_VLAN(entry) (REG_ADDRESS(ADDRESS_ENTRIES) + 3u * (entry))
#define REG_VLAN_POOLS(entry) (REG_VLAN(entry) + 1u)
#define REG_PAIR(entry) (REG_VLAN(VLAN_ENTRIES) + (entry))
#define REG_POOL_MODE(pool) (REG_PAIR(PAIR_ENTRIES) + 6u * (pool))
#define REG_POOL_MAX_FRAME(pool) (REG_POOL_MODE(pool) + 1u)
#define REG_RING_BASE(pool) (REG_POOL_MODE(pool) + 2u)
#define REG_RING_HEAD(pool) (REG_POOL_MODE(pool) + 4u) /* the next descriptor that the hardware fills */
#define REG_RING_TAIL(pool) (REG_POOL_MODE(pool) + 5u) /* the first that it may not */
#define REG_COUNT REG_POOL_MODE(POOLS)

#define HOST_STATION 0x01u
#define HOST_HASH 0x02u
#define HOST_ALL_MULTICAST 0x04u
#define HOST_BROADCAST 0x08u
#define HOST_PROMISCUOUS 0x10u

#define POOL_UNTAGGED 0x1u /* and VLAN 0 */
#define POOL_ANY_VLAN 0x2u
#define POOL_STRIP 0x4u
#define POOL_EXACT 0x8u /* the address and the VLAN must also stand together in the pair table */

#define ADDRESS_VALID (1ull << 63)
#define VLAN_VALID 0x80000000u

/* A pair's VLAN is an id, or one of these. */
#define VLAN_UNTAGGED 0x000u
#define VLAN_ANY 0xFFFu
#define PAIR(pool, address_entry, vlan) (0x80000000u | (pool) << 20 | (address_entry) << 12 | (vlan))

#define POOL_BIT(pool) (1ull << (pool))

#define DESCRIPTOR_DONE 0x1u
#define DESCRIPTOR_STRIPPED 0x2u /* `tag` is valid */
#define DESCRIPTOR_HASHED 0x4u   /* only the multicast hash let it in */

typedef struct {
    uint8_t *buffer;
    uint16_t length;
    uint16_t tag;
    uint32_t status;
} descriptor;

typedef struct {
    bool powered;
    uint32_t registers[REG_COUNT];
} device;

static inline uint64_t mac_value(const uint8_t *bytes)
{
    uint64_t value = 0;

    for (uint32_t i = 0; i < MAC_LENGTH; i++)
        value |= (uint64_t)bytes[i] << 8 * i;
    return value;
}

/* The hash is the last 12 bits of an address. */
static inline uint32_t mac_hash(uint64_t mac)
{
    return (uint32_t)(mac >> 36);
}

uint32_t device_read(device *chip, uint32_t index);
uint64_t device_read64(device *chip, uint32_t index);
/* Lost while the power is off. */
void device_write(device *chip, uint32_t index, uint32_t value);
void device_write64(device *chip, uint32_t index, uint64_t value);
void device_reset(device *chip);
void device_set_power(device *chip, bool powered);
/* A function-level reset: disables the pool, and zeroes its settings and its ring's registers. */
void device_reset_pool(device *chip, uint32_t pool);
/* False if the frame's ring is full, so that it has to wait in the packet buffer. */
bool device_receive(device *chip, const uint8_t *frame, uint32_t length);
