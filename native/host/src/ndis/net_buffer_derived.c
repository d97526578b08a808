/* Clones, fragments and reassemblies: lists that describe another list's data anew, and do not copy it. */
#include "nh_ndis.h"

/* Bytes `skip` to `skip + most` of each buffer from `first` up to `end`, as far as the buffer has them. */
typedef struct selection {
    PNET_BUFFER first;
    PNET_BUFFER end;
    ULONG skip;
    ULONG most;
} selection;

/* Returns the room that the MDLs take. If there is a `target`, they are made in the room after it. */
static size_t describe(selection wanted, PNET_BUFFER target)
{
    PMDL chain = NULL, *link = &chain;
    size_t room = 0, total = 0;

    for (PNET_BUFFER source = wanted.first; source != wanted.end; source = source->Next) {
        ULONG done = 0, size;

        for (PUCHAR piece; done < wanted.most && (piece = nh_piece_at(source, wanted.skip + done, &size));
             done += size) {
            size = min(size, wanted.most - done);
            if (target) {
                *link = nh_describe((PUCHAR)(target + 1) + room, piece, size);
                link = &(*link)->Next;
            }
            room += NH_MDL_ROOM(size);
        }
        total += done;
    }
    if (target)
        nh_set_chain(target, chain, 0, total);
    return room;
}

static PNET_BUFFER append(PNET_BUFFER_LIST list, NDIS_HANDLE pool, selection wanted)
{
    PNET_BUFFER buffer = nh_append_buffer(list, describe(wanted, NULL));

    buffer->NdisPoolHandle = pool;
    describe(wanted, buffer);
    return buffer;
}

PNET_BUFFER_LIST NTAPI NdisAllocateCloneNetBufferList(PNET_BUFFER_LIST Original, NDIS_HANDLE ListPool,
                                                      NDIS_HANDLE BufferPool, ULONG Flags)
{
    PNET_BUFFER_LIST clone = nh_new_list(ListPool);
    bool shares_mdls = Flags & NDIS_CLONE_FLAGS_USE_ORIGINAL_MDLS;

    if (!clone)
        return NULL;
    for (PNET_BUFFER source = Original->FirstNetBuffer; source; source = source->Next) {
        PNET_BUFFER buffer =
            append(clone, BufferPool, (selection){source, source->Next, 0, shares_mdls ? 0 : MAXULONG});

        if (shares_mdls)
            nh_set_chain(buffer, source->MdlChain, source->DataOffset, source->DataLength);
    }
    return clone;
}

VOID NTAPI NdisFreeCloneNetBufferList(PNET_BUFFER_LIST Clone, ULONG Flags)
{
    (void)Flags;
    NdisFreeNetBufferList(Clone);
}

/* Frees the list if that fails. */
static PNET_BUFFER_LIST with_room_in_front(PNET_BUFFER_LIST list, ULONG delta, ULONG back_fill)
{
    if (NdisRetreatNetBufferListDataStart(list, delta, back_fill, NULL, NULL) == NDIS_STATUS_SUCCESS)
        return list;
    NdisFreeNetBufferList(list);
    return NULL;
}

PNET_BUFFER_LIST NTAPI NdisAllocateFragmentNetBufferList(PNET_BUFFER_LIST Original, NDIS_HANDLE ListPool,
                                                         NDIS_HANDLE BufferPool, ULONG StartOffset, ULONG MaximumLength,
                                                         ULONG Delta, ULONG BackFill, ULONG Flags)
{
    PNET_BUFFER_LIST fragments;

    (void)Flags;
    if (MaximumLength == 0 || !(fragments = nh_new_list(ListPool)))
        return NULL;
    for (PNET_BUFFER source = Original->FirstNetBuffer; source; source = source->Next)
        for (uint64_t at = StartOffset; at < source->DataLength; at += MaximumLength)
            append(fragments, BufferPool, (selection){source, source->Next, (ULONG)at, MaximumLength});
    return with_room_in_front(fragments, Delta, BackFill);
}

VOID NTAPI NdisFreeFragmentNetBufferList(PNET_BUFFER_LIST Fragments, ULONG Delta, ULONG Flags)
{
    (void)Delta, (void)Flags;
    NdisFreeNetBufferList(Fragments);
}

PNET_BUFFER_LIST NTAPI NdisAllocateReassembledNetBufferList(PNET_BUFFER_LIST Fragments, NDIS_HANDLE Pool,
                                                            ULONG StartOffset, ULONG Delta, ULONG BackFill, ULONG Flags)
{
    PNET_BUFFER_LIST whole = nh_new_list(Pool);

    (void)Flags;
    if (!whole)
        return NULL;
    append(whole, Pool, (selection){Fragments->FirstNetBuffer, NULL, StartOffset, MAXULONG});
    return with_room_in_front(whole, Delta, BackFill);
}

VOID NTAPI NdisFreeReassembledNetBufferList(PNET_BUFFER_LIST Reassembled, ULONG Delta, ULONG Flags)
{
    (void)Delta, (void)Flags;
    NdisFreeNetBufferList(Reassembled);
}
