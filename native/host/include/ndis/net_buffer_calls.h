/* Allocating MDLs, NET_BUFFERs and NET_BUFFER_LISTs, and moving about in their data. */
#pragma once

PMDL NTAPI NdisAllocateMdl(NDIS_HANDLE Handle, PVOID Address, UINT Length);
VOID NTAPI NdisFreeMdl(PMDL Mdl);
#define NDIS_MDL_LINKAGE(mdl) ((mdl)->Next)
#define NDIS_MDL_TO_SPAN_PAGES(mdl) ((mdl)->ByteCount ? BYTES_TO_PAGES((mdl)->ByteOffset + (mdl)->ByteCount) : 1)
#define NdisAdjustMdlLength(mdl, length) ((mdl)->ByteCount = (length))
#define NdisGetNextMdl(mdl, next) \
    { \
        *(next) = (mdl)->Next; \
    }
#define NdisQueryMdl(mdl, address, length, priority) \
    { \
        PVOID *ndc_address = (PVOID *)(address); \
        if (ndc_address) \
            *ndc_address = MmGetSystemAddressForMdlSafe(mdl, priority); \
        *(length) = (mdl)->ByteCount; \
    }
#define NdisQueryMdlOffset(mdl, offset, length) \
    { \
        *(offset) = (mdl)->ByteOffset; \
        *(length) = (mdl)->ByteCount; \
    }
#define NdisFlushBuffer(mdl, toDevice) KeFlushIoBuffers(mdl, !(toDevice), TRUE)

typedef struct _NET_BUFFER_LIST_POOL_PARAMETERS {
    NDIS_OBJECT_HEADER Header;
    UCHAR ProtocolId;
    BOOLEAN fAllocateNetBuffer;
    USHORT ContextSize;
    ULONG PoolTag;
    ULONG DataSize;
#if NDIS_SUPPORT_NDIS687
    ULONG Flags;
#endif
} NET_BUFFER_LIST_POOL_PARAMETERS, *PNET_BUFFER_LIST_POOL_PARAMETERS;
#define NET_BUFFER_LIST_POOL_PARAMETERS_REVISION_1 1
#define NDIS_SIZEOF_NET_BUFFER_LIST_POOL_PARAMETERS_REVISION_1 \
    RTL_SIZEOF_THROUGH_FIELD(NET_BUFFER_LIST_POOL_PARAMETERS, DataSize)
#if NDIS_SUPPORT_NDIS687
#define NET_BUFFER_LIST_POOL_FLAG_VERIFY 0x00000001
#define NET_BUFFER_LIST_POOL_PARAMETERS_REVISION_2 2
#define NDIS_SIZEOF_NET_BUFFER_LIST_POOL_PARAMETERS_REVISION_2 \
    RTL_SIZEOF_THROUGH_FIELD(NET_BUFFER_LIST_POOL_PARAMETERS, Flags)
#endif

NDIS_HANDLE NTAPI NdisAllocateNetBufferListPool(NDIS_HANDLE Handle, PNET_BUFFER_LIST_POOL_PARAMETERS Parameters);
VOID NTAPI NdisFreeNetBufferListPool(NDIS_HANDLE Pool);
PNET_BUFFER_LIST NTAPI NdisAllocateNetBufferList(NDIS_HANDLE Pool, USHORT ContextSize, USHORT ContextBackFill);
PNET_BUFFER_LIST NTAPI NdisAllocateNetBufferAndNetBufferList(NDIS_HANDLE Pool, USHORT ContextSize,
                                                             USHORT ContextBackFill, PMDL Chain, ULONG DataOffset,
                                                             SIZE_T DataLength);
VOID NTAPI NdisFreeNetBufferList(PNET_BUFFER_LIST List);
NDIS_STATUS NTAPI NdisAllocateNetBufferListContext(PNET_BUFFER_LIST List, USHORT ContextSize, USHORT ContextBackFill,
                                                   ULONG Tag);
VOID NTAPI NdisFreeNetBufferListContext(PNET_BUFFER_LIST List, USHORT ContextSize);
PNET_BUFFER_LIST NTAPI NdisAllocateCloneNetBufferList(PNET_BUFFER_LIST Original, NDIS_HANDLE ListPool,
                                                      NDIS_HANDLE BufferPool, ULONG Flags);
