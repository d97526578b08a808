/* The Windows that a driver sees: Server 2025. */
#include "nh_kernel.h"

#define NTDDI 0x0A000010
#define SUITE_DATACENTER 0x80
#define CONDITION_BITS 3

static const RTL_OSVERSIONINFOEXW VERSION = {
    .dwMajorVersion = 10,
    .dwBuildNumber = 26100,
    .dwPlatformId = VER_PLATFORM_WIN32_NT,
    .wSuiteMask = SUITE_DATACENTER,
    .wProductType = VER_NT_SERVER,
};

NTSTATUS NTAPI RtlGetVersion(PRTL_OSVERSIONINFOW Version)
{
    ULONG size = Version->dwOSVersionInfoSize;

    memcpy(Version, &VERSION, size == sizeof VERSION ? size : sizeof *Version);
    Version->dwOSVersionInfoSize = size;
    return STATUS_SUCCESS;
}

/* The result tells a checked build of Windows. */
BOOLEAN NTAPI PsGetVersion(PULONG Major, PULONG Minor, PULONG Build, PUNICODE_STRING ServicePack)
{
    if (Major)
        *Major = VERSION.dwMajorVersion;
    if (Minor)
        *Minor = VERSION.dwMinorVersion;
    if (Build)
        *Build = VERSION.dwBuildNumber;
    if (ServicePack)
        ServicePack->Length = 0;
    return FALSE;
}

BOOLEAN NTAPI RtlIsNtDdiVersionAvailable(ULONG Version)
{
    return Version <= NTDDI;
}

BOOLEAN NTAPI RtlIsServicePackVersionInstalled(ULONG Version)
{
    return Version >> 8 == NTDDI >> 8;
}

BOOLEAN NTAPI IoIsWdmVersionAvailable(UCHAR Major, UCHAR Minor)
{
    return (Major << 8 | Minor) <= 0x600;
}

ULONGLONG NTAPI VerSetConditionMask(ULONGLONG Conditions, ULONG Types, UCHAR Condition)
{
    int type = RtlFindMostSignificantBit((UCHAR)Types);

    return type < 0 ? Conditions : Conditions | (ULONGLONG)(Condition & 7) << type * CONDITION_BITS;
}

static ULONG condition_for(ULONG type, ULONGLONG conditions)
{
    return conditions >> RtlFindMostSignificantBit(type) * CONDITION_BITS & 7;
}

static bool holds(ULONG ours, ULONG condition, ULONG wanted)
{
    if (ours == wanted)
        return condition == VER_EQUAL || condition == VER_GREATER_EQUAL || condition == VER_LESS_EQUAL;
    return ours > wanted ? condition == VER_GREATER || condition == VER_GREATER_EQUAL
                         : condition == VER_LESS || condition == VER_LESS_EQUAL;
}

/* These parts make one number, so the first that differs decides, by the first condition other than equality. */
static bool has_release(const RTL_OSVERSIONINFOEXW *wanted, ULONG types, ULONGLONG conditions)
{
    const struct {
        ULONG type, ours, wanted;
    } parts[] = {
        {VER_MAJORVERSION, VERSION.dwMajorVersion, wanted->dwMajorVersion},
        {VER_MINORVERSION, VERSION.dwMinorVersion, wanted->dwMinorVersion},
        {VER_SERVICEPACKMAJOR, VERSION.wServicePackMajor, wanted->wServicePackMajor},
        {VER_SERVICEPACKMINOR, VERSION.wServicePackMinor, wanted->wServicePackMinor},
    };
    ULONG condition = VER_EQUAL;

    for (size_t i = 0; i < RTL_NUMBER_OF(parts); i++) {
        if (!(types & parts[i].type))
            continue;
        if (condition == VER_EQUAL && condition_for(parts[i].type, conditions))
            condition = condition_for(parts[i].type, conditions);
        if (parts[i].ours != parts[i].wanted)
            return holds(parts[i].ours, condition, parts[i].wanted);
    }
    return holds(0, condition, 0);
}

static bool has_suites(USHORT wanted, ULONG condition)
{
    return condition == VER_AND ? (VERSION.wSuiteMask & wanted) == wanted : !wanted || VERSION.wSuiteMask & wanted;
}

NTSTATUS NTAPI RtlVerifyVersionInfo(PRTL_OSVERSIONINFOEXW Version, ULONG Types, ULONGLONG Conditions)
{
#define HAS(type, member) (!(Types & (type)) || holds(VERSION.member, condition_for(type, Conditions), Version->member))
    if (!Types || !Conditions)
        return STATUS_INVALID_PARAMETER;
    return has_release(Version, Types, Conditions) && HAS(VER_BUILDNUMBER, dwBuildNumber) &&
                   HAS(VER_PLATFORMID, dwPlatformId) && HAS(VER_PRODUCT_TYPE, wProductType) &&
                   (!(Types & VER_SUITENAME) ||
                    has_suites(Version->wSuiteMask, condition_for(VER_SUITENAME, Conditions)))
               ? STATUS_SUCCESS
               : STATUS_REVISION_MISMATCH;
}

/* A driver has to cope without what it looks for, as on an older Windows. */
PVOID NTAPI MmGetSystemRoutineAddress(PUNICODE_STRING Name)
{
    char name[PATH_ROOM];
    void *address;

    nh_narrow(name, Name);
    address = nh_find_import(name);
    if (!address)
        nh_note("refused", "MmGetSystemRoutineAddress finds no %s", name);
    return address;
}

/* The answer of a machine that started from a BIOS. */
NTSTATUS NTAPI ExGetFirmwareEnvironmentVariable(PUNICODE_STRING Name, LPGUID Vendor, PVOID Value, PULONG Length,
                                                PULONG Attributes)
{
    (void)Name, (void)Vendor, (void)Value, (void)Length, (void)Attributes;
    nh_note("refused", "ExGetFirmwareEnvironmentVariable finds nothing, since the host has no UEFI");
    return STATUS_NOT_IMPLEMENTED;
}

BOOLEAN NTAPI ExIsSoftBoot(VOID)
{
    return FALSE;
}
