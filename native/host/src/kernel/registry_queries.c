/* The Rtl functions of the registry. */
#include "nh_kernel.h"

static NTSTATUS find_path(char path[PATH_ROOM], ULONG relative_to, PCWSTR name)
{
    static const char *const ROOTS[] = {
        [RTL_REGISTRY_ABSOLUTE] = "",
        [RTL_REGISTRY_SERVICES] = CONTROL_SET "Services\\",
        [RTL_REGISTRY_CONTROL] = CONTROL_SET "Control\\",
        [RTL_REGISTRY_WINDOWS_NT] = "\\Registry\\Machine\\Software\\Microsoft\\Windows NT\\CurrentVersion\\",
        [RTL_REGISTRY_DEVICEMAP] = "\\Registry\\Machine\\Hardware\\DeviceMap\\",
        [RTL_REGISTRY_USER] = "\\Registry\\User\\.Default\\",
    };
    ULONG root = relative_to & ~RTL_REGISTRY_OPTIONAL;
    UNICODE_STRING rest;

    nh_require_at_most(PASSIVE_LEVEL, "a function of the registry");
    if (root & RTL_REGISTRY_HANDLE) {
        if (!nh_key_of((HANDLE)name))
            return STATUS_INVALID_HANDLE;
        strcpy(path, nh_key_of((HANDLE)name));
        return STATUS_SUCCESS;
    }
    if (root >= RTL_NUMBER_OF(ROOTS))
        return STATUS_INVALID_PARAMETER;
    RtlInitUnicodeString(&rest, name && *name == '\\' && root != RTL_REGISTRY_ABSOLUTE ? name + 1 : name);
    nh_subkey_path(path, ROOTS[root], &rest);
    return STATUS_SUCCESS;
}

static NTSTATUS find_key(char path[PATH_ROOM], ULONG relative_to, PCWSTR name)
{
    NTSTATUS status = find_path(path, relative_to, name);

    return NT_SUCCESS(status) ? nh_check_key(path) : status;
}

static void narrow(char text[PATH_ROOM], PCWSTR name)
{
    UNICODE_STRING counted;

    RtlInitUnicodeString(&counted, name);
    nh_narrow(text, &counted);
}

static bool is_text(ULONG type)
{
    return type == REG_SZ || type == REG_EXPAND_SZ || type == REG_MULTI_SZ;
}

static NTSTATUS store_text(PUNICODE_STRING to, const void *data, USHORT size)
{
    if (!to->Buffer)
        *to = (UNICODE_STRING){0, size, nh_new(KIND_POOL, size)};
    if (size > to->MaximumLength)
        return STATUS_BUFFER_TOO_SMALL;
    RtlCopyMemory(to->Buffer, data, size);
    to->Length = size - min(size, sizeof(WCHAR));
    return STATUS_SUCCESS;
}

/* A buffer for more than a ULONG starts with its size: negative for the data alone, else its size and type go first. */
static NTSTATUS store(void *to, ULONG type, const void *data, ULONG size)
{
    PULONG words = to;
    LONG room;

    if (is_text(type))
        return store_text(to, data, (USHORT)min(size, MAXUSHORT - 1));
    if (size > sizeof(ULONG)) {
        room = *(PLONG)to;
        if (room < 0 ? size > -(ULONG)room : size + 2 * sizeof *words > (ULONG)room)
            return STATUS_BUFFER_TOO_SMALL;
        if (room >= 0) {
            *words++ = size;
            *words++ = type;
        }
    }
    RtlMoveMemory(words, data, size);
    return STATUS_SUCCESS;
}

typedef struct query {
    const RTL_QUERY_REGISTRY_TABLE *entry;
    PVOID context;
} query;

