/* Physical addresses, shared memory and scatter/gather DMA. Every block is physically contiguous. */
#include "host.h"

#define FIRST_ADDRESS 0x10000000

typedef struct region {
    uint64_t address;
    const nh_block *block; /* null once it is freed */
} region;

/* In the order of their addresses, which are never used twice: DMA into freed memory cannot go unnoticed. */
static region *regions;
static size_t region_count, region_room;
static uint64_t next_address = FIRST_ADDRESS;

static uint64_t physical_of(nh_block *block)
{
    if (block->physical)
        return block->physical;
    if (region_count == region_room) {
        region *old = regions;

        region_room = max(2 * region_room, 64);
        regions = nh_new(KIND_HOST, region_room * sizeof *regions);
        if (old) {
            memcpy(regions, old, region_count * sizeof *regions);
            nh_free(KIND_HOST, old);
        }
    }
    block->physical = next_address + BYTE_OFFSET(block->data);
    next_address = ROUND_TO_PAGES(block->physical + block->size) + PAGE_SIZE;
    regions[region_count++] = (region){block->physical, block};
    return block->physical;
}

/* The last region that starts at or below the address. */
static region *region_at(uint64_t address)
{
    size_t low = 0, high = region_count;

    while (low < high) {
        size_t middle = (low + high) / 2;

        if (regions[middle].address <= address)
            low = middle + 1;
        else
            high = middle;
    }
    return low ? &regions[low - 1] : NULL;
}

void nh_forget_physical(const nh_block *block)
{
    region_at(block->physical)->block = NULL;
}

/* The fault may be the driver's or the model's, so it is nobody's failure. */
static void *memory_at(uint64_t address, uint32_t length)
{
    const region *found = region_at(address);

    if (found && !found->block)
        nh_limit("the device model's DMA reaches memory that the driver has freed");
    if (!found || address - found->address > found->block->size ||
        length > found->block->size - (address - found->address))
        nh_limit("the device model's DMA reaches outside the memory that the driver has for it");
    return found->block->data + (address - found->address);
}

void ndc_device_dma_read(uint64_t address, void *data, uint32_t length)
{
    if (length)
        memmove(data, memory_at(address, length), length);
}

void ndc_device_dma_write(uint64_t address, const void *data, uint32_t length)
{
    if (length)
        memmove(memory_at(address, length), data, length);
}

PHYSICAL_ADDRESS MmGetPhysicalAddress(PVOID Address)
{
    nh_block *block = nh_block_at(Address);

    if (!block && !(block = nh_block_around(Address)))
        nh_limit("%s: in the NDIS host, only allocated memory has a physical address", nh_site());
    return (PHYSICAL_ADDRESS){.QuadPart = (LONGLONG)(physical_of(block) + (size_t)((PUCHAR)Address - block->data))};
}

static void *allocate_shared(ULONG length, PPHYSICAL_ADDRESS physical)
{
    void *memory = nh_allocate(KIND_SHARED, length, PAGE_SIZE, 0);

    *physical = memory ? MmGetPhysicalAddress(memory) : (PHYSICAL_ADDRESS){.QuadPart = 0};
    return memory;
}

VOID NdisMAllocateSharedMemory(NDIS_HANDLE Adapter, ULONG Length, BOOLEAN Cached, PVOID *Address,
                               PNDIS_PHYSICAL_ADDRESS Physical)
{
    (void)Adapter, (void)Cached;
    nh_require_at_most(PASSIVE_LEVEL, __func__);
    *Address = allocate_shared(Length, Physical);
}

VOID NdisMFreeSharedMemory(NDIS_HANDLE Adapter, ULONG Length, BOOLEAN Cached, PVOID Address,
                           NDIS_PHYSICAL_ADDRESS Physical)
{
    (void)Adapter, (void)Length, (void)Cached, (void)Physical;
    nh_free(KIND_SHARED, Address);
}

