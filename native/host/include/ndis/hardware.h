/* Registers, the bus and interrupts. */
#pragma once

typedef CM_PARTIAL_RESOURCE_LIST NDIS_RESOURCE_LIST, *PNDIS_RESOURCE_LIST;
typedef enum _NDIS_INTERFACE_TYPE {
    NdisInterfaceInternal,
    NdisInterfaceIsa,
    NdisInterfaceEisa,
    NdisInterfaceMca,
    NdisInterfaceTurboChannel,
    NdisInterfacePci,
    NdisInterfacePcMcia = 8,
    NdisInterfaceCBus,
    NdisInterfaceMPIBus,
    NdisInterfaceMPSABus,
    NdisInterfaceProcessorInternal,
    NdisInterfaceInternalPowerBus,
    NdisInterfacePNPISABus,
    NdisInterfacePNPBus,
    NdisInterfaceUSB
} NDIS_INTERFACE_TYPE,
    *PNDIS_INTERFACE_TYPE;

NDIS_STATUS NTAPI NdisMMapIoSpace(PVOID *Address, NDIS_HANDLE Adapter, NDIS_PHYSICAL_ADDRESS Physical, UINT Length);
VOID NTAPI NdisMUnmapIoSpace(NDIS_HANDLE Adapter, PVOID Address, UINT Length);
NDIS_STATUS NTAPI NdisMRegisterIoPortRange(PVOID *Offset, NDIS_HANDLE Adapter, UINT FirstPort, UINT Count);
VOID NTAPI NdisMDeregisterIoPortRange(NDIS_HANDLE Adapter, UINT FirstPort, UINT Count, PVOID Offset);
ULONG NTAPI NdisMGetBusData(NDIS_HANDLE Adapter, ULONG Space, ULONG Offset, PVOID Buffer, ULONG Length);
ULONG NTAPI NdisMSetBusData(NDIS_HANDLE Adapter, ULONG Space, ULONG Offset, PVOID Buffer, ULONG Length);

#define NdisReadRegisterUchar(address, data) (*(data) = READ_REGISTER_UCHAR(address))
#define NdisReadRegisterUshort(address, data) (*(data) = READ_REGISTER_USHORT(address))
#define NdisReadRegisterUlong(address, data) (*(data) = READ_REGISTER_ULONG(address))
#define NdisWriteRegisterUchar WRITE_REGISTER_UCHAR
#define NdisWriteRegisterUshort WRITE_REGISTER_USHORT
#define NdisWriteRegisterUlong WRITE_REGISTER_ULONG
#define NdisRawReadPortUchar(port, data) (*(data) = READ_PORT_UCHAR(port))
#define NdisRawReadPortUshort(port, data) (*(data) = READ_PORT_USHORT(port))
#define NdisRawReadPortUlong(port, data) (*(data) = READ_PORT_ULONG(port))
#define NdisRawWritePortUchar WRITE_PORT_UCHAR
#define NdisRawWritePortUshort WRITE_PORT_USHORT
#define NdisRawWritePortUlong WRITE_PORT_ULONG

NDIS_STATUS NTAPI NdisMEnableVirtualization(NDIS_HANDLE Adapter, USHORT NumVFs, BOOLEAN Migration,
                                            BOOLEAN MigrationInterrupt, BOOLEAN Enable);
NDIS_STATUS NTAPI NdisMQueryProbedBars(NDIS_HANDLE Adapter, PULONG Values);
VOID NTAPI NdisMGetVirtualFunctionLocation(NDIS_HANDLE Adapter, NDIS_SRIOV_FUNCTION_ID VFId, PUSHORT Segment,
                                           PUCHAR Bus, PUCHAR Function);
ULONG NTAPI NdisMGetVirtualFunctionBusData(NDIS_HANDLE Adapter, NDIS_SRIOV_FUNCTION_ID VFId, PVOID Buffer, ULONG Offset,
                                           ULONG Length);
ULONG NTAPI NdisMSetVirtualFunctionBusData(NDIS_HANDLE Adapter, NDIS_SRIOV_FUNCTION_ID VFId, PVOID Buffer, ULONG Offset,
                                           ULONG Length);