static NTSTATUS hand_over(query asked, PCWSTR name, ULONG type, void *data, ULONG size)
{
    const RTL_QUERY_REGISTRY_TABLE *entry = asked.entry;
    NTSTATUS status = entry->Flags & RTL_QUERY_REGISTRY_DIRECT
                          ? store(entry->EntryContext, type, data, size)
                          : entry->QueryRoutine((PWSTR)name, type, data, size, asked.context, entry->EntryContext);

    return status == STATUS_BUFFER_TOO_SMALL ? STATUS_SUCCESS : status;
}

static ULONG size_of_text(PCWSTR text)
{
    return (ULONG)((ndc_wcslen(text) + 1) * sizeof *text);
}

static NTSTATUS expand(query asked, PCWSTR name, ULONG type, void *data, ULONG size)
{
    NTSTATUS status = STATUS_SUCCESS;

    if (asked.entry->Flags & RTL_QUERY_REGISTRY_NOEXPAND || !is_text(type))
        return hand_over(asked, name, type, data, size);
    if (type != REG_MULTI_SZ)
        return hand_over(asked, name, REG_SZ, data, size);
    for (PWSTR text = data; *text && NT_SUCCESS(status); text += ndc_wcslen(text) + 1)
        status = hand_over(asked, name, REG_SZ, text, size_of_text(text));
    return status;
}

static NTSTATUS answer_with_default(query asked)
{
    const RTL_QUERY_REGISTRY_TABLE *entry = asked.entry;
    ULONG type = entry->DefaultType & 0xFF, size = entry->DefaultLength;
    PCWSTR text = entry->DefaultData;

    if (type == REG_NONE)
        return entry->Flags & RTL_QUERY_REGISTRY_REQUIRED ? STATUS_OBJECT_NAME_NOT_FOUND : STATUS_SUCCESS;
    if (size == 0 && is_text(type)) {
        while (type == REG_MULTI_SZ && text[size / sizeof *text])
            size += size_of_text(text + size / sizeof *text);
        size += size_of_text(text + size / sizeof *text);
    }
    return expand(asked, entry->Name, type, entry->DefaultData, size);
}

static NTSTATUS answer(query asked, const char *key, nh_value value)
{
    const RTL_QUERY_REGISTRY_TABLE *entry = asked.entry;
    bool checked = entry->Flags & RTL_QUERY_REGISTRY_TYPECHECK;
    ULONG expected = checked ? entry->DefaultType >> RTL_QUERY_REGISTRY_TYPECHECK_SHIFT : entry->DefaultType;
    ULONG integer = nh_value_integer(&value, 0);
    UNICODE_STRING name;
    NTSTATUS status;
    void *copy;

    /* A keyword of the user's is text unless the INF gives its type. Stored as text, it would overrun a ULONG. */
    if (expected == REG_DWORD && value.type == REG_SZ && entry->Flags & RTL_QUERY_REGISTRY_DIRECT)
        value = (nh_value){value.name, REG_DWORD, &integer, sizeof integer};
    if (checked && value.type != expected)
        return STATUS_OBJECT_TYPE_MISMATCH;
    nh_hooks.notice_value(&value, 10);
    name = nh_widen(value.name, strlen(value.name));
    copy = nh_new(KIND_HOST, value.size + 3 * sizeof(WCHAR));
    RtlCopyMemory(copy, value.data, value.size);
    if (entry->Flags & RTL_QUERY_REGISTRY_DELETE)
        nh_delete_value(key, value.name);
    status = expand(asked, name.Buffer, value.type, copy, value.size);
    nh_free(KIND_HOST, copy);
    nh_free(KIND_HOST, name.Buffer);
    return status;
}

static NTSTATUS answer_with_all(query asked, const char *key)
{
    ULONG step = asked.entry->Flags & RTL_QUERY_REGISTRY_DELETE ? 0 : 1;
    NTSTATUS status = asked.entry->Flags & RTL_QUERY_REGISTRY_REQUIRED ? STATUS_OBJECT_NAME_NOT_FOUND : STATUS_SUCCESS;
    nh_value value;

    for (ULONG index = 0; nh_value_at(key, index, &value); index += step)
        if (!NT_SUCCESS(status = answer(asked, key, value)))
            break;
    return status;
}

