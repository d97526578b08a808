/* What is in the registry before the driver writes anything. */
#include "nh_ndis.h"

#include <wdmguid.h>

#define SWITCH_KEY "NicSwitches\\0\\"
#define NET_CLASS "{4d36e972-e325-11ce-bfc1-08002be10318}"
#define DRIVER_KEY(number) CONTROL_SET "Control\\Class\\" NET_CLASS "\\000" #number "\\"
#define DEVICE_KEY(number) CONTROL_SET "Enum\\ROOT\\NET\\000" #number "\\"
#define INSTANCE_ID(number) "{4E444343-0000-4000-8000-00000000000" #number "}"
#define DESCRIPTION "Adapter"
#define ROOT_ID "root\\miniport"
#define CHARACTERISTICS_VIRTUAL 0x81
#define CHARACTERISTICS_PHYSICAL 0x84
/* clang-format off */
#define LIST_VALUE(name, text) {name, NDC_REG_MULTI_SZ, L"" text "\0", sizeof L"" text "\0"}
/* clang-format on */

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
    [NDC_INTERFACE_BASIC] = NULL,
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
/* For the second adapter, and for the first while the host tries the wire: no tag is added, and no frame left out. */
static const ndc_keyword FOR_WIRE[] = {TEXT_VALUE("*PriorityVLANTag", "3"), TEXT_VALUE("VlanID", "0"), {0}};

/* What the INF of an SR-IOV driver has to install. */
static const ndc_keyword DEFAULT_SWITCH[] = {
    DWORD_VALUE(SWITCH_KEY "*Flags", 0),    DWORD_VALUE(SWITCH_KEY "*SwitchType", 1),
    DWORD_VALUE(SWITCH_KEY "*SwitchId", 0), TEXT_VALUE(SWITCH_KEY "*SwitchName", "Default Switch"),
    DWORD_VALUE(SWITCH_KEY "*NumVFs", 1),   {0},
};

/* What setup writes for any adapter. NetworkAddress is not among it: only an administrator or an INF sets that. */
static const ndc_keyword FROM_SETUP[] = {
    TEXT_VALUE("DriverDesc", DESCRIPTION),
    TEXT_VALUE("DriverVersion", "1.0.0.0"),
    TEXT_VALUE("DriverDate", "1-1-2020"),
    TEXT_VALUE("ProviderName", "Vendor"),
    TEXT_VALUE("InfPath", "oem0.inf"),
    DWORD_VALUE("*IfType", IF_TYPE_ETHERNET_CSMACD),
    DWORD_VALUE("*MediaType", NdisMedium802_3),
    DWORD_VALUE("*PhysicalMediaType", NdisPhysicalMedium802_3),
    {0},
};
static const ndc_keyword PROPERTIES[] = {
    TEXT_VALUE("DeviceDesc", DESCRIPTION),
    TEXT_VALUE("Mfg", "Vendor"),
    TEXT_VALUE("Class", "Net"),
    TEXT_VALUE("ClassGUID", NET_CLASS),
    TEXT_VALUE("Service", "miniport"),
    DWORD_VALUE("InstallState", 0),
    DWORD_VALUE("RemovalPolicy", 1),
    {0},
};
static const ndc_keyword SERVICE[] = {
    DWORD_VALUE("Type", 1),
    DWORD_VALUE("Start", 3),
    DWORD_VALUE("ErrorControl", 1),
    TEXT_VALUE("Group", "NDIS"),
    TEXT_VALUE("ImagePath", "\\SystemRoot\\System32\\drivers\\miniport.sys"),
    {0},
};

/* What depends on the bus. */
static const ndc_keyword FROM_ROOT_SETUP[] = {
    TEXT_VALUE("MatchingDeviceId", ROOT_ID),
    TEXT_VALUE("ComponentId", ROOT_ID),
    DWORD_VALUE("Characteristics", CHARACTERISTICS_VIRTUAL),
    {0},
};
static const ndc_keyword ROOT_PROPERTIES[] = {
    LIST_VALUE("HardwareID", ROOT_ID), TEXT_VALUE("EnumeratorName", "ROOT"), {0}};

