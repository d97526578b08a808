/* Reading and writing an adapter's registry key. */
#include "nh_ndis.h"

#include <ntstrsafe.h>
#include <stdlib.h>

#define PATH_ROOM 512
#define PROCESSOR_AMD64 4

typedef struct key {
    nh_adapter *adapter;
    char prefix[PATH_ROOM]; /* empty, or ending in a backslash */
} key;

typedef struct written_value {
    struct written_value *next;
    const nh_adapter *adapter;
    char path[PATH_ROOM];
    ndc_keyword value;
} written_value;

static written_value *written; /* the latest first */

/* NDIS answers these itself, under any key. */
static const ndc_keyword PREDEFINED[] = {
    {"NdisVersion", NDC_REG_DWORD, &(const ULONG){NH_NDIS_VERSION}, sizeof(ULONG)},
    {"ProcessorType", NDC_REG_DWORD, &(const ULONG){PROCESSOR_AMD64}, sizeof(ULONG)},
};

static void join(char *path, const key *parent, PNDIS_STRING name, const char *suffix)
{
    if (!NT_SUCCESS(RtlStringCchPrintfA(path, PATH_ROOM, "%s%wZ%s", parent->prefix, name, suffix)))
        nh_limit("the driver named a registry path of over %d characters", PATH_ROOM - 1);
}

static bool same_name(const char *one, const char *other)
{
    return nh_starts_with(one, other) && !one[strlen(other)];
}

/* Closing a key closes its subkeys, so a subkey that is left open is no leak and counts as the host's. */
static const key *checked_key(NDIS_HANDLE handle)
{
    const nh_block *block = nh_block_at(handle);

    return block && block->kind == KIND_HOST ? handle : nh_checked(KIND_KEY, handle);
}

NDIS_STATUS NTAPI NdisOpenConfigurationEx(PNDIS_CONFIGURATION_OBJECT Object, PNDIS_HANDLE Key)
{
    key *opened = nh_new(KIND_KEY, sizeof *opened);

    nh_require_at_most(PASSIVE_LEVEL, __func__);
    /* A driver's own key has nothing in it. */
    opened->adapter = Object->NdisHandle == &nh_ndis.miniport ? NULL : nh_adapter_of(Object->NdisHandle);
    *Key = opened;
    return NDIS_STATUS_SUCCESS;
}

VOID NTAPI NdisOpenConfigurationKeyByName(PNDIS_STATUS Status, NDIS_HANDLE Key, PNDIS_STRING Name, PNDIS_HANDLE Subkey)
{
    const key *parent = checked_key(Key);
    key child = {.adapter = parent->adapter};

    join(child.prefix, parent, Name, "\\");
    *Status = child.adapter && nh_has_subkey(child.adapter, child.prefix) ? NDIS_STATUS_SUCCESS : NDIS_STATUS_FAILURE;
    *Subkey = *Status == NDIS_STATUS_SUCCESS ? memcpy(nh_new(KIND_HOST, sizeof child), &child, sizeof child) : NULL;
}

VOID NTAPI NdisCloseConfiguration(NDIS_HANDLE Key)
{
    nh_free(checked_key(Key)->prefix[0] ? KIND_HOST : KIND_KEY, Key);
}

/* Two wide zeros follow the copy. */
static void *copy_of(const void *bytes, size_t length)
{
    void *copy = nh_new(KIND_HOST, length + 2 * sizeof(WCHAR));

    RtlMoveMemory(copy, bytes, length);
    return copy;
}

static ndc_keyword stored_form(const NDIS_CONFIGURATION_PARAMETER *value)
{
    const ULONG *integer = &value->ParameterData.IntegerData;
    const BINARY_DATA *binary = &value->ParameterData.BinaryData;
    const NDIS_STRING *string = &value->ParameterData.StringData;

    switch (value->ParameterType) {
    case NdisParameterInteger:
    case NdisParameterHexInteger:
        return (ndc_keyword){0, NDC_REG_DWORD, copy_of(integer, sizeof *integer), sizeof *integer};
    case NdisParameterString:
        return (ndc_keyword){0, NDC_REG_SZ, copy_of(string->Buffer, string->Length), string->Length + sizeof(WCHAR)};
    case NdisParameterMultiString:
        return (ndc_keyword){0, NDC_REG_MULTI_SZ, copy_of(string->Buffer, string->Length), string->Length};
    case NdisParameterBinary:
        return (ndc_keyword){0, NDC_REG_BINARY, copy_of(binary->Buffer, binary->Length), binary->Length};
    default:
        return (ndc_keyword){0};
    }
}

