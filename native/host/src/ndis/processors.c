/* What NDIS tells a driver of the processors, which are all in one group and one socket. */
#include "nh_ndis.h"

CCHAR NTAPI NdisSystemProcessorCount(VOID)
{
    return PROCESSOR_COUNT;
}

ULONG NTAPI NdisSystemActiveProcessorCount(PKAFFINITY Active)
{
    return KeQueryActiveProcessorCount(Active);
}

ULONG NTAPI NdisGroupActiveProcessorCount(USHORT Group)
{
    return KeQueryActiveProcessorCountEx(Group);
}

ULONG NTAPI NdisGroupMaxProcessorCount(USHORT Group)
{
    return KeQueryActiveProcessorCountEx(Group);
}

KAFFINITY NTAPI NdisGroupActiveProcessorMask(USHORT Group)
{
    return KeQueryGroupAffinity(Group);
}

USHORT NTAPI NdisActiveGroupCount(VOID)
{
    return 1;
}

USHORT NTAPI NdisMaxGroupCount(VOID)
{
    return 1;
}

ULONG NTAPI NdisCurrentProcessorIndex(VOID)
{
    return nh.processor;
}

ULONG NTAPI NdisProcessorNumberToIndex(PROCESSOR_NUMBER Number)
{
    return KeGetProcessorIndexFromNumber(&Number);
}

NTSTATUS NTAPI NdisProcessorIndexToNumber(ULONG Index, PPROCESSOR_NUMBER Number)
{
    return KeGetProcessorNumberFromIndex(Index, Number);
}

/* Running takes no virtual time, so a processor has always been idle. */
VOID NTAPI NdisGetCurrentProcessorCpuUsage(PULONG Percent)
{
    *Percent = 0;
}

VOID NTAPI NdisGetCurrentProcessorCounts(PULONG Idle, PULONG KernelAndUser, PULONG Index)
{
    *Idle = *KernelAndUser = (ULONG)(nh.now / KeQueryTimeIncrement());
    *Index = nh.processor;
}

PROCESSOR_NUMBER NTAPI NdisCurrentGroupAndProcessor(VOID)
{
    return (PROCESSOR_NUMBER){.Number = (UCHAR)nh.processor};
}

NDIS_STATUS NTAPI NdisGetProcessorInformation(PNDIS_SYSTEM_PROCESSOR_INFO Information)
{
    if (Information->Header.Size < offsetof(NDIS_SYSTEM_PROCESSOR_INFO, CpuInfo[PROCESSOR_COUNT]))
        return NDIS_STATUS_BUFFER_TOO_SHORT;
    Information->ProcessorVendor = NdisProcessorVendorUnknown;
    Information->NumPhysicalPackages = Information->MaxHyperThreadingCpusPerCore = 1;
    Information->NumCores = Information->NumCoresPerPhysicalPackage = Information->RssCpuCount = PROCESSOR_COUNT;
    Information->RssBaseCpu = 0;
    for (UCHAR i = 0; i < PROCESSOR_COUNT; i++) {
        Information->CpuInfo[i] = (NDIS_PROCESSOR_INFO){.CpuNumber = i, .CoreId = i};
        if (Information->RssProcessors)
            Information->RssProcessors[i] = i;
    }
    return NDIS_STATUS_SUCCESS;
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
    if (nh_ndis_version() < NDC_NDIS_630) {
        Information->Header.Revision = 1;
        Information->Header.Size = NDIS_SIZEOF_RSS_PROCESSOR_INFO_REVISION_1;
    }
    processors = (void *)(Information + 1);
    for (UCHAR i = 0; i < PROCESSOR_COUNT; i++)
        processors[i] = (NDIS_RSS_PROCESSOR){.ProcNum.Number = i};
    return NDIS_STATUS_SUCCESS;
}
