/* Resetting and starting the device, and writing the filter registers. */
#include "miniport.h"

#define POLL_MICROSECONDS 50u
#define POLLS 200u
#define RESET_MICROSECONDS 10000u /* for the device to load its EEPROM */

BOOLEAN AwaitBits(ADAPTER *Adapter, ULONG Offset, ULONG Mask, ULONG Value)
{
    for (ULONG poll = 0; poll < POLLS; poll++) {
        if ((READ_NIC(Adapter, Offset) & Mask) == Value)
            return TRUE;
        NdisStallExecution(POLL_MICROSECONDS);
    }
    return FALSE;
}

/* Leaves the device without interrupts and without DMA. */
NDIS_STATUS ResetDevice(ADAPTER *Adapter)
{
    NdisAcquireSpinLock(&Adapter->Lock);
    Adapter->Started = FALSE;
    NdisReleaseSpinLock(&Adapter->Lock);

    ULONG control = READ_NIC(Adapter, CTRL) | CTRL_GIO_MASTER_DISABLE;
    WRITE_NIC(Adapter, EIMC, MAXULONG);
    WRITE_NIC(Adapter, RCTL, 0);
    /* A reset in the middle of a transfer can hang the bus. If the transfer does not end, it is the only way out. */
    WRITE_NIC(Adapter, CTRL, control);
    AwaitBits(Adapter, STATUS, STATUS_GIO_MASTER_ENABLE, 0);
    WRITE_NIC(Adapter, CTRL, control | CTRL_RST);
    NdisMSleep(RESET_MICROSECONDS);
    return AwaitBits(Adapter, CTRL, CTRL_RST, 0) ? NDIS_STATUS_SUCCESS : NDIS_STATUS_ADAPTER_NOT_FOUND;
}

/* A reset loads it into the first address entry. */
VOID ReadPermanentAddress(ADAPTER *Adapter)
{
    ULONG words[] = {READ_NIC(Adapter, RAL(0)), READ_NIC(Adapter, RAH(0))};

    NdisMoveMemory(Adapter->PermanentAddress, words, ETH_LENGTH_OF_ADDRESS);
}

/* Brings a device that has just been reset to the state that the driver remembers. */
NDIS_STATUS StartDevice(ADAPTER *Adapter)
{
    WRITE_NIC(Adapter, CTRL, (READ_NIC(Adapter, CTRL) & ~CTRL_LRST) | CTRL_SLU | CTRL_VME);

    NDIS_STATUS status = StartLink(Adapter);
    if (status != NDIS_STATUS_SUCCESS)
        return status;
    WRITE_NIC(Adapter, RLPML, WIRE_LENGTH(Adapter));
    if (Adapter->VmqEnabled) {
        WRITE_NIC(Adapter, MRQC, MRQC_VMDQ);
        WRITE_NIC(Adapter, RPLOLR, VMOLR_STRVLAN | VMOLR_STRCRC);
    }

    NdisAcquireSpinLock(&Adapter->Lock);
    Adapter->Started = TRUE;
    Adapter->AddressTablesKnown = Adapter->VlanTablesKnown = FALSE;
    Adapter->Written.Rctl = 0;
    for (ULONG id = 0; id < NIC_POOLS; id++) {
        if (Adapter->Queues[id].State == QueueReady)
            RingStart(Adapter, &Adapter->Queues[id]);
    }
    StartInterrupts(Adapter);
    WriteSteering(Adapter);
    NdisReleaseSpinLock(&Adapter->Lock);
    return NDIS_STATUS_SUCCESS;
}

/* Writes the words that differ, or all of them if what the device holds is not Known. */
static VOID WriteWords(ADAPTER *Adapter, ULONG Offset, ULONG *Written, const ULONG *Wanted, ULONG Size, BOOLEAN Known)
{
    for (ULONG i = 0; i < Size / sizeof(ULONG); i++) {
        if (!Known || Written[i] != Wanted[i])
            WRITE_NIC(Adapter, Offset + i * sizeof(ULONG), Wanted[i]);
        Written[i] = Wanted[i];
    }
}

#define WRITE_MEMBER(adapter, offset, member, known) \
    WriteWords(adapter, offset, (ULONG *)&(adapter)->Written.member, (const ULONG *)&(adapter)->Wanted.member, \
               sizeof((adapter)->Wanted.member), known)

/* An entry is off while its address changes, so that no frame meets half of each. */
static VOID WriteAddress(ADAPTER *Adapter, ULONG Entry, BOOLEAN Known)
{
    const ADDRESS_ENTRY *wanted = &Adapter->Wanted.Addresses[Entry];
    ADDRESS_ENTRY *written = &Adapter->Written.Addresses[Entry];

    if (Known && written->Low == wanted->Low && written->High == wanted->High)
        return;
    if (wanted->High & RAH_AV) {
        if (written->Low != wanted->Low)
            WRITE_NIC(Adapter, RAH(Entry), 0);
        WRITE_NIC(Adapter, RAL(Entry), wanted->Low);
    }
    WRITE_NIC(Adapter, RAH(Entry), wanted->High);
    *written = *wanted;
}

static VOID WriteAddressTables(ADAPTER *Adapter)
{
    BOOLEAN known = Adapter->AddressTablesKnown;

    for (ULONG entry = 0; entry < NIC_ADDRESSES; entry++)
        WriteAddress(Adapter, entry, known);
    WRITE_MEMBER(Adapter, MTA, Mta, known);
    /* Unicast is never matched by its hash. */
    for (ULONG i = 0; i < NIC_TABLE_WORDS && !known; i++)
        WRITE_NIC(Adapter, UTA + i * sizeof(ULONG), 0);
    if (Adapter->VmqEnabled) {
        WRITE_MEMBER(Adapter, VMOLR, Vmolr, known);
        WRITE_MEMBER(Adapter, VT_CTL, VtCtl, known);
        WRITE_MEMBER(Adapter, VFRE, Vfre, known);
    }
    Adapter->AddressTablesKnown = TRUE;
}

static VOID WriteVlanTables(ADAPTER *Adapter)
{
    WRITE_MEMBER(Adapter, VFTA, Vfta, Adapter->VlanTablesKnown);
    if (Adapter->VmqEnabled)
        WRITE_MEMBER(Adapter, VLVF, Vlvf, Adapter->VlanTablesKnown);
    Adapter->VlanTablesKnown = TRUE;
}

/* A table is written only when the device is about to consult it, and RCTL, which makes it do so, last. */
VOID WriteSteering(ADAPTER *Adapter)
{
    if (Adapter->Wanted.Rctl & RCTL_VFE)
        WriteVlanTables(Adapter);
    if (Adapter->Wanted.Rctl & RCTL_RXEN)
        WriteAddressTables(Adapter);
    WRITE_MEMBER(Adapter, RCTL, Rctl, TRUE);
}
