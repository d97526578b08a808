/* The configuration that example-igb.inf installs. */
#include "miniport.h"

#define STANDARD_FRAME 1514u
#define LONGEST_FRAME 9014u

/* The two halves of *PriorityVLANTag. */
#define TAG_PRIORITY_ENABLED 1u
#define TAG_VLAN_ENABLED 2u

/* A keyword that is absent or out of range counts as Fallback. */
static ULONG ReadNumber(NDIS_HANDLE Key, PCWSTR Name, ULONG Minimum, ULONG Maximum, ULONG Fallback)
{
    PNDIS_CONFIGURATION_PARAMETER parameter;
    NDIS_STRING keyword;
    NDIS_STATUS status;

    NdisInitUnicodeString(&keyword, Name);
    NdisReadConfiguration(&status, &parameter, Key, &keyword, NdisParameterInteger);
    if (status != NDIS_STATUS_SUCCESS || parameter->ParameterType != NdisParameterInteger)
        return Fallback;

    ULONG value = parameter->ParameterData.IntegerData;
    return value >= Minimum && value <= Maximum ? value : Fallback;
}

static BOOLEAN IsEnabled(NDIS_HANDLE Key, PCWSTR Name)
{
    return ReadNumber(Key, Name, 0, 1, 0) == 1;
}

/* NDIS does not check NetworkAddress. */
static VOID ReadAddress(ADAPTER *Adapter, NDIS_HANDLE Key)
{
    static const UCHAR zero[ETH_LENGTH_OF_ADDRESS];
    NDIS_STATUS status;
    PVOID address;
    UINT length;

    NdisReadNetworkAddress(&status, &address, &length, Key);
    if (status != NDIS_STATUS_SUCCESS || length != ETH_LENGTH_OF_ADDRESS || ETH_IS_MULTICAST(address) ||
        SAME_ADDRESS(address, zero))
        address = Adapter->PermanentAddress;
    NdisMoveMemory(Adapter->Address, address, ETH_LENGTH_OF_ADDRESS);
}

/* A VMQ filter has to report the tag that it removes, whatever *PriorityVLANTag says. */
static VOID ReadTagging(ADAPTER *Adapter, NDIS_HANDLE Key)
{
    ULONG both = TAG_PRIORITY_ENABLED | TAG_VLAN_ENABLED;
    ULONG tagging = Adapter->VmqEnabled ? both : ReadNumber(Key, L"*PriorityVLANTag", 0, both, both);
    ULONG vlan = ReadNumber(Key, L"VlanID", 0, MAX_VLAN, VLAN_NONE);

    Adapter->PriorityEnabled = (tagging & TAG_PRIORITY_ENABLED) != 0;
    Adapter->VlanEnabled = (tagging & TAG_VLAN_ENABLED) != 0;
    Adapter->VlanId = Adapter->VlanEnabled ? vlan : VLAN_NONE;
}

NDIS_STATUS ReadKeywords(ADAPTER *Adapter)
{
    NDIS_CONFIGURATION_OBJECT object = {
        HEADER(NDIS_OBJECT_TYPE_CONFIGURATION_OBJECT, NDIS_CONFIGURATION_OBJECT_REVISION_1,
               NDIS_SIZEOF_CONFIGURATION_OBJECT_REVISION_1),
        .NdisHandle = Adapter->Handle,
    };
    NDIS_HANDLE key;
    NDIS_STATUS status = NdisOpenConfigurationEx(&object, &key);

    if (status != NDIS_STATUS_SUCCESS)
        return status;
    Adapter->VmqEnabled = IsEnabled(key, L"*RssOrVmqPreference") && IsEnabled(key, L"*VMQ");
    Adapter->VlanFiltering = Adapter->VmqEnabled && IsEnabled(key, L"*VMQVlanFiltering");
    Adapter->FrameLength = ReadNumber(key, L"*JumboPacket", STANDARD_FRAME, LONGEST_FRAME, STANDARD_FRAME);
    ReadTagging(Adapter, key);
    ReadAddress(Adapter, key);
    NdisCloseConfiguration(key);
    return NDIS_STATUS_SUCCESS;
}
