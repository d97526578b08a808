/* Joins the rooms of the host to each other, and to what the link has added. */
#include "nh_abi.h"

const nh_hook_table nh_hooks = {
    .deliver_interrupt = nh_deliver_interrupt,
    .return_packet = nh_return_packet,
    .release_packets = nh_release_packets,
    .check_not_in_use = nh_check_not_in_use,
};

DRIVER_INITIALIZE DriverEntry;

PDRIVER_INITIALIZE nh_driver_entry(void)
{
    return DriverEntry;
}

bool nh_has_device(void)
{
    return ndc_device != NULL;
}

void nh_connect(void)
{
    nh.keyword_defaults = ndc_keywords;
    nh.keyword_overrides = ndc_keyword_overrides;
    nh_device = ndc_device;
    ndc_device_host = &nh_device_services;
}
