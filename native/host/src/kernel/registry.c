/*
 * The registry's contents, behind both NDIS's functions and the kernel's: what the driver has written, and behind that
 * the tables that are mounted at its keys. A name that is empty or ends in a backslash stands for a key alone.
 */
#include "nh_kernel.h"

#include <ntstrsafe.h>

#define MOST_MOUNTS 40
#define DELETED MAXULONG /* the type of a written value that hides a mounted one */

typedef struct mount {
    const char *key;
    const ndc_keyword *table;
} mount;

typedef struct written_value {
    struct written_value *next;
    nh_value value; /* its name is the whole path. That and the data follow */
} written_value;

static mount mounts[MOST_MOUNTS];
static size_t mount_count;
static written_value *written; /* the latest first */

void nh_mount(const char *key, const ndc_keyword *table)
{
    if (mount_count == MOST_MOUNTS)
        nh_limit("the NDIS host mounts no more than %d tables in its registry", MOST_MOUNTS);
    mounts[mount_count++] = (mount){key, table};
}

static void require_fit(NTSTATUS printed)
{
    if (!NT_SUCCESS(printed))
        nh_limit("the driver used a name or a registry path of over %d characters", PATH_ROOM - 1);
}

void nh_narrow(char text[PATH_ROOM], PCUNICODE_STRING name)
{
    require_fit(RtlStringCchPrintfA(text, PATH_ROOM, "%wZ", name));
}

UNICODE_STRING nh_widen(const char *name, size_t length)
{
    USHORT room = (USHORT)((length + 1) * sizeof(WCHAR));
    UNICODE_STRING wide = {0, room, nh_new(KIND_HOST, room)};

    RtlAnsiStringToUnicodeString(&wide, &(ANSI_STRING){(USHORT)length, (USHORT)length, (PCHAR)name}, FALSE);
    return wide;
}

void nh_subkey_path(char path[PATH_ROOM], const char *key, PCUNICODE_STRING name)
{
    require_fit(RtlStringCchPrintfA(path, PATH_ROOM, "%s%wZ", key, name));
    if (!*path || path[strlen(path) - 1] != '\\')
        require_fit(RtlStringCchCatA(path, PATH_ROOM, "\\"));
}

typedef bool test(const nh_value *value, void *context);

static nh_value value_of(const ndc_keyword *keyword, size_t skipped)
{
    static const ULONG TYPES[] = {[NDC_REG_NONE] = REG_NONE,
                                  [NDC_REG_SZ] = REG_SZ,
                                  [NDC_REG_MULTI_SZ] = REG_MULTI_SZ,
                                  [NDC_REG_DWORD] = REG_DWORD,
                                  [NDC_REG_BINARY] = REG_BINARY};

    return (nh_value){keyword->name + skipped, TYPES[keyword->type], keyword->data, (ULONG)keyword->size};
}

static size_t common_length(const char *one, const char *other)
{
    size_t length = 0;

    while (one[length] && (one[length] == other[length] || nh_lower(one[length]) == nh_lower(other[length])))
        length++;
    return length;
}

/* `below` is the rest of the key's path, from where the table is mounted. */
static bool search_table(const ndc_keyword *table, const char *below, test *suits, void *context, nh_value *found)
{
    for (const ndc_keyword *keyword = table; keyword && keyword->name; keyword++) {
        if (!nh_starts_with(keyword->name, below))
            continue;
        *found = value_of(keyword, strlen(below));
        if (suits(found, context))
            return true;
    }
    return false;
}

/* Finds the strongest value or subkey of a key that suits. Names are relative to the key. */
static bool search(const char *key, test *suits, void *context, nh_value *found)
{
    for (const written_value *each = written; each; each = each->next) {
        if (!nh_starts_with(each->value.name, key))
            continue;
        *found = each->value;
        found->name += strlen(key);
        if (suits(found, context))
            return true;
    }
    for (size_t i = 0, common = 0; i < mount_count; i++) {
        const char *mounted = mounts[i].key;

        /* Most tables are at the same key as the one before, and every open reads many values. */
        if (i == 0 || mounted != mounts[i - 1].key)
            common = common_length(mounted, key);
        *found = (nh_value){.name = mounted + common};
        if (!key[common] && suits(found, context))
            return true;
        if (!mounted[common] && search_table(mounts[i].table, key + common, suits, context, found))
            return true;
    }
    return false;
}

static bool is_anything(const nh_value *value, void *context)
{
    (void)value, (void)context;
    return true;
}

