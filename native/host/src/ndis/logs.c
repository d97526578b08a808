/* The logs that a driver writes, and the files that it reads. */
#include "nh_ndis.h"

VOID NTAPI NdisWriteErrorLogEntry(NDIS_HANDLE Adapter, NDIS_ERROR_CODE Code, ULONG Count, ...)
{
    (void)Adapter, (void)Count;
    DbgPrint("error log entry 0x%08X\n", Code);
}

NDIS_STATUS NTAPI NdisWriteEventLogEntry(PVOID Log, NDIS_STATUS Code, ULONG Unique, USHORT StringCount, PVOID Strings,
                                         ULONG DataSize, PVOID Data)
{
    (void)Log, (void)StringCount, (void)Strings, (void)DataSize, (void)Data;
    DbgPrint("event log entry 0x%08X (%u)\n", Code, Unique);
    return NDIS_STATUS_SUCCESS;
}

/* No application reads this kind of log, so nothing of it is kept. */
NDIS_STATUS NTAPI NdisMCreateLog(NDIS_HANDLE Adapter, UINT Size, PNDIS_HANDLE Log)
{
    (void)Size;
    *Log = nh_adapter_of(Adapter);
    return NDIS_STATUS_SUCCESS;
}

NDIS_STATUS NTAPI NdisMWriteLogData(NDIS_HANDLE Log, PVOID Data, UINT Size)
{
    (void)Log, (void)Data, (void)Size;
    return NDIS_STATUS_SUCCESS;
}

VOID NTAPI NdisMFlushLog(NDIS_HANDLE Log)
{
    (void)Log;
}

VOID NTAPI NdisMCloseLog(NDIS_HANDLE Log)
{
    (void)Log;
}

/* Such a file is mostly firmware. To call it missing would send the driver down a path that Windows would not. */
VOID NTAPI NdisOpenFile(PNDIS_STATUS Status, PNDIS_HANDLE File, PUINT Length, PNDIS_STRING Name,
                        NDIS_PHYSICAL_ADDRESS Highest)
{
    (void)Status, (void)File, (void)Length, (void)Name, (void)Highest;
    nh_limit("%s: opens a file, and the NDIS host has none", nh_site());
}
