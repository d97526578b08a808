/* The processors that a driver sees: one group, on one node. */
#include "nh_kernel.h"

#define ALL_PROCESSORS (AFFINITY_MASK(PROCESSOR_COUNT) - 1)

NH_DATA CCHAR KeNumberProcessors = PROCESSOR_COUNT;

ULONG NTAPI KeGetCurrentProcessorNumberEx(PPROCESSOR_NUMBER Number)
{
    if (Number)
        *Number = (PROCESSOR_NUMBER){.Number = (UCHAR)nh.processor};
    return nh.processor;
}

ULONG NTAPI KeQueryActiveProcessorCountEx(USHORT Group)
{
    return Group == 0 || Group == ALL_PROCESSOR_GROUPS ? PROCESSOR_COUNT : 0;
}

ULONG NTAPI KeQueryActiveProcessorCount(PKAFFINITY Active)
{
    if (Active)
        *Active = ALL_PROCESSORS;
    return PROCESSOR_COUNT;
}

KAFFINITY NTAPI KeQueryGroupAffinity(USHORT Group)
{
    return Group == 0 ? ALL_PROCESSORS : 0;
}

ULONG NTAPI KeGetProcessorIndexFromNumber(PPROCESSOR_NUMBER Number)
{
    return Number->Group == 0 && Number->Number < PROCESSOR_COUNT ? Number->Number : INVALID_PROCESSOR_INDEX;
}

NTSTATUS NTAPI KeGetProcessorNumberFromIndex(ULONG Index, PPROCESSOR_NUMBER Number)
{
    if (Index >= PROCESSOR_COUNT)
        return STATUS_INVALID_PARAMETER;
    *Number = (PROCESSOR_NUMBER){.Number = (UCHAR)Index};
    return STATUS_SUCCESS;
}

ULONG NTAPI KeQueryMaximumProcessorCountEx(USHORT Group)
{
    return KeQueryActiveProcessorCountEx(Group);
}

ULONG NTAPI KeQueryMaximumProcessorCount(VOID)
{
    return PROCESSOR_COUNT;
}

KAFFINITY NTAPI KeQueryActiveProcessors(VOID)
{
    return ALL_PROCESSORS;
}

USHORT NTAPI KeQueryActiveGroupCount(VOID)
{
    return 1;
}

USHORT NTAPI KeQueryMaximumGroupCount(VOID)
{
    return 1;
}

USHORT NTAPI KeGetCurrentNodeNumber(VOID)
{
    return 0;
}

USHORT NTAPI KeQueryHighestNodeNumber(VOID)
{
    return 0;
}

ULONG NTAPI KeGetRecommendedSharedDataAlignment(VOID)
{
    return SYSTEM_CACHE_ALIGNMENT_SIZE;
}

USHORT NTAPI KeQueryNodeMaximumProcessorCount(USHORT Node)
{
    return Node == 0 ? PROCESSOR_COUNT : 0;
}

VOID NTAPI KeQueryNodeActiveAffinity(USHORT Node, PGROUP_AFFINITY Affinity, PUSHORT Count)
{
    if (Affinity)
        *Affinity = (GROUP_AFFINITY){.Mask = Node == 0 ? ALL_PROCESSORS : 0};
    if (Count)
        *Count = KeQueryNodeMaximumProcessorCount(Node);
}

typedef SYSTEM_LOGICAL_PROCESSOR_INFORMATION_EX relation;

static relation relation_of(LOGICAL_PROCESSOR_RELATIONSHIP kind, KAFFINITY processors)
{
    if (kind == RelationGroup)
        return (relation){kind, sizeof(relation),
                          .Group = {1, 1, .GroupInfo = {{PROCESSOR_COUNT, PROCESSOR_COUNT, {0}, processors}}}};
    /* Node 0 has the same bytes as a core or a package. */
    return (relation){kind, RTL_SIZEOF_THROUGH_FIELD(relation, Processor),
                      .Processor = {.GroupCount = 1, .GroupMask = {{.Mask = processors}}}};
}

/* Each processor is a core of its own, in one package. No cache is described. */
NTSTATUS NTAPI KeQueryLogicalProcessorRelationship(PPROCESSOR_NUMBER Number, LOGICAL_PROCESSOR_RELATIONSHIP Kind,
                                                   PSYSTEM_LOGICAL_PROCESSOR_INFORMATION_EX Information, PULONG Length)
{
    static const LOGICAL_PROCESSOR_RELATIONSHIP SHARED[] = {RelationNumaNode, RelationProcessorPackage, RelationGroup};
    ULONG room = *Length;

    if (Number && KeGetProcessorIndexFromNumber(Number) == INVALID_PROCESSOR_INDEX)
        return STATUS_INVALID_PARAMETER;
    if (Kind != RelationAll && (Kind == RelationCache || Kind > RelationGroup))
        nh_limit("the driver asks for relationship %d of its processors, which the NDIS host lacks", Kind);
    *Length = 0;
    for (ULONG i = 0; i < PROCESSOR_COUNT + RTL_NUMBER_OF(SHARED); i++) {
        bool is_core = i < PROCESSOR_COUNT;
        relation next = is_core ? relation_of(RelationProcessorCore, AFFINITY_MASK(i))
                                : relation_of(SHARED[i - PROCESSOR_COUNT], ALL_PROCESSORS);

        if ((Kind != RelationAll && Kind != next.Relationship) || (is_core && Number && Number->Number != i))
            continue;
        if (*Length + next.Size <= room)
            memcpy((PUCHAR)Information + *Length, &next, next.Size);
        *Length += next.Size;
    }
    return *Length <= room ? STATUS_SUCCESS : STATUS_INFO_LENGTH_MISMATCH;
}

ULONG_PTR NTAPI KeIpiGenericCall(PKIPI_BROADCAST_WORKER Worker, ULONG_PTR Argument)
{
    ULONG_PTR results[PROCESSOR_COUNT];

    for (ULONG i = 0; i < PROCESSOR_COUNT; i++)
        NH_CALL(IPI_LEVEL, "the worker of KeIpiGenericCall", (nh.processor = i, results[i] = Worker(Argument)));
    return results[nh.processor];
}

/* Only what every x64 processor has, so that a driver takes the same path on any machine. */
ULONG64 NTAPI RtlGetEnabledExtendedFeatures(ULONG64 Mask)
{
    return Mask & XSTATE_MASK_LEGACY;
}

BOOLEAN NTAPI ExIsProcessorFeaturePresent(ULONG Feature)
{
    enum { CMPXCHG8B = 2, MMX = 3, SSE = 6, RDTSC = 8, PAE = 9, SSE2 = 10, NX = 12 };

    return Feature <= NX &&
           (1 << CMPXCHG8B | 1 << MMX | 1 << SSE | 1 << RDTSC | 1 << PAE | 1 << SSE2 | 1 << NX) >> Feature & 1;
}

/* No other code's registers are live while the driver runs. */
NTSTATUS NTAPI KeSaveExtendedProcessorState(ULONG64 Mask, PXSTATE_SAVE Save)
{
    (void)Mask, (void)Save;
    return STATUS_SUCCESS;
}

VOID NTAPI KeRestoreExtendedProcessorState(PXSTATE_SAVE Save)
{
    (void)Save;
}
