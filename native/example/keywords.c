#include "keywords.h"

#include <stdlib.h>

#include "vlan.h"

#define ADDRESS_DIGITS (2 * FRAME_ADDRESS_LENGTH)
#define GROUP_BIT 0x010000000000ull

static const char *const interface_keywords[] = {
    [NDC_INTERFACE_VMQ] = "*VMQ",
    [NDC_INTERFACE_SRIOV] = "*SRIOV",
    [NDC_INTERFACE_COALESCING] = "*PacketCoalescing",
};

/* Each of these keywords is on by default. */
static bool is_enabled(const ndc_open_params *params, const char *name)
{
    const char *value = ndc_keyword_value(params, name);

    return value == NULL || strcmp(value, "0") != 0;
}

/* A keyword that is absent or out of its range counts as `fallback`. */
static uint32_t read_number(const ndc_open_params *params, const char *name, uint32_t least, uint32_t most,
                            uint32_t fallback)
{
    const char *text = ndc_keyword_value(params, name);
    unsigned long value = text == NULL ? fallback : strtoul(text, NULL, 10);

    return value < least || value > most ? fallback : (uint32_t)value;
}

/* Jumbo frames are on by default. They do not fit in the coalescing buffer. */
static uint32_t read_packet_size(const ndc_adapter *adapter, const ndc_open_params *params)
{
    uint32_t most = adapter->interface_kind == NDC_INTERFACE_COALESCING ? STANDARD_PACKET : LARGEST_PACKET;

    return read_number(params, "*JumboPacket", STANDARD_PACKET, most, most);
}

/* NDIS does not check NetworkAddress, so anything but a station's address leaves the default in place. */
static uint64_t read_address(const ndc_open_params *params)
{
    const char *text = ndc_keyword_value(params, "NetworkAddress");

    if (text == NULL || strspn(text, "0123456789abcdefABCDEF") != ADDRESS_DIGITS || text[ADDRESS_DIGITS] != '\0')
        return DEFAULT_ADDRESS;

    uint64_t address = strtoull(text, NULL, 16);
    return address == 0 || (address & GROUP_BIT) ? DEFAULT_ADDRESS : address;
}

void keywords_read(ndc_adapter *adapter, const ndc_open_params *params)
{
    keyword_values *values = &adapter->keywords;

    values->address = read_address(params);
    if (adapter->interface_kind != NDC_INTERFACE_BASIC)
        values->interface_enabled = is_enabled(params, interface_keywords[adapter->interface_kind]);
    values->vlan_filtering = is_enabled(params, "*VMQVlanFiltering");
    values->lookahead_split = !adapter->ndis630 && is_enabled(params, "*VMQLookaheadSplit");
    values->priority_vlan_tag =
        read_number(params, "*PriorityVLANTag", 0, TAG_PRIORITY_AND_VLAN, TAG_PRIORITY_AND_VLAN);
    values->vlan_id = read_number(params, "VlanID", 0, MAX_VLAN_ID, 0);
    values->packet_size = read_packet_size(adapter, params);
}
