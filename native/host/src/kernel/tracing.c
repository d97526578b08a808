/* ETW, WPP, performance counters and the error log. No session ever listens, so a provider is never enabled. */
#include "nh_kernel.h"

#pragma GCC diagnostic ignored "-Wunused-parameter"

#define PROVIDER 1

NTSTATUS NTAPI EtwRegister(LPCGUID Provider, PETWENABLECALLBACK Callback, PVOID Context, PREGHANDLE Handle)
{
    *Handle = PROVIDER;
    return STATUS_SUCCESS;
}

NTSTATUS NTAPI EtwRegisterClassicProvider(LPCGUID Provider, ULONG Type, PVOID Callback, PVOID Context,
                                          PREGHANDLE Handle)
{
    *Handle = PROVIDER;
    return STATUS_SUCCESS;
}

NTSTATUS NTAPI EtwUnregister(REGHANDLE Handle)
{
    return STATUS_SUCCESS;
}

NTSTATUS NTAPI EtwSetInformation(REGHANDLE Handle, ULONG Class, PVOID Information, ULONG Length)
{
    return STATUS_SUCCESS;
}

NTSTATUS NTAPI EtwActivityIdControl(ULONG Code, LPGUID Activity)
{
    return STATUS_SUCCESS;
}

NTSTATUS NTAPI EtwWrite(REGHANDLE Handle, PCEVENT_DESCRIPTOR Event, LPCGUID Activity, ULONG Count,
                        PEVENT_DATA_DESCRIPTOR Data)
{
    return STATUS_SUCCESS;
}

NTSTATUS NTAPI EtwWriteEx(REGHANDLE Handle, PCEVENT_DESCRIPTOR Event, ULONG64 Filter, ULONG Flags, LPCGUID Activity,
                          LPCGUID Related, ULONG Count, PEVENT_DATA_DESCRIPTOR Data)
{
    return STATUS_SUCCESS;
}

NTSTATUS NTAPI EtwWriteTransfer(REGHANDLE Handle, PCEVENT_DESCRIPTOR Event, LPCGUID Activity, LPCGUID Related,
                                ULONG Count, PEVENT_DATA_DESCRIPTOR Data)
{
    return STATUS_SUCCESS;
}

NTSTATUS NTAPI EtwWriteString(REGHANDLE Handle, UCHAR Level, ULONGLONG Keyword, LPCGUID Activity, PCWSTR Text)
{
    return STATUS_SUCCESS;
}

NTSTATUS NTAPI IoWMIRegistrationControl(PDEVICE_OBJECT DeviceObject, ULONG Action)
{
    return STATUS_SUCCESS;
}

NTSTATUS NTAPI WmiTraceMessage(ULONG64 Logger, ULONG Flags, LPCGUID Message, USHORT Number, ...)
{
    return STATUS_SUCCESS;
}

NTSTATUS NTAPI WmiTraceMessageVa(ULONG64 Logger, ULONG Flags, LPCGUID Message, USHORT Number, ndc_va_list Arguments)
{
    return STATUS_SUCCESS;
}

BOOLEAN NTAPI EtwEventEnabled(REGHANDLE Handle, PCEVENT_DESCRIPTOR Event)
{
    return FALSE;
}

BOOLEAN NTAPI EtwProviderEnabled(REGHANDLE Handle, UCHAR Level, ULONGLONG Keyword)
{
    return FALSE;
}

NTSTATUS NTAPI WmiQueryTraceInformation(ULONG Class, PVOID Information, ULONG Room, PULONG Length, PVOID Buffer)
{
    return STATUS_NOT_FOUND;
}

/* On success the event is no longer the driver's. */
NTSTATUS NTAPI IoWMIWriteEvent(PVOID Event)
{
    ExFreePool(Event);
    return STATUS_SUCCESS;
}

NTSTATUS NTAPI PcwRegister(PVOID *Registration, PVOID Information)
{
    *Registration = ULongToPtr(PROVIDER);
    return STATUS_SUCCESS;
}

VOID NTAPI PcwUnregister(PVOID Registration)
{
}

NTSTATUS NTAPI PcwCreateInstance(PVOID *Instance, PVOID Registration, PCUNICODE_STRING Name, ULONG Count, PVOID Data)
{
    *Instance = ULongToPtr(PROVIDER);
    return STATUS_SUCCESS;
}

VOID NTAPI PcwCloseInstance(PVOID Instance)
{
}

/* The in-flight recorder, WppRecorder.sys. */
VOID NTAPI WppAutoLogStart(PVOID Control, PDRIVER_OBJECT DriverObject, PUNICODE_STRING RegistryPath)
{
}

VOID NTAPI WppAutoLogStop(PVOID Control, PDRIVER_OBJECT DriverObject)
{
}

NTSTATUS NTAPI WppAutoLogTrace(PVOID Log, UCHAR Level, ULONG Flags, LPGUID Message, USHORT Number, ...)
{
    return STATUS_SUCCESS;
}

VOID NTAPI imp_WppRecorderReplay(PVOID Control, ULONG64 Logger, ULONG Flags, UCHAR Level)
{
}

VOID NTAPI imp_WppRecorderConfigure(PVOID Control, PVOID Parameters)
{
}

PVOID NTAPI imp_WppRecorderLogGetDefault(PVOID Control)
{
    return Control;
}

BOOLEAN NTAPI imp_WppRecorderIsDefaultLogAvailable(PVOID Control)
{
    return TRUE;
}

NTSTATUS NTAPI imp_WppRecorderLogCreate(PVOID Control, PVOID Parameters, PVOID *Log)
{
    *Log = Control;
    return STATUS_SUCCESS;
}

VOID NTAPI imp_WppRecorderLogDelete(PVOID Control, PVOID Log)
{
}

VOID NTAPI imp_WppRecorderLogSetIdentifier(PVOID Control, PVOID Log, PCSTR Identifier)
{
}

PVOID NTAPI IoAllocateErrorLogEntry(PVOID Object, UCHAR Size)
{
    return nh_runs_short(0) ? NULL : nh_new(KIND_OBJECT, max(Size, sizeof(IO_ERROR_LOG_PACKET)));
}

VOID NTAPI IoFreeErrorLogEntry(PVOID Entry)
{
    nh_free(KIND_OBJECT, Entry);
}

VOID NTAPI IoWriteErrorLogEntry(PVOID Entry)
{
    DbgPrint("error log entry 0x%08X\n", ((PIO_ERROR_LOG_PACKET)Entry)->ErrorCode);
    IoFreeErrorLogEntry(Entry);
}
