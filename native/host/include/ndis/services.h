/* Memory, strings, time, processors and logging. Most are the kernel's under another name. */
#pragma once

typedef PVOID NDIS_HANDLE, *PNDIS_HANDLE;
typedef UNICODE_STRING NDIS_STRING, *PNDIS_STRING;
typedef ANSI_STRING NDIS_ANSI_STRING, *PNDIS_ANSI_STRING;
typedef PHYSICAL_ADDRESS NDIS_PHYSICAL_ADDRESS, *PNDIS_PHYSICAL_ADDRESS;

PVOID NTAPI NdisAllocateMemoryWithTagPriority(NDIS_HANDLE Handle, UINT Length, ULONG Tag, EX_POOL_PRIORITY Priority);
NDIS_STATUS NTAPI NdisAllocateMemoryWithTag(PVOID *Memory, UINT Length, ULONG Tag);
VOID NTAPI NdisFreeMemory(PVOID Memory, UINT Length, UINT Flags);
VOID NTAPI NdisFreeMemoryWithTagPriority(NDIS_HANDLE Handle, PVOID Memory, ULONG Tag);
VOID NTAPI NdisFreeMemoryWithTag(PVOID Memory, ULONG Tag);
#define NdisMoveMemory RtlMoveMemory
#define NdisZeroMemory RtlZeroMemory
#define NdisFillMemory RtlFillMemory
#define NdisEqualMemory RtlEqualMemory
#define NdisInitializeNPagedLookasideList ExInitializeNPagedLookasideList
#define NdisDeleteNPagedLookasideList ExDeleteNPagedLookasideList
#define NdisAllocateFromNPagedLookasideList ExAllocateFromNPagedLookasideList
#define NdisFreeToNPagedLookasideList ExFreeToNPagedLookasideList
ULONG NTAPI NdisGetSharedDataAlignment(VOID);
#define NdisStoreUlong(to, value) \
    do { \
        ULONG ndc_value = (value); \
        RtlMoveMemory(to, &ndc_value, sizeof ndc_value); \
    } while (0)
#define NdisRetrieveUlong(to, from) RtlMoveMemory(to, from, sizeof(ULONG))

typedef struct _NDIS_GENERIC_OBJECT {
    NDIS_OBJECT_HEADER Header;
    PVOID Caller;
    PVOID CallersCaller;
    PDRIVER_OBJECT DriverObject;
} NDIS_GENERIC_OBJECT, *PNDIS_GENERIC_OBJECT;

PNDIS_GENERIC_OBJECT NTAPI NdisAllocateGenericObject(PDRIVER_OBJECT DriverObject, ULONG Tag, USHORT Size);
VOID NTAPI NdisFreeGenericObject(PNDIS_GENERIC_OBJECT Object);

#define NdisGetPhysicalAddressLow(address) ((address).LowPart)
#define NdisGetPhysicalAddressHigh(address) ((address).HighPart)
#define NdisSetPhysicalAddressLow(address, value) ((address).LowPart = (value))
#define NdisSetPhysicalAddressHigh(address, value) ((address).HighPart = (value))
#define NDIS_PHYSICAL_ADDRESS_CONST(low, high) \
    { \
        { \
            (ULONG)(low), (LONG)(high) \
        } \
    }

#define NDIS_STRING_CONST(text) RTL_CONSTANT_STRING(L"" text)
VOID NTAPI NdisInitializeString(PNDIS_STRING String, PUCHAR Text);
#define NdisFreeString(string) ExFreePool((string).Buffer)
#define NdisInitAnsiString RtlInitAnsiString
#define NdisInitUnicodeString RtlInitUnicodeString
#define NdisEqualString RtlEqualUnicodeString
#define NdisEqualUnicodeString RtlEqualUnicodeString
#define NdisAnsiStringToUnicodeString(to, from) RtlAnsiStringToUnicodeString(to, from, FALSE)
#define NdisUnicodeStringToAnsiString(to, from) RtlUnicodeStringToAnsiString(to, from, FALSE)

