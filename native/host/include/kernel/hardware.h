/* Hardware resources, registers and PCI. */
#pragma once

#define CmResourceTypeNull 0
#define CmResourceTypePort 1
#define CmResourceTypeInterrupt 2
#define CmResourceTypeMemory 3
#define CmResourceTypeDma 4
#define CmResourceTypeDeviceSpecific 5
#define CmResourceTypeBusNumber 6
#define CmResourceTypeMemoryLarge 7
#define CmResourceTypeDevicePrivate 0x81
typedef enum _CM_SHARE_DISPOSITION {
    CmResourceShareUndetermined,
    CmResourceShareDeviceExclusive,
    CmResourceShareDriverExclusive,
    CmResourceShareShared
} CM_SHARE_DISPOSITION,
    *PCM_SHARE_DISPOSITION;

#define CM_RESOURCE_INTERRUPT_LEVEL_SENSITIVE 0
#define CM_RESOURCE_INTERRUPT_LATCHED 1
#define CM_RESOURCE_INTERRUPT_MESSAGE 2
#define CM_RESOURCE_PORT_MEMORY 0
#define CM_RESOURCE_PORT_IO 1
#define CM_RESOURCE_MEMORY_READ_WRITE 0
#define CM_RESOURCE_MEMORY_PREFETCHABLE 4

#pragma pack(push, 4)
typedef struct _CM_PARTIAL_RESOURCE_DESCRIPTOR {
    UCHAR Type;
    UCHAR ShareDisposition;
    USHORT Flags;
    union {
        struct {
            PHYSICAL_ADDRESS Start;
            ULONG Length;
        } Generic, Port, Memory;
        struct {
            USHORT Level;
            USHORT Group;
            ULONG Vector;
            KAFFINITY Affinity;
        } Interrupt;
        union {
            struct {
                USHORT Group;
                USHORT MessageCount;
                ULONG Vector;
                KAFFINITY Affinity;
            } Raw;
            struct {
                USHORT Level;
                USHORT Group;
                ULONG Vector;
                KAFFINITY Affinity;
            } Translated;
        } MessageInterrupt;
        struct {
            ULONG Channel;
            ULONG Port;
            ULONG Reserved1;
        } Dma;
        struct {
            ULONG Data[3];
        } DevicePrivate;
    } u;
} CM_PARTIAL_RESOURCE_DESCRIPTOR, *PCM_PARTIAL_RESOURCE_DESCRIPTOR;

#pragma pack(pop)

typedef struct _CM_PARTIAL_RESOURCE_LIST {
    USHORT Version;
    USHORT Revision;
    ULONG Count;
    CM_PARTIAL_RESOURCE_DESCRIPTOR PartialDescriptors[1];
} CM_PARTIAL_RESOURCE_LIST, *PCM_PARTIAL_RESOURCE_LIST;

typedef enum _INTERFACE_TYPE {
    InterfaceTypeUndefined = -1,
    Internal,
    Isa,
    Eisa,
    MicroChannel,
    TurboChannel,
    PCIBus,
    PNPBus = 15
} INTERFACE_TYPE,
    *PINTERFACE_TYPE;

typedef struct _CM_FULL_RESOURCE_DESCRIPTOR {
    INTERFACE_TYPE InterfaceType;
    ULONG BusNumber;
    CM_PARTIAL_RESOURCE_LIST PartialResourceList;
} CM_FULL_RESOURCE_DESCRIPTOR, *PCM_FULL_RESOURCE_DESCRIPTOR;

typedef struct _CM_RESOURCE_LIST {
    ULONG Count;
    CM_FULL_RESOURCE_DESCRIPTOR List[1];
} CM_RESOURCE_LIST, *PCM_RESOURCE_LIST;

typedef enum _KINTERRUPT_MODE { LevelSensitive, Latched } KINTERRUPT_MODE, *PKINTERRUPT_MODE;

typedef enum _KINTERRUPT_POLARITY {
    InterruptPolarityUnknown,
    InterruptActiveHigh,
    InterruptActiveLow
} KINTERRUPT_POLARITY,
    *PKINTERRUPT_POLARITY;

typedef struct _KINTERRUPT *PKINTERRUPT;
typedef struct _IO_INTERRUPT_MESSAGE_INFO_ENTRY {
    PHYSICAL_ADDRESS MessageAddress;
    KAFFINITY TargetProcessorSet;
    PKINTERRUPT InterruptObject;
    ULONG MessageData;
    ULONG Vector;
    KIRQL Irql;
    KINTERRUPT_MODE Mode;
    KINTERRUPT_POLARITY Polarity;
} IO_INTERRUPT_MESSAGE_INFO_ENTRY, *PIO_INTERRUPT_MESSAGE_INFO_ENTRY;

typedef struct _IO_INTERRUPT_MESSAGE_INFO {
    KIRQL UnifiedIrql;
    ULONG MessageCount;
    IO_INTERRUPT_MESSAGE_INFO_ENTRY MessageInfo[1];
} IO_INTERRUPT_MESSAGE_INFO, *PIO_INTERRUPT_MESSAGE_INFO;

