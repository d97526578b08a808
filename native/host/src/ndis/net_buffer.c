/* Allocating NET_BUFFERs, NET_BUFFER_LISTs and their pools. */
#include "nh_ndis.h"

/* A buffer that a clone or the like was given. What describes its data follows. */
typedef struct added_buffer {
    struct added_buffer *previous;
    DECLSPEC_ALIGN(MEMORY_ALLOCATION_ALIGNMENT) NET_BUFFER buffer;
} added_buffer;

/* The pool's MDL and data, and then the context, follow. */
typedef struct list_storage {
    NET_BUFFER_LIST list;
    PVOID later_info[NH_LATER_INFO];
    added_buffer *last_added;
    DECLSPEC_ALIGN(MEMORY_ALLOCATION_ALIGNMENT) NET_BUFFER first;
} list_storage;

PMDL nh_describe(void *room, void *data, ULONG length)
{
    PMDL mdl = room;

    MmInitializeMdl(mdl, data, length);
    MmBuildMdlForNonPagedPool(mdl);
    return mdl;
}

void nh_set_chain(PNET_BUFFER buffer, PMDL chain, ULONG offset, SIZE_T length)
{
    buffer->MdlChain = chain;
    buffer->DataOffset = offset;
    buffer->DataLength = (ULONG)length;
    NdisAdjustNetBufferCurrentMdl(buffer);
}

static size_t room_for_data(ULONG size)
{
    return size ? NH_MDL_ROOM(size) + ALIGN_UP_BY(size, MEMORY_ALLOCATION_ALIGNMENT) : 0;
}

/* None of it is in use yet: drivers that work on Windows give it a length just by retreating. */
static void attach_data(PNET_BUFFER buffer, void *room, ULONG size)
{
    if (size)
        nh_set_chain(buffer, nh_describe(room, (PUCHAR)room + NH_MDL_ROOM(size), size), 0, 0);
}

PNET_BUFFER_LIST nh_new_list(NDIS_HANDLE pool)
{
    PNET_BUFFER_LIST list;

    if (nh_runs_short(0))
        return NULL;
    list = nh_new(KIND_LIST, sizeof(list_storage));
    list->NdisPoolHandle = pool ? nh_checked(KIND_LIST_POOL, pool) : NULL;
    return list;
}

PNET_BUFFER nh_append_buffer(PNET_BUFFER_LIST list, size_t room)
{
    list_storage *storage = (list_storage *)list;
    added_buffer *added = nh_new(KIND_HOST, sizeof *added + room);

    added->previous = storage->last_added;
    storage->last_added = added;
    *(added->previous ? &added->previous->buffer.Next : &list->FirstNetBuffer) = &added->buffer;
    return &added->buffer;
}

NDIS_HANDLE NTAPI NdisAllocateNetBufferListPool(NDIS_HANDLE Handle, PNET_BUFFER_LIST_POOL_PARAMETERS Parameters)
{
    (void)Handle;
    if (nh_runs_short(0))
        return NULL;
    return memcpy(nh_new(KIND_LIST_POOL, sizeof *Parameters), Parameters,
                  NDIS_SIZEOF_NET_BUFFER_LIST_POOL_PARAMETERS_REVISION_1);
}

VOID NTAPI NdisFreeNetBufferListPool(NDIS_HANDLE Pool)
{
    nh_free(KIND_LIST_POOL, Pool);
}

PNET_BUFFER_LIST NTAPI NdisAllocateNetBufferList(NDIS_HANDLE Pool, USHORT ContextSize, USHORT ContextBackFill)
{
    const NET_BUFFER_LIST_POOL_PARAMETERS *pool = nh_checked(KIND_LIST_POOL, Pool);
    size_t data_room = room_for_data(pool->DataSize);
    size_t context_size = max(pool->ContextSize, ContextSize + ContextBackFill);
    /* The pages leave open whether the pool's context counts as in use, so there is room for either reading. */
    size_t context_room = context_size ? sizeof(NET_BUFFER_LIST_CONTEXT) + context_size + pool->ContextSize : 0;
    list_storage *storage;
    PNET_BUFFER_LIST list;

    if (nh_runs_short(0))
        return NULL;
    storage = nh_new_for_data(KIND_LIST, sizeof *storage + data_room + context_room, data_room > 0);
    list = &storage->list;
    list->NdisPoolHandle = Pool;
    if (pool->fAllocateNetBuffer) {
        list->FirstNetBuffer = &storage->first;
        list->FirstNetBuffer->NdisPoolHandle = Pool;
    }
    attach_data(&storage->first, storage + 1, pool->DataSize);
    if (context_size) {
        list->Context = (PNET_BUFFER_LIST_CONTEXT)((PUCHAR)(storage + 1) + data_room);
        list->Context->Size = (USHORT)context_size;
        list->Context->Offset = (USHORT)(context_size - ContextSize);
    }
    return list;
}