VOID NTAPI NdisMSleep(ULONG Microseconds);
VOID NTAPI NdisGetSystemUpTimeEx(PLARGE_INTEGER Milliseconds);
VOID NTAPI NdisGetSystemUpTime(PULONG Milliseconds);
#define NdisStallExecution KeStallExecutionProcessor
#define NdisGetCurrentSystemTime KeQuerySystemTime

CCHAR NTAPI NdisSystemProcessorCount(VOID);
ULONG NTAPI NdisSystemActiveProcessorCount(PKAFFINITY Active);
ULONG NTAPI NdisGroupActiveProcessorCount(USHORT Group);
ULONG NTAPI NdisGroupMaxProcessorCount(USHORT Group);
KAFFINITY NTAPI NdisGroupActiveProcessorMask(USHORT Group);
USHORT NTAPI NdisActiveGroupCount(VOID);
USHORT NTAPI NdisMaxGroupCount(VOID);
ULONG NTAPI NdisCurrentProcessorIndex(VOID);
ULONG NTAPI NdisProcessorNumberToIndex(PROCESSOR_NUMBER Number);
NTSTATUS NTAPI NdisProcessorIndexToNumber(ULONG Index, PPROCESSOR_NUMBER Number);
VOID NTAPI NdisGetCurrentProcessorCpuUsage(PULONG Percent);
VOID NTAPI NdisGetCurrentProcessorCounts(PULONG Idle, PULONG KernelAndUser, PULONG Index);
NDIS_STATUS NTAPI NdisGetProcessorInformation(PNDIS_SYSTEM_PROCESSOR_INFO Information);
PROCESSOR_NUMBER NTAPI NdisCurrentGroupAndProcessor(VOID);
NDIS_STATUS NTAPI NdisGetProcessorInformationEx(NDIS_HANDLE Handle, PNDIS_SYSTEM_PROCESSOR_INFO_EX Information,
                                                PSIZE_T Size);
NDIS_STATUS NTAPI NdisGetRssProcessorInformation(NDIS_HANDLE Handle, PNDIS_RSS_PROCESSOR_INFO Information,
                                                 PSIZE_T Size);
NDIS_STATUS NTAPI NdisGetHypervisorInfo(PNDIS_HYPERVISOR_INFO Information);
UINT NTAPI NdisGetVersion(VOID);
PVOID NTAPI NdisGetRoutineAddress(PNDIS_STRING Name);

VOID NTAPI NdisWriteErrorLogEntry(NDIS_HANDLE Adapter, NDIS_ERROR_CODE Code, ULONG Count, ...);
NDIS_STATUS NTAPI NdisWriteEventLogEntry(PVOID Log, NDIS_STATUS Code, ULONG Unique, USHORT StringCount, PVOID Strings,
                                         ULONG DataSize, PVOID Data);
NDIS_STATUS NTAPI NdisMCreateLog(NDIS_HANDLE Adapter, UINT Size, PNDIS_HANDLE Log);
NDIS_STATUS NTAPI NdisMWriteLogData(NDIS_HANDLE Log, PVOID Data, UINT Size);
VOID NTAPI NdisMFlushLog(NDIS_HANDLE Log);
VOID NTAPI NdisMCloseLog(NDIS_HANDLE Log);

VOID NTAPI NdisOpenFile(PNDIS_STATUS Status, PNDIS_HANDLE File, PUINT Length, PNDIS_STRING Name,
                        NDIS_PHYSICAL_ADDRESS Highest);
VOID NTAPI NdisMapFile(PNDIS_STATUS Status, PVOID *Contents, NDIS_HANDLE File);
VOID NTAPI NdisUnmapFile(NDIS_HANDLE File);
VOID NTAPI NdisCloseFile(NDIS_HANDLE File);
