/* The values in an adapter's registry key, before the driver writes any. */
#include "nh_ndis.h"

#define SWITCH_KEY "NicSwitches\\0\\"
#define TEXT_VALUE(name, text) \
    { \
        name, NDC_REG_SZ, L##text, sizeof L##text \
    }
#define DWORD_VALUE(name, value) \
    { \
        name, NDC_REG_DWORD, &(const ULONG){value}, sizeof(ULONG) \
    }

/* As the table in "Handling SR-IOV, VMQ, and RSS Standardized INF Keywords" has them. */
static const ndc_keyword FOR_VMQ[] = {
    TEXT_VALUE("*VMQ", "1"),
    TEXT_VALUE("*RssOrVmqPreference", "1"),
    TEXT_VALUE("*EncapsulatedPacketTaskOffload", "1"),
    {0},
};
static const ndc_keyword FOR_SRIOV[] = {
    TEXT_VALUE("*SRIOV", "1"),
    TEXT_VALUE("*SriovPreferred", "1"),
    TEXT_VALUE("*VMQ", "1"),
    TEXT_VALUE("*RssOrVmqPreference", "1"),
    TEXT_VALUE("*EncapsulatedPacketTaskOffload", "1"),
    {0},
};
static const ndc_keyword FOR_COALESCING[] = {TEXT_VALUE("*PacketCoalescing", "1"), {0}};
static const ndc_keyword *const FOR_INTERFACE[] = {
    [NDC_INTERFACE_VMQ] = FOR_VMQ,
    [NDC_INTERFACE_SRIOV] = FOR_SRIOV,
    [NDC_INTERFACE_COALESCING] = FOR_COALESCING,
};

static const ndc_keyword FOR_ALL[] = {
    TEXT_VALUE("*VMQ", "0"),
    TEXT_VALUE("*RssOrVmqPreference", "0"),
    TEXT_VALUE("*SRIOV", "0"),
    TEXT_VALUE("*SriovPreferred", "0"),
    TEXT_VALUE("*PacketCoalescing", "0"),
    TEXT_VALUE("*VMQLookaheadSplit", "0"),
    TEXT_VALUE("*VMQVlanFiltering", "1"),
    TEXT_VALUE("*PriorityVLANTag", "3"),
    TEXT_VALUE("VlanID", "0"),
    /* These would change the frames or their buffers. */
    TEXT_VALUE("*RscIPv4", "0"),
    TEXT_VALUE("*RscIPv6", "0"),
    TEXT_VALUE("*HeaderDataSplit", "0"),
    {0},
};

static const ndc_keyword FOR_PEER[] = {TEXT_VALUE("NetworkAddress", "024E44430002"), {0}};

/* What the INF of an SR-IOV driver has to install. */
static const ndc_keyword DEFAULT_SWITCH[] = {
    DWORD_VALUE(SWITCH_KEY "*Flags", 0),    DWORD_VALUE(SWITCH_KEY "*SwitchType", 1),
    DWORD_VALUE(SWITCH_KEY "*SwitchId", 0), TEXT_VALUE(SWITCH_KEY "*SwitchName", "Default Switch"),
    DWORD_VALUE(SWITCH_KEY "*NumVFs", 1),   {0},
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

static const ndc_keyword *find(const nh_adapter *adapter, const char *name, bool whole)
{
    const ndc_keyword *tables[] = {
        adapter == &nh_ndis.peer ? FOR_PEER : NULL,
        nh.keyword_overrides,
        FOR_INTERFACE[adapter->interface_kind],
        FOR_ALL,
        nh.keyword_defaults,
        DEFAULT_SWITCH,
    };

    for (size_t i = 0; i < RTL_NUMBER_OF(tables); i++)
        for (const ndc_keyword *keyword = tables[i]; keyword && keyword->name; keyword++)
            if (nh_starts_with(keyword->name, name) && !(whole && keyword->name[strlen(name)]))
                return keyword;
    return NULL;
}

const ndc_keyword *nh_keyword(const nh_adapter *adapter, const char *name)
{
    return find(adapter, name, true);
}

bool nh_has_subkey(const nh_adapter *adapter, const char *prefix)
{
    return find(adapter, prefix, false) != NULL;
}

/* The base is for a string's digits; a REG_DWORD is the same number in any. Other types give 0. */
ULONG nh_keyword_integer(const ndc_keyword *keyword, ULONG base)
{
    WCHAR digits[128];
    UNICODE_STRING text = {(USHORT)min(keyword->size, sizeof digits), sizeof digits, digits};
    ULONG value = 0;

    if (keyword->type == NDC_REG_DWORD) {
        memcpy(&value, keyword->data, sizeof value);
    } else if (keyword->type == NDC_REG_SZ) {
        memcpy(digits, keyword->data, text.Length);
        RtlUnicodeStringToInteger(&text, base, &value);
    }
    return value;
}

ULONG nh_vf_count(const nh_adapter *adapter)
{
    ULONG wanted = nh_keyword_integer(nh_keyword(adapter, SWITCH_KEY "*NumVFs"), 10);

    return min(wanted, adapter->switch_capabilities.MaxNumVFs);
}
