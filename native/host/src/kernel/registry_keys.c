/* The Zw functions of the registry. A key's handle is its path. */
#include "nh_kernel.h"

NTSTATUS nh_open_key(const char *key, PHANDLE handle)
{
    NTSTATUS status = nh_check_key(key);

    *handle = NT_SUCCESS(status) ? strcpy(nh_new(KIND_KEY_HANDLE, strlen(key) + 1), key) : NULL;
    return status;
}

const char *nh_key_of(HANDLE handle)
{
    const nh_block *block = nh_block_at(handle);

    return block && block->kind == KIND_KEY_HANDLE ? handle : NULL;
}

static bool find_path(char path[PATH_ROOM], const OBJECT_ATTRIBUTES *attributes)
{
    const char *root = attributes->RootDirectory ? nh_key_of(attributes->RootDirectory) : "";

    nh_require_at_most(PASSIVE_LEVEL, "a function of the registry");
    if (root)
        nh_subkey_path(path, root, attributes->ObjectName);
    return root;
}

NTSTATUS NTAPI ZwOpenKey(PHANDLE Key, ACCESS_MASK Access, POBJECT_ATTRIBUTES Attributes)
{
    char path[PATH_ROOM];

    (void)Access;
    return find_path(path, Attributes) ? nh_open_key(path, Key) : STATUS_INVALID_HANDLE;
}

NTSTATUS NTAPI ZwOpenKeyEx(PHANDLE Key, ACCESS_MASK Access, POBJECT_ATTRIBUTES Attributes, ULONG Options)
{
    (void)Options;
    return ZwOpenKey(Key, Access, Attributes);
}

/* The parent need not exist, since it may be one of the many keys of Windows that the host lacks. */
NTSTATUS NTAPI ZwCreateKey(PHANDLE Key, ACCESS_MASK Access, POBJECT_ATTRIBUTES Attributes, ULONG TitleIndex,
                           PUNICODE_STRING Class, ULONG Options, PULONG Disposition)
{
    char path[PATH_ROOM];

    (void)Access, (void)TitleIndex, (void)Class, (void)Options;
    if (!find_path(path, Attributes))
        return STATUS_INVALID_HANDLE;
    if (Disposition)
        *Disposition = nh_key_exists(path) ? REG_OPENED_EXISTING_KEY : REG_CREATED_NEW_KEY;
    nh_create_key(path);
    return nh_open_key(path, Key);
}

NTSTATUS NTAPI ZwDeleteKey(HANDLE Key)
{
    if (!nh_key_of(Key))
        return STATUS_INVALID_HANDLE;
    if (nh_subkey_at(Key, 0))
        return STATUS_CANNOT_DELETE;
    if (!nh_delete_key(Key))
        nh_limit("the driver deletes a registry key that it did not create, which the NDIS host cannot do");
    return STATUS_SUCCESS;
}

NTSTATUS NTAPI ZwFlushKey(HANDLE Key)
{
    return nh_key_of(Key) ? STATUS_SUCCESS : STATUS_INVALID_HANDLE;
}

/* The caller's buffer, which gets as much of an answer as fits. */
typedef struct answer {
    PUCHAR buffer;
    ULONG room;
    PULONG length;
} answer;

static void put(answer to, size_t offset, const void *data, size_t size)
{
    if (offset < to.room)
        RtlCopyMemory(to.buffer + offset, data, min(size, to.room - offset));
    *to.length = (ULONG)(offset + size);
}

static void put_name(answer to, size_t offset, const char *name, size_t length)
{
    UNICODE_STRING wide = nh_widen(name, length);

    put(to, offset, wide.Buffer, wide.Length);
    nh_free(KIND_HOST, wide.Buffer);
}

/* Puts the fixed part in last, when the length of the whole is known. */
static NTSTATUS finish(answer to, const void *fixed, size_t size)
{
    if (to.room < size)
        return STATUS_BUFFER_TOO_SMALL;
    memcpy(to.buffer, fixed, size);
    return to.room < *to.length ? STATUS_BUFFER_OVERFLOW : STATUS_SUCCESS;
}

static NTSTATUS describe_value(const nh_value *value, KEY_VALUE_INFORMATION_CLASS class, answer to)
{
    size_t length = strlen(value->name), fixed;
    ULONG name_size = (ULONG)(length * sizeof(WCHAR)), offset;

    if (class != KeyValueBasicInformation)
        nh_hooks.notice_value(value, 10);
    switch (class) {
    case KeyValueBasicInformation:
        fixed = offsetof(KEY_VALUE_BASIC_INFORMATION, Name);
        put_name(to, fixed, value->name, length);
        return finish(to, &(KEY_VALUE_BASIC_INFORMATION){.Type = value->type, .NameLength = name_size}, fixed);
    case KeyValueFullInformation:
    case KeyValueFullInformationAlign64:
        fixed = offsetof(KEY_VALUE_FULL_INFORMATION, Name);
        offset = (ULONG)ALIGN_UP(fixed + name_size, ULONGLONG);
        put_name(to, fixed, value->name, length);
        put(to, offset, value->data, value->size);
        return finish(to, &(KEY_VALUE_FULL_INFORMATION){0, value->type, offset, value->size, name_size, {0}}, fixed);
    case KeyValuePartialInformation:
        fixed = offsetof(KEY_VALUE_PARTIAL_INFORMATION, Data);
        put(to, fixed, value->data, value->size);
        return finish(to, &(KEY_VALUE_PARTIAL_INFORMATION){.Type = value->type, .DataLength = value->size}, fixed);
    case KeyValuePartialInformationAlign64:
        put(to, 2 * sizeof(ULONG), value->data, value->size);
        return finish(to, (ULONG[]){value->type, value->size}, 2 * sizeof(ULONG));
    default:
        return STATUS_INVALID_PARAMETER;
    }
}

