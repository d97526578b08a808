/* What the host does for a device model. */
#include "nh_device.h"

static KTIMER alarm_timer;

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

const ndc_device_services nh_device_services = {
    sizeof nh_device_services, dma_read, dma_write, nh_signal_interrupt, read_clock, set_alarm, cancel_alarm,
    nh_config_space,
};
