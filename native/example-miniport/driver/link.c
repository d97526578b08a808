/* Reporting the link's state. */
#include "miniport.h"

/* Tells NDIS only of a change. */
VOID ReportLink(ADAPTER *Adapter)
{
    NdisAcquireSpinLock(&Adapter->Lock);
    BOOLEAN down = READ_NIC(Adapter, REG_LINK_DOWN) != 0;
    BOOLEAN changed = down != Adapter->LinkDown;
    Adapter->LinkDown = down;
    NdisReleaseSpinLock(&Adapter->Lock);
    if (!changed)
        return;

    NDIS_LINK_STATE state = {
        DEFAULT_HEADER(NDIS_LINK_STATE_REVISION_1, NDIS_SIZEOF_LINK_STATE_REVISION_1),
        .MediaConnectState = down ? MediaConnectStateDisconnected : MediaConnectStateConnected,
        .MediaDuplexState = MediaDuplexStateFull,
        .XmitLinkSpeed = LINK_SPEED,
        .RcvLinkSpeed = LINK_SPEED,
    };
    IndicateStatus(Adapter, NDIS_STATUS_LINK_STATE, &state, sizeof state);
}
