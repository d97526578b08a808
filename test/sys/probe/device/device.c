/* Registers and ports that keep what is written. Reading COUNTER counts, so an access too many or too few shows. */
#include <ndc_device.h>
#include <stdlib.h>
#include <string.h>

#define COUNTER 0x80
#define WRITES 0x88
#define TRAPDOOR 0x90
/* It clears itself a while after it is written. */
#define BUSY 0x98

static uint8_t ranges[2][0x100];
static uint64_t reads, writes;

/* It counts on its static data being fresh. */
static void power_on(void)
{
    if (reads || writes)
        abort();
}

static uint64_t read_register(uint32_t bar, uint32_t offset, uint32_t width)
{
    uint64_t value = 0;

    memcpy(&value, ranges[bar] + offset, width);
    return offset == COUNTER ? ++reads : offset == WRITES ? writes : value;
}

static void write_register(uint32_t bar, uint32_t offset, uint32_t width, uint64_t value)
{
    if (width < 8 && value >> 8 * width)
        abort();
    if (offset == TRAPDOOR)
        *(volatile int *)(uintptr_t)value = 0;
    writes++;
    if (offset == BUSY)
        ndc_device_set_alarm(1000);
    memcpy(ranges[bar] + offset, &value, width);
}

static void finish(void)
{
    ranges[0][BUSY] = 0;
}

static void receive(const uint8_t *frame, uint32_t length)
{
    (void)frame, (void)length;
}

static const ndc_device_model model = {
    .bar_length = {sizeof *ranges, sizeof *ranges},
    .port_bars = 2,
    .power_on = power_on,
    .read = read_register,
    .write = write_register,
    .receive = receive,
    .alarm = finish,
};

const ndc_device_model *const ndc_device = &model;
