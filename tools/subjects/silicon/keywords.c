/* The standardized keywords. One that is not given has the value that enables the interface which the runner names. */
#include <stdlib.h>

#include "driver.h"

#define ETHERNET_HEADER 14u
#define STANDARD_FRAME 1514u
#define LARGEST_FRAME 9014u

static uint32_t number(const ndc_open_params *params, const char *name, uint32_t usual)
{
    const char *text = ndc_keyword_value(params, name);

    return text ? (uint32_t)strtoul(text, NULL, 10) : usual;
}

/* An address that is malformed, a group's or not locally administered leaves the permanent one in place. */
static void read_station(const ndc_open_params *params, uint8_t *station)
{
    const char *text = ndc_keyword_value(params, "NetworkAddress");
    uint64_t value;

    if (text == NULL || strlen(text) != 2 * MAC_LENGTH || strspn(text, "0123456789abcdefABCDEF") != strlen(text))
        return;
    value = strtoull(text, NULL, 16);
    if ((value >> 40 & 3) != 2)
        return;
    for (uint32_t i = 0; i < MAC_LENGTH; i++)
        station[i] = (uint8_t)(value >> (40 - 8 * i));
}

settings read_settings(const ndc_open_params *params)
{
    settings config = {.station = {0x02, 0x51, 0x1C, 0x00, 0x82, 0x99}};
    bool sriov_preferred = number(params, "*SriovPreferred", params->interface_kind == NDC_INTERFACE_SRIOV);
    bool vmq_preferred = number(params, "*RssOrVmqPreference", params->interface_kind == NDC_INTERFACE_VMQ);
    uint32_t frame = number(params, "*JumboPacket", STANDARD_FRAME);
    uint32_t vfs = number(params, "*NumVFs", MAX_VFS);

    config.sriov = params->ndis_version == NDC_NDIS_630 && sriov_preferred && number(params, "*SRIOV", true);
    config.vmq = !config.sriov && vmq_preferred && number(params, "*VMQ", true);
    config.vlan_filtering = number(params, "*VMQVlanFiltering", true);
    config.mtu = (frame >= STANDARD_FRAME && frame <= LARGEST_FRAME ? frame : STANDARD_FRAME) - ETHERNET_HEADER;
    config.vfs = vfs < MAX_VFS ? vfs : MAX_VFS;
    read_station(params, config.station);
    return config;
}
