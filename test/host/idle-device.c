/* A device with one range of registers and four messages, which does nothing. */
#include "ndc_device.h"

static void power_on(void)
{
}

static uint64_t read_register(uint32_t bar, uint32_t offset, uint32_t width)
{
    return 0;
}

static void write_register(uint32_t bar, uint32_t offset, uint32_t width, uint64_t value)
{
}

static void receive(const uint8_t *frame, uint32_t length)
{
}

static const ndc_device_model model = {
    .bar_length = {0x1000},
    .message_count = 4,
    .power_on = power_on,
    .read = read_register,
    .write = write_register,
    .receive = receive,
};

const ndc_device_model *const ndc_device = &model;
