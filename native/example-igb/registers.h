/* What the driver uses of the Intel 82576, under Intel's names. Every register is 32 bits wide, in BAR 0. */
#pragma once

#define NIC_REGISTERS_LENGTH 0x20000u
#define NIC_POOLS 8u         /* pool n fills receive queue n */
#define NIC_ADDRESSES 24u    /* pairs of RAL and RAH */
#define NIC_VLANS 32u        /* entries of VLVF */
#define NIC_TABLE_WORDS 128u /* MTA, UTA and VFTA have 4096 bits each */

/* The device and its link. */
#define CTRL 0x0000u
#define CTRL_GIO_MASTER_DISABLE (1u << 2)
#define CTRL_LRST (1u << 3)
#define CTRL_SLU (1u << 6) /* take the link's state from the PHY */
#define CTRL_RST (1u << 26)
#define CTRL_VME (1u << 30) /* strip tags, while there are no pools */

#define STATUS 0x0008u
#define STATUS_FD (1u << 0)
#define STATUS_LU (1u << 1)
#define STATUS_PORT_1 (1u << 2)
#define STATUS_SPEED_100 (1u << 6)
#define STATUS_SPEED_1000 (1u << 7)
#define STATUS_GIO_MASTER_ENABLE (1u << 19)

#define MDIC 0x0020u
#define MDIC_WRITE(reg, value) (1u << 26 | 1u << 21 | (reg) << 16 | (value)) /* the internal PHY has the address 1 */
#define MDIC_READY (1u << 28)

#define PHY_CONTROL 0u
#define PHY_CONTROL_RESTART_AUTONEG (1u << 9)
#define PHY_CONTROL_AUTONEG (1u << 12)

/* The firmware uses the PHY too. SW_FW_SYNC says who has it, and SWSM guards SW_FW_SYNC. */
#define SWSM 0x5B50u
#define SWSM_SMBI (1u << 0)    /* against the other port's driver; reading sets it */
#define SWSM_SWESMBI (1u << 1) /* against the firmware; stays set only if it is granted */
#define SW_FW_SYNC 0x5B5Cu
#define SW_FW_SYNC_PHY(port) (2u << (port))
#define SW_FW_SYNC_FIRMWARE(bits) ((bits) << 16)

/* Interrupts. In MSI-X mode, bit n of an extended register stands for table entry n. */
#define ICR 0x00C0u /* reading clears it */
#define IMS 0x00D0u
#define ICR_LSC (1u << 2)
#define GPIE 0x1514u
#define GPIE_NSICR (1u << 0)
#define GPIE_MULTIPLE_MSIX (1u << 4)
#define GPIE_PBA_SUPPORT (1u << 31)
#define EIMS 0x1524u
#define EIMC 0x1528u
#define EIAC 0x152Cu /* causes that clear themselves when their message is sent */
#define IVAR(queue) (0x1700u + 4 * (queue))
#define IVAR_RECEIVE(entry) (0x80u | (entry))
#define IVAR_MISC 0x1740u
#define IVAR_MISC_OTHER(entry) ((0x80u | (entry)) << 8)

/* The first stage of filtering: whether the port takes a frame at all. */
#define RCTL 0x0100u
#define RCTL_RXEN (1u << 1)
#define RCTL_UPE (1u << 3) /* all unicast */
#define RCTL_MPE (1u << 4) /* all multicast */
#define RCTL_LPE (1u << 5) /* up to RLPML bytes */
#define RCTL_BAM (1u << 15)
#define RCTL_VFE (1u << 18) /* apply VFTA, and to pools VLVF and VMOLR_AUPE */
#define RCTL_SECRC (1u << 26)
#define RLPML 0x5004u /* with the tag and the CRC */

#define RAL(n) ((n) < 16 ? 0x5400u + 8 * (n) : 0x54E0u + 8 * ((n)-16)) /* four bytes of an address, first lowest */
#define RAH(n) (RAL(n) + 4)                                            /* the other two */
#define RAH_POOLS(pools) ((pools) << 18)
#define RAH_AV (1u << 31)

#define MTA 0x5200u /* a bit for each hash of a multicast address */
#define MTA_HASH(address) ((ULONG)(address)[5] << 4 | (address)[4] >> 4)
#define UTA 0xA000u  /* the same for unicast */
#define VFTA 0x5600u /* a bit for each VLAN */

/* The second stage: the pools that the address selects, less those that are not on the frame's VLAN. */
#define MRQC 0x5818u
#define MRQC_VMDQ 3u
#define VT_CTL 0x581Cu
#define VT_CTL_DIS_DEF_POOL (1u << 29) /* a frame with no pool is dropped, and does not go to pool 0 */
#define VT_CTL_RPL_EN (1u << 30)       /* a frame may go to several pools */
#define VFRE 0x0C8Cu                   /* a bit for each pool that receives */

#define VLVF 0x5D00u /* the low 12 bits of an entry are its VLAN */
#define VLVF_POOLS(pools) ((pools) << 12)
#define VLVF_ENABLE (1u << 31)

#define VMOLR 0x5AD0u /* one for each pool; the low 14 bits are as RLPML */
#define VMOLR_LPE (1u << 16)
#define VMOLR_AUPE (1u << 24)  /* untagged frames */
#define VMOLR_ROMPE (1u << 25) /* multicast that MTA admits */
#define VMOLR_BAM (1u << 27)
#define VMOLR_MPE (1u << 28)
#define VMOLR_STRVLAN (1u << 30)
#define VMOLR_STRCRC (1u << 31)
#define RPLOLR 0x5AF0u /* the last two bits again, for frames that may be replicated */

/* Receive queues. The device owns the descriptors from RDH up to, and without, RDT. */
#define RDBAL(n) ((n) < 4 ? 0x2800u + 0x100 * (n) : 0xC000u + 0x40 * (n))
#define RDBAH(n) (RDBAL(n) + 0x04)
#define RDLEN(n) (RDBAL(n) + 0x08)
#define SRRCTL(n) (RDBAL(n) + 0x0C)
#define SRRCTL_BUFFER_UNIT 1024u /* the low bits are the buffers' size */
#define SRRCTL_ADVANCED_ONE_BUFFER (1u << 25)
#define SRRCTL_DROP_EN (1u << 31) /* an empty ring drops its frames, and does not hold up the other rings */
#define RDH(n) (RDBAL(n) + 0x10)
#define RDT(n) (RDBAL(n) + 0x18)
#define RXDCTL(n) (RDBAL(n) + 0x28)
#define RXDCTL_WRITE_BACK_EACH (1u << 16)
#define RXDCTL_ENABLE (1u << 25) /* reads as written once that has taken effect */

typedef union NIC_DESCRIPTOR {
    struct {
        ULONG64 Address;
        ULONG64 HeaderAddress;
    } Posted;
    struct {
        ULONG64 Unused;
        ULONG Status;
        USHORT Length;
        USHORT Tag;
    } Filled;
} NIC_DESCRIPTOR;

#define DESCRIPTOR_DD (1u << 0) /* filled */
#define DESCRIPTOR_VP (1u << 3) /* Tag holds a tag that was stripped */
#define TAG_VLAN(tag) ((tag)&0xFFFu)
#define TAG_PRIORITY(tag) ((tag) >> 13)
