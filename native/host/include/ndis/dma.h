/* Shared memory and scatter/gather DMA. */
#pragma once

typedef VOID NTAPI MINIPORT_PROCESS_SG_LIST(PDEVICE_OBJECT Device, PVOID Reserved, PSCATTER_GATHER_LIST List,
                                            PVOID Context);
typedef MINIPORT_PROCESS_SG_LIST *MINIPORT_PROCESS_SG_LIST_HANDLER;
typedef VOID NTAPI MINIPORT_ALLOCATE_SHARED_MEM_COMPLETE(NDIS_HANDLE AdapterContext, PVOID Address,
                                                         PNDIS_PHYSICAL_ADDRESS Physical, ULONG Length, PVOID Context);
typedef MINIPORT_ALLOCATE_SHARED_MEM_COMPLETE *MINIPORT_ALLOCATE_SHARED_MEM_COMPLETE_HANDLER;

#define NDIS_SG_DMA_64_BIT_ADDRESS 0x00000001
#if NDIS_SUPPORT_NDIS650
#define NDIS_SG_DMA_V3_HAL_API 0x00000002
#endif
#define NDIS_SG_LIST_WRITE_TO_DEVICE 0x00000001
typedef struct _NDIS_SG_DMA_DESCRIPTION {
    NDIS_OBJECT_HEADER Header;
    ULONG Flags;
    ULONG MaximumPhysicalMapping;
    MINIPORT_PROCESS_SG_LIST_HANDLER ProcessSGListHandler;
    MINIPORT_ALLOCATE_SHARED_MEM_COMPLETE_HANDLER SharedMemAllocateCompleteHandler;
    ULONG ScatterGatherListSize;
} NDIS_SG_DMA_DESCRIPTION, *PNDIS_SG_DMA_DESCRIPTION;
#define NDIS_SG_DMA_DESCRIPTION_REVISION_1 1
#define NDIS_SIZEOF_SG_DMA_DESCRIPTION_REVISION_1 \
    RTL_SIZEOF_THROUGH_FIELD(NDIS_SG_DMA_DESCRIPTION, ScatterGatherListSize)

NDIS_STATUS NTAPI NdisMRegisterScatterGatherDma(NDIS_HANDLE Adapter, PNDIS_SG_DMA_DESCRIPTION Description,
                                                PNDIS_HANDLE Dma);
VOID NTAPI NdisMDeregisterScatterGatherDma(NDIS_HANDLE Dma);
NDIS_STATUS NTAPI NdisMAllocateNetBufferSGList(NDIS_HANDLE Dma, PNET_BUFFER Buffer, PVOID Context, ULONG Flags,
                                               PVOID ListBuffer, ULONG ListBufferSize);
VOID NTAPI NdisMFreeNetBufferSGList(NDIS_HANDLE Dma, PSCATTER_GATHER_LIST List, PNET_BUFFER Buffer);
ULONG NTAPI NdisMGetDmaAlignment(NDIS_HANDLE Adapter);

VOID NTAPI NdisMAllocateSharedMemory(NDIS_HANDLE Adapter, ULONG Length, BOOLEAN Cached, PVOID *Address,
                                     PNDIS_PHYSICAL_ADDRESS Physical);
NDIS_STATUS NTAPI NdisMAllocateSharedMemoryAsyncEx(NDIS_HANDLE Dma, ULONG Length, BOOLEAN Cached, PVOID Context);
VOID NTAPI NdisMFreeSharedMemory(NDIS_HANDLE Adapter, ULONG Length, BOOLEAN Cached, PVOID Address,
                                 NDIS_PHYSICAL_ADDRESS Physical);

typedef enum _NDIS_SHARED_MEMORY_USAGE {
    NdisSharedMemoryUsageUndefined,
    NdisSharedMemoryUsageXmit,
    NdisSharedMemoryUsageXmitHeader,
    NdisSharedMemoryUsageXmitData,
    NdisSharedMemoryUsageReceive,
    NdisSharedMemoryUsageReceiveLookahead,
    NdisSharedMemoryUsageReceivePostLookahead,
    NdisSharedMemoryUsageReceiveHeader,
    NdisSharedMemoryUsageReceiveData,
    NdisSharedMemoryUsageOther,
    NdisSharedMemoryUsageMax
} NDIS_SHARED_MEMORY_USAGE, *PNDIS_SHARED_MEMORY_USAGE;

