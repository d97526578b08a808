/* A device that has been pulled out. Its model is not called again, but to be powered off. */
#include "nh_device.h"

static uint64_t read_nothing(uint32_t bar, uint32_t offset, uint32_t width)
{
    (void)bar, (void)offset;
    return ~0ull >> (64 - 8 * width);
}

static void write_nothing(uint32_t bar, uint32_t offset, uint32_t width, uint64_t value)
{
    (void)bar, (void)offset, (void)width, (void)value;
}

static void receive_nothing(const uint8_t *frame, uint32_t length)
{
    (void)frame, (void)length;
}

void nh_pull_device(void)
{
    static ndc_device_model absent;

    if (!nh_device)
        return;
    /* It would go on with its DMA otherwise. */
    if (nh_bridge) {
        nh_await_device();
        nh_power_off();
    }
    absent = *nh_device;
    absent.read = read_nothing;
    absent.write = write_nothing;
    absent.receive = receive_nothing;
    nh_device = &absent;
    nh_device_services.cancel_alarm();
    nh_device_services.on_link(NULL);
    nh_device_services.on_power(NULL);
    nh.device_is_gone = true;
}
