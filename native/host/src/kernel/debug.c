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

VOID NTAPI KeBugCheck(ULONG Code)
{
    KeBugCheckEx(Code, 0, 0, 0, 0);
}

/* Debug builds break on purpose, to give a debugger its chance, so this proves nothing about the driver. */
VOID NTAPI DbgBreakPoint(VOID)
{
    nh_limit("%s: the driver hit a breakpoint, and the NDIS host has no debugger", nh_site());
}

VOID NTAPI DbgBreakPointWithStatus(ULONG Status)
{
    (void)Status;
    DbgBreakPoint();
}

NH_DATA BOOLEAN KdDebuggerEnabled = FALSE;
NH_DATA BOOLEAN KdDebuggerNotPresent = TRUE;

BOOLEAN NTAPI KdRefreshDebuggerNotPresent(VOID)
{
    return TRUE;
}

/* The answer is the same whether or not the output is wanted, so that a run is too. */
NTSTATUS NTAPI DbgQueryDebugFilterState(ULONG ComponentId, ULONG Level)
{
    (void)ComponentId, (void)Level;
    return TRUE;
}

NTSTATUS NTAPI DbgSetDebugFilterState(ULONG ComponentId, ULONG Level, BOOLEAN State)
{
    (void)ComponentId, (void)Level, (void)State;
    return STATUS_SUCCESS;
}

static bool output_is_wanted(void)
{
    static int wanted = -1;

    if (wanted < 0)
        wanted = getenv("NDC_DEBUG_PRINT") != NULL;
    return wanted;
}

ULONG NTAPI vDbgPrintExWithPrefix(PCCH Prefix, ULONG ComponentId, ULONG Level, PCCH Format, ndc_va_list Arguments)
{
    char line[512];
    nh_text text = {.to = line, .room = sizeof line};

    (void)ComponentId, (void)Level;
    if (output_is_wanted()) {
        nh_format(&text, Format, Arguments);
        fprintf(stderr, "%s%.*s", Prefix, (int)min(text.length, sizeof line), line);
    }
    return STATUS_SUCCESS;
}

ULONG NTAPI vDbgPrintEx(ULONG ComponentId, ULONG Level, PCCH Format, ndc_va_list Arguments)
{
    return vDbgPrintExWithPrefix("", ComponentId, Level, Format, Arguments);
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

/* Windows too may find no frames. */
USHORT NTAPI RtlCaptureStackBackTrace(ULONG Skipped, ULONG Count, PVOID *Frames, PULONG Hash)
{
    (void)Skipped, (void)Count, (void)Frames;
    if (Hash)
        *Hash = 0;
    return 0;
}
