/* Bringing the link up, and reporting it. */
#include "miniport.h"

#define PHY_ATTEMPTS 200u
#define PHY_RETRY_MICROSECONDS 5000u

/* Sets or clears the port's claim in SW_FW_SYNC. A claim fails while the firmware or another driver has the PHY. */
static BOOLEAN TryToChangeClaim(ADAPTER *Adapter, ULONG Phy, BOOLEAN Claim)
{
    BOOLEAN done = FALSE;

    if (!AwaitBits(Adapter, SWSM, SWSM_SMBI, 0))
        return FALSE;
    WRITE_NIC(Adapter, SWSM, SWSM_SMBI | SWSM_SWESMBI);
    if (READ_NIC(Adapter, SWSM) & SWSM_SWESMBI) {
        ULONG claims = READ_NIC(Adapter, SW_FW_SYNC);

        done = !Claim || !(claims & (Phy | SW_FW_SYNC_FIRMWARE(Phy)));
        if (done)
            WRITE_NIC(Adapter, SW_FW_SYNC, Claim ? claims | Phy : claims & ~Phy);
    }
    WRITE_NIC(Adapter, SWSM, 0);
    return done;
}

static BOOLEAN ChangeClaim(ADAPTER *Adapter, ULONG Phy, BOOLEAN Claim)
{
    for (ULONG attempt = 0; attempt < PHY_ATTEMPTS; attempt++) {
        if (TryToChangeClaim(Adapter, Phy, Claim))
            return TRUE;
        NdisMSleep(PHY_RETRY_MICROSECONDS);
    }
    return FALSE;
}

/* Starts autonegotiation, unless the link has outlasted the reset. An interrupt tells of the outcome. */
NDIS_STATUS StartLink(ADAPTER *Adapter)
{
    ULONG status = READ_NIC(Adapter, STATUS);
    ULONG phy = SW_FW_SYNC_PHY(status & STATUS_PORT_1 ? 1 : 0);

    if (status & STATUS_LU)
        return NDIS_STATUS_SUCCESS;
    if (!ChangeClaim(Adapter, phy, TRUE))
        return NDIS_STATUS_FAILURE;
    WRITE_NIC(Adapter, MDIC, MDIC_WRITE(PHY_CONTROL, PHY_CONTROL_AUTONEG | PHY_CONTROL_RESTART_AUTONEG));

    BOOLEAN written = AwaitBits(Adapter, MDIC, MDIC_READY, MDIC_READY);
    return ChangeClaim(Adapter, phy, FALSE) && written ? NDIS_STATUS_SUCCESS : NDIS_STATUS_FAILURE;
}

static NDIS_LINK_STATE DescribeLink(ULONG Status)
{
    NDIS_LINK_STATE link = {
        DEFAULT_HEADER(NDIS_LINK_STATE_REVISION_1, NDIS_SIZEOF_LINK_STATE_REVISION_1),
        .MediaConnectState = MediaConnectStateDisconnected,
        .MediaDuplexState = MediaDuplexStateUnknown,
        .RcvLinkSpeed = NDIS_LINK_SPEED_UNKNOWN,
    };

    if (Status & STATUS_LU) {
        link.MediaConnectState = MediaConnectStateConnected;
        link.MediaDuplexState = Status & STATUS_FD ? MediaDuplexStateFull : MediaDuplexStateHalf;
        link.RcvLinkSpeed = (Status & STATUS_SPEED_1000 ? 1000 : Status & STATUS_SPEED_100 ? 100 : 10) * MEGABIT;
    }
    link.XmitLinkSpeed = link.RcvLinkSpeed;
    return link;
}

/* Tells NDIS only of a change. */
VOID ReportLink(ADAPTER *Adapter)
{
    NdisAcquireSpinLock(&Adapter->Lock);
    NDIS_LINK_STATE old = Adapter->Link;
    NDIS_LINK_STATE link = Adapter->Started ? DescribeLink(READ_NIC(Adapter, STATUS)) : old;
    Adapter->Link = link;
    NdisReleaseSpinLock(&Adapter->Lock);
    if (link.MediaConnectState != old.MediaConnectState || link.MediaDuplexState != old.MediaDuplexState ||
        link.RcvLinkSpeed != old.RcvLinkSpeed)
        IndicateStatus(Adapter, NDIS_STATUS_LINK_STATE, &link, sizeof link);
}
