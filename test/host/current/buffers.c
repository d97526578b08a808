/* What a driver may expect of clones, fragments and retreats. */
#include "current.h"

static CHAR Front[] = "..abcd", Back[] = "efghij";
static ULONG MdlsOut;

static BOOLEAN Holds(PNET_BUFFER Buffer, const CHAR *Text)
{
    CHAR storage[32];
    ULONG length = (ULONG)strlen(Text);

    return Buffer->DataLength == length && !memcmp(NdisGetDataBuffer(Buffer, length, storage, 1, 0), Text, length);
}

static VOID Prepend(PNET_BUFFER Buffer, const CHAR *Text)
{
    PVOID contiguous = NdisGetDataBuffer(Buffer, (ULONG)strlen(Text), NULL, 1, 0);

    CHECK(contiguous);
    memcpy(contiguous, Text, strlen(Text));
}

static PMDL AllocateMdl(PULONG Size)
{
    static CHAR room[16];

    MdlsOut++;
    *Size = sizeof room;
    return NdisAllocateMdl(NULL, room, sizeof room);
}

static VOID FreeMdl(PMDL Mdl)
{
    MdlsOut--;
    NdisFreeMdl(Mdl);
}

static VOID CheckRetreats(PNET_BUFFER Buffer)
{
    PMDL chain = Buffer->MdlChain;

    CHECK(NdisRetreatNetBufferDataStart(Buffer, 3, 0, NULL) == NDIS_STATUS_SUCCESS);
    Prepend(Buffer, "123");
    CHECK(NdisRetreatNetBufferDataStart(Buffer, 2, 0, AllocateMdl) == NDIS_STATUS_SUCCESS);
    Prepend(Buffer, "XY");
    CHECK(Holds(Buffer, "XY123abcdefghij") && Buffer->DataOffset == 14 && MdlsOut == 1);
    NdisAdvanceNetBufferDataStart(Buffer, 5, TRUE, FreeMdl);
    CHECK(Holds(Buffer, "abcdefghij") && Buffer->MdlChain == chain && Buffer->DataOffset == 2 && MdlsOut == 0);
}

static VOID CheckDerived(PNET_BUFFER_LIST List)
{
    PNET_BUFFER_LIST clone = NdisAllocateCloneNetBufferList(List, NULL, NULL, NDIS_CLONE_FLAGS_USE_ORIGINAL_MDLS);
    PNET_BUFFER_LIST parts = NdisAllocateFragmentNetBufferList(List, NULL, NULL, 1, 5, 1, 0, 0), whole;
    PNET_BUFFER first = parts->FirstNetBuffer, second = first->Next;

    CHECK(clone->FirstNetBuffer->MdlChain == List->FirstNetBuffer->MdlChain);
    CHECK(Holds(clone->FirstNetBuffer, "abcdefghij"));
    Prepend(first, "1");
    Prepend(second, "2");
    CHECK(Holds(first, "1bcdef") && Holds(second, "2ghij") && !second->Next);
    whole = NdisAllocateReassembledNetBufferList(parts, NULL, 1, 0, 0, 0);
    CHECK(Holds(whole->FirstNetBuffer, "bcdefghij") && !whole->FirstNetBuffer->Next);
    NdisFreeReassembledNetBufferList(whole, 0, 0);
    NdisFreeFragmentNetBufferList(parts, 1, 0);
    NdisFreeCloneNetBufferList(clone, NDIS_CLONE_FLAGS_USE_ORIGINAL_MDLS);
}

VOID CheckBuffers(NDIS_HANDLE Adapter)
{
    NET_BUFFER_LIST_POOL_PARAMETERS parameters = {HEADER(DEFAULT, 2, sizeof parameters), .fAllocateNetBuffer = TRUE};
    NDIS_HANDLE bare = NdisAllocateNetBufferListPool(Adapter, &parameters), with_data;
    PMDL chain = NdisAllocateMdl(Adapter, Front, 6);
    PNET_BUFFER_LIST list;

    chain->Next = NdisAllocateMdl(Adapter, Back, 6);
    list = NdisAllocateNetBufferAndNetBufferList(bare, 0, 0, chain, 2, 10);
    CheckRetreats(list->FirstNetBuffer);
    CheckDerived(list);
    NdisFreeNetBufferList(list);
    NdisFreeMdl(chain->Next);
    NdisFreeMdl(chain);
    NdisFreeNetBufferListPool(bare);

    parameters.DataSize = 64;
    with_data = NdisAllocateNetBufferListPool(Adapter, &parameters);
    list = NdisAllocateNetBufferList(with_data, 0, 0);
    CHECK(NdisRetreatNetBufferDataStart(list->FirstNetBuffer, 4, 0, NULL) == NDIS_STATUS_SUCCESS);
    Prepend(list->FirstNetBuffer, "data");
    CHECK(Holds(list->FirstNetBuffer, "data") && NdisGetPoolFromNetBufferList(list) == with_data);
    NdisFreeNetBufferList(list);
    NdisFreeNetBufferListPool(with_data);
}
