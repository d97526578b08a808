/* The device that registers.h describes. */
#include <ndc_device.h>
#include <string.h>

#include "../registers.h"

static struct ring {
    uint32_t addresses[RING_LENGTH], lengths[RING_LENGTH];
    uint32_t posted, filled, taken;
} rings[RINGS];
static uint32_t link = 1, power;

static void set_link(int up)
{
    link = (uint32_t)up;
}

static void set_power(uint32_t state)
{
    power = state;
    memset(rings, 0, sizeof rings);
}

static void power_on(void)
{
    /* The id, a version, and further on the first VF's offset and the stride. */
    const uint16_t sriov[] = {0x0010, 1, [10] = 0x80, 2};

    memcpy(ndc_device_config_space() + SRIOV_CAPABILITY, sriov, sizeof sriov);
    ndc_device_on_link(set_link);
    ndc_device_on_power(set_power);
}

static uint64_t read_register(uint32_t bar, uint32_t offset, uint32_t width)
{
    struct ring *ring;

    (void)bar, (void)width;
    if (offset < REG_RING(0))
        return offset == REG_LINK ? link : offset == REG_POWER ? power : 0;
    ring = &rings[offset / REG_RING(0) - 1];
    offset = REG_RING(0) + offset % REG_RING(0);
    if (offset == REG_FILLED(0))
        return ring->filled - ring->taken;
    return offset == REG_LENGTH(0) ? ring->lengths[ring->taken % RING_LENGTH]
                                   : ring->addresses[ring->taken++ % RING_LENGTH];
}

static void write_register(uint32_t bar, uint32_t offset, uint32_t width, uint64_t value)
{
    struct ring *ring = &rings[offset / REG_RING(0) - 1];

    (void)bar, (void)width;
    if (value)
        ring->addresses[ring->posted++ % RING_LENGTH] = (uint32_t)value;
    else
        memset(ring, 0, sizeof *ring);
}

static void receive(const uint8_t *frame, uint32_t length)
{
    uint32_t id = frame[5] % RINGS;
    struct ring *ring = &rings[id];

    if (ring->filled == ring->posted)
        return;
    ndc_device_dma_write(ring->addresses[ring->filled % RING_LENGTH], frame, length);
    ring->lengths[ring->filled++ % RING_LENGTH] = length;
    ndc_device_interrupt(id);
}

static const ndc_device_model model = {
    .vendor_id = 0x1234,
    .device_id = 0x0002,
    .bar_length = {REGISTERS_LENGTH},
    .message_count = RINGS,
    .power_on = power_on,
    .read = read_register,
    .write = write_register,
    .receive = receive,
};

const ndc_device_model *const ndc_device = &model;