VOID NTAPI NdisMInvalidateConfigBlock(NDIS_HANDLE Adapter, NDIS_SRIOV_FUNCTION_ID VFId, ULONGLONG BlockMask);
#define NDIS_MAKE_RID(segment, bus, function) ((NDIS_VF_RID)(segment) << 16 | (bus) << 8 | (function))

#define NDIS_INDICATE_ALL_NBLS (~0u)
typedef struct _NDIS_RECEIVE_THROTTLE_PARAMETERS {
    ULONG MaxNblsToIndicate;
    ULONG MoreNblsPending : 1;
} NDIS_RECEIVE_THROTTLE_PARAMETERS, *PNDIS_RECEIVE_THROTTLE_PARAMETERS;

typedef BOOLEAN NTAPI MINIPORT_ISR(NDIS_HANDLE Context, PBOOLEAN QueueDefaultDpc, PULONG TargetProcessors);
typedef MINIPORT_ISR *MINIPORT_ISR_HANDLER;
typedef VOID NTAPI MINIPORT_INTERRUPT_DPC(NDIS_HANDLE Context, PVOID DpcContext, PVOID Throttle, PVOID Reserved);
typedef MINIPORT_INTERRUPT_DPC *MINIPORT_INTERRUPT_DPC_HANDLER;
typedef VOID NTAPI MINIPORT_DISABLE_INTERRUPT(NDIS_HANDLE Context);
typedef MINIPORT_DISABLE_INTERRUPT *MINIPORT_DISABLE_INTERRUPT_HANDLER;
typedef VOID NTAPI MINIPORT_ENABLE_INTERRUPT(NDIS_HANDLE Context);
typedef MINIPORT_ENABLE_INTERRUPT *MINIPORT_ENABLE_INTERRUPT_HANDLER;
typedef BOOLEAN NTAPI MINIPORT_MESSAGE_INTERRUPT(NDIS_HANDLE Context, ULONG MessageId, PBOOLEAN QueueDefaultDpc,
                                                 PULONG TargetProcessors);
typedef MINIPORT_MESSAGE_INTERRUPT *MINIPORT_MSI_ISR_HANDLER;
typedef VOID NTAPI MINIPORT_MESSAGE_INTERRUPT_DPC(NDIS_HANDLE Context, ULONG MessageId, PVOID DpcContext,
                                                  PVOID Throttle, PVOID Reserved);
typedef MINIPORT_MESSAGE_INTERRUPT_DPC *MINIPORT_MSI_INTERRUPT_DPC_HANDLER;
typedef VOID NTAPI MINIPORT_DISABLE_MESSAGE_INTERRUPT(NDIS_HANDLE Context, ULONG MessageId);
typedef MINIPORT_DISABLE_MESSAGE_INTERRUPT *MINIPORT_DISABLE_MSI_INTERRUPT_HANDLER;
typedef VOID NTAPI MINIPORT_ENABLE_MESSAGE_INTERRUPT(NDIS_HANDLE Context, ULONG MessageId);
typedef MINIPORT_ENABLE_MESSAGE_INTERRUPT *MINIPORT_ENABLE_MSI_INTERRUPT_HANDLER;
typedef BOOLEAN NTAPI MINIPORT_SYNCHRONIZE_INTERRUPT(NDIS_HANDLE Context);
typedef MINIPORT_SYNCHRONIZE_INTERRUPT *MINIPORT_SYNCHRONIZE_INTERRUPT_HANDLER;
typedef MINIPORT_SYNCHRONIZE_INTERRUPT MINIPORT_SYNCHRONIZE_MESSAGE_INTERRUPT;

typedef enum _NDIS_INTERRUPT_TYPE {
    NDIS_CONNECT_LINE_BASED = 1,
    NDIS_CONNECT_MESSAGE_BASED
} NDIS_INTERRUPT_TYPE,
    *PNDIS_INTERRUPT_TYPE;