bool nh_key_exists(const char *key)
{
    return search(key, is_anything, NULL, &(nh_value){0});
}

static bool is_named(const nh_value *value, void *name)
{
    return nh_same_name(value->name, name) && (*value->name || value->type != REG_NONE);
}

bool nh_find_value(const char *key, const char *name, nh_value *value)
{
    return search(key, is_named, (void *)name, value) && value->type != DELETED;
}

/* What a keyword of the user's would supply is noted by that keyword's name, and anything else by its path. */
static void note_missing(const char *key, const char *name)
{
    size_t skipped = 0;

    for (size_t i = 0; nh.take_note && i < mount_count; i++)
        if (mounts[i].table == nh.keyword_overrides && nh_starts_with(key, mounts[i].key))
            skipped = max(skipped, strlen(mounts[i].key));
    nh_note("keyword", "%s%s", key + skipped, name);
}

NTSTATUS nh_check_key(const char *key)
{
    if (nh_key_exists(key))
        return STATUS_SUCCESS;
    note_missing(key, "");
    return STATUS_OBJECT_NAME_NOT_FOUND;
}

bool nh_read_value(const char *key, const char *name, nh_value *value)
{
    if (nh_find_value(key, name, value))
        return true;
    note_missing(key, name);
    return false;
}

typedef struct countdown {
    const char *key;
    ULONG left;
} countdown;

static bool is_nth_value(const nh_value *value, void *context)
{
    countdown *count = context;
    nh_value strongest;

    return !strchr(value->name, '\\') && nh_find_value(count->key, value->name, &strongest) &&
           strongest.name == value->name && count->left-- == 0;
}

bool nh_value_at(const char *key, ULONG index, nh_value *value)
{
    return search(key, is_nth_value, &(countdown){key, index}, value);
}

static bool is_in_same_subkey(const nh_value *value, void *name)
{
    return ndc__strnicmp(value->name, name, strcspn(name, "\\") + 1) == 0;
}

static bool is_nth_subkey(const nh_value *value, void *context)
{
    countdown *count = context;
    nh_value first;

    return strchr(value->name, '\\') && search(count->key, is_in_same_subkey, (void *)value->name, &first) &&
           first.name == value->name && count->left-- == 0;
}

const char *nh_subkey_at(const char *key, ULONG index)
{
    nh_value found;

    return search(key, is_nth_subkey, &(countdown){key, index}, &found) ? found.name : NULL;
}

bool nh_subkey_name(const char *key, ULONG index, PUNICODE_STRING name)
{
    const char *found = nh_subkey_at(key, index);

    if (found)
        *name = nh_widen(found, strcspn(found, "\\"));
    return found;
}

static void forget(bool (*matches)(const char *, const char *), const char *path)
{
    for (written_value **link = &written, *each; (each = *link);) {
        if (matches(each->value.name, path)) {
            *link = each->next;
            nh_free(KIND_HOST, each);
        } else {
            link = &each->next;
        }
    }
}

void nh_write_value(const char *key, nh_value value)
{
    written_value *added = nh_new(KIND_HOST, sizeof *added + strlen(key) + strlen(value.name) + 1 + value.size);
    char *path = strcat(strcpy((char *)(added + 1), key), value.name), *data = path + strlen(path) + 1;

    RtlCopyMemory(data, value.data, value.size);
    forget(nh_same_name, path);
    *added = (written_value){written, {path, value.type, data, value.size}};
    written = added;
}

bool nh_delete_value(const char *key, const char *name)
{
    if (!nh_find_value(key, name, &(nh_value){0}))
        return false;
    nh_write_value(key, (nh_value){.name = name, .type = DELETED});
    return true;
}

void nh_create_key(const char *key)
{
    if (!nh_key_exists(key))
        nh_write_value(key, (nh_value){.name = ""});
}

bool nh_delete_key(const char *key)
{
    forget(nh_starts_with, key);
    return !nh_key_exists(key);
}

ULONG nh_value_integer(const nh_value *value, ULONG base)
{
    WCHAR digits[128];
    UNICODE_STRING text = {(USHORT)min(value->size, sizeof digits), sizeof digits, digits};
    ULONG integer = 0;

    if (value->type == REG_DWORD) {
        memcpy(&integer, value->data, min(value->size, sizeof integer));
    } else if (value->type == REG_SZ || value->type == REG_EXPAND_SZ) {
        memcpy(digits, value->data, text.Length);
        RtlUnicodeStringToInteger(&text, base, &integer);
    }
    return integer;
}