PNET_BUFFER_LIST NTAPI NdisAllocateNetBufferAndNetBufferList(NDIS_HANDLE Pool, USHORT ContextSize,
                                                             USHORT ContextBackFill, PMDL Chain, ULONG DataOffset,
                                                             SIZE_T DataLength)
{
    const NET_BUFFER_LIST_POOL_PARAMETERS *pool = nh_checked(KIND_LIST_POOL, Pool);
    PNET_BUFFER_LIST list;

    if (!pool->fAllocateNetBuffer)
        return NULL;
    list = NdisAllocateNetBufferList(Pool, ContextSize, ContextBackFill);
    if (list)
        nh_set_chain(list->FirstNetBuffer, Chain, DataOffset, DataLength);
    return list;
}

VOID NTAPI NdisFreeNetBufferList(PNET_BUFFER_LIST List)
{
    list_storage *storage = nh_checked(KIND_LIST, List);

    nh_forget_retreats(&storage->first);
    for (added_buffer *added = storage->last_added, *previous; added; added = previous) {
        previous = added->previous;
        nh_forget_retreats(&added->buffer);
        nh_free(KIND_HOST, added);
    }
    nh_free(KIND_LIST, List);
}

NDIS_HANDLE NTAPI NdisGetPoolFromNetBufferList(PNET_BUFFER_LIST List)
{
    return List->NdisPoolHandle;
}

NDIS_STATUS NTAPI NdisAllocateNetBufferListContext(PNET_BUFFER_LIST List, USHORT ContextSize, USHORT ContextBackFill,
                                                   ULONG Tag)
{
    (void)Tag;
    if (!List->Context || List->Context->Offset < ContextSize) {
        USHORT size = (USHORT)(ContextSize + ContextBackFill);
        PNET_BUFFER_LIST_CONTEXT context;

        if (nh_runs_short(0))
            return NDIS_STATUS_RESOURCES;
        context = nh_new(KIND_LIST_CONTEXT, sizeof *context + size);
        context->Next = List->Context;
        context->Size = context->Offset = size;
        List->Context = context;
    }
    List->Context->Offset -= ContextSize;
    return NDIS_STATUS_SUCCESS;
}

VOID NTAPI NdisFreeNetBufferListContext(PNET_BUFFER_LIST List, USHORT ContextSize)
{
    PNET_BUFFER_LIST_CONTEXT context = List->Context;

    context->Offset += ContextSize;
    if (context->Offset >= context->Size && nh_block_at(context)) {
        List->Context = context->Next;
        nh_free(KIND_LIST_CONTEXT, context);
    }
}

NDIS_HANDLE NTAPI NdisAllocateNetBufferPool(NDIS_HANDLE Handle, PNET_BUFFER_POOL_PARAMETERS Parameters)
{
    (void)Handle;
    if (nh_runs_short(0))
        return NULL;
    return memcpy(nh_new(KIND_BUFFER_POOL, sizeof *Parameters), Parameters, sizeof *Parameters);
}

VOID NTAPI NdisFreeNetBufferPool(NDIS_HANDLE Pool)
{
    nh_free(KIND_BUFFER_POOL, Pool);
}

PNET_BUFFER NTAPI NdisAllocateNetBufferMdlAndData(NDIS_HANDLE Pool)
{
    const NET_BUFFER_POOL_PARAMETERS *pool = nh_checked(KIND_BUFFER_POOL, Pool);
    PNET_BUFFER buffer;

    if (nh_runs_short(0))
        return NULL;
    buffer = nh_new_for_data(KIND_BUFFER, sizeof *buffer + room_for_data(pool->DataSize), pool->DataSize > 0);
    buffer->NdisPoolHandle = Pool;
    attach_data(buffer, buffer + 1, pool->DataSize);
    return buffer;
}

PNET_BUFFER NTAPI NdisAllocateNetBuffer(NDIS_HANDLE Pool, PMDL Chain, ULONG DataOffset, SIZE_T DataLength)
{
    PNET_BUFFER buffer = NdisAllocateNetBufferMdlAndData(Pool);

    if (buffer)
        nh_set_chain(buffer, Chain, DataOffset, DataLength);
    return buffer;
}

VOID NTAPI NdisFreeNetBuffer(PNET_BUFFER Buffer)
{
    nh_forget_retreats(nh_checked(KIND_BUFFER, Buffer));
    nh_free(KIND_BUFFER, Buffer);
}

NDIS_HANDLE NTAPI NdisGetPoolFromNetBuffer(PNET_BUFFER Buffer)
{
    return Buffer->NdisPoolHandle;
}