/* Both handles are the memory's address. */
NDIS_STATUS NdisAllocateSharedMemory(NDIS_HANDLE Handle, PNDIS_SHARED_MEMORY_PARAMETERS Parameters,
                                     PNDIS_HANDLE Allocation)
{
    PSCATTER_GATHER_LIST list = Parameters->SGListBuffer;
    PHYSICAL_ADDRESS physical;

    (void)Handle;
    nh_require_at_most(PASSIVE_LEVEL, __func__);
    if (list && Parameters->SGListBufferLength < sizeof *list + sizeof *list->Elements)
        return NDIS_STATUS_BUFFER_TOO_SHORT;
    *Allocation = Parameters->SharedMemoryHandle = Parameters->VirtualAddress =
        allocate_shared(Parameters->Length, &physical);
    if (!*Allocation)
        return NDIS_STATUS_RESOURCES;
    if (list) {
        list->NumberOfElements = 1;
        list->Elements[0] = (SCATTER_GATHER_ELEMENT){physical, Parameters->Length, 0};
    }
    return NDIS_STATUS_SUCCESS;
}

VOID NdisFreeSharedMemory(NDIS_HANDLE Handle, NDIS_HANDLE Allocation)
{
    (void)Handle;
    nh_require_at_most(PASSIVE_LEVEL, __func__);
    nh_free(KIND_SHARED, Allocation);
}

typedef struct channel {
    NDIS_SG_DMA_DESCRIPTION description;
    nh_adapter *adapter;
} channel;

NDIS_STATUS NdisMRegisterScatterGatherDma(NDIS_HANDLE Adapter, PNDIS_SG_DMA_DESCRIPTION Description, PNDIS_HANDLE Dma)
{
    channel *dma = nh_new(KIND_DMA, sizeof *dma);
    size_t elements = BYTES_TO_PAGES(Description->MaximumPhysicalMapping) + 1;

    nh_require_at_most(PASSIVE_LEVEL, __func__);
    Description->ScatterGatherListSize =
        (ULONG)(sizeof(SCATTER_GATHER_LIST) + elements * sizeof(SCATTER_GATHER_ELEMENT));
    *dma = (channel){*Description, nh_adapter_of(Adapter)};
    *Dma = dma;
    return NDIS_STATUS_SUCCESS;
}

VOID NdisMDeregisterScatterGatherDma(NDIS_HANDLE Dma)
{
    nh_free(KIND_DMA, Dma);
}

typedef struct order {
    channel dma;
    ULONG length;
    const char *site;
} order;

static void fill_order(void *first, void *context)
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

NDIS_STATUS NdisMAllocateSharedMemoryAsyncEx(NDIS_HANDLE Dma, ULONG Length, BOOLEAN Cached, PVOID Context)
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

/* As in NDIS, the list starts at the start of the current MDL and not at the data. */
NDIS_STATUS NdisMAllocateNetBufferSGList(NDIS_HANDLE Dma, PNET_BUFFER Buffer, PVOID Context, ULONG Flags,
                                         PVOID ListBuffer, ULONG ListBufferSize)
{
    const channel *dma = nh_checked(KIND_DMA, Dma);
    ULONG rest = Buffer->CurrentMdlOffset + Buffer->DataLength;
    size_t size = sizeof(SCATTER_GATHER_LIST);
    PSCATTER_GATHER_LIST list;

    (void)Flags;
    for (PMDL mdl = Buffer->CurrentMdl; mdl; mdl = mdl->Next)
        size += sizeof *list->Elements;
    list = ListBuffer && ListBufferSize >= size ? ListBuffer : nh_new(KIND_SG_LIST, size);
    list->NumberOfElements = 0;
    for (PMDL mdl = Buffer->CurrentMdl; mdl && rest; mdl = mdl->Next) {
        ULONG length = min(rest, mdl->ByteCount);

        if (length)
            list->Elements[list->NumberOfElements++] =
                (SCATTER_GATHER_ELEMENT){MmGetPhysicalAddress(MmGetSystemAddressForMdl(mdl)), length, 0};
        rest -= length;
    }
    NH_CALL(DISPATCH_LEVEL, "MiniportProcessSGList",
            dma->description.ProcessSGListHandler(&dma->adapter->device_object, NULL, list, Context));
    return NDIS_STATUS_SUCCESS;
}

VOID NdisMFreeNetBufferSGList(NDIS_HANDLE Dma, PSCATTER_GATHER_LIST List, PNET_BUFFER Buffer)
{
    const nh_block *block = nh_block_at(List);

    (void)Dma, (void)Buffer;
    if (block && block->kind == KIND_SG_LIST)
        nh_free(KIND_SG_LIST, List);
}
