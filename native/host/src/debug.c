/* Assertions, bug checks and debug output. */
#include "host.h"

#include <stdio.h>
#include <stdlib.h>

VOID RtlAssert(PVOID FailedAssertion, PVOID FileName, ULONG LineNumber, PSTR Message)
{
    nh_fatal(RULE_ASSERT, "%s:%u: assertion failed: %s%s%s", nh_without_folder(FileName), LineNumber,
             (const char *)FailedAssertion, Message ? ": " : "", Message ? Message : "");
}

/* The four parameters are left out: they are often addresses, which differ from run to run. */
VOID KeBugCheckEx(ULONG Code, ULONG_PTR First, ULONG_PTR Second, ULONG_PTR Third, ULONG_PTR Fourth)
{
    (void)First, (void)Second, (void)Third, (void)Fourth;
    nh_fatal(RULE_BUG_CHECK, "%s: bug check 0x%08X", nh_site(), Code);
}

/* Debug builds break on purpose, to give a debugger its chance, so this proves nothing about the driver. */
VOID DbgBreakPoint(VOID)
{
    nh_limit("%s: the driver hit a breakpoint, and the NDIS host has no debugger", nh_site());
}

static bool output_is_wanted(void)
{
    static int wanted = -1;

    if (wanted < 0)
        wanted = getenv("NDC_DEBUG_PRINT") != NULL;
    return wanted;
}

ULONG vDbgPrintEx(ULONG ComponentId, ULONG Level, PCCH Format, va_list Arguments)
{
    char line[512];

    (void)ComponentId, (void)Level;
    if (output_is_wanted()) {
        nh_format(&(nh_text){.to = line, .room = sizeof line}, Format, Arguments);
        fputs(line, stderr);
    }
    return STATUS_SUCCESS;
}

ULONG DbgPrintEx(ULONG ComponentId, ULONG Level, PCSTR Format, ...)
{
    va_list arguments;

    va_start(arguments, Format);
    vDbgPrintEx(ComponentId, Level, Format, arguments);
    va_end(arguments);
    return STATUS_SUCCESS;
}

ULONG DbgPrint(PCSTR Format, ...)
{
    va_list arguments;

    va_start(arguments, Format);
    vDbgPrintEx(DPFLTR_DEFAULT_ID, DPFLTR_INFO_LEVEL, Format, arguments);
    va_end(arguments);
    return STATUS_SUCCESS;
}

VOID NdisWriteErrorLogEntry(NDIS_HANDLE Adapter, NDIS_ERROR_CODE Code, ULONG Count, ...)
{
    (void)Adapter, (void)Count;
    DbgPrint("error log entry 0x%08X\n", Code);
}

NDIS_STATUS NdisWriteEventLogEntry(PVOID Log, NDIS_STATUS Code, ULONG Unique, USHORT StringCount, PVOID Strings,
                                   ULONG DataSize, PVOID Data)
{
    (void)Log, (void)StringCount, (void)Strings, (void)DataSize, (void)Data;
    DbgPrint("event log entry 0x%08X (%u)\n", Code, Unique);
    return NDIS_STATUS_SUCCESS;
}