NTSTATUS NTAPI ZwQueryValueKey(HANDLE Key, PUNICODE_STRING Name, KEY_VALUE_INFORMATION_CLASS Class, PVOID Buffer,
                               ULONG Room, PULONG Length)
{
    char name[PATH_ROOM];
    nh_value value;

    if (!nh_key_of(Key))
        return STATUS_INVALID_HANDLE;
    nh_narrow(name, Name);
    if (!nh_read_value(Key, name, &value))
        return STATUS_OBJECT_NAME_NOT_FOUND;
    return describe_value(&value, Class, (answer){Buffer, Room, Length});
}

NTSTATUS NTAPI ZwEnumerateValueKey(HANDLE Key, ULONG Index, KEY_VALUE_INFORMATION_CLASS Class, PVOID Buffer, ULONG Room,
                                   PULONG Length)
{
    nh_value value;

    if (!nh_key_of(Key))
        return STATUS_INVALID_HANDLE;
    if (!nh_value_at(Key, Index, &value))
        return STATUS_NO_MORE_ENTRIES;
    return describe_value(&value, Class, (answer){Buffer, Room, Length});
}

static KEY_FULL_INFORMATION survey(const char *key)
{
    KEY_FULL_INFORMATION full = {.ClassOffset = MAXULONG};
    nh_value value;

    for (const char *name; (name = nh_subkey_at(key, full.SubKeys)); full.SubKeys++)
        full.MaxNameLen = (ULONG)max(full.MaxNameLen, strcspn(name, "\\") * sizeof(WCHAR));
    for (; nh_value_at(key, full.Values, &value); full.Values++) {
        full.MaxValueNameLen = (ULONG)max(full.MaxValueNameLen, strlen(value.name) * sizeof(WCHAR));
        full.MaxValueDataLen = max(full.MaxValueDataLen, value.size);
    }
    return full;
}

static NTSTATUS describe_key(const char *key, KEY_INFORMATION_CLASS class, answer to)
{
    size_t end = strlen(key) - 1, start = end, fixed;
    KEY_FULL_INFORMATION full;

    while (start > 0 && key[start - 1] != '\\')
        start--;
    switch (class) {
    case KeyBasicInformation:
        fixed = offsetof(KEY_BASIC_INFORMATION, Name);
        put_name(to, fixed, key + start, end - start);
        return finish(to, &(KEY_BASIC_INFORMATION){.NameLength = (ULONG)((end - start) * sizeof(WCHAR))}, fixed);
    case KeyNameInformation:
        fixed = offsetof(KEY_NAME_INFORMATION, Name);
        put_name(to, fixed, key, end);
        return finish(to, &(KEY_NAME_INFORMATION){.NameLength = (ULONG)(end * sizeof(WCHAR))}, fixed);
    case KeyFullInformation:
        full = survey(key);
        *to.length = offsetof(KEY_FULL_INFORMATION, Class);
        return finish(to, &full, *to.length);
    default:
        nh_limit("the driver asks for information of class %d about a registry key, which the NDIS host lacks", class);
    }
}

NTSTATUS NTAPI ZwQueryKey(HANDLE Key, KEY_INFORMATION_CLASS Class, PVOID Buffer, ULONG Room, PULONG Length)
{
    return nh_key_of(Key) ? describe_key(Key, Class, (answer){Buffer, Room, Length}) : STATUS_INVALID_HANDLE;
}

NTSTATUS NTAPI ZwEnumerateKey(HANDLE Key, ULONG Index, KEY_INFORMATION_CLASS Class, PVOID Buffer, ULONG Room,
                              PULONG Length)
{
    char path[PATH_ROOM];
    UNICODE_STRING name;

    if (!nh_key_of(Key))
        return STATUS_INVALID_HANDLE;
    if (!nh_subkey_name(Key, Index, &name))
        return STATUS_NO_MORE_ENTRIES;
    nh_subkey_path(path, Key, &name);
    nh_free(KIND_HOST, name.Buffer);
    return describe_key(path, Class, (answer){Buffer, Room, Length});
}

NTSTATUS NTAPI ZwSetValueKey(HANDLE Key, PUNICODE_STRING Name, ULONG TitleIndex, ULONG Type, PVOID Data, ULONG Size)
{
    char name[PATH_ROOM];

    (void)TitleIndex;
    if (!nh_key_of(Key))
        return STATUS_INVALID_HANDLE;
    nh_narrow(name, Name);
    nh_write_value(Key, (nh_value){name, Type, Data, Size});
    return STATUS_SUCCESS;
}

NTSTATUS NTAPI ZwDeleteValueKey(HANDLE Key, PUNICODE_STRING Name)
{
    char name[PATH_ROOM];

    if (!nh_key_of(Key))
        return STATUS_INVALID_HANDLE;
    nh_narrow(name, Name);
    return nh_delete_value(Key, name) ? STATUS_SUCCESS : STATUS_OBJECT_NAME_NOT_FOUND;
}
