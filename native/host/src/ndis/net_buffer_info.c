/* What travels beside the data in a NET_BUFFER_LIST. */
#include "nh_ndis.h"

#define SLOT(id) (1u << (id))
/* These point to what belongs to one list alone. */
#define PRIVATE_SLOTS (SLOT(WfpNetBufferListInfo) | SLOT(SwitchForwardingReserved) | SLOT(IMReserved))

static void copy_info(PNET_BUFFER_LIST to, const NET_BUFFER_LIST *from, uint32_t left_out)
{
    for (int id = 0; id < MaxNetBufferListInfo; id++)
        if (!(left_out & SLOT(id)))
            to->NetBufferListInfo[id] = from->NetBufferListInfo[id];
}

VOID NTAPI NdisCopySendNetBufferListInfo(PNET_BUFFER_LIST To, const NET_BUFFER_LIST *From)
{
    copy_info(To, From, PRIVATE_SLOTS);
}

VOID NTAPI NdisCopyReceiveNetBufferListInfo(PNET_BUFFER_LIST To, const NET_BUFFER_LIST *From)
{
    copy_info(To, From, PRIVATE_SLOTS | SLOT(NetBufferListCancelId));
}

UCHAR NTAPI NdisGetNetBufferListProtocolId(PNET_BUFFER_LIST List)
{
    const NET_BUFFER_LIST_POOL_PARAMETERS *pool = List->NdisPoolHandle;
    UCHAR own = (ULONG_PTR)NET_BUFFER_LIST_INFO(List, NetBufferListProtocolId) & NDIS_PROTOCOL_ID_MASK;

    return own || !pool ? own : pool->ProtocolId;
}

UCHAR NTAPI NdisGeneratePartialCancelId(VOID)
{
    static UCHAR last;

    return ++last;
}
