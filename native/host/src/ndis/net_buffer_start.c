/* Moving the start of a NET_BUFFER's data. */
#include "nh_ndis.h"

/* An MDL that a retreat put in front, and how things stood before. The memory that the host provides follows. */
typedef struct retreat {
    struct retreat *earlier;
    PMDL added;
    bool is_drivers;
    PMDL chain;
    ULONG offset;
} retreat;

#define LATEST_RETREAT(buffer) ((buffer)->NdisReserved[0])

VOID NTAPI NdisAdjustNetBufferCurrentMdl(PNET_BUFFER Buffer)
{
    PMDL mdl = Buffer->MdlChain;
    ULONG offset = Buffer->DataOffset;

    for (; mdl && mdl->Next && offset >= mdl->ByteCount; mdl = mdl->Next)
        offset -= mdl->ByteCount;
    Buffer->CurrentMdl = mdl;
    Buffer->CurrentMdlOffset = offset;
}

static void drop_latest(PNET_BUFFER buffer, NET_BUFFER_FREE_MDL_HANDLER free_mdl)
{
    retreat *latest = LATEST_RETREAT(buffer);

    if (latest->is_drivers && free_mdl) {
        latest->added->Next = NULL;
        free_mdl(latest->added);
    }
    LATEST_RETREAT(buffer) = latest->earlier;
    nh_free(KIND_HOST, latest);
}

void nh_forget_retreats(PNET_BUFFER buffer)
{
    while (LATEST_RETREAT(buffer))
        drop_latest(buffer, NULL);
}

VOID NTAPI NdisAdvanceNetBufferDataStart(PNET_BUFFER Buffer, ULONG Delta, BOOLEAN FreeMdl,
                                         NET_BUFFER_FREE_MDL_HANDLER Free)
{
    Buffer->DataOffset += Delta;
    Buffer->DataLength -= Delta;
    for (const retreat *latest; FreeMdl && (latest = LATEST_RETREAT(Buffer));) {
        if (Buffer->MdlChain != latest->added || Buffer->DataOffset < latest->added->ByteCount)
            break;
        Buffer->DataOffset += latest->offset - latest->added->ByteCount;
        Buffer->MdlChain = latest->chain;
        drop_latest(Buffer, Free);
    }
    NdisAdjustNetBufferCurrentMdl(Buffer);
}

/* The new bytes have to be contiguous, so the unused space that there was drops out of the chain for the time being. */
static NDIS_STATUS put_in_front(PNET_BUFFER buffer, ULONG size, NET_BUFFER_ALLOCATE_MDL_HANDLER allocate)
{
    PMDL current = buffer->CurrentMdl, given = allocate ? allocate(&size) : NULL;
    ULONG skip = buffer->CurrentMdlOffset, rest = current ? current->ByteCount - skip : 0;
    retreat *made;
    PUCHAR room;

    if (allocate ? !given : nh_runs_short(0))
        return NDIS_STATUS_RESOURCES;
    made = nh_new(KIND_HOST, sizeof *made + NH_MDL_ROOM(rest) + (given ? 0 : NH_MDL_ROOM(size) + size));
    room = (PUCHAR)(made + 1) + NH_MDL_ROOM(rest);
    *made = (retreat){
        .earlier = LATEST_RETREAT(buffer),
        .added = given ? given : nh_describe(room, room + NH_MDL_ROOM(size), size),
        .is_drivers = given != NULL,
        .chain = buffer->MdlChain,
        .offset = buffer->DataOffset,
    };
    made->added->Next = current;
    if (current && skip) {
        made->added->Next = nh_describe(made + 1, (PUCHAR)MmGetSystemAddressForMdl(current) + skip, rest);
        made->added->Next->Next = current->Next;
    }
    LATEST_RETREAT(buffer) = made;
    buffer->MdlChain = made->added;
    buffer->DataOffset = made->added->ByteCount;
    return NDIS_STATUS_SUCCESS;
}

NDIS_STATUS NTAPI NdisRetreatNetBufferDataStart(PNET_BUFFER Buffer, ULONG Delta, ULONG BackFill,
                                                NET_BUFFER_ALLOCATE_MDL_HANDLER Allocate)
{
    if (Delta > Buffer->DataOffset && put_in_front(Buffer, Delta + BackFill, Allocate) != NDIS_STATUS_SUCCESS)
        return NDIS_STATUS_RESOURCES;
    nh_set_chain(Buffer, Buffer->MdlChain, Buffer->DataOffset - Delta, Buffer->DataLength + Delta);
    return NDIS_STATUS_SUCCESS;
}

VOID NTAPI NdisAdvanceNetBufferListDataStart(PNET_BUFFER_LIST List, ULONG Delta, BOOLEAN FreeMdl,
                                             NET_BUFFER_FREE_MDL_HANDLER Free)
{
    for (PNET_BUFFER buffer = List->FirstNetBuffer; buffer; buffer = buffer->Next)
        NdisAdvanceNetBufferDataStart(buffer, Delta, FreeMdl, Free);
}

NDIS_STATUS NTAPI NdisRetreatNetBufferListDataStart(PNET_BUFFER_LIST List, ULONG Delta, ULONG BackFill,
                                                    NET_BUFFER_ALLOCATE_MDL_HANDLER Allocate,
                                                    NET_BUFFER_FREE_MDL_HANDLER Free)
{
    for (PNET_BUFFER buffer = List->FirstNetBuffer; buffer; buffer = buffer->Next) {
        if (NdisRetreatNetBufferDataStart(buffer, Delta, BackFill, Allocate) == NDIS_STATUS_SUCCESS)
            continue;
        for (PNET_BUFFER done = List->FirstNetBuffer; done != buffer; done = done->Next)
            NdisAdvanceNetBufferDataStart(done, Delta, TRUE, Free);
        return NDIS_STATUS_RESOURCES;
    }
    return NDIS_STATUS_SUCCESS;
}
