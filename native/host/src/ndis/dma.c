/* Shared memory and scatter/gather DMA. */
#include "nh_ndis.h"

static void *allocate_shared(ULONG length, PPHYSICAL_ADDRESS physical)
{
    void *memory = nh_runs_short(length) ? NULL : nh_allocate(KIND_SHARED, length, PAGE_SIZE, 0);

    *physical = memory ? MmGetPhysicalAddress(memory) : (PHYSICAL_ADDRESS){.QuadPart = 0};
    return memory;
}

VOID NTAPI NdisMAllocateSharedMemory(NDIS_HANDLE Adapter, ULONG Length, BOOLEAN Cached, PVOID *Address,
                                     PNDIS_PHYSICAL_ADDRESS Physical)
{
    (void)Adapter, (void)Cached;
    nh_require_at_most(PASSIVE_LEVEL, __func__);
    *Address = allocate_shared(Length, Physical);
}

VOID NTAPI NdisMFreeSharedMemory(NDIS_HANDLE Adapter, ULONG Length, BOOLEAN Cached, PVOID Address,
                                 NDIS_PHYSICAL_ADDRESS Physical)
{
    (void)Adapter, (void)Length, (void)Cached, (void)Physical;
    nh_free(KIND_SHARED, Address);
}

static ULONG place_of(const NDIS_SHARED_MEMORY_PARAMETERS *parameters)
{
    if (nh_ndis.tested.interface_kind != NDC_INTERFACE_SRIOV)
        return parameters->QueueId;
    if (parameters->QueueId != NDIS_DEFAULT_RECEIVE_QUEUE_ID)
        nh_violation(RULE_MEMORY_QUEUE,
                     "%s: allocates shared memory for queue %u, and a VPort has only the default queue", nh_site(),
                     parameters->QueueId);
    return parameters->Header.Revision >= NDIS_SHARED_MEMORY_PARAMETERS_REVISION_2 ? parameters->VPortId : 0;
}

/* Both handles are the memory's address. */
NDIS_STATUS NTAPI NdisAllocateSharedMemory(NDIS_HANDLE Handle, PNDIS_SHARED_MEMORY_PARAMETERS Parameters,
                                           PNDIS_HANDLE Allocation)
{
    PSCATTER_GATHER_LIST list = Parameters->SGListBuffer;
    PHYSICAL_ADDRESS physical;

    (void)Handle;
    nh_require_at_most(PASSIVE_LEVEL, __func__);
    if (list && Parameters->SGListBufferLength < offsetof(SCATTER_GATHER_LIST, Elements) + sizeof *list->Elements)
        return NDIS_STATUS_BUFFER_TOO_SHORT;
    *Allocation = Parameters->SharedMemoryHandle = Parameters->VirtualAddress =
        allocate_shared(Parameters->Length, &physical);
    if (!*Allocation)
        return NDIS_STATUS_RESOURCES;
    nh_block_at(*Allocation)->place = place_of(Parameters);
    if (list) {
        list->NumberOfElements = 1;
        list->Elements[0] = (SCATTER_GATHER_ELEMENT){physical, Parameters->Length, 0};
    }
    return NDIS_STATUS_SUCCESS;
}

VOID NTAPI NdisFreeSharedMemory(NDIS_HANDLE Handle, NDIS_HANDLE Allocation)
{
    (void)Handle;
    nh_require_at_most(PASSIVE_LEVEL, __func__);
    nh_free(KIND_SHARED, Allocation);
}

typedef struct channel {
    NDIS_SG_DMA_DESCRIPTION description;
    nh_adapter *adapter;
} channel;

NDIS_STATUS NTAPI NdisMRegisterScatterGatherDma(NDIS_HANDLE Adapter, PNDIS_SG_DMA_DESCRIPTION Description,
                                                PNDIS_HANDLE Dma)
{
    channel *dma;
    size_t elements = BYTES_TO_PAGES(Description->MaximumPhysicalMapping) + 1;

    nh_require_at_most(PASSIVE_LEVEL, __func__);
    if (nh_runs_short(0))
        return NDIS_STATUS_RESOURCES;
    dma = nh_new(KIND_DMA, sizeof *dma);
    Description->ScatterGatherListSize =
        (ULONG)(sizeof(SCATTER_GATHER_LIST) + elements * sizeof(SCATTER_GATHER_ELEMENT));
    *dma = (channel){*Description, nh_adapter_of(Adapter)};
    *Dma = dma;
    return NDIS_STATUS_SUCCESS;
}

VOID NTAPI NdisMDeregisterScatterGatherDma(NDIS_HANDLE Dma)
{
    nh_free(KIND_DMA, Dma);
}

ULONG NTAPI NdisMGetDmaAlignment(NDIS_HANDLE Adapter)
{
    (void)Adapter;
    return NdisGetSharedDataAlignment();
}

typedef struct order {
    channel dma;
    ULONG length;
    const char *site;
} order;

