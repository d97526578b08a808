/* NDIS's functions of the registry. */
#include "nh_ndis.h"

#include <stdlib.h>

#define PROCESSOR_AMD64 4

/* NDIS answers these itself, under any key. */
static const nh_value PREDEFINED[] = {
    {"NdisVersion", REG_DWORD, &(const ULONG){NH_NDIS_VERSION}, sizeof(ULONG)},
    {"ProcessorType", REG_DWORD, &(const ULONG){PROCESSOR_AMD64}, sizeof(ULONG)},
};

/* A handle is its key's path. Closing a key closes its subkeys, so those have the kernel's handles, which never leak.
 */
static const char *checked_key(NDIS_HANDLE handle)
{
    return nh_key_of(handle) ? handle : nh_checked(KIND_KEY, handle);
}

NDIS_STATUS NTAPI NdisOpenConfigurationEx(PNDIS_CONFIGURATION_OBJECT Object, PNDIS_HANDLE Key)
{
    bool is_drivers = Object->NdisHandle == &nh_ndis.miniport || Object->NdisHandle == &nh_ndis.other_role;
    const char *key = is_drivers ? PARAMETERS_KEY
                                 : nh_adapter_of(Object->NdisHandle)->device_object.DeviceObjectExtension->driver_key;

    nh_require_at_most(PASSIVE_LEVEL, __func__);
    if (nh_runs_short(0))
        return NDIS_STATUS_RESOURCES;
    *Key = strcpy(nh_new(KIND_KEY, strlen(key) + 1), key);
    return NDIS_STATUS_SUCCESS;
}

VOID NTAPI NdisOpenConfigurationKeyByName(PNDIS_STATUS Status, NDIS_HANDLE Key, PNDIS_STRING Name, PNDIS_HANDLE Subkey)
{
    char path[PATH_ROOM];

    nh_subkey_path(path, checked_key(Key), Name);
    *Status = NT_SUCCESS(nh_open_key(path, Subkey)) ? NDIS_STATUS_SUCCESS : NDIS_STATUS_FAILURE;
}

VOID NTAPI NdisOpenConfigurationKeyByIndex(PNDIS_STATUS Status, NDIS_HANDLE Key, ULONG Index, PNDIS_STRING Name,
                                           PNDIS_HANDLE Subkey)
{
    *Status = NDIS_STATUS_FAILURE;
    *Subkey = NULL;
    if (nh_subkey_name(checked_key(Key), Index, Name))
        NdisOpenConfigurationKeyByName(Status, Key, Name, Subkey);
}

VOID NTAPI NdisCloseConfiguration(NDIS_HANDLE Key)
{
    nh_free(nh_key_of(Key) ? KIND_KEY_HANDLE : KIND_KEY, Key);
}

/* Two wide zeros follow the copy. */
static void *copy_of(const void *bytes, size_t length)
{
    void *copy = nh_new(KIND_HOST, length + 2 * sizeof(WCHAR));

    RtlMoveMemory(copy, bytes, length);
    return copy;
}

static nh_value stored_form(const char *name, const NDIS_CONFIGURATION_PARAMETER *value)
{
    const BINARY_DATA *binary = &value->ParameterData.BinaryData;
    const NDIS_STRING *string = &value->ParameterData.StringData;

    switch (value->ParameterType) {
    case NdisParameterInteger:
    case NdisParameterHexInteger:
        return (nh_value){name, REG_DWORD, &value->ParameterData.IntegerData, sizeof(ULONG)};
    case NdisParameterString:
        return (nh_value){name, REG_SZ, copy_of(string->Buffer, string->Length), string->Length + sizeof(WCHAR)};
    case NdisParameterMultiString:
        return (nh_value){name, REG_MULTI_SZ, string->Buffer, string->Length};
    case NdisParameterBinary:
        return (nh_value){name, REG_BINARY, binary->Buffer, binary->Length};
    default:
        return (nh_value){.type = REG_NONE};
    }
}

VOID NTAPI NdisWriteConfiguration(PNDIS_STATUS Status, NDIS_HANDLE Key, PNDIS_STRING Keyword,
                                  PNDIS_CONFIGURATION_PARAMETER Value)
{
    const char *key = checked_key(Key);
    char name[PATH_ROOM];
    nh_value stored;

    nh_require_at_most(PASSIVE_LEVEL, __func__);
    nh_narrow(name, Keyword);
    stored = stored_form(name, Value);
    *Status = stored.type == REG_NONE ? NDIS_STATUS_NOT_SUPPORTED : NDIS_STATUS_SUCCESS;
    if (*Status == NDIS_STATUS_SUCCESS)
        nh_write_value(key, stored);
}

static bool is_string(const nh_value *value)
{
    return value->type == REG_SZ || value->type == REG_EXPAND_SZ;
}

static bool look_up(const char *key, PNDIS_STRING keyword, nh_value *found)
{
    char name[PATH_ROOM];

    nh_narrow(name, keyword);
    for (size_t i = 0; i < RTL_NUMBER_OF(PREDEFINED); i++) {
        if (nh_same_name(PREDEFINED[i].name, name)) {
            *found = PREDEFINED[i];
            return true;
        }
    }
    return nh_read_value(key, name, found) &&
           (is_string(found) || found->type == REG_DWORD || found->type == REG_MULTI_SZ || found->type == REG_BINARY);
}

static ULONG base_of(NDIS_PARAMETER_TYPE wanted)
{
    return wanted == NdisParameterHexInteger ? 16 : 10;
}

/* The stored type decides. The wanted one only turns a string into an integer, and gives the base for that. */
static NDIS_CONFIGURATION_PARAMETER parameter_of(const nh_value *found, NDIS_PARAMETER_TYPE wanted)
{
    NDIS_CONFIGURATION_PARAMETER value = {.ParameterType = NdisParameterInteger};
    USHORT size = (USHORT)found->size, terminator = is_string(found) ? min(size, sizeof(WCHAR)) : 0;

    if (found->size > MAXUSHORT)
        nh_limit("the driver read a registry value of over %d bytes", MAXUSHORT);
    if (found->type == REG_DWORD || (is_string(found) && wanted <= NdisParameterHexInteger)) {
        value.ParameterData.IntegerData = nh_value_integer(found, base_of(wanted));
    } else if (found->type == REG_BINARY) {
        value.ParameterType = NdisParameterBinary;
        value.ParameterData.BinaryData = (BINARY_DATA){size, copy_of(found->data, size)};
    } else {
        value.ParameterType = is_string(found) ? NdisParameterString : NdisParameterMultiString;
        value.ParameterData.StringData = (NDIS_STRING){size - terminator, size, copy_of(found->data, size)};
    }
    return value;
}

VOID NTAPI NdisReadConfiguration(PNDIS_STATUS Status, PNDIS_CONFIGURATION_PARAMETER *Value, NDIS_HANDLE Key,
                                 PNDIS_STRING Keyword, NDIS_PARAMETER_TYPE Type)
{
    NDIS_CONFIGURATION_PARAMETER value;
    nh_value found;

    *Status = look_up(checked_key(Key), Keyword, &found) ? NDIS_STATUS_SUCCESS : NDIS_STATUS_FAILURE;
    nh_require_at_most(PASSIVE_LEVEL, __func__);
    if (*Status != NDIS_STATUS_SUCCESS)
        return;
    nh_notice_value(&found, base_of(Type));
    value = parameter_of(&found, Type);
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
