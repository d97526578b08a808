/* ETW and the error log. */
#pragma once

typedef ULONGLONG REGHANDLE, *PREGHANDLE;
typedef struct _EVENT_DESCRIPTOR {
    USHORT Id;
    UCHAR Version;
    UCHAR Channel;
    UCHAR Level;
    UCHAR Opcode;
    USHORT Task;
    ULONGLONG Keyword;
} EVENT_DESCRIPTOR, *PEVENT_DESCRIPTOR;

typedef const EVENT_DESCRIPTOR *PCEVENT_DESCRIPTOR;
typedef struct _EVENT_DATA_DESCRIPTOR {
    ULONGLONG Ptr;
    ULONG Size;
    ULONG Reserved;
} EVENT_DATA_DESCRIPTOR, *PEVENT_DATA_DESCRIPTOR;

static inline VOID EventDataDescCreate(PEVENT_DATA_DESCRIPTOR descriptor, const void *data, ULONG size)
{
    descriptor->Ptr = (ULONG_PTR)data;
    descriptor->Size = size;
    descriptor->Reserved = 0;
}

typedef struct _EVENT_FILTER_DESCRIPTOR *PEVENT_FILTER_DESCRIPTOR;
typedef VOID NTAPI ETWENABLECALLBACK(LPCGUID Source, ULONG Code, UCHAR Level, ULONGLONG Any, ULONGLONG All,
                                     PEVENT_FILTER_DESCRIPTOR Filter, PVOID Context);
typedef ETWENABLECALLBACK *PETWENABLECALLBACK;
NTSTATUS NTAPI EtwRegister(LPCGUID Provider, PETWENABLECALLBACK Callback, PVOID Context, PREGHANDLE Handle);
NTSTATUS NTAPI EtwUnregister(REGHANDLE Handle);
BOOLEAN NTAPI EtwEventEnabled(REGHANDLE Handle, PCEVENT_DESCRIPTOR Event);
BOOLEAN NTAPI EtwProviderEnabled(REGHANDLE Handle, UCHAR Level, ULONGLONG Keyword);
NTSTATUS NTAPI EtwWrite(REGHANDLE Handle, PCEVENT_DESCRIPTOR Event, LPCGUID Activity, ULONG Count,
                        PEVENT_DATA_DESCRIPTOR Data);
NTSTATUS NTAPI EtwWriteTransfer(REGHANDLE Handle, PCEVENT_DESCRIPTOR Event, LPCGUID Activity, LPCGUID Related,
                                ULONG Count, PEVENT_DATA_DESCRIPTOR Data);
NTSTATUS NTAPI EtwWriteString(REGHANDLE Handle, UCHAR Level, ULONGLONG Keyword, LPCGUID Activity, PCWSTR Text);

#define WMIREG_ACTION_REGISTER 1
#define WMIREG_ACTION_DEREGISTER 2
NTSTATUS NTAPI IoWMIRegistrationControl(PDEVICE_OBJECT DeviceObject, ULONG Action);

#define ERROR_LOG_MAXIMUM_SIZE 240
typedef struct _IO_ERROR_LOG_PACKET {
    UCHAR MajorFunctionCode;
    UCHAR RetryCount;
    USHORT DumpDataSize;
    USHORT NumberOfStrings;
    USHORT StringOffset;
    USHORT EventCategory;
    NTSTATUS ErrorCode;
    ULONG UniqueErrorValue;
    NTSTATUS FinalStatus;
    ULONG SequenceNumber;
    ULONG IoControlCode;
    LARGE_INTEGER DeviceOffset;
    ULONG DumpData[1];
} IO_ERROR_LOG_PACKET, *PIO_ERROR_LOG_PACKET;

PVOID NTAPI IoAllocateErrorLogEntry(PVOID Object, UCHAR Size);
VOID NTAPI IoWriteErrorLogEntry(PVOID Entry);
VOID NTAPI IoFreeErrorLogEntry(PVOID Entry);