static WCHAR pci_id[sizeof "PCI\\VEN_0000&DEV_0000\0"];
static const ndc_keyword FROM_PCI_SETUP[] = {
    {"MatchingDeviceId", NDC_REG_SZ, pci_id, sizeof pci_id - sizeof(WCHAR)},
    {"ComponentId", NDC_REG_SZ, pci_id, sizeof pci_id - sizeof(WCHAR)},
    DWORD_VALUE("Characteristics", CHARACTERISTICS_PHYSICAL),
    TEXT_VALUE("BusType", "5"),
    {0},
};
static const ndc_keyword PCI_PROPERTIES[] = {
    {"HardwareID", NDC_REG_MULTI_SZ, pci_id, sizeof pci_id},
    LIST_VALUE("CompatibleIDs", "PCI\\CC_0200"),
    TEXT_VALUE("EnumeratorName", "PCI"),
    TEXT_VALUE("LocationInformation", "PCI bus 0, device 3, function 0"),
    {"BusTypeGuid", NDC_REG_BINARY, &GUID_BUS_TYPE_PCI, sizeof(GUID)},
    DWORD_VALUE("LegacyBusType", PCIBus),
    DWORD_VALUE("BusNumber", 0),
    DWORD_VALUE("Address", 3 << 16),
    DWORD_VALUE("UINumber", 3),
    {0},
};

/* What tells the adapters apart. */
typedef struct instance {
    nh_device_node node;
    const char *parameters_key;
    ndc_keyword from_setup[5];
    ndc_keyword properties[4];
} instance;