VOID NTAPI NdisWriteConfiguration(PNDIS_STATUS Status, NDIS_HANDLE Key, PNDIS_STRING Keyword,
                                  PNDIS_CONFIGURATION_PARAMETER Value)
{
    const key *parent = checked_key(Key);
    written_value *entry = nh_new(KIND_HOST, sizeof *entry);

    nh_require_at_most(PASSIVE_LEVEL, __func__);
    *entry = (written_value){.next = written, .adapter = parent->adapter, .value = stored_form(Value)};
    join(entry->path, parent, Keyword, "");
    *Status = entry->value.type == NDC_REG_NONE ? NDIS_STATUS_NOT_SUPPORTED : NDIS_STATUS_SUCCESS;
    if (*Status == NDIS_STATUS_SUCCESS)
        written = entry;
}

static const ndc_keyword *look_up(const key *parent, PNDIS_STRING name)
{
    char path[PATH_ROOM];

    join(path, parent, name, "");
    for (size_t i = 0; i < RTL_NUMBER_OF(PREDEFINED); i++)
        if (same_name(PREDEFINED[i].name, path + strlen(parent->prefix)))
            return &PREDEFINED[i];
    for (const written_value *entry = written; entry; entry = entry->next)
        if (entry->adapter == parent->adapter && same_name(entry->path, path))
            return &entry->value;
    return parent->adapter ? nh_keyword(parent->adapter, path) : NULL;
}

/* The stored type decides. The wanted one only turns a string into an integer, and gives the base for that. */
static NDIS_CONFIGURATION_PARAMETER parameter_of(const ndc_keyword *found, NDIS_PARAMETER_TYPE wanted)
{
    NDIS_CONFIGURATION_PARAMETER value = {.ParameterType = NdisParameterInteger};
    bool is_string = found->type == NDC_REG_SZ;
    USHORT size = (USHORT)found->size;

    if (found->size > MAXUSHORT)
        nh_limit("the driver read a registry value of over %d bytes", MAXUSHORT);
    if (found->type == NDC_REG_DWORD || (is_string && wanted <= NdisParameterHexInteger)) {
        value.ParameterData.IntegerData = nh_keyword_integer(found, wanted == NdisParameterHexInteger ? 16 : 10);
    } else if (found->type == NDC_REG_BINARY) {
        value.ParameterType = NdisParameterBinary;
        value.ParameterData.BinaryData = (BINARY_DATA){size, copy_of(found->data, size)};
    } else {
        value.ParameterType = is_string ? NdisParameterString : NdisParameterMultiString;
        value.ParameterData.StringData =
            (NDIS_STRING){(USHORT)(is_string ? size - sizeof(WCHAR) : size), size, copy_of(found->data, size)};
    }
    return value;
}

VOID NTAPI NdisReadConfiguration(PNDIS_STATUS Status, PNDIS_CONFIGURATION_PARAMETER *Value, NDIS_HANDLE Key,
                                 PNDIS_STRING Keyword, NDIS_PARAMETER_TYPE Type)
{
    const ndc_keyword *found = look_up(checked_key(Key), Keyword);
    NDIS_CONFIGURATION_PARAMETER value;

    nh_require_at_most(PASSIVE_LEVEL, __func__);
    *Status = found && found->type != NDC_REG_NONE ? NDIS_STATUS_SUCCESS : NDIS_STATUS_FAILURE;
    if (*Status != NDIS_STATUS_SUCCESS)
        return;
    value = parameter_of(found, Type);
    *Value = copy_of(&value, sizeof value);
}

VOID NTAPI NdisReadNetworkAddress(PNDIS_STATUS Status, PVOID *Address, PUINT Length, NDIS_HANDLE Key)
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
