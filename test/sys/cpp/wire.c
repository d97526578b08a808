#include <ndis.h>

#include "wire.h"

/* The send completes only if __finally runs, after a __leave and at the block's end alike. */
VOID Carry(NDIS_HANDLE Sender, NDIS_HANDLE Receiver, PNET_BUFFER_LIST List)
{
    UCHAR storage[6];
    const UCHAR *destination = NdisGetDataBuffer(NET_BUFFER_LIST_FIRST_NB(List), sizeof storage, storage, 1, 0);

    __try {
        if (destination[5] == 0xEE)
            __leave;
        NdisMIndicateReceiveNetBufferLists(Receiver, List, 0, 1, NDIS_RECEIVE_FLAGS_RESOURCES);
    } __finally {
        NdisMSendNetBufferListsComplete(Sender, List, 0);
    }
}