#define NDIS_SHARED_MEM_PARAMETERS_CONTIGOUS 1
#define NDIS_SHARED_MEM_PARAMETERS_CONTIGUOUS 1
typedef struct _NDIS_SHARED_MEMORY_PARAMETERS {
    NDIS_OBJECT_HEADER Header;
    ULONG Flags;
    NDIS_RECEIVE_QUEUE_ID QueueId;
    NDIS_HANDLE SharedMemoryHandle;
    NODE_REQUIREMENT PreferredNode;
    NDIS_SHARED_MEMORY_USAGE Usage;
    ULONG Length;
    PVOID VirtualAddress;
    ULONG SGListBufferLength;
    PSCATTER_GATHER_LIST SGListBuffer;
#if NDIS_SUPPORT_NDIS630
    NDIS_NIC_SWITCH_VPORT_ID VPortId;
#endif
} NDIS_SHARED_MEMORY_PARAMETERS, *PNDIS_SHARED_MEMORY_PARAMETERS;
#define NDIS_SHARED_MEMORY_PARAMETERS_REVISION_1 1
#define NDIS_SIZEOF_SHARED_MEMORY_PARAMETERS_REVISION_1 \
    RTL_SIZEOF_THROUGH_FIELD(NDIS_SHARED_MEMORY_PARAMETERS, SGListBuffer)
#define NDIS_SHARED_MEMORY_PARAMETERS_REVISION_2 2
#define NDIS_SIZEOF_SHARED_MEMORY_PARAMETERS_REVISION_2 RTL_SIZEOF_THROUGH_FIELD(NDIS_SHARED_MEMORY_PARAMETERS, VPortId)

NDIS_STATUS NTAPI NdisAllocateSharedMemory(NDIS_HANDLE Handle, PNDIS_SHARED_MEMORY_PARAMETERS Parameters,
                                           PNDIS_HANDLE Allocation);
VOID NTAPI NdisFreeSharedMemory(NDIS_HANDLE Handle, NDIS_HANDLE Allocation);

typedef VOID NTAPI NDIS_PROCESS_SG_LIST(PDEVICE_OBJECT Device, PVOID Reserved, PSCATTER_GATHER_LIST List,
                                        PVOID Context);
typedef NDIS_PROCESS_SG_LIST *NDIS_PROCESS_SG_LIST_HANDLER;
typedef struct _NDIS_SCATTER_GATHER_LIST_PARAMETERS {
    NDIS_OBJECT_HEADER Header;
    ULONG Flags;
    NDIS_RECEIVE_QUEUE_ID QueueId;
    NDIS_SHARED_MEMORY_USAGE SharedMemoryUsage;
    PMDL Mdl;
    PVOID CurrentVa;
    ULONG Length;
    NDIS_PROCESS_SG_LIST_HANDLER ProcessSGListHandler;
    PVOID Context;
    PSCATTER_GATHER_LIST ScatterGatherListBuffer;
    ULONG ScatterGatherListBufferSize;
    ULONG ScatterGatherListBufferSizeNeeded;
} NDIS_SCATTER_GATHER_LIST_PARAMETERS, *PNDIS_SCATTER_GATHER_LIST_PARAMETERS;
#define NDIS_SCATTER_GATHER_LIST_PARAMETERS_REVISION_1 1
#define NDIS_SIZEOF_SCATTER_GATHER_LIST_PARAMETERS_REVISION_1 \
    RTL_SIZEOF_THROUGH_FIELD(NDIS_SCATTER_GATHER_LIST_PARAMETERS, ScatterGatherListBufferSizeNeeded)

NDIS_STATUS NTAPI NdisBuildScatterGatherList(NDIS_HANDLE Handle, PNDIS_SCATTER_GATHER_LIST_PARAMETERS Parameters);
VOID NTAPI NdisFreeScatterGatherList(NDIS_HANDLE Handle, PSCATTER_GATHER_LIST List, BOOLEAN WriteToDevice);