static void NTAPI fill_order(void *first, void *context)
{
    order wanted = *(order *)first;
    PHYSICAL_ADDRESS physical;
    void *memory;

    nh_free(KIND_HOST, first);
    nh.site = wanted.site;
    memory = allocate_shared(wanted.length, &physical);
    wanted.dma.description.SharedMemAllocateCompleteHandler(wanted.dma.adapter->context, memory, &physical,
                                                            wanted.length, context);
}

NDIS_STATUS NTAPI NdisMAllocateSharedMemoryAsyncEx(NDIS_HANDLE Dma, ULONG Length, BOOLEAN Cached, PVOID Context)
{
    const channel *dma = nh_checked(KIND_DMA, Dma);
    order *wanted;

    (void)Cached;
    if (!dma->description.SharedMemAllocateCompleteHandler)
        return NDIS_STATUS_FAILURE;
    wanted = nh_new(KIND_HOST, sizeof *wanted);
    *wanted = (order){*dma, Length, nh.site};
    nh_queue_work(wanted, fill_order, wanted, Context);
    return NDIS_STATUS_PENDING;
}

static size_t list_size(PMDL chain)
{
    size_t size = offsetof(SCATTER_GATHER_LIST, Elements);

    for (PMDL mdl = chain; mdl; mdl = mdl->Next)
        size += sizeof(SCATTER_GATHER_ELEMENT);
    return size;
}

/* `skip` lies within the first MDL. */
static void fill_list(PSCATTER_GATHER_LIST list, PMDL chain, ULONG skip, ULONG rest)
{
    list->NumberOfElements = 0;
    for (PMDL mdl = chain; mdl && rest; mdl = mdl->Next, skip = 0) {
        ULONG length = min(rest, mdl->ByteCount - skip);

        if (length)
            list->Elements[list->NumberOfElements++] =
                (SCATTER_GATHER_ELEMENT){MmGetPhysicalAddress((PUCHAR)MmGetSystemAddressForMdl(mdl) + skip), length, 0};
        rest -= length;
    }
}

/* As in NDIS, the list starts at the start of the current MDL and not at the data. */
NDIS_STATUS NTAPI NdisMAllocateNetBufferSGList(NDIS_HANDLE Dma, PNET_BUFFER Buffer, PVOID Context, ULONG Flags,
                                               PVOID ListBuffer, ULONG ListBufferSize)
{
    const channel *dma = nh_checked(KIND_DMA, Dma);
    size_t size = list_size(Buffer->CurrentMdl);
    PSCATTER_GATHER_LIST list = ListBufferSize >= size ? ListBuffer : NULL;

    (void)Flags;
    if (!list && nh_runs_short(0))
        return NDIS_STATUS_RESOURCES;
    if (!list)
        list = nh_new(KIND_SG_LIST, size);
    fill_list(list, Buffer->CurrentMdl, 0, Buffer->CurrentMdlOffset + Buffer->DataLength);
    NH_CALL(DISPATCH_LEVEL, "MiniportProcessSGList",
            dma->description.ProcessSGListHandler(&dma->adapter->device_object, NULL, list, Context));
    return NDIS_STATUS_SUCCESS;
}

VOID NTAPI NdisMFreeNetBufferSGList(NDIS_HANDLE Dma, PSCATTER_GATHER_LIST List, PNET_BUFFER Buffer)
{
    const nh_block *block = nh_block_at(List);

    (void)Dma, (void)Buffer;
    if (block && block->kind == KIND_SG_LIST)
        nh_free(KIND_SG_LIST, List);
}

NDIS_STATUS NTAPI NdisBuildScatterGatherList(NDIS_HANDLE Handle, PNDIS_SCATTER_GATHER_LIST_PARAMETERS Parameters)
{
    PSCATTER_GATHER_LIST list = Parameters->ScatterGatherListBuffer;
    PUCHAR start = MmGetMdlVirtualAddress(Parameters->Mdl);
    nh_adapter *adapter = Handle == &nh_ndis.peer ? Handle : &nh_ndis.tested;

    Parameters->ScatterGatherListBufferSizeNeeded = (ULONG)list_size(Parameters->Mdl);
    if (!list || Parameters->ScatterGatherListBufferSize < Parameters->ScatterGatherListBufferSizeNeeded)
        return NDIS_STATUS_BUFFER_TOO_SHORT;
    fill_list(list, Parameters->Mdl, (ULONG)((PUCHAR)Parameters->CurrentVa - start), Parameters->Length);
    NH_CALL(DISPATCH_LEVEL, "NetProcessSGList",
            Parameters->ProcessSGListHandler(&adapter->device_object, NULL, list, Parameters->Context));
    return NDIS_STATUS_SUCCESS;
}

/* The list is the driver's own memory, and building it took nothing else. */
VOID NTAPI NdisFreeScatterGatherList(NDIS_HANDLE Handle, PSCATTER_GATHER_LIST List, BOOLEAN WriteToDevice)
{
    (void)Handle, (void)List, (void)WriteToDevice;
}
