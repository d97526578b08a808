/*
 * Objects and handles. An object lasts until the driver is unloaded, so references need no counting, and neither they
 * nor handles are reported as leaks.
 */
#include "nh_kernel.h"

typedef struct named {
    struct named *next;
    void *object;
    size_t size;
    char name[PATH_ROOM];
} named;

static named *names;

/* Each points to itself, so that it serves however a driver has declared it. */
NH_DATA POBJECT_TYPE *PsThreadType = (PVOID)&PsThreadType;
NH_DATA POBJECT_TYPE *ExEventObjectType = (PVOID)&ExEventObjectType;
NH_DATA POBJECT_TYPE *IoFileObjectType = (PVOID)&IoFileObjectType;
NH_DATA POBJECT_TYPE *IoDeviceObjectType = (PVOID)&IoDeviceObjectType;

void *nh_named_object(PCUNICODE_STRING name, size_t size)
{
    named wanted = {.next = names, .size = size};

    if (!name)
        return nh_new(KIND_OBJECT, size);
    nh_narrow(wanted.name, name);
    for (const named *each = names; each; each = each->next)
        if (each->size == size && nh_same_name(each->name, wanted.name))
            return each->object;
    wanted.object = nh_new(KIND_OBJECT, size);
    names = memcpy(nh_new(KIND_HOST, sizeof wanted), &wanted, sizeof wanted);
    return wanted.object;
}

HANDLE nh_new_handle(void *object)
{
    return memcpy(nh_new(KIND_HANDLE, sizeof object), &object, sizeof object);
}

static const nh_block *block_of(HANDLE handle)
{
    const nh_block *block = nh_block_at(handle);

    return block && (block->kind == KIND_HANDLE || block->kind == KIND_KEY_HANDLE) ? block : NULL;
}

NTSTATUS NTAPI ZwClose(HANDLE Handle)
{
    const nh_block *block = block_of(Handle);

    if (!block)
        return STATUS_INVALID_HANDLE;
    nh_free(block->kind, Handle);
    return STATUS_SUCCESS;
}

NTSTATUS NTAPI ObCloseHandle(HANDLE Handle, KPROCESSOR_MODE Mode)
{
    (void)Mode;
    return ZwClose(Handle);
}

NTSTATUS NTAPI ObOpenObjectByPointer(PVOID Object, ULONG Attributes, struct _ACCESS_STATE *State, ACCESS_MASK Access,
                                     POBJECT_TYPE Type, KPROCESSOR_MODE Mode, PHANDLE Handle)
{
    (void)Attributes, (void)State, (void)Access, (void)Type, (void)Mode;
    *Handle = nh_new_handle(Object);
    return STATUS_SUCCESS;
}

NTSTATUS NTAPI ObReferenceObjectByHandle(HANDLE Handle, ACCESS_MASK Access, POBJECT_TYPE Type, KPROCESSOR_MODE Mode,
                                         PVOID *Object, POBJECT_HANDLE_INFORMATION Information)
{
    const HANDLE current_thread = (HANDLE)-2;
    const nh_block *block = block_of(Handle);

    (void)Type, (void)Mode;
    *Object = NULL;
    if (!block && Handle != current_thread)
        return STATUS_INVALID_HANDLE;
    *Object = !block ? KeGetCurrentThread() : block->kind == KIND_HANDLE ? *(void **)Handle : Handle;
    if (Information)
        *Information = (OBJECT_HANDLE_INFORMATION){.GrantedAccess = Access};
    return STATUS_SUCCESS;
}

NTSTATUS NTAPI ObReferenceObjectByPointer(PVOID Object, ACCESS_MASK Access, POBJECT_TYPE Type, KPROCESSOR_MODE Mode)
{
    (void)Object, (void)Access, (void)Type, (void)Mode;
    return STATUS_SUCCESS;
}

LONG_PTR NTAPI ObfReferenceObject(PVOID Object)
{
    (void)Object;
    return 2;
}

LONG_PTR NTAPI ObfDereferenceObject(PVOID Object)
{
    (void)Object;
    return 1;
}

LONG_PTR NTAPI ObfReferenceObjectWithTag(PVOID Object, ULONG Tag)
{
    (void)Tag;
    return ObfReferenceObject(Object);
}

LONG_PTR NTAPI ObfDereferenceObjectWithTag(PVOID Object, ULONG Tag)
{
    (void)Tag;
    return ObfDereferenceObject(Object);
}
