/* Addresses and paging. All memory is resident, and no application has any. */
#include "nh_kernel.h"

NH_DATA PVOID MmSystemRangeStart = (PVOID)SYSTEM_START;
NH_DATA PVOID MmHighestUserAddress = (PVOID)(SYSTEM_START - 1);
NH_DATA ULONG_PTR MmUserProbeAddress = SYSTEM_START;

BOOLEAN NTAPI MmIsAddressValid(PVOID Address)
{
    return (ULONG_PTR)Address >= SYSTEM_START && (LONG_PTR)Address > 0;
}

VOID NTAPI ProbeForRead(const volatile VOID *Address, SIZE_T Length, ULONG Alignment)
{
    (void)Address, (void)Alignment;
    if (Length)
        nh_limit("%s: probes for an application's memory, and the NDIS host raises no exceptions", nh_site());
}

VOID NTAPI ProbeForWrite(volatile VOID *Address, SIZE_T Length, ULONG Alignment)
{
    ProbeForRead(Address, Length, Alignment);
}

PVOID NTAPI MmLockPagableDataSection(PVOID Address)
{
    return Address;
}

VOID NTAPI MmLockPagableSectionByHandle(PVOID Section)
{
    (void)Section;
}

VOID NTAPI MmUnlockPagableImageSection(PVOID Section)
{
    (void)Section;
}

NTSTATUS NTAPI MmIsVerifierEnabled(PULONG Flags)
{
    *Flags = 0;
    return STATUS_NOT_SUPPORTED;
}

LOGICAL NTAPI MmIsDriverVerifying(PDRIVER_OBJECT DriverObject)
{
    (void)DriverObject;
    return FALSE;
}

LOGICAL NTAPI MmIsDriverVerifyingByAddress(PVOID Address)
{
    (void)Address;
    return FALSE;
}
