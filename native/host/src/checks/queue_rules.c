/* The rules that tie a packet to what its queue or VPort was made with. */
#include "nh_checks.h"

/* An adapter may split a frame first, and remove its tag afterwards. */
#define TAG_LENGTH 4

static void check_affinity(const nh_change *place, const char *noun)
{
    /* What a driver indicates from a request or a return runs wherever its caller did. */
    if (nh.in_dpc && place->affinity & KeQueryActiveProcessors() && !(place->affinity & AFFINITY_MASK(nh.processor)) &&
        !nh_is_reported(RULE_AFFINITY))
        nh_violation(RULE_AFFINITY, "%s: indicates a packet of %s %u on processor %u, and its affinity mask is 0x%X",
                     nh_site(), noun, place->id, nh.processor, (ULONG)place->affinity);
}

static const nh_block *memory_of(const NET_BUFFER_SHARED_MEMORY *segment)
{
    const nh_block *block = segment ? nh_block_at(segment->SharedMemoryHandle) : NULL;

    return block && block->kind == KIND_SHARED ? block : NULL;
}

static void check_memory(const nh_change *place, const char *noun, const NET_BUFFER *buffer)
{
    const NET_BUFFER_SHARED_MEMORY *segment = buffer->SharedMemoryInfo;

    /* The lookahead, and what follows it. */
    for (int left = 2; left > 0 && memory_of(segment); left--, segment = segment->NextSharedMemorySegment) {
        const nh_block *block = memory_of(segment);

        if (block->place != place->id && !nh_is_reported(RULE_MEMORY_QUEUE))
            nh_violation(RULE_MEMORY_QUEUE, "%s: the shared memory of a packet of %s %u is allocated here for %s %u",
                         nh_place(block->site), noun, place->id, noun, block->place);
    }
}

static const char *fault_in_split(const NET_BUFFER *buffer, ULONG wanted, bool names_memory)
{
    const MDL *rest = buffer->CurrentMdl->Next;
    const NET_BUFFER_SHARED_MEMORY *first = buffer->SharedMemoryInfo;
    const nh_block *block = names_memory && first ? memory_of(first->NextSharedMemorySegment) : NULL;
    ULONG length;

    nh_first_piece(buffer, &length);
    if (!rest)
        return "is not split into two MDLs";
    if (length + TAG_LENGTH < wanted)
        return "is split before the end of the lookahead";
    if (names_memory && !block)
        return "names no second segment of shared memory";
    if (block && length < buffer->DataLength && (size_t)((PUCHAR)MmGetMdlVirtualAddress(rest) - block->data) < length)
        return "has no room to copy the lookahead in front of its second part";
    return NULL;
}

static void check_split(const nh_change *queue, const NET_BUFFER *buffer, bool names_memory)
{
    const char *fault;

    if (!(queue->flags & NDIS_RECEIVE_QUEUE_PARAMETERS_LOOKAHEAD_SPLIT_REQUIRED) || queue->lookahead == 0 ||
        buffer->DataLength <= queue->lookahead)
        return;
    if ((fault = fault_in_split(buffer, queue->lookahead, names_memory)))
        nh_violation(RULE_LOOKAHEAD, "%s: a packet of %u bytes, on a queue with a lookahead of %u, %s", nh_site(),
                     buffer->DataLength, queue->lookahead, fault);
}

void nh_check_place(PNET_BUFFER_LIST list, ULONG flags)
{
    const nh_change *place = nh_find_place(NET_BUFFER_LIST_RECEIVE_QUEUE_ID(list));
    bool is_queue = place && place->oid == OID_RECEIVE_FILTER_ALLOCATE_QUEUE;
    bool names_memory = flags & NDIS_RECEIVE_FLAGS_SHARED_MEMORY_INFO_VALID;
    const char *noun = is_queue ? "queue" : "VPort";

    if (!place)
        return;
    if (place->on_vf) {
        nh_violation(RULE_VF_DATA_PATH, "%s: indicates a packet of VPort %u, which is attached to a VF", nh_site(),
                     place->id);
        return;
    }
    check_affinity(place, noun);
    /* A packet that has to be copied may lie anywhere. */
    if (flags & NDIS_RECEIVE_FLAGS_RESOURCES)
        return;
    if (names_memory)
        check_memory(place, noun, list->FirstNetBuffer);
    if (is_queue)
        check_split(place, list->FirstNetBuffer, names_memory);
}
