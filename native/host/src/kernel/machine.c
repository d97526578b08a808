/* The machine that a driver sees: Windows Server 2012, on one group of processors. */
#include "nh_kernel.h"

#define ALL_PROCESSORS (AFFINITY_MASK(PROCESSOR_COUNT) - 1)

NTSTATUS NTAPI RtlGetVersion(PRTL_OSVERSIONINFOW Version)
{
    *Version = (RTL_OSVERSIONINFOW){Version->dwOSVersionInfoSize, 6, 2, 9200, 2, {0}};
    return STATUS_SUCCESS;
}

ULONG NTAPI KeGetCurrentProcessorNumberEx(PPROCESSOR_NUMBER Number)
{
    if (Number)
        *Number = (PROCESSOR_NUMBER){.Number = (UCHAR)nh.processor};
    return nh.processor;
}

ULONG NTAPI KeQueryActiveProcessorCountEx(USHORT Group)
{
    return Group == 0 || Group == ALL_PROCESSOR_GROUPS ? PROCESSOR_COUNT : 0;
}

ULONG NTAPI KeQueryActiveProcessorCount(PKAFFINITY Active)
{
    if (Active)
        *Active = ALL_PROCESSORS;
    return PROCESSOR_COUNT;
}

KAFFINITY NTAPI KeQueryGroupAffinity(USHORT Group)
{
    return Group == 0 ? ALL_PROCESSORS : 0;
}

ULONG NTAPI KeGetProcessorIndexFromNumber(PPROCESSOR_NUMBER Number)
{
    return Number->Group == 0 && Number->Number < PROCESSOR_COUNT ? Number->Number : INVALID_PROCESSOR_INDEX;
}

NTSTATUS NTAPI KeGetProcessorNumberFromIndex(ULONG Index, PPROCESSOR_NUMBER Number)
{
    if (Index >= PROCESSOR_COUNT)
        return STATUS_INVALID_PARAMETER;
    *Number = (PROCESSOR_NUMBER){.Number = (UCHAR)Index};
    return STATUS_SUCCESS;
}
