/* The configuration that example-miniport.inf installs. */
#include "miniport.h"

/* A keyword that is absent or above Maximum counts as Fallback. */
static ULONG ReadNumber(NDIS_HANDLE Key, PCWSTR Name, ULONG Fallback, ULONG Maximum)
{
    PNDIS_CONFIGURATION_PARAMETER parameter;
    NDIS_STRING keyword;
    NDIS_STATUS status;

    NdisInitUnicodeString(&keyword, Name);
    NdisReadConfiguration(&status, &parameter, Key, &keyword, NdisParameterInteger);
    if (status != NDIS_STATUS_SUCCESS || parameter->ParameterData.IntegerData > Maximum)
        return Fallback;
    return parameter->ParameterData.IntegerData;
}

static BOOLEAN IsEnabled(NDIS_HANDLE Key, PCWSTR Name)
{
    return ReadNumber(Key, Name, 0, 1) == 1;
}

/* NDIS does not check NetworkAddress. */
static VOID ReadAddress(ADAPTER *Adapter, NDIS_HANDLE Key)
{
    static const UCHAR zero[ETH_LENGTH_OF_ADDRESS];
    ULONG64 permanent = READ_NIC(Adapter, REG_PERMANENT_ADDRESS);
    NDIS_STATUS status;
    PVOID address;
    UINT length;

    NdisReadNetworkAddress(&status, &address, &length, Key);
    if (status != NDIS_STATUS_SUCCESS || length != ETH_LENGTH_OF_ADDRESS || ETH_IS_MULTICAST(address))
        address = &permanent;
    if (NdisEqualMemory(address, zero, sizeof zero))
        address = &permanent;
    NdisMoveMemory(Adapter->Address, address, ETH_LENGTH_OF_ADDRESS);
}

/* *PriorityVLANTag has a bit for each half of the tag. */
static VOID ReadTagging(ADAPTER *Adapter, NDIS_HANDLE Key)
{
    ULONG halves = ReadNumber(Key, L"*PriorityVLANTag", 3, 3);
    ULONG id = ReadNumber(Key, L"VlanID", 0, 4094);

    Adapter->PriorityEnabled = (halves & 1) != 0;
    Adapter->VlanEnabled = (halves & 2) != 0;
    Adapter->VlanId = Adapter->VlanEnabled ? id : 0;
}

static VOID ReadFrameSize(ADAPTER *Adapter, NDIS_HANDLE Key)
{
    ULONG wanted = ReadNumber(Key, L"*JumboPacket", STANDARD_FRAME, NIC_LONGEST_FRAME);

    Adapter->FrameSize = max(wanted, STANDARD_FRAME);
    Adapter->BufferLength = (ULONG)ALIGN_UP_BY(Adapter->FrameSize, BUFFER_ALIGNMENT);
}

/* VPorts take the place of VM queues, and the device's filters either steer frames or delay them. */
static VOID ChooseInterface(ADAPTER *Adapter, NDIS_HANDLE Key)
{
    Adapter->SriovEnabled = IsEnabled(Key, L"*SriovPreferred") && IsEnabled(Key, L"*SRIOV");
    if (Adapter->SriovEnabled)
        Adapter->VmqEnabled = FALSE;
    else if (!Adapter->VmqEnabled)
        Adapter->CoalescingEnabled = IsEnabled(Key, L"*PacketCoalescing");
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
    Adapter->VmQueueCount = ReadNumber(key, L"VmQueues", NIC_QUEUES - 1, NIC_QUEUES - 1);
    Adapter->VmqEnabled =
        IsEnabled(key, L"*RssOrVmqPreference") && IsEnabled(key, L"*VMQ") && Adapter->VmQueueCount > 0;
    Adapter->VlanFiltering = IsEnabled(key, L"*VMQVlanFiltering");
    Adapter->NvgreEnabled = IsEnabled(key, L"*EncapsulatedPacketTaskOffload");
    ChooseInterface(Adapter, key);
    ReadAddress(Adapter, key);
    ReadTagging(Adapter, key);
    ReadFrameSize(Adapter, key);
    NdisCloseConfiguration(key);
    return NDIS_STATUS_SUCCESS;
}
