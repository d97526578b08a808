/* Numbers and GUIDs as text. */
#include "nh_kernel.h"

#define GUID_LENGTH 38

NTSTATUS NTAPI RtlUnicodeStringToInteger(PCUNICODE_STRING String, ULONG Base, PULONG Value)
{
    PCWCH at = String->Buffer, end = at + String->Length / sizeof(WCHAR);
    bool negative;

    while (at < end && *at <= ' ')
        at++;
    negative = at < end && *at == '-';
    if (at < end && (*at == '-' || *at == '+'))
        at++;
    if (Base == 0 && end - at >= 2 && at[0] == '0') {
        Base = at[1] == 'x' ? 16 : at[1] == 'o' ? 8 : at[1] == 'b' ? 2 : 0;
        at += Base ? 2 : 0;
    }
    Base = Base ? Base : 10;
    for (*Value = 0; at < end; at++) {
        ULONG digit = *at <= '9' ? (ULONG)(*at - '0') : nh_upper(*at) >= 'A' ? (ULONG)(nh_upper(*at) - 'A' + 10) : Base;

        if (digit >= Base)
            break;
        *Value = *Value * Base + digit;
    }
    if (negative)
        *Value = -*Value;
    return STATUS_SUCCESS;
}

NTSTATUS NTAPI RtlCharToInteger(PCSZ Text, ULONG Base, PULONG Value)
{
    UNICODE_STRING wide = nh_widen(Text, strlen(Text));
    NTSTATUS status = RtlUnicodeStringToInteger(&wide, Base, Value);

    nh_free(KIND_HOST, wide.Buffer);
    return status;
}

NTSTATUS NTAPI RtlInt64ToUnicodeString(ULONGLONG Value, ULONG Base, PUNICODE_STRING String)
{
    char digits[64], *first = digits + sizeof digits;
    USHORT length = 0;

    Base = Base ? Base : 10;
    if (Base != 2 && Base != 8 && Base != 10 && Base != 16)
        return STATUS_INVALID_PARAMETER;
    for (; Value || length == 0; Value /= Base, length++)
        *--first = "0123456789ABCDEF"[Value % Base];
    return RtlAnsiStringToUnicodeString(String, &(ANSI_STRING){length, length, first}, FALSE);
}

NTSTATUS NTAPI RtlIntegerToUnicodeString(ULONG Value, ULONG Base, PUNICODE_STRING String)
{
    return RtlInt64ToUnicodeString(Value, Base, String);
}

NTSTATUS NTAPI RtlStringFromGUID(REFGUID Guid, PUNICODE_STRING String)
{
    const UCHAR *bytes = Guid->Data4;
    WCHAR text[GUID_LENGTH + 1];

    ndc_swprintf(text, L"{%08x-%04x-%04x-%02x%02x-%02x%02x%02x%02x%02x%02x}", Guid->Data1, Guid->Data2, Guid->Data3,
                 bytes[0], bytes[1], bytes[2], bytes[3], bytes[4], bytes[5], bytes[6], bytes[7]);
    return RtlCreateUnicodeString(String, text) ? STATUS_SUCCESS : STATUS_NO_MEMORY;
}

NTSTATUS NTAPI RtlGUIDFromString(PCUNICODE_STRING String, GUID *Guid)
{
    static const char SHAPE[] = "{xxxxxxxx-xxxx-xxxx-xxxx-xxxxxxxxxxxx}";
    ULONGLONG halves[2] = {0};

    if (String->Length != GUID_LENGTH * sizeof(WCHAR))
        return STATUS_INVALID_PARAMETER;
    for (size_t i = 0, count = 0; i < GUID_LENGTH; i++) {
        int unit = nh_upper(String->Buffer[i]);
        int digit = unit >= '0' && unit <= '9' ? unit - '0' : unit >= 'A' && unit <= 'F' ? unit - 'A' + 10 : -1;

        if (SHAPE[i] == 'x' ? digit < 0 : unit != SHAPE[i])
            return STATUS_INVALID_PARAMETER;
        if (SHAPE[i] == 'x') {
            halves[count / 16] = halves[count / 16] << 4 | (ULONG)digit;
            count++;
        }
    }
    *Guid = (GUID){(ULONG)(halves[0] >> 32), (USHORT)(halves[0] >> 16), (USHORT)halves[0], {0}};
    memcpy(Guid->Data4, &(ULONGLONG){RtlUlonglongByteSwap(halves[1])}, sizeof Guid->Data4);
    return STATUS_SUCCESS;
}
