/* What NDIS tells a driver of itself and of the machine. */
#include "nh_ndis.h"

UINT NTAPI NdisGetVersion(VOID)
{
    return NDIS_RUNTIME_VERSION_630;
}

/* Drivers use this to look for functions of a later NDIS than their own, and have to cope without them. */
PVOID NTAPI NdisGetRoutineAddress(PNDIS_STRING Name)
{
    (void)Name;
    return NULL;
}

NDIS_STATUS NTAPI NdisGetHypervisorInfo(PNDIS_HYPERVISOR_INFO Information)
{
    Information->Flags = NDIS_HYPERVISOR_INFO_FLAG_HYPERVISOR_PRESENT;
    Information->PartitionType = NdisHypervisorPartitionTypeMsHvParent;
    return NDIS_STATUS_SUCCESS;
}

PROCESSOR_NUMBER NTAPI NdisCurrentGroupAndProcessor(VOID)
{
    return (PROCESSOR_NUMBER){.Number = (UCHAR)nh.processor};
}

static bool fits(const void *buffer, PSIZE_T size, size_t needed)
{
    bool enough = buffer && *size >= needed;

    *size = needed;
    return enough;
}

NDIS_STATUS NTAPI NdisGetProcessorInformationEx(NDIS_HANDLE Handle, PNDIS_SYSTEM_PROCESSOR_INFO_EX Information,
                                                PSIZE_T Size)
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

NDIS_STATUS NTAPI NdisGetRssProcessorInformation(NDIS_HANDLE Handle, PNDIS_RSS_PROCESSOR_INFO Information, PSIZE_T Size)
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
