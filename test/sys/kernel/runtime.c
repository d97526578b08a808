/* The C runtime, security descriptors, tracing and callbacks. */
#include <ndis.h>

#include "checks.h"

#define TRUNCATE ((size_t)-1)

static VOID Prints(VOID)
{
    int (*print)(char *, size_t, const char *, ...) = IMPORT(_snprintf);
    int (*printSafely)(char *, size_t, size_t, const char *, ...) = IMPORT(_snprintf_s);
    int (*printWide)(WCHAR *, size_t, const WCHAR *, ...) = IMPORT(swprintf_s);
    WCHAR wide[16];
    CHAR text[40];

#define PRINTS(expected, ...) \
    CHECK(print(text, sizeof text, __VA_ARGS__) == sizeof expected - 1 && !memcmp(text, expected, sizeof expected))
    PRINTS("-1 4294967295 100000000", "%ld %lu %I64x", -1, -1, 1ull << 32);
    PRINTS("[  ab][c  ][+007][0x1f]%", "[%4.2s][%-*c][%+04d][%#x]%%", "abc", 3, 'c', 7, 31);
    PRINTS("a b c 00000000000000AB", "%ws %S %wZ %p", L"a", L"b", NAME("c"), (PVOID)0xAB);
    PRINTS("fe -2 fffe", "%02hhx %hhd %hx", -2, 254, -2);
    PRINTS("a\0b", "a%cb", 0);
    PRINTS("4294967296 -4294967296", "%ju %td", 1ull << 32, -(1ll << 32));
    CHECK(print(text, 2, "xy") == 2 && text[2] == '9' && print(text, 2, "xyz") == -1);
    CHECK(printSafely(text, 4, TRUNCATE, "%d", 12345) == -1 && strcmp(text, "123") == 0);
    CHECK(printSafely(text, 4, 2, "%d", 12345) == -1 && strcmp(text, "12") == 0);
    CHECK(printWide(wide, ARRAYSIZE(wide), L"%s %S %hs", L"a", "b", "c") == 5 && wcscmp(wide, L"a b c") == 0);
}

static VOID Copies(VOID)
{
    int (*copy)(char *, size_t, const char *, size_t) = IMPORT(strncpy_s);
    int (*append)(char *, size_t, const char *) = IMPORT(strcat_s);
    char *(*pad)(char *, const char *, size_t) = IMPORT(strncpy);
    char *(*split)(char *, const char *, char **) = IMPORT(strtok_s);
    char *(*spell)(int, char *, int) = IMPORT(_itoa);
    int (*read)(const char *) = IMPORT(atoi);
    CHAR text[12] = "xxxxx", *rest;

    CHECK(pad(text, "a", 4) == text && !memcmp(text, "a\0\0\0x", 5));
    CHECK(copy(text, 4, "abcdef", TRUNCATE) == 80 && strcmp(text, "abc") == 0);
    CHECK(copy(text, 4, "abcdef", 4) == 34 && !*text);
    CHECK(copy(text, 8, ",a,,cdef", 4) == 0 && append(text, 8, "bc") == 0);
    CHECK(!strcmp(split(text, ",", &rest), "a") && !strcmp(split(NULL, ",", &rest), "bc") && !split(NULL, ",", &rest));
    CHECK(!strcmp(spell(-255, text, 16), "ffffff01") && !strcmp(spell(-255, text, 10), "-255") && read(" -12x") == -12);
}

static int Compare(const void *left, const void *right)
{
    return *(const SHORT *)left - *(const SHORT *)right;
}

VOID Runtime(NDIS_HANDLE Adapter)
{
    void (*sort)(void *, size_t, size_t, PVOID) = IMPORT(qsort);
    void *(*search)(const void *, const void *, size_t, size_t, PVOID) = IMPORT(bsearch);
    SHORT items[] = {300, -1, 7, 0};
    TIME_FIELDS date;

    sort(items, 4, sizeof *items, Compare);
    CHECK(items[0] == -1 && items[3] == 300 && search(&(SHORT){7}, items, 4, sizeof *items, Compare) == items + 2);
    CHECK(!search(&(SHORT){8}, items, 4, sizeof *items, Compare));
    RtlTimeToTimeFields(&(LARGE_INTEGER){.QuadPart = 125962560000000000}, &date);
    CHECK(date.Year == 2000 && date.Month == 2 && date.Day == 29 && date.Weekday == 2 && date.Hour == 0);
    Copies();
    Prints();
}

