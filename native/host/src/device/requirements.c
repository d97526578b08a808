/* The resources that the bus asks for on the device's behalf, and the interrupts that the driver makes of them. */
#include "nh_device.h"

ULONG nh_message_count;
static uint8_t affinities[MAX_MESSAGES]; /* 0 where the driver named no processor that exists */
C_ASSERT(PROCESSOR_COUNT <= RTL_BITS_OF(*affinities));

KAFFINITY nh_affinity_of(ULONG message)
{
    return affinities[message] ? affinities[message] : AFFINITY_MASK(message % PROCESSOR_COUNT);
}

static IO_RESOURCE_DESCRIPTOR requirement_for(const CM_PARTIAL_RESOURCE_DESCRIPTOR *resource)
{
    IO_RESOURCE_DESCRIPTOR wanted = {
        .Type = resource->Type, .ShareDisposition = resource->ShareDisposition, .Flags = resource->Flags};

    if (resource->Type != CmResourceTypeInterrupt) {
        wanted.u.Generic.Length = wanted.u.Generic.Alignment = resource->u.Generic.Length;
        wanted.u.Generic.MaximumAddress.QuadPart = MAXULONG;
    } else if (resource->Flags & CM_RESOURCE_INTERRUPT_MESSAGE) {
        wanted.u.Interrupt.MinimumVector = wanted.u.Interrupt.MaximumVector = CM_RESOURCE_INTERRUPT_MESSAGE_TOKEN;
    } else {
        wanted.u.Interrupt.MaximumVector = MAXULONG;
    }
    return wanted;
}

PIO_RESOURCE_REQUIREMENTS_LIST nh_new_requirements(void)
{
    const CM_PARTIAL_RESOURCE_LIST *resources = nh_device ? &nh_resources()->List[0].PartialResourceList : NULL;
    ULONG known = resources ? resources->Count : 0, count = known + (nh_message_count > 0);
    size_t size = sizeof(IO_RESOURCE_REQUIREMENTS_LIST) + (max(count, 1) - 1) * sizeof(IO_RESOURCE_DESCRIPTOR);
    PIO_RESOURCE_REQUIREMENTS_LIST list = nh_new(KIND_POOL, size);
    PIO_RESOURCE_DESCRIPTOR next = list->List[0].Descriptors;

    list->ListSize = (ULONG)size;
    list->InterfaceType = nh_device ? PCIBus : Internal;
    list->AlternativeLists = list->List[0].Version = list->List[0].Revision = 1;
    list->List[0].Count = count;
    for (const CM_PARTIAL_RESOURCE_DESCRIPTOR *resource = known ? resources->PartialDescriptors : NULL; known--;)
        *next++ = requirement_for(resource++);
    if (nh_message_count) {
        *next = requirement_for(&(CM_PARTIAL_RESOURCE_DESCRIPTOR){.Type = CmResourceTypeInterrupt,
                                                                  .ShareDisposition = CmResourceShareShared});
        next->Option = IO_RESOURCE_ALTERNATIVE;
    }
    return list;
}

/* Windows need not grant every message either, so those beyond the device's table are left out. */
void nh_grant(const IO_RESOURCE_REQUIREMENTS_LIST *wanted)
{
    const IO_RESOURCE_DESCRIPTOR *each = wanted->List[0].Descriptors, *end = each + wanted->List[0].Count;

    if (!nh_device)
        return;
    for (nh_message_count = 0; each < end && nh_message_count < nh_device->message_count; each++) {
        bool is_targeted = each->u.Interrupt.AffinityPolicy == IrqPolicySpecifiedProcessors;

        if (each->Type == CmResourceTypeInterrupt && each->Flags & CM_RESOURCE_INTERRUPT_MESSAGE)
            affinities[nh_message_count++] =
                is_targeted ? each->u.Interrupt.TargetedProcessors & KeQueryActiveProcessors() : 0;
    }
    nh_describe_resources();
    nh_use_messages(nh_message_count > 0);
}
