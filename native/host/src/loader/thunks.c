/* The addresses that a built driver is given for its imports. */
#include "nh_loader.h"

#include <stdlib.h>

/* An import that the host lacks gets addresses that fault, whether it turns out to be a function or a variable. */
#define ABSENT_ROOM (IMPORT_ROOM / 2)
#define ABSENT_LENGTH 256
#define MOST_ABSENT (ABSENT_ROOM / ABSENT_LENGTH)

static uint8_t *absent_room;
static const char **absent_names;
static size_t absent_count;

static uint8_t *emit(uint8_t *at, const char *opcode, const void *operand)
{
    size_t length = strlen(opcode);

    memcpy(at, opcode, length);
    memcpy(at + length, &operand, sizeof operand);
    return at + length + sizeof operand;
}

static void write_thunk(uint8_t *at, const void *function)
{
    at = emit(at, "\x48\x8B\x04\x24\x48\xA3", &nh.site); /* mov rax, [rsp]; mov [nh.site], rax */
    at = emit(at, "\x48\xB8", function);                 /* mov rax, function */
    memcpy(at, "\xFF\xE0", 2);                           /* jmp rax */
}

bool nh_prepare_imports(uint8_t *room)
{
    size_t length = nh_export_count * THUNK_LENGTH;

    absent_room = room;
    absent_names = calloc(MOST_ABSENT, sizeof *absent_names);
    nh.thunks = room + ABSENT_ROOM;
    if (!absent_names || !nh_protect(nh.thunks, length + 1, ACCESS_READ | ACCESS_WRITE))
        return false;
    for (size_t i = 0; i < nh_export_count; i++)
        write_thunk(nh.thunks + i * THUNK_LENGTH, nh_exports[i].address);
    /* The stack probe has to keep every register, and no stack here has a guard page to touch. */
    nh.thunks[length] = 0xC3; /* ret */
    return nh_protect(nh.thunks, length + 1, ACCESS_READ | ACCESS_EXECUTE);
}

/* Null if the host lacks it. */
NDC_EXPORT void *ndc_loader_import(const char *name)
{
    return strcmp(name, "__chkstk") == 0 ? nh.thunks + nh_export_count * THUNK_LENGTH : nh_find_import(name);
}

/* Null if there are too many. */
NDC_EXPORT void *ndc_loader_stand_in(const char *name)
{
    if (absent_count == MOST_ABSENT || !(absent_names[absent_count] = strdup(name)))
        return NULL;
    return absent_room + absent_count++ * ABSENT_LENGTH;
}

const char *nh_absent_import(uintptr_t address)
{
    size_t index = (address - (uintptr_t)absent_room) / ABSENT_LENGTH;

    return index < absent_count ? absent_names[index] : NULL;
}
