/* The values in an adapter's registry key, before the driver writes any. */
#include "host.h"

#include <stdlib.h>

#define SWITCH_KEY "NicSwitches\\0\\"

/* As the table in "Handling SR-IOV, VMQ, and RSS Standardized INF Keywords" has them. */
static const ndc_keyword FOR_VMQ[] = {
    {"*VMQ", "1"},
    {"*RssOrVmqPreference", "1"},
    {"*EncapsulatedPacketTaskOffload", "1"},
    {0, 0},
};
static const ndc_keyword FOR_SRIOV[] = {
    {"*SRIOV", "1"},
    {"*SriovPreferred", "1"},
    {"*VMQ", "1"},
    {"*RssOrVmqPreference", "1"},
    {"*EncapsulatedPacketTaskOffload", "1"},
    {0, 0},
};
static const ndc_keyword FOR_COALESCING[] = {{"*PacketCoalescing", "1"}, {0, 0}};
static const ndc_keyword *const FOR_INTERFACE[] = {
    [NDC_INTERFACE_VMQ] = FOR_VMQ,
    [NDC_INTERFACE_SRIOV] = FOR_SRIOV,
    [NDC_INTERFACE_COALESCING] = FOR_COALESCING,
};

static const ndc_keyword FOR_ALL[] = {
    {"*VMQ", "0"},
    {"*RssOrVmqPreference", "0"},
    {"*SRIOV", "0"},
    {"*SriovPreferred", "0"},
    {"*PacketCoalescing", "0"},
    {"*VMQLookaheadSplit", "0"},
    {"*VMQVlanFiltering", "1"},
    {"*PriorityVLANTag", "3"},
    {"VlanID", "0"},
    /* These would change the frames or their buffers. */
    {"*RscIPv4", "0"},
    {"*RscIPv6", "0"},
    {"*HeaderDataSplit", "0"},
    {0, 0},
};

static const ndc_keyword FOR_PEER[] = {{"NetworkAddress", "024E44430002"}, {0, 0}};

/* What the INF of an SR-IOV driver has to install. */
static const ndc_keyword DEFAULT_SWITCH[] = {
    {SWITCH_KEY "*Flags", "0"},    {SWITCH_KEY "*SwitchType", "1"},
    {SWITCH_KEY "*SwitchId", "0"}, {SWITCH_KEY "*SwitchName", "Default Switch"},
    {SWITCH_KEY "*NumVFs", "1"},   {0, 0},
};

static int lower(char letter)
{
    return letter >= 'A' && letter <= 'Z' ? letter - 'A' + 'a' : letter;
}

bool nh_starts_with(const char *text, const char *prefix)
{
    for (; *prefix; text++, prefix++)
        if (lower(*text) != lower(*prefix))
            return false;
    return true;
}

static const char *find(const nh_adapter *adapter, const char *name, bool whole)
{
    const ndc_keyword *tables[] = {
        adapter == &nh.peer ? FOR_PEER : NULL,
        ndc_keyword_overrides,
        FOR_INTERFACE[adapter->interface_kind],
        FOR_ALL,
        ndc_keywords,
        DEFAULT_SWITCH,
    };

    for (size_t i = 0; i < RTL_NUMBER_OF(tables); i++)
        for (const ndc_keyword *keyword = tables[i]; keyword && keyword->name; keyword++)
            if (nh_starts_with(keyword->name, name) && !(whole && keyword->name[strlen(name)]))
                return keyword->value;
    return NULL;
}

const char *nh_keyword(const nh_adapter *adapter, const char *name)
{
    return find(adapter, name, true);
}

bool nh_has_subkey(const nh_adapter *adapter, const char *prefix)
{
    return find(adapter, prefix, false) != NULL;
}

ULONG nh_vf_count(const nh_adapter *adapter)
{
    ULONG wanted = (ULONG)strtoul(nh_keyword(adapter, SWITCH_KEY "*NumVFs"), NULL, 10);

    return min(wanted, adapter->switch_capabilities.MaxNumVFs);
}
