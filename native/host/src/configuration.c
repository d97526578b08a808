/* Reading and writing an adapter's registry key. */
#include "host.h"

#include <ntstrsafe.h>
#include <stdlib.h>

#define PATH_ROOM 256

typedef struct key {
    nh_adapter *adapter;
    char prefix[PATH_ROOM]; /* empty, or ending in a backslash */
} key;

typedef struct written_value {
    struct written_value *next;
    const nh_adapter *adapter;
    char path[PATH_ROOM];
    NDIS_CONFIGURATION_PARAMETER value;
} written_value;

static written_value *written; /* the latest first */

static void join(char *path, const key *parent, PNDIS_STRING name, const char *suffix)
{
    RtlStringCchPrintfA(path, PATH_ROOM, "%s%wZ%s", parent->prefix, name, suffix);
}

/* Closing a key closes its subkeys, so a subkey that is left open is no leak and counts as the host's. */
static const key *checked_key(NDIS_HANDLE handle)
{
    const nh_block *block = nh_block_at(handle);

    return block && block->kind == KIND_HOST ? handle : nh_checked(KIND_KEY, handle);
}

NDIS_STATUS NdisOpenConfigurationEx(PNDIS_CONFIGURATION_OBJECT Object, PNDIS_HANDLE Key)
{
    key *opened = nh_new(KIND_KEY, sizeof *opened);

    nh_require_at_most(PASSIVE_LEVEL, __func__);
    /* A driver's own key has nothing in it. */
    opened->adapter = Object->NdisHandle == &nh.miniport ? NULL : nh_adapter_of(Object->NdisHandle);
    *Key = opened;
    return NDIS_STATUS_SUCCESS;
}

VOID NdisOpenConfigurationKeyByName(PNDIS_STATUS Status, NDIS_HANDLE Key, PNDIS_STRING Name, PNDIS_HANDLE Subkey)
{
    const key *parent = checked_key(Key);
    key child = {.adapter = parent->adapter};

    join(child.prefix, parent, Name, "\\");
    *Status = child.adapter && nh_has_subkey(child.adapter, child.prefix) ? NDIS_STATUS_SUCCESS : NDIS_STATUS_FAILURE;
    *Subkey = *Status == NDIS_STATUS_SUCCESS ? memcpy(nh_new(KIND_HOST, sizeof child), &child, sizeof child) : NULL;
}

VOID NdisCloseConfiguration(NDIS_HANDLE Key)
{
    nh_free(checked_key(Key)->prefix[0] ? KIND_HOST : KIND_KEY, Key);
}

static void *copy_of(const void *bytes, size_t length)
{
    void *copy = nh_new(KIND_HOST, length + 2 * sizeof(WCHAR));

    RtlMoveMemory(copy, bytes, length);
    return copy;
}

VOID NdisWriteConfiguration(PNDIS_STATUS Status, NDIS_HANDLE Key, PNDIS_STRING Keyword,
                            PNDIS_CONFIGURATION_PARAMETER Value)
{
    const key *parent = checked_key(Key);
    written_value *entry = nh_new(KIND_HOST, sizeof *entry);
    BINARY_DATA *binary = &entry->value.ParameterData.BinaryData;
    NDIS_STRING *string = &entry->value.ParameterData.StringData;

    nh_require_at_most(PASSIVE_LEVEL, __func__);
    *entry = (written_value){.next = written, .adapter = parent->adapter, .value = *Value};
    join(entry->path, parent, Keyword, "");
    if (Value->ParameterType == NdisParameterBinary)
        binary->Buffer = copy_of(binary->Buffer, binary->Length);
    else if (Value->ParameterType >= NdisParameterString)
        string->Buffer = copy_of(string->Buffer, string->Length);
    else
        entry->value.ParameterType = NdisParameterInteger;
    written = entry;
    *Status = NDIS_STATUS_SUCCESS;
}

static bool look_up(const nh_adapter *adapter, const char *path, PNDIS_CONFIGURATION_PARAMETER value)
{
    const char *text = adapter ? nh_keyword(adapter, path) : NULL;
    NDIS_STRING *string = &value->ParameterData.StringData;
    ANSI_STRING ansi;

    for (const written_value *entry = written; entry; entry = entry->next) {
        if (entry->adapter == adapter && nh_starts_with(entry->path, path) && !entry->path[strlen(path)]) {
            *value = entry->value;
            return true;
        }
    }
    if (!text)
        return false;
    RtlInitAnsiString(&ansi, text);
    value->ParameterType = NdisParameterString;
    string->MaximumLength = (USHORT)((ansi.Length + 2) * sizeof(WCHAR));
    string->Buffer = nh_new(KIND_HOST, string->MaximumLength);
    return NT_SUCCESS(RtlAnsiStringToUnicodeString(string, &ansi, FALSE));
}

VOID NdisReadConfiguration(PNDIS_STATUS Status, PNDIS_CONFIGURATION_PARAMETER *Value, NDIS_HANDLE Key,
                           PNDIS_STRING Keyword, NDIS_PARAMETER_TYPE Type)
{
    const key *parent = checked_key(Key);
    NDIS_CONFIGURATION_PARAMETER value = {0};
    char path[PATH_ROOM];

    nh_require_at_most(PASSIVE_LEVEL, __func__);
    join(path, parent, Keyword, "");
    *Status = look_up(parent->adapter, path, &value) ? NDIS_STATUS_SUCCESS : NDIS_STATUS_FAILURE;
    if (*Status != NDIS_STATUS_SUCCESS)
        return;
    if (value.ParameterType == NdisParameterString && Type <= NdisParameterHexInteger) {
        NDIS_STRING text = value.ParameterData.StringData;

        value.ParameterType = NdisParameterInteger;
        RtlUnicodeStringToInteger(&text, Type == NdisParameterHexInteger ? 16 : 10, &value.ParameterData.IntegerData);
    }
    *Value = copy_of(&value, sizeof value);
}

VOID NdisReadNetworkAddress(PNDIS_STATUS Status, PVOID *Address, PUINT Length, NDIS_HANDLE Key)
{
    NDIS_STRING keyword = NDIS_STRING_CONST("NetworkAddress");
    PNDIS_CONFIGURATION_PARAMETER value;
    PCWCH at, end;
    PUCHAR bytes;

    *Length = 0;
    NdisReadConfiguration(Status, &value, Key, &keyword, NdisParameterString);
    if (*Status != NDIS_STATUS_SUCCESS)
        return;
    *Status = NDIS_STATUS_FAILURE;
    if (value->ParameterType != NdisParameterString)
        return;
    at = value->ParameterData.StringData.Buffer;
    end = at + value->ParameterData.StringData.Length / sizeof(WCHAR);
    *Address = bytes = nh_new(KIND_HOST, (size_t)(end - at));
    for (; end - at >= 2; at += at[2] == '-' ? 3 : 2) {
        char *rest, digits[] = {(char)at[0], (char)at[1], 0};

        bytes[(*Length)++] = (UCHAR)strtoul(digits, &rest, 16);
        if (*rest)
            return;
    }
    if (*Length)
        *Status = NDIS_STATUS_SUCCESS;
}