VOID Security(NDIS_HANDLE Adapter)
{
    ULONG sid[4], acl[8], relative[17], length = 0;
    SECURITY_DESCRIPTOR descriptor;

    SUCCEEDS(RtlInitializeSid(sid, &(SID_IDENTIFIER_AUTHORITY){{[5] = 5}}, 2));
    *RtlSubAuthoritySid(sid, 0) = 32;
    *RtlSubAuthoritySid(sid, 1) = 544;
    CHECK(RtlLengthSid(sid) == sizeof sid && sid[0] == 0x201 && sid[3] == 544);
    SUCCEEDS(RtlCreateAcl((PACL)acl, sizeof acl, ACL_REVISION));
    SUCCEEDS(RtlAddAccessAllowedAce((PACL)acl, ACL_REVISION, 3, sid));
    CHECK(RtlAddAccessAllowedAce((PACL)acl, ACL_REVISION, 3, sid) == STATUS_ALLOTTED_SPACE_EXCEEDED);
    CHECK(((PACL)acl)->AceCount == 1 && acl[2] == 24 << 16 && acl[3] == 3 && !memcmp(acl + 4, sid, sizeof sid));
    SUCCEEDS(RtlCreateSecurityDescriptor(&descriptor, SECURITY_DESCRIPTOR_REVISION));
    SUCCEEDS(RtlSetDaclSecurityDescriptor(&descriptor, TRUE, (PACL)acl, FALSE));
    SUCCEEDS(RtlSetOwnerSecurityDescriptor(&descriptor, sid, FALSE));
    CHECK(RtlAbsoluteToSelfRelativeSD(&descriptor, NULL, &length) == STATUS_BUFFER_TOO_SMALL);
    CHECK(length == sizeof relative);
    SUCCEEDS(RtlAbsoluteToSelfRelativeSD(&descriptor, relative, &length));
    CHECK(RtlValidSecurityDescriptor(relative) && relative[0] >> 16 == (SE_SELF_RELATIVE | SE_DACL_PRESENT));
    CHECK(!memcmp((PUCHAR)relative + relative[1], sid, sizeof sid) && !relative[2] && !relative[3]);
    CHECK(!memcmp((PUCHAR)relative + relative[4], acl, sizeof acl));
}

VOID Tracing(NDIS_HANDLE Adapter)
{
    static const GUID provider = {1};
    EVENT_DESCRIPTOR event = {0};
    REGHANDLE handle = 0;
    PVOID entry = IoAllocateErrorLogEntry(DriverObject, ERROR_LOG_MAXIMUM_SIZE);

    SUCCEEDS(EtwRegister(&provider, NULL, NULL, &handle));
    CHECK(handle && !EtwEventEnabled(handle, &event) && !EtwProviderEnabled(handle, 0, 0));
    SUCCEEDS(EtwWrite(handle, &event, NULL, 0, NULL));
    SUCCEEDS(EtwUnregister(handle));
    RtlZeroMemory(entry, ERROR_LOG_MAXIMUM_SIZE);
    IoWriteErrorLogEntry(entry);
}

static VOID Add(PVOID Sum, PVOID First, PVOID Second)
{
    *(PULONG)Sum += PtrToUlong(First) + PtrToUlong(Second);
}

static VOID NoteProcessor(PVOID Seen, PKE_PROCESSOR_CHANGE_NOTIFY_CONTEXT Change, PNTSTATUS Status)
{
    ((PKAFFINITY)Seen)[Change->State] |= AFFINITY_MASK(Change->NtNumber);
}

VOID Callbacks(NDIS_HANDLE Adapter)
{
    OBJECT_ATTRIBUTES name = {.Length = sizeof name, .ObjectName = NAME("\\Callback\\Own")};
    PCALLBACK_OBJECT made, opened;
    KAFFINITY seen[3] = {0};
    PVOID registration;
    ULONG sum = 0;

    SUCCEEDS(ExCreateCallback(&made, &name, TRUE, TRUE));
    SUCCEEDS(ExCreateCallback(&opened, &name, FALSE, TRUE));
    registration = ExRegisterCallback(opened, Add, &sum);
    ExNotifyCallback(made, (PVOID)1, (PVOID)2);
    ExUnregisterCallback(registration);
    ExNotifyCallback(made, (PVOID)1, (PVOID)2);
    CHECK(sum == 3);
    registration = KeRegisterProcessorChangeCallback(NoteProcessor, seen, KE_PROCESSOR_CHANGE_ADD_EXISTING);
    CHECK(registration && seen[0] == KeQueryActiveProcessors() && seen[1] == seen[0] && !seen[2]);
    KeDeregisterProcessorChangeCallback(registration);
}
