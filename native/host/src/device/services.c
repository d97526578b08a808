/* What the host does for a device model. */
#include "nh_device.h"

static KTIMER alarm_timer;
static void (*link_handler)(int up);
static void (*power_handler)(uint32_t state);
static uint32_t power_state;

static void dma_read(uint64_t address, void *data, uint32_t length)
{
    if (length)
        memmove(data, nh_memory_at(address, length), length);
}

static void dma_write(uint64_t address, const void *data, uint32_t length)
{
    if (length)
        memmove(nh_memory_at(address, length), data, length);
}

static uint64_t read_clock(void)
{
    return nh.now / MICROSECOND;
}

static void set_alarm(uint64_t microseconds)
{
    if (!nh_device->alarm)
        nh_limit("the device model sets an alarm and has no function for it");
    nh_set_host_timer(&alarm_timer, microseconds * MICROSECOND, nh_device->alarm);
}

static void cancel_alarm(void)
{
    KeCancelTimer(&alarm_timer);
}

static void on_link(void (*handler)(int up))
{
    link_handler = handler;
}

static void on_power(void (*handler)(uint32_t state))
{
    power_handler = handler;
}

const ndc_device_services nh_device_services = {
    .size = sizeof nh_device_services,
    .dma_read = dma_read,
    .dma_write = dma_write,
    .interrupt = nh_signal_interrupt,
    .clock = read_clock,
    .set_alarm = set_alarm,
    .cancel_alarm = cancel_alarm,
    .config_space = nh_config_space,
    .on_link = on_link,
    .on_power = on_power,
};

bool nh_device_has_link(void)
{
    return link_handler != NULL;
}

void nh_set_device_link(bool up)
{
    if (link_handler)
        IN_MODEL(link_handler(up));
}

void nh_set_device_power(uint32_t state)
{
    if (power_handler && state != power_state)
        IN_MODEL(power_handler(state));
    power_state = state;
}
