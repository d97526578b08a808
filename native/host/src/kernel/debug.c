/* Assertions, bug checks and debug output. */
#include "nh_kernel.h"

#include <stdio.h>
#include <stdlib.h>

VOID NTAPI RtlAssert(PVOID FailedAssertion, PVOID FileName, ULONG LineNumber, PSTR Message)
{
    nh_fatal(RULE_ASSERT, "%s:%u: assertion failed: %s%s%s", nh_without_folder(FileName), LineNumber,
             (const char *)FailedAssertion, Message ? ": " : "", Message ? Message : "");
}

/* The four parameters are left out: they are often addresses, which differ from run to run. */
VOID NTAPI KeBugCheckEx(ULONG Code, ULONG_PTR First, ULONG_PTR Second, ULONG_PTR Third, ULONG_PTR Fourth)
{
    (void)First, (void)Second, (void)Third, (void)Fourth;
    nh_fatal(RULE_BUG_CHECK, "%s: bug check 0x%08X", nh_site(), Code);
}

/* Debug builds break on purpose, to give a debugger its chance, so this proves nothing about the driver. */
VOID NTAPI DbgBreakPoint(VOID)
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

ULONG NTAPI vDbgPrintEx(ULONG ComponentId, ULONG Level, PCCH Format, ndc_va_list Arguments)
{
    char line[512];

    (void)ComponentId, (void)Level;
    if (output_is_wanted()) {
        nh_format(&(nh_text){.to = line, .room = sizeof line}, Format, Arguments);
        fputs(line, stderr);
    }
    return STATUS_SUCCESS;
}

ULONG NTAPI DbgPrintEx(ULONG ComponentId, ULONG Level, PCSTR Format, ...)
{
    ndc_va_list arguments;

    ndc_va_start(arguments, Format);
    vDbgPrintEx(ComponentId, Level, Format, arguments);
    ndc_va_end(arguments);
    return STATUS_SUCCESS;
}

ULONG NTAPI DbgPrint(PCSTR Format, ...)
{
    ndc_va_list arguments;

    ndc_va_start(arguments, Format);
    vDbgPrintEx(DPFLTR_DEFAULT_ID, DPFLTR_INFO_LEVEL, Format, arguments);
    ndc_va_end(arguments);
    return STATUS_SUCCESS;
}
