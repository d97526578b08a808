/* Assertions, bug checks and debug output. */
#pragma once

#ifdef _MSC_VER
#define NDC_HERE ((void)0)
#else
/* Tells the host where the driver's next call comes from, so that a report can name the line. */
void ndc_host_at(const char *site);
#define NDC_QUOTE(text) #text
#define NDC_LINE(line) NDC_QUOTE(line)
#define NDC_HERE ndc_host_at(__FILE__ ":" NDC_LINE(__LINE__))
#endif

DECLSPEC_NORETURN VOID NTAPI RtlAssert(PVOID FailedAssertion, PVOID FileName, ULONG LineNumber, PSTR Message);
DECLSPEC_NORETURN VOID NTAPI KeBugCheckEx(ULONG Code, ULONG_PTR First, ULONG_PTR Second, ULONG_PTR Third,
                                          ULONG_PTR Fourth);
DECLSPEC_NORETURN VOID NTAPI KeBugCheck(ULONG Code);
VOID NTAPI DbgBreakPoint(VOID);
VOID NTAPI DbgBreakPointWithStatus(ULONG Status);
#ifndef _MSC_VER
#define __debugbreak() DbgBreakPoint()
#endif
ULONG NTAPI DbgPrint(PCSTR Format, ...);
ULONG NTAPI DbgPrintEx(ULONG ComponentId, ULONG Level, PCSTR Format, ...);
ULONG NTAPI vDbgPrintEx(ULONG ComponentId, ULONG Level, PCCH Format, ndc_va_list Arguments);
ULONG NTAPI vDbgPrintExWithPrefix(PCCH Prefix, ULONG ComponentId, ULONG Level, PCCH Format, ndc_va_list Arguments);
NTSTATUS NTAPI DbgQueryDebugFilterState(ULONG ComponentId, ULONG Level);
NTSTATUS NTAPI DbgSetDebugFilterState(ULONG ComponentId, ULONG Level, BOOLEAN State);
BOOLEAN NTAPI KdRefreshDebuggerNotPresent(VOID);
#define KD_DEBUGGER_ENABLED FALSE
#define KD_DEBUGGER_NOT_PRESENT TRUE
#define DPFLTR_ERROR_LEVEL 0
#define DPFLTR_WARNING_LEVEL 1
#define DPFLTR_TRACE_LEVEL 2
#define DPFLTR_INFO_LEVEL 3
#define DPFLTR_MASK 0x80000000
#define DPFLTR_IHVDRIVER_ID 77
#define DPFLTR_IHVNETWORK_ID 80
#define DPFLTR_DEFAULT_ID 101

#if defined(DBG) && DBG
#define NDC_ASSERT(condition, text) ((condition) ? (void)0 : RtlAssert((PVOID)(text), (PVOID)__FILE__, __LINE__, NULL))
#define NT_VERIFY(condition) (NDC_ASSERT(condition, #condition), TRUE)
#define KdPrint(arguments) DbgPrint arguments
#define KdPrintEx(arguments) DbgPrintEx arguments
#define KdBreakPoint() DbgBreakPoint()
#else
#define NDC_ASSERT(condition, text) ((void)0)
#define NT_VERIFY(condition) ((condition) ? TRUE : FALSE)
#define KdPrint(arguments) ((void)0)
#define KdPrintEx(arguments) ((void)0)
#define KdBreakPoint() ((void)0)
#endif

#define ASSERT(condition) NDC_ASSERT(condition, #condition)
#define ASSERTMSG(message, condition) NDC_ASSERT(condition, #condition)
#define NT_ASSERT ASSERT
#define NT_ASSERTMSG ASSERTMSG
#define NT_FRE_ASSERT(condition) \
    ((condition) ? (void)0 : RtlAssert((PVOID) #condition, (PVOID)__FILE__, __LINE__, NULL))
/* A block, since drivers write it with and without a semicolon. */
#define PAGED_CODE() \
    { \
        NDC_ASSERT(KeGetCurrentIrql() <= APC_LEVEL, "PAGED_CODE()"); \
    }