/* clang-format off */
#define INSTANCE(number, name) { \
    {DRIVER_KEY(number), DEVICE_KEY(number)}, \
    DEVICE_KEY(number) "Device Parameters\\", \
    {TEXT_VALUE("NetCfgInstanceId", INSTANCE_ID(number)), DWORD_VALUE("NetLuidIndex", number), \
     TEXT_VALUE("DeviceInstanceID", "ROOT\\NET\\000" #number), \
     LIST_VALUE("Linkage\\Export", "\\Device\\" INSTANCE_ID(number))}, \
    {TEXT_VALUE("Driver", NET_CLASS "\\000" #number), TEXT_VALUE("FriendlyName", name), \
     TEXT_VALUE("PhysicalDeviceObjectName", "\\Device\\0000000" #number)}}
/* clang-format on */
static const instance TESTED = INSTANCE(1, DESCRIPTION), PEER = INSTANCE(2, DESCRIPTION " #2");

static const ndc_keyword *from_vector;
/* The one keyword of the vector that the second adapter shares, so that it can send what the first has to receive. */
static ndc_keyword frame_size[2];

static const ndc_keyword *find(const ndc_keyword *table, const char *name)
{
    for (; table && table->name; table++)
        if (nh_same_name(table->name, name))
            return table;
    return NULL;
}

/* Text, unless the INF stores it as a number: a driver that reads it as the kernel does may take no other type. */
static ndc_keyword as_stored(const char *name, const char *text)
{
    const ndc_keyword *of_inf = find(nh.keyword_defaults, name);
    UNICODE_STRING value = nh_widen(text, strlen(text));
    ULONG *number;

    if (!of_inf || of_inf->type != NDC_REG_DWORD || nh_same_name(name, "NetworkAddress"))
        return (ndc_keyword){name, NDC_REG_SZ, value.Buffer, value.MaximumLength};
    number = nh_new(KIND_HOST, sizeof *number);
    RtlUnicodeStringToInteger(&value, 10, number);
    return (ndc_keyword){name, NDC_REG_DWORD, number, sizeof *number};
}

void nh_set_vector_keywords(const char *entries)
{
    size_t count = 0;
    ndc_keyword *next;

    for (const char *entry = entries; *entry; entry += strlen(entry) + 1)
        count++;
    from_vector = next = nh_new(KIND_HOST, (count + 1) * sizeof *next);
    for (const char *entry = entries; *entry; entry += strlen(entry) + 1) {
        size_t length = strcspn(entry, "=");
        const char *text = entry + length + (entry[length] == '=');

        *next++ = as_stored(memcpy(nh_new(KIND_HOST, length + 1), entry, length), text);
    }
    if (find(from_vector, "*JumboPacket"))
        *frame_size = *find(from_vector, "*JumboPacket");
}

/* The user's keywords appear in each key that an INF could fill, since the host reads only its adapter's values. */
void nh_install_driver(void)
{
    nh_mount(SERVICE_KEY, nh.keyword_overrides);
    nh_mount(SERVICE_KEY, SERVICE);
    nh_mount(PARAMETERS_KEY, nh.keyword_overrides);
}

void nh_install_adapter(nh_adapter *adapter)
{
    const instance *own = adapter == &nh_ndis.peer ? &PEER : &TESTED;
    const ndc_keyword *for_wire = adapter->interface_kind ? NULL : FOR_WIRE;
    const ndc_keyword *strongest_first[] = {
        own == &PEER ? FOR_PEER : NULL,
        own == &PEER ? frame_size : from_vector,
        for_wire,
        nh.keyword_overrides,
        FOR_INTERFACE[adapter->interface_kind],
        FOR_ALL,
        nh.keyword_defaults,
        DEFAULT_SWITCH,
        own->from_setup,
        nh_device ? FROM_PCI_SETUP : FROM_ROOT_SETUP,
        FROM_SETUP,
    };

    if (nh_device)
        ndc_swprintf(pci_id, L"PCI\\VEN_%04X&DEV_%04X", nh_device->vendor_id, nh_device->device_id);
    for (size_t i = 0; i < RTL_NUMBER_OF(strongest_first); i++)
        nh_mount(own->node.driver_key, strongest_first[i]);
    nh_mount(own->node.device_key, own->properties);
    nh_mount(own->node.device_key, nh_device ? PCI_PROPERTIES : ROOT_PROPERTIES);
    nh_mount(own->node.device_key, PROPERTIES);
    nh_mount(own->parameters_key, for_wire);
    nh_mount(own->parameters_key, nh.keyword_overrides);
    nh_prepare_device_object(&adapter->device_object, &own->node);
    adapter->installed = true;
}

ULONG nh_vf_count(const nh_adapter *adapter)
{
    nh_value wanted;

    if (!nh_find_value(adapter->device_object.DeviceObjectExtension->driver_key, SWITCH_KEY "*NumVFs", &wanted))
        return 0;
    return min(nh_value_integer(&wanted, 10), adapter->switch_capabilities.MaxNumVFs);
}

static bool is_zero(const ndc_keyword *keyword)
{
    const void *zero = keyword->type == NDC_REG_DWORD ? (const void *)&(const ULONG){0} : L"0";

    return keyword->size == sizeof(ULONG) && memcmp(keyword->data, zero, sizeof(ULONG)) == 0;
}

nh_switch nh_switch_of(uint32_t interface_kind)
{
    static const char *const SWITCHES[][2] = {
        [NDC_INTERFACE_VMQ] = {"*VMQ", "*RssOrVmqPreference"},
        [NDC_INTERFACE_SRIOV] = {"*SRIOV", "*SriovPreferred"},
        [NDC_INTERFACE_COALESCING] = {"*PacketCoalescing", "*PacketCoalescing"},
    };
    nh_switch state = SWITCHED_ON;

    if (interface_kind == NDC_INTERFACE_BASIC)
        return state;
    for (size_t i = 0; i < RTL_NUMBER_OF(*SWITCHES); i++) {
        const ndc_keyword *of_vector = find(from_vector, SWITCHES[interface_kind][i]);
        const ndc_keyword *of_user = find(nh.keyword_overrides, SWITCHES[interface_kind][i]);

        if (!of_vector && of_user && is_zero(of_user))
            return OFF_BY_USER;
        if (of_vector && is_zero(of_vector))
            state = OFF_BY_VECTOR;
    }
    return state;
}
