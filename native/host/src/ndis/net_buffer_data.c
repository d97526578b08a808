/* Reading a NET_BUFFER's data. */
#include "nh_ndis.h"

PUCHAR nh_piece_at(PNET_BUFFER buffer, ULONG offset, ULONG *length)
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

    for (PUCHAR piece; done < length && (piece = nh_piece_at(buffer, offset + done, &size)); done += size) {
        size = min(size, length - done);
        memmove((PUCHAR)to + done, piece, size);
    }
    return done;
}

PVOID NTAPI NdisGetDataBuffer(PNET_BUFFER Buffer, ULONG Length, PVOID Storage, UINT AlignMultiple, UINT AlignOffset)
{
    ULONG size;
    PUCHAR piece = nh_piece_at(Buffer, 0, &size);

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
    for (PUCHAR piece; size && (piece = nh_piece_at(To, ToOffset + *Copied, &size)); *Copied += size)
        size = nh_read_buffer(From, FromOffset + *Copied, piece, min(size, Length - *Copied));
    return NDIS_STATUS_SUCCESS;
}

ULONG NTAPI NdisQueryNetBufferPhysicalCount(PNET_BUFFER Buffer)
{
    ULONG pages = 0, offset = 0, size;

    for (PUCHAR piece; (piece = nh_piece_at(Buffer, offset, &size)); offset += size)
        pages += ADDRESS_AND_SIZE_TO_SPAN_PAGES(piece, size);
    return pages;
}