static NTSTATUS follow_entry(query asked, const char *top, char key[PATH_ROOM])
{
    const RTL_QUERY_REGISTRY_TABLE *entry = asked.entry;
    char name[PATH_ROOM];
    UNICODE_STRING subkey;
    nh_value value;

    if (entry->Flags & RTL_QUERY_REGISTRY_DIRECT && (!entry->Name || entry->Flags & RTL_QUERY_REGISTRY_SUBKEY))
        return STATUS_INVALID_PARAMETER;
    if (entry->Flags & RTL_QUERY_REGISTRY_TOPKEY)
        strcpy(key, top);
    if (entry->Flags & RTL_QUERY_REGISTRY_SUBKEY) {
        RtlInitUnicodeString(&subkey, entry->Name);
        nh_subkey_path(key, top, &subkey);
        if (!NT_SUCCESS(nh_check_key(key)))
            return STATUS_OBJECT_NAME_NOT_FOUND;
        return entry->QueryRoutine ? answer_with_all(asked, key) : STATUS_SUCCESS;
    }
    if (!entry->Name)
        return entry->Flags & RTL_QUERY_REGISTRY_NOVALUE ? hand_over(asked, NULL, REG_NONE, NULL, 0)
                                                         : answer_with_all(asked, key);
    narrow(name, entry->Name);
    return nh_read_value(key, name, &value) ? answer(asked, key, value) : answer_with_default(asked);
}

NTSTATUS NTAPI RtlQueryRegistryValues(ULONG RelativeTo, PCWSTR Path, PRTL_QUERY_REGISTRY_TABLE Table, PVOID Context,
                                      PVOID Environment)
{
    char top[PATH_ROOM] = "", key[PATH_ROOM];
    NTSTATUS status = find_key(top, RelativeTo, Path);

    (void)Environment;
    strcpy(key, top);
    for (; NT_SUCCESS(status) &&
           (Table->QueryRoutine || Table->Flags & (RTL_QUERY_REGISTRY_SUBKEY | RTL_QUERY_REGISTRY_DIRECT));
         Table++)
        status = follow_entry((query){Table, Context}, top, key);
    return status;
}

NTSTATUS NTAPI RtlQueryRegistryValuesEx(ULONG RelativeTo, PCWSTR Path, PRTL_QUERY_REGISTRY_TABLE Table, PVOID Context,
                                        PVOID Environment)
{
    return RtlQueryRegistryValues(RelativeTo, Path, Table, Context, Environment);
}

NTSTATUS NTAPI RtlWriteRegistryValue(ULONG RelativeTo, PCWSTR Path, PCWSTR Name, ULONG Type, PVOID Data, ULONG Size)
{
    char key[PATH_ROOM], name[PATH_ROOM];
    NTSTATUS status = find_path(key, RelativeTo, Path);

    narrow(name, Name);
    if (NT_SUCCESS(status))
        nh_write_value(key, (nh_value){name, Type, Data, Size});
    return status;
}

NTSTATUS NTAPI RtlDeleteRegistryValue(ULONG RelativeTo, PCWSTR Path, PCWSTR Name)
{
    char key[PATH_ROOM], name[PATH_ROOM];
    NTSTATUS status = find_path(key, RelativeTo, Path);

    narrow(name, Name);
    return !NT_SUCCESS(status) || nh_delete_value(key, name) ? status : STATUS_OBJECT_NAME_NOT_FOUND;
}

NTSTATUS NTAPI RtlCheckRegistryKey(ULONG RelativeTo, PWSTR Path)
{
    char key[PATH_ROOM];

    return find_key(key, RelativeTo, Path);
}

NTSTATUS NTAPI RtlCreateRegistryKey(ULONG RelativeTo, PWSTR Path)
{
    char key[PATH_ROOM];
    NTSTATUS status = find_path(key, RelativeTo, Path);

    if (NT_SUCCESS(status))
        nh_create_key(key);
    return status;
}
