/* Linked into a device model's library, so that the linker asks for the model's pointer and does not leave it open. */
#include <ndc_device.h>

const ndc_device_model *ndc_device_defined(void)
{
    return ndc_device;
}
