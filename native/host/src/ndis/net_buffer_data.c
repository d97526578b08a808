/* Reading a NET_BUFFER's data, and moving its start. */
#include "nh_ndis.h"

/* The bytes from `offset` in the data to the end of their MDL. Returns null where the chain ends. */
static PUCHAR piece_at(PNET_BUFFER buffer, ULONG offset, ULONG *length)
{
    uint64_t skip = (uint64_t)buffer->CurrentMdlOffset + offset;
    PMDL mdl = buffer->CurrentMdl;

    for (; mdl && skip >= mdl->ByteCount; mdl = mdl->Next)
        skip -= mdl->ByteCount;
    if (!mdl || offset >= buffer->DataLength)
        return NULL;
    *length = min(mdl->ByteCount - (ULONG)skip, buffer->DataLength - offset);
    return (PUCHAR)MmGetSystemAddressForMdl(mdl) + skip;
}

ULONG nh_read_buffer(PNET_BUFFER buffer, ULONG offset, void *to, ULONG length)
{
    ULONG done = 0, size;

    for (PUCHAR piece; done < length && (piece = piece_at(buffer, offset + done, &size)); done += size) {
        size = min(size, length - done);
        memmove((PUCHAR)to + done, piece, size);
    }
    return done;
}

PVOID NTAPI NdisGetDataBuffer(PNET_BUFFER Buffer, ULONG Length, PVOID Storage, UINT AlignMultiple, UINT AlignOffset)
{
    ULONG size;
    PUCHAR piece = piece_at(Buffer, 0, &size);

    if (!piece || Length > Buffer->DataLength)
        return NULL;
    if (size >= Length && (AlignMultiple <= 1 || (ULONG_PTR)piece % AlignMultiple == AlignOffset))
        return piece;
    return Storage && nh_read_buffer(Buffer, 0, Storage, Length) == Length ? Storage : NULL;
}

NDIS_STATUS NTAPI NdisCopyFromNetBufferToNetBuffer(PNET_BUFFER To, ULONG ToOffset, ULONG Length, PNET_BUFFER From,
                                                   ULONG FromOffset, PULONG Copied)
{
    ULONG size = 1;

    *Copied = 0;
    for (PUCHAR piece; size && (piece = piece_at(To, ToOffset + *Copied, &size)); *Copied += size)
        size = nh_read_buffer(From, FromOffset + *Copied, piece, min(size, Length - *Copied));
    return NDIS_STATUS_SUCCESS;
}

ULONG NTAPI NdisQueryNetBufferPhysicalCount(PNET_BUFFER Buffer)
{
    ULONG pages = 0, offset = 0, size;

    for (PUCHAR piece; (piece = piece_at(Buffer, offset, &size)); offset += size)
        pages += ADDRESS_AND_SIZE_TO_SPAN_PAGES(piece, size);
    return pages;
}

VOID NTAPI NdisAdjustNetBufferCurrentMdl(PNET_BUFFER Buffer)
{
    PMDL mdl = Buffer->MdlChain;
    ULONG offset = Buffer->DataOffset;

    for (; mdl && mdl->Next && offset >= mdl->ByteCount; mdl = mdl->Next)
        offset -= mdl->ByteCount;
    Buffer->CurrentMdl = mdl;
    Buffer->CurrentMdlOffset = offset;
}

/* A retreat never allocates an MDL here, so an advance has none to free. */
VOID NTAPI NdisAdvanceNetBufferDataStart(PNET_BUFFER Buffer, ULONG Delta, BOOLEAN FreeMdl,
                                         NET_BUFFER_FREE_MDL_HANDLER Free)
{
    (void)FreeMdl, (void)Free;
    Buffer->DataOffset += Delta;
    Buffer->DataLength -= Delta;
    NdisAdjustNetBufferCurrentMdl(Buffer);
}

NDIS_STATUS NTAPI NdisRetreatNetBufferDataStart(PNET_BUFFER Buffer, ULONG Delta, ULONG BackFill,
                                                NET_BUFFER_ALLOCATE_MDL_HANDLER Allocate)
{
    (void)BackFill, (void)Allocate;
    if (Delta > Buffer->DataOffset)
        nh_limit("the NDIS host cannot retreat a NET_BUFFER beyond its unused data space");
    Buffer->DataOffset -= Delta;
    Buffer->DataLength += Delta;
    NdisAdjustNetBufferCurrentMdl(Buffer);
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
    (void)Free;
    for (PNET_BUFFER buffer = List->FirstNetBuffer; buffer; buffer = buffer->Next)
        NdisRetreatNetBufferDataStart(buffer, Delta, BackFill, Allocate);
    return NDIS_STATUS_SUCCESS;
}
