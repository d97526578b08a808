/* The machine that a driver sees: Windows Server 2012, on one group of processors. */
#include "host.h"

#define ALL_PROCESSORS (AFFINITY_MASK(PROCESSOR_COUNT) - 1)

NTSTATUS RtlGetVersion(PRTL_OSVERSIONINFOW Version)
{
    *Version = (RTL_OSVERSIONINFOW){Version->dwOSVersionInfoSize, 6, 2, 9200, 2, {0}};
    return STATUS_SUCCESS;
}

UINT NdisGetVersion(VOID)
{
    return NDIS_RUNTIME_VERSION_630;
}

/* Drivers use this to look for functions of a later NDIS than their own, and have to cope without them. */
PVOID NdisGetRoutineAddress(PNDIS_STRING Name)
{
    (void)Name;
    return NULL;
}

NDIS_STATUS NdisGetHypervisorInfo(PNDIS_HYPERVISOR_INFO Information)
{
    Information->Flags = NDIS_HYPERVISOR_INFO_FLAG_HYPERVISOR_PRESENT;
    Information->PartitionType = NdisHypervisorPartitionTypeMsHvParent;
    return NDIS_STATUS_SUCCESS;
}

PROCESSOR_NUMBER NdisCurrentGroupAndProcessor(VOID)
{
    return (PROCESSOR_NUMBER){.Number = (UCHAR)nh.processor};
}

ULONG KeGetCurrentProcessorNumberEx(PPROCESSOR_NUMBER Number)
{
    if (Number)
        *Number = NdisCurrentGroupAndProcessor();
    return nh.processor;
}

ULONG KeQueryActiveProcessorCountEx(USHORT Group)
{
    return Group == 0 || Group == ALL_PROCESSOR_GROUPS ? PROCESSOR_COUNT : 0;
}

ULONG KeQueryActiveProcessorCount(PKAFFINITY Active)
{
    if (Active)
        *Active = ALL_PROCESSORS;
    return PROCESSOR_COUNT;
}

KAFFINITY KeQueryGroupAffinity(USHORT Group)
{
    return Group == 0 ? ALL_PROCESSORS : 0;
}

ULONG KeGetProcessorIndexFromNumber(PPROCESSOR_NUMBER Number)
{
    return Number->Group == 0 && Number->Number < PROCESSOR_COUNT ? Number->Number : INVALID_PROCESSOR_INDEX;
}

NTSTATUS KeGetProcessorNumberFromIndex(ULONG Index, PPROCESSOR_NUMBER Number)
{
    if (Index >= PROCESSOR_COUNT)
        return STATUS_INVALID_PARAMETER;
    *Number = (PROCESSOR_NUMBER){.Number = (UCHAR)Index};
    return STATUS_SUCCESS;
}

static bool fits(const void *buffer, PSIZE_T size, size_t needed)
{
    bool enough = buffer && *size >= needed;

    *size = needed;
    return enough;
}

NDIS_STATUS NdisGetProcessorInformationEx(NDIS_HANDLE Handle, PNDIS_SYSTEM_PROCESSOR_INFO_EX Information, PSIZE_T Size)
{
    NDIS_PROCESSOR_INFO_EX *processors;

    (void)Handle;
    if (!fits(Information, Size, sizeof *Information + PROCESSOR_COUNT * sizeof *processors))
        return NDIS_STATUS_BUFFER_TOO_SHORT;
    *Information = (NDIS_SYSTEM_PROCESSOR_INFO_EX){
        .Header = {NDIS_OBJECT_TYPE_DEFAULT, 1, sizeof *Information},
        .NumSockets = 1,
        .NumCores = PROCESSOR_COUNT,
        .NumCoresPerSocket = PROCESSOR_COUNT,
        .MaxHyperThreadingProcsPerCore = 1,
        .ProcessorInfoOffset = sizeof *Information,
        .NumberOfProcessors = PROCESSOR_COUNT,
        .ProcessorInfoEntrySize = sizeof *processors,
    };
    processors = (void *)(Information + 1);
    for (UCHAR i = 0; i < PROCESSOR_COUNT; i++)
        processors[i] = (NDIS_PROCESSOR_INFO_EX){.ProcNum.Number = i, .CoreId = i};
    return NDIS_STATUS_SUCCESS;
}

NDIS_STATUS NdisGetRssProcessorInformation(NDIS_HANDLE Handle, PNDIS_RSS_PROCESSOR_INFO Information, PSIZE_T Size)
{
    NDIS_RSS_PROCESSOR *processors;

    (void)Handle;
    if (!fits(Information, Size, sizeof *Information + PROCESSOR_COUNT * sizeof *processors))
        return NDIS_STATUS_BUFFER_TOO_SHORT;
    *Information = (NDIS_RSS_PROCESSOR_INFO){
        .Header = {NDIS_OBJECT_TYPE_RSS_PROCESSOR_INFO, 2, sizeof *Information},
        .MaxNumRssProcessors = PROCESSOR_COUNT,
        .RssProcessorArrayOffset = sizeof *Information,
        .RssProcessorCount = PROCESSOR_COUNT,
        .RssProcessorEntrySize = sizeof *processors,
        .RssMaxProcessor.Number = PROCESSOR_COUNT - 1,
        .RssProfile = NdisRssProfileNumaStatic,
    };
    processors = (void *)(Information + 1);
    for (UCHAR i = 0; i < PROCESSOR_COUNT; i++)
        processors[i] = (NDIS_RSS_PROCESSOR){.ProcNum.Number = i};
    return NDIS_STATUS_SUCCESS;
}