typedef struct _NDIS_MINIPORT_INTERRUPT_CHARACTERISTICS {
    NDIS_OBJECT_HEADER Header;
    MINIPORT_ISR_HANDLER InterruptHandler;
    MINIPORT_INTERRUPT_DPC_HANDLER InterruptDpcHandler;
    MINIPORT_DISABLE_INTERRUPT_HANDLER DisableInterruptHandler;
    MINIPORT_ENABLE_INTERRUPT_HANDLER EnableInterruptHandler;
    BOOLEAN MsiSupported;
    BOOLEAN MsiSyncWithAllMessages;
    MINIPORT_MSI_ISR_HANDLER MessageInterruptHandler;
    MINIPORT_MSI_INTERRUPT_DPC_HANDLER MessageInterruptDpcHandler;
    MINIPORT_DISABLE_MSI_INTERRUPT_HANDLER DisableMessageInterruptHandler;
    MINIPORT_ENABLE_MSI_INTERRUPT_HANDLER EnableMessageInterruptHandler;
    NDIS_INTERRUPT_TYPE InterruptType;
    PIO_INTERRUPT_MESSAGE_INFO MessageInfoTable;
} NDIS_MINIPORT_INTERRUPT_CHARACTERISTICS, *PNDIS_MINIPORT_INTERRUPT_CHARACTERISTICS;
#define NDIS_MINIPORT_INTERRUPT_CHARACTERISTICS_REVISION_1 1
#define NDIS_SIZEOF_MINIPORT_INTERRUPT_CHARACTERISTICS_REVISION_1 \
    RTL_SIZEOF_THROUGH_FIELD(NDIS_MINIPORT_INTERRUPT_CHARACTERISTICS, MessageInfoTable)

#define NDIS_MINIPORT_INTERRUPT_REVISION_1 1
NDIS_STATUS NTAPI NdisMRegisterInterruptEx(NDIS_HANDLE Adapter, NDIS_HANDLE Context,
                                           PNDIS_MINIPORT_INTERRUPT_CHARACTERISTICS Characteristics,
                                           PNDIS_HANDLE Interrupt);
VOID NTAPI NdisMDeregisterInterruptEx(NDIS_HANDLE Interrupt);
BOOLEAN NTAPI NdisMSynchronizeWithInterruptEx(NDIS_HANDLE Interrupt, ULONG MessageId,
                                              MINIPORT_SYNCHRONIZE_INTERRUPT_HANDLER Function, PVOID Context);
ULONG NTAPI NdisMQueueDpc(NDIS_HANDLE Interrupt, ULONG MessageId, ULONG TargetProcessors, PVOID DpcContext);
KAFFINITY NTAPI NdisMQueueDpcEx(NDIS_HANDLE Interrupt, ULONG MessageId, PGROUP_AFFINITY TargetProcessors,
                                PVOID DpcContext);

typedef enum _NDIS_MSIX_TABLE_CONFIG {
    NdisMSIXTableConfigSetTableEntry,
    NdisMSIXTableConfigMaskTableEntry,
    NdisMSIXTableConfigUnmaskTableEntry,
    NdisMSIXTableConfigMax
} NDIS_MSIX_TABLE_CONFIG,
    *PNDIS_MSIX_TABLE_CONFIG;

typedef struct _NDIS_MSIX_CONFIG_PARAMETERS {
    NDIS_OBJECT_HEADER Header;
    NDIS_MSIX_TABLE_CONFIG ConfigOperation;
    ULONG TableEntry;
    ULONG MessageNumber;
} NDIS_MSIX_CONFIG_PARAMETERS, *PNDIS_MSIX_CONFIG_PARAMETERS;
#define NDIS_MSIX_CONFIG_PARAMETERS_REVISION_1 1
#define NDIS_SIZEOF_MSIX_CONFIG_PARAMETERS_REVISION_1 \
    RTL_SIZEOF_THROUGH_FIELD(NDIS_MSIX_CONFIG_PARAMETERS, MessageNumber)

NDIS_STATUS NTAPI NdisMConfigMSIXTableEntry(NDIS_HANDLE Adapter, PNDIS_MSIX_CONFIG_PARAMETERS Parameters);
