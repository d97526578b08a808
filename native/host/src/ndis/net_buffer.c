/* Allocating NET_BUFFERs, NET_BUFFER_LISTs and their pools. */
#include "nh_ndis.h"

/* A NET_BUFFER, with the MDL for the data that its pool may add. */
typedef struct buffer_storage {
    NET_BUFFER buffer;
    MDL mdl;
} buffer_storage;

/* The data and then the context follow. */
typedef struct list_storage {
    NET_BUFFER_LIST list;
    buffer_storage first;
} list_storage;

static void set_chain(PNET_BUFFER buffer, PMDL chain, ULONG offset, SIZE_T length)
{
    buffer->MdlChain = chain;
    buffer->DataOffset = offset;
    buffer->DataLength = (ULONG)length;
    NdisAdjustNetBufferCurrentMdl(buffer);
}

static void attach_data(buffer_storage *storage, void *data, ULONG length)
{
    MmInitializeMdl(&storage->mdl, data, length);
    MmBuildMdlForNonPagedPool(&storage->mdl);
    set_chain(&storage->buffer, &storage->mdl, 0, length);
}

NDIS_HANDLE NTAPI NdisAllocateNetBufferListPool(NDIS_HANDLE Handle, PNET_BUFFER_LIST_POOL_PARAMETERS Parameters)
{
    (void)Handle;
    return memcpy(nh_new(KIND_LIST_POOL, sizeof *Parameters), Parameters, sizeof *Parameters);
}

VOID NTAPI NdisFreeNetBufferListPool(NDIS_HANDLE Pool)
{
    nh_free(KIND_LIST_POOL, Pool);
}

PNET_BUFFER_LIST NTAPI NdisAllocateNetBufferList(NDIS_HANDLE Pool, USHORT ContextSize, USHORT ContextBackFill)
{
    const NET_BUFFER_LIST_POOL_PARAMETERS *pool = nh_checked(KIND_LIST_POOL, Pool);
    size_t data_room = ALIGN_UP_BY(pool->DataSize, MEMORY_ALLOCATION_ALIGNMENT);
    size_t context_size = max(pool->ContextSize, ContextSize + ContextBackFill);
    /* The pages leave open whether the pool's context counts as in use, so there is room for either reading. */
    size_t context_room = context_size ? sizeof(NET_BUFFER_LIST_CONTEXT) + context_size + pool->ContextSize : 0;
    list_storage *storage = nh_new(KIND_LIST, sizeof *storage + data_room + context_room);
    PNET_BUFFER_LIST list = &storage->list;

    list->NdisPoolHandle = Pool;
    if (pool->fAllocateNetBuffer) {
        list->FirstNetBuffer = &storage->first.buffer;
        list->FirstNetBuffer->NdisPoolHandle = Pool;
    }
    if (pool->DataSize)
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
    set_chain(list->FirstNetBuffer, Chain, DataOffset, DataLength);
    return list;
}

VOID NTAPI NdisFreeNetBufferList(PNET_BUFFER_LIST List)
{
    nh_free(KIND_LIST, List);
}

NDIS_STATUS NTAPI NdisAllocateNetBufferListContext(PNET_BUFFER_LIST List, USHORT ContextSize, USHORT ContextBackFill,
                                                   ULONG Tag)
{
    (void)Tag;
    if (!List->Context || List->Context->Offset < ContextSize) {
        USHORT size = (USHORT)(ContextSize + ContextBackFill);
        PNET_BUFFER_LIST_CONTEXT context = nh_new(KIND_LIST_CONTEXT, sizeof *context + size);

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
    return memcpy(nh_new(KIND_BUFFER_POOL, sizeof *Parameters), Parameters, sizeof *Parameters);
}

VOID NTAPI NdisFreeNetBufferPool(NDIS_HANDLE Pool)
{
    nh_free(KIND_BUFFER_POOL, Pool);
}

PNET_BUFFER NTAPI NdisAllocateNetBufferMdlAndData(NDIS_HANDLE Pool)
{
    const NET_BUFFER_POOL_PARAMETERS *pool = nh_checked(KIND_BUFFER_POOL, Pool);
    buffer_storage *storage = nh_new(KIND_BUFFER, sizeof *storage + pool->DataSize);

    storage->buffer.NdisPoolHandle = Pool;
    attach_data(storage, storage + 1, pool->DataSize);
    return &storage->buffer;
}

PNET_BUFFER NTAPI NdisAllocateNetBuffer(NDIS_HANDLE Pool, PMDL Chain, ULONG DataOffset, SIZE_T DataLength)
{
    PNET_BUFFER buffer = NdisAllocateNetBufferMdlAndData(Pool);

    set_chain(buffer, Chain, DataOffset, DataLength);
    return buffer;
}

VOID NTAPI NdisFreeNetBuffer(PNET_BUFFER Buffer)
{
    nh_free(KIND_BUFFER, Buffer);
}
