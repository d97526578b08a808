/* The hardware's receive path: it picks a pool by the tables, and writes the frame to that pool's ring. */
#include <string.h>

#include "device.h"

#define MIN_FRAME 60u
#define TAG_OFFSET 12u
#define TAG_LENGTH 4u
#define BROADCAST 0xFFFFFFFFFFFFull

typedef struct {
    const uint8_t *data;
    uint32_t length;
    uint64_t destination;
    bool tagged;
    uint16_t tag;
} parsed_frame;

static uint32_t find_address(device *chip, uint64_t destination)
{
    uint32_t entry = 0;

    while (entry < ADDRESS_ENTRIES && device_read64(chip, REG_ADDRESS(entry)) != (destination | ADDRESS_VALID))
        entry++;
    return entry;
}

static uint64_t pools_of_vlan(device *chip, uint32_t vlan)
{
    for (uint32_t entry = 0; entry < VLAN_ENTRIES; entry++) {
        if (device_read(chip, REG_VLAN(entry)) == (vlan | VLAN_VALID))
            return device_read64(chip, REG_VLAN_POOLS(entry));
    }
    return 0;
}

static bool has_pair(device *chip, uint32_t pair)
{
    for (uint32_t entry = 0; entry < PAIR_ENTRIES; entry++) {
        if (device_read(chip, REG_PAIR(entry)) == pair)
            return true;
    }
    return false;
}

static bool admits(device *chip, uint32_t pool, uint32_t address_entry, uint32_t vlan)
{
    uint32_t mode = device_read(chip, REG_POOL_MODE(pool));
    bool member = vlan == VLAN_UNTAGGED ? mode & POOL_UNTAGGED : pools_of_vlan(chip, vlan) & POOL_BIT(pool);

    if (!member && !(mode & POOL_ANY_VLAN))
        return false;
    if (!(mode & POOL_EXACT))
        return true;
    return has_pair(chip, PAIR(pool, address_entry, vlan)) || has_pair(chip, PAIR(pool, address_entry, VLAN_ANY));
}

/* POOLS if there is none. */
static uint32_t select_pool(device *chip, const parsed_frame *frame)
{
    uint32_t entry = find_address(chip, frame->destination);
    uint64_t pools;

    if (entry == ADDRESS_ENTRIES)
        return POOLS;
    pools = device_read64(chip, REG_ADDRESS_POOLS(entry)) & device_read64(chip, REG_POOL_ENABLE);
    for (uint32_t pool = 0; pool < POOLS; pool++) {
        if ((pools & POOL_BIT(pool)) && admits(chip, pool, entry, frame->tag & VLAN_ID_MASK))
            return pool;
    }
    return POOLS;
}

/* The descriptor's status if the host filter takes the frame, and otherwise 0. */
static uint32_t host_verdict(device *chip, uint64_t destination)
{
    uint32_t mode = device_read(chip, REG_HOST_FILTER);
    uint32_t hash = mac_hash(destination);

    if (mode & HOST_PROMISCUOUS)
        return DESCRIPTOR_DONE;
    if (destination == BROADCAST)
        return mode & HOST_BROADCAST ? DESCRIPTOR_DONE : 0;
    if (!(destination & 1))
        return (mode & HOST_STATION) && destination == device_read64(chip, REG_STATION) ? DESCRIPTOR_DONE : 0;
    if (mode & HOST_ALL_MULTICAST)
        return DESCRIPTOR_DONE;
    if ((mode & HOST_HASH) && (device_read(chip, REG_HASH(hash / 32)) >> hash % 32 & 1))
        return DESCRIPTOR_DONE | DESCRIPTOR_HASHED;
    return 0;
}

static void fill(descriptor *slot, const parsed_frame *frame, bool strip)
{
    uint32_t gap = strip ? TAG_LENGTH : 0;

    memcpy(slot->buffer, frame->data, TAG_OFFSET);
    memcpy(slot->buffer + TAG_OFFSET, frame->data + TAG_OFFSET + gap, frame->length - TAG_OFFSET - gap);
    slot->length = (uint16_t)(frame->length - gap);
    if (strip) {
        slot->tag = frame->tag;
        slot->status |= DESCRIPTOR_STRIPPED;
    }
}

static bool deliver(device *chip, uint32_t pool, const parsed_frame *frame, uint32_t status)
{
    descriptor *ring = (descriptor *)(uintptr_t)device_read64(chip, REG_RING_BASE(pool));
    uint32_t head = device_read(chip, REG_RING_HEAD(pool));

    if (frame->length > device_read(chip, REG_POOL_MAX_FRAME(pool)))
        return true;
    if (head == device_read(chip, REG_RING_TAIL(pool)))
        return false;
    ring[head].status = status;
    fill(&ring[head], frame, frame->tagged && (device_read(chip, REG_POOL_MODE(pool)) & POOL_STRIP));
    device_write(chip, REG_RING_HEAD(pool), (head + 1) % RING_SIZE);
    device_write64(chip, REG_CAUSE, device_read64(chip, REG_CAUSE) | POOL_BIT(pool));
    return true;
}

bool device_receive(device *chip, const uint8_t *data, uint32_t length)
{
    parsed_frame frame = {.data = data, .length = length};
    uint32_t pool, status;

    if (!device_read(chip, REG_RECEIVE_ENABLE) || length < MIN_FRAME)
        return true;
    frame.destination = mac_value(data);
    frame.tagged = data[TAG_OFFSET] == 0x81 && data[TAG_OFFSET + 1] == 0x00;
    if (frame.tagged)
        frame.tag = (uint16_t)(data[TAG_OFFSET + 2] << 8 | data[TAG_OFFSET + 3]);
    pool = select_pool(chip, &frame);
    if (pool != POOLS)
        return deliver(chip, pool, &frame, DESCRIPTOR_DONE);
    status = host_verdict(chip, frame.destination);
    return status == 0 || deliver(chip, 0, &frame, status);
}
