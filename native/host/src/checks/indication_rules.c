/* The rules for a receive indication that cannot be judged from its frames. */
#include "nh_checks.h"

/* A longer chain of anything is a cycle. */
#define LONGEST_CHAIN 65536

static void check_buffer(const NET_BUFFER *buffer)
{
    uint64_t needed = (uint64_t)buffer->CurrentMdlOffset + buffer->DataLength, described = 0;
    ULONG count = 0;

    for (const MDL *mdl = buffer->CurrentMdl; mdl && described < needed && count++ < LONGEST_CHAIN; mdl = mdl->Next)
        described += mdl->ByteCount;
    if (described < needed)
        nh_fatal(RULE_WELL_FORMED, "%s: indicates a NET_BUFFER whose MDLs end before its data does", nh_site());
}

ULONG nh_check_chain(PNET_BUFFER_LIST lists, ULONG flags, bool can_be_returned)
{
    ULONG found = 0, buffers = 0;

    for (PNET_BUFFER_LIST list = lists; list; list = list->Next, found++) {
        if (nh_owns_packet(list))
            nh_fatal(RULE_OWNERSHIP, "%s: indicates a NET_BUFFER_LIST again before it was returned", nh_site());
        if (!list->FirstNetBuffer)
            nh_fatal(RULE_WELL_FORMED, "%s: indicates a NET_BUFFER_LIST without a NET_BUFFER", nh_site());
        for (PNET_BUFFER buffer = list->FirstNetBuffer; buffer; buffer = buffer->Next) {
            if (++buffers > LONGEST_CHAIN)
                nh_fatal(RULE_WELL_FORMED, "%s: indicates a chain that has no end", nh_site());
            check_buffer(buffer);
        }
    }
    if (!(flags & NDIS_RECEIVE_FLAGS_RESOURCES) && !can_be_returned)
        nh_fatal(RULE_WELL_FORMED, "%s: the driver has no MiniportReturnNetBufferLists to get this back", nh_site());
    return found;
}

void nh_check_source(PNET_BUFFER_LIST list, NDIS_HANDLE adapter)
{
    if (list->SourceHandle != adapter && !nh_is_reported(RULE_SOURCE_HANDLE))
        nh_violation(RULE_SOURCE_HANDLE, "%s: indicates a NET_BUFFER_LIST whose SourceHandle is %s", nh_site(),
                     list->SourceHandle ? "not the adapter's handle" : "null");
}

const void *nh_first_piece(const NET_BUFFER *buffer, ULONG *length)
{
    ULONG skip = buffer->CurrentMdlOffset;
    PMDL mdl = buffer->CurrentMdl;

    for (; mdl && skip >= mdl->ByteCount; mdl = mdl->Next)
        skip -= mdl->ByteCount;
    *length = mdl ? min(mdl->ByteCount - skip, buffer->DataLength) : 0;
    return *length ? (PUCHAR)MmGetSystemAddressForMdl(mdl) + skip : NULL;
}

/* Offsets and lengths are not judged: the page lets a driver set them once, and is vague on what they span. */
static const char *fault_in_shared_memory(PNET_BUFFER buffer)
{
    ULONG length, count = 0;
    const void *data = nh_first_piece(buffer, &length);
    bool holds_data = !data;

    if (!buffer->SharedMemoryInfo)
        return "has no SharedMemoryInfo";
    for (const NET_BUFFER_SHARED_MEMORY *segment = buffer->SharedMemoryInfo; segment;
         segment = segment->NextSharedMemorySegment) {
        const nh_block *block = nh_block_at(segment->SharedMemoryHandle);

        if (++count > LONGEST_CHAIN)
            return "has a list of shared memory segments without an end";
        if (!block || block->kind != KIND_SHARED)
            return "has a SharedMemoryHandle that NdisAllocateSharedMemory did not return";
        holds_data |= nh_within(data, block->data, block->size);
    }
    return holds_data ? NULL : "has its data outside the shared memory that it names";
}

void nh_check_queues(PNET_BUFFER_LIST lists, ULONG flags)
{
    bool mixed = false, wants_own = false, all_on_vm_queues = lists != NULL;

    for (PNET_BUFFER_LIST list = lists; list; list = list->Next) {
        ULONG queue = NET_BUFFER_LIST_RECEIVE_QUEUE_ID(list);

        mixed |= queue != NET_BUFFER_LIST_RECEIVE_QUEUE_ID(lists);
        wants_own |= nh_wants_own_indications(queue);
        all_on_vm_queues &= nh_is_allocated_queue(queue);
    }
    if (mixed && flags & NDIS_RECEIVE_FLAGS_SINGLE_QUEUE)
        nh_violation(RULE_SINGLE_QUEUE, "%s: sets NDIS_RECEIVE_FLAGS_SINGLE_QUEUE on packets of several queues",
                     nh_site());
    else if (wants_own && !(flags & NDIS_RECEIVE_FLAGS_SINGLE_QUEUE))
        nh_violation(RULE_SINGLE_QUEUE,
                     "%s: no NDIS_RECEIVE_FLAGS_SINGLE_QUEUE for a queue that was allocated with per-queue indication",
                     nh_site());

    /* The default queue needs no shared memory, and a packet that has to be copied may lie anywhere. */
    if (!(flags & NDIS_RECEIVE_FLAGS_SHARED_MEMORY_INFO_VALID)) {
        if (all_on_vm_queues && !(flags & NDIS_RECEIVE_FLAGS_RESOURCES))
            nh_violation(RULE_SHARED_MEMORY,
                         "%s: no NDIS_RECEIVE_FLAGS_SHARED_MEMORY_INFO_VALID for a packet of a VM queue", nh_site());
        return;
    }
    for (PNET_BUFFER_LIST list = lists; list; list = list->Next) {
        const char *fault = nh_is_allocated_queue(NET_BUFFER_LIST_RECEIVE_QUEUE_ID(list))
                                ? fault_in_shared_memory(list->FirstNetBuffer)
                                : NULL;

        if (fault)
            nh_violation(RULE_SHARED_MEMORY, "%s: a packet of a VM queue %s", nh_site(), fault);
    }
}