VOID NTAPI NdisFreeCloneNetBufferList(PNET_BUFFER_LIST Clone, ULONG Flags);
#define NDIS_CLONE_FLAGS_USE_ORIGINAL_MDLS 2
PNET_BUFFER_LIST NTAPI NdisAllocateFragmentNetBufferList(PNET_BUFFER_LIST Original, NDIS_HANDLE ListPool,
                                                         NDIS_HANDLE BufferPool, ULONG StartOffset, ULONG MaximumLength,
                                                         ULONG Delta, ULONG BackFill, ULONG Flags);
VOID NTAPI NdisFreeFragmentNetBufferList(PNET_BUFFER_LIST Fragments, ULONG Delta, ULONG Flags);
PNET_BUFFER_LIST NTAPI NdisAllocateReassembledNetBufferList(PNET_BUFFER_LIST Fragments, NDIS_HANDLE Pool,
                                                            ULONG StartOffset, ULONG Delta, ULONG BackFill,
                                                            ULONG Flags);
VOID NTAPI NdisFreeReassembledNetBufferList(PNET_BUFFER_LIST Reassembled, ULONG Delta, ULONG Flags);
NDIS_HANDLE NTAPI NdisGetPoolFromNetBufferList(PNET_BUFFER_LIST List);

typedef struct _NET_BUFFER_POOL_PARAMETERS {
    NDIS_OBJECT_HEADER Header;
    ULONG PoolTag;
    ULONG DataSize;
} NET_BUFFER_POOL_PARAMETERS, *PNET_BUFFER_POOL_PARAMETERS;
#define NET_BUFFER_POOL_PARAMETERS_REVISION_1 1
#define NDIS_SIZEOF_NET_BUFFER_POOL_PARAMETERS_REVISION_1 RTL_SIZEOF_THROUGH_FIELD(NET_BUFFER_POOL_PARAMETERS, DataSize)

NDIS_HANDLE NTAPI NdisAllocateNetBufferPool(NDIS_HANDLE Handle, PNET_BUFFER_POOL_PARAMETERS Parameters);
VOID NTAPI NdisFreeNetBufferPool(NDIS_HANDLE Pool);
PNET_BUFFER NTAPI NdisAllocateNetBuffer(NDIS_HANDLE Pool, PMDL Chain, ULONG DataOffset, SIZE_T DataLength);
PNET_BUFFER NTAPI NdisAllocateNetBufferMdlAndData(NDIS_HANDLE Pool);
VOID NTAPI NdisFreeNetBuffer(PNET_BUFFER Buffer);
NDIS_HANDLE NTAPI NdisGetPoolFromNetBuffer(PNET_BUFFER Buffer);

typedef PMDL NTAPI NET_BUFFER_ALLOCATE_MDL(PULONG Size);
typedef NET_BUFFER_ALLOCATE_MDL *NET_BUFFER_ALLOCATE_MDL_HANDLER;
typedef VOID NTAPI NET_BUFFER_FREE_MDL(PMDL Mdl);
typedef NET_BUFFER_FREE_MDL *NET_BUFFER_FREE_MDL_HANDLER;
PVOID NTAPI NdisGetDataBuffer(PNET_BUFFER Buffer, ULONG Length, PVOID Storage, UINT AlignMultiple, UINT AlignOffset);
VOID NTAPI NdisAdjustNetBufferCurrentMdl(PNET_BUFFER Buffer);
VOID NTAPI NdisAdvanceNetBufferDataStart(PNET_BUFFER Buffer, ULONG Delta, BOOLEAN FreeMdl,
                                         NET_BUFFER_FREE_MDL_HANDLER Free);
NDIS_STATUS NTAPI NdisRetreatNetBufferDataStart(PNET_BUFFER Buffer, ULONG Delta, ULONG BackFill,
                                                NET_BUFFER_ALLOCATE_MDL_HANDLER Allocate);
VOID NTAPI NdisAdvanceNetBufferListDataStart(PNET_BUFFER_LIST List, ULONG Delta, BOOLEAN FreeMdl,
                                             NET_BUFFER_FREE_MDL_HANDLER Free);
NDIS_STATUS NTAPI NdisRetreatNetBufferListDataStart(PNET_BUFFER_LIST List, ULONG Delta, ULONG BackFill,
                                                    NET_BUFFER_ALLOCATE_MDL_HANDLER Allocate,
                                                    NET_BUFFER_FREE_MDL_HANDLER Free);
NDIS_STATUS NTAPI NdisCopyFromNetBufferToNetBuffer(PNET_BUFFER To, ULONG ToOffset, ULONG Length, PNET_BUFFER From,
                                                   ULONG FromOffset, PULONG Copied);
ULONG NTAPI NdisQueryNetBufferPhysicalCount(PNET_BUFFER Buffer);