PVOID NTAPI MmMapIoSpace(PHYSICAL_ADDRESS Address, SIZE_T Length, MEMORY_CACHING_TYPE Caching);
VOID NTAPI MmUnmapIoSpace(PVOID Address, SIZE_T Length);

/* Each access goes to the device model. */
ULONG64 ndc_host_read_register(ULONG_PTR address, ULONG width);
VOID ndc_host_write_register(ULONG_PTR address, ULONG width, ULONG64 value);
ULONG ndc_host_read_port(ULONG_PTR port, ULONG width);
VOID ndc_host_write_port(ULONG_PTR port, ULONG width, ULONG value);
#define READ_REGISTER_UCHAR(address) ((UCHAR)ndc_host_read_register((ULONG_PTR)(address), 1))
#define READ_REGISTER_USHORT(address) ((USHORT)ndc_host_read_register((ULONG_PTR)(address), 2))
#define READ_REGISTER_ULONG(address) ((ULONG)ndc_host_read_register((ULONG_PTR)(address), 4))
#define READ_REGISTER_ULONG64(address) ndc_host_read_register((ULONG_PTR)(address), 8)
#define WRITE_REGISTER_UCHAR(address, value) ndc_host_write_register((ULONG_PTR)(address), 1, (UCHAR)(value))
#define WRITE_REGISTER_USHORT(address, value) ndc_host_write_register((ULONG_PTR)(address), 2, (USHORT)(value))
#define WRITE_REGISTER_ULONG(address, value) ndc_host_write_register((ULONG_PTR)(address), 4, (ULONG)(value))
#define WRITE_REGISTER_ULONG64(address, value) ndc_host_write_register((ULONG_PTR)(address), 8, value)
#define READ_PORT_UCHAR(port) ((UCHAR)ndc_host_read_port((ULONG_PTR)(port), 1))
#define READ_PORT_USHORT(port) ((USHORT)ndc_host_read_port((ULONG_PTR)(port), 2))
#define READ_PORT_ULONG(port) ndc_host_read_port((ULONG_PTR)(port), 4)
#define WRITE_PORT_UCHAR(port, value) ndc_host_write_port((ULONG_PTR)(port), 1, (UCHAR)(value))
#define WRITE_PORT_USHORT(port, value) ndc_host_write_port((ULONG_PTR)(port), 2, (USHORT)(value))
#define WRITE_PORT_ULONG(port, value) ndc_host_write_port((ULONG_PTR)(port), 4, (ULONG)(value))

#define PCI_WHICHSPACE_CONFIG 0
#define PCI_TYPE0_ADDRESSES 6
#define PCI_COMMON_HDR_LENGTH 64
#define PCI_INVALID_VENDORID 0xFFFF
#define PCI_STATUS_CAPABILITIES_LIST 0x10
#define PCI_ADDRESS_IO_SPACE 1
#define PCI_ENABLE_IO_SPACE 0x00000001
#define PCI_ENABLE_MEMORY_SPACE 0x00000002
#define PCI_ENABLE_BUS_MASTER 0x00000004
#define PCI_ENABLE_SPECIAL_CYCLES 0x00000008
#define PCI_ENABLE_WRITE_AND_INVALIDATE 0x00000010
#define PCI_CAPABILITY_ID_POWER_MANAGEMENT 0x01
#define PCI_CAPABILITY_ID_MSI 0x05
#define PCI_CAPABILITY_ID_PCI_EXPRESS 0x10
#define PCI_CAPABILITY_ID_MSIX 0x11
typedef struct _PCI_CAPABILITIES_HEADER {
    UCHAR CapabilityID;
    UCHAR Next;
} PCI_CAPABILITIES_HEADER, *PPCI_CAPABILITIES_HEADER;

typedef struct _PCI_COMMON_HEADER {
    USHORT VendorID;
    USHORT DeviceID;
    USHORT Command;
    USHORT Status;
    UCHAR RevisionID;
    UCHAR ProgIf;
    UCHAR SubClass;
    UCHAR BaseClass;
    UCHAR CacheLineSize;
    UCHAR LatencyTimer;
    UCHAR HeaderType;
    UCHAR BIST;
    union {
        struct {
            ULONG BaseAddresses[PCI_TYPE0_ADDRESSES];
            ULONG CIS;
            USHORT SubVendorID;
            USHORT SubSystemID;
            ULONG ROMBaseAddress;
            UCHAR CapabilitiesPtr;
            UCHAR Reserved1[3];
            ULONG Reserved2;
            UCHAR InterruptLine;
            UCHAR InterruptPin;
            UCHAR MinimumGrant;
            UCHAR MaximumLatency;
        } type0;
    } u;
} PCI_COMMON_HEADER, *PPCI_COMMON_HEADER;

typedef struct _PCI_COMMON_CONFIG {
    PCI_COMMON_HEADER;
    UCHAR DeviceSpecific[192];
} PCI_COMMON_CONFIG, *PPCI_COMMON_CONFIG;
