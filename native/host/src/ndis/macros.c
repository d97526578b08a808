/* What is a macro in the headers, and yet exported by NDIS.SYS for drivers that were built with older ones. */
#include "nh_ndis.h"

BOOLEAN NTAPI ndc_NdisEqualString(PCUNICODE_STRING First, PCUNICODE_STRING Second, BOOLEAN IgnoreCase)
{
    return NdisEqualString(First, Second, IgnoreCase);
}

VOID NTAPI ndc_NdisInitAnsiString(PANSI_STRING String, PCSTR Text)
{
    NdisInitAnsiString(String, Text);
}

VOID NTAPI ndc_NdisInitUnicodeString(PUNICODE_STRING String, PCWSTR Text)
{
    NdisInitUnicodeString(String, Text);
}

NDIS_STATUS NTAPI ndc_NdisAnsiStringToUnicodeString(PUNICODE_STRING To, PANSI_STRING From)
{
    return NdisAnsiStringToUnicodeString(To, From);
}

NDIS_STATUS NTAPI ndc_NdisUnicodeStringToAnsiString(PANSI_STRING To, PUNICODE_STRING From)
{
    return NdisUnicodeStringToAnsiString(To, From);
}

VOID NTAPI ndc_NdisGetCurrentSystemTime(PLARGE_INTEGER Time)
{
    NdisGetCurrentSystemTime(Time);
}

LONG NTAPI ndc_NdisInterlockedIncrement(PLONG Target)
{
    return NdisInterlockedIncrement(Target);
}

LONG NTAPI ndc_NdisInterlockedDecrement(PLONG Target)
{
    return NdisInterlockedDecrement(Target);
}

PLIST_ENTRY NTAPI ndc_NdisInterlockedInsertHeadList(PLIST_ENTRY Head, PLIST_ENTRY Entry, PNDIS_SPIN_LOCK Lock)
{
    return NdisInterlockedInsertHeadList(Head, Entry, Lock);
}

PLIST_ENTRY NTAPI ndc_NdisInterlockedInsertTailList(PLIST_ENTRY Head, PLIST_ENTRY Entry, PNDIS_SPIN_LOCK Lock)
{
    return NdisInterlockedInsertTailList(Head, Entry, Lock);
}

PLIST_ENTRY NTAPI ndc_NdisInterlockedRemoveHeadList(PLIST_ENTRY Head, PNDIS_SPIN_LOCK Lock)
{
    return NdisInterlockedRemoveHeadList(Head, Lock);
}

VOID NTAPI ndc_NdisInterlockedAddUlong(PULONG Target, ULONG Value, PNDIS_SPIN_LOCK Lock)
{
    (void)Lock;
    NdisInterlockedAddUlong(Target, Value, Lock);
}
