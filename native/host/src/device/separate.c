/*
 * A device model in a library of its own is called through these. It cannot call the driver, so one that the driver
 * never reaches is a mistake of the user's; and a crash inside it can be told from the driver's.
 */
#include "nh_device.h"

bool nh_in_model;
static const ndc_device_model *model;
static ndc_device_model wrapper;
static bool reached;

static void power_on(void)
{
    IN_MODEL(model->power_on());
}

static uint64_t read_register(uint32_t bar, uint32_t offset, uint32_t width)
{
    uint64_t value;

    reached = true;
    IN_MODEL(value = model->read(bar, offset, width));
    return value;
}

static void write_register(uint32_t bar, uint32_t offset, uint32_t width, uint64_t value)
{
    reached = true;
    IN_MODEL(model->write(bar, offset, width, value));
}

static void receive(const uint8_t *frame, uint32_t length)
{
    if (!reached)
        nh_limit("the driver has used no register of the device model, so no frame can reach it; a software miniport "
                 "takes no --device");
    IN_MODEL(model->receive(frame, length));
}

static void ring_alarm(void)
{
    IN_MODEL(model->alarm());
}

static void power_off(void)
{
    IN_MODEL(model->power_off ? model->power_off() : (void)0);
}

const ndc_device_model *nh_wrap_model(const ndc_device_model *separate)
{
    model = separate;
    wrapper = *model;
    wrapper.power_on = model->power_on ? power_on : NULL;
    wrapper.read = model->read ? read_register : NULL;
    wrapper.write = model->write ? write_register : NULL;
    wrapper.receive = model->receive ? receive : NULL;
    wrapper.alarm = model->alarm ? ring_alarm : NULL;
    wrapper.power_off = power_off;
    return &wrapper;
}
