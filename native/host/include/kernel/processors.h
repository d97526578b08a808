/* The IRQL and the processors. */
#pragma once

#define PASSIVE_LEVEL 0
#define LOW_LEVEL 0
#define APC_LEVEL 1
#define DISPATCH_LEVEL 2
#define IPI_LEVEL 14
#define HIGH_LEVEL 15

#ifdef _MSC_VER
static inline KIRQL KeGetCurrentIrql(VOID)
{
    ULONG64 irql;

    __asm__ __volatile__("mov %%cr8, %0" : "=r"(irql));
    return (KIRQL)irql;
}

static inline VOID KeLowerIrql(KIRQL irql)
{
    __asm__ __volatile__("mov %0, %%cr8" : : "r"((ULONG64)irql) : "memory");
}

static inline KIRQL KfRaiseIrql(KIRQL irql)
{
    KIRQL old = KeGetCurrentIrql();

    __asm__ __volatile__("mov %0, %%cr8" : : "r"((ULONG64)irql) : "memory");
    return old;
}

#define KeRaiseIrqlToDpcLevel() KfRaiseIrql(DISPATCH_LEVEL)
#else
KIRQL NTAPI KeGetCurrentIrql(VOID);
VOID NTAPI KeLowerIrql(KIRQL NewIrql);
KIRQL NTAPI KfRaiseIrql(KIRQL NewIrql);
KIRQL NTAPI KeRaiseIrqlToDpcLevel(VOID);
#endif
#define KeRaiseIrql(irql, old) ((void)(*(old) = KfRaiseIrql(irql)))

#define ALL_PROCESSOR_GROUPS 0xFFFF
#define INVALID_PROCESSOR_INDEX 0xFFFFFFFF
#define MAXIMUM_PROC_PER_GROUP 64
#define MAXIMUM_PROCESSORS 64
#define AFFINITY_MASK(number) ((KAFFINITY)1 << (number))
NDC_KERNEL_DATA CCHAR KeNumberProcessors;
ULONG NTAPI KeGetCurrentProcessorNumberEx(PPROCESSOR_NUMBER Number);
#define KeGetCurrentProcessorNumber() KeGetCurrentProcessorNumberEx(NULL)
#define KeGetCurrentProcessorIndex() KeGetCurrentProcessorNumberEx(NULL)
ULONG NTAPI KeQueryActiveProcessorCountEx(USHORT Group);
ULONG NTAPI KeQueryActiveProcessorCount(PKAFFINITY Active);
ULONG NTAPI KeQueryMaximumProcessorCountEx(USHORT Group);
ULONG NTAPI KeQueryMaximumProcessorCount(VOID);
KAFFINITY NTAPI KeQueryActiveProcessors(VOID);
KAFFINITY NTAPI KeQueryGroupAffinity(USHORT Group);
USHORT NTAPI KeQueryActiveGroupCount(VOID);
USHORT NTAPI KeQueryMaximumGroupCount(VOID);
ULONG NTAPI KeGetProcessorIndexFromNumber(PPROCESSOR_NUMBER Number);
NTSTATUS NTAPI KeGetProcessorNumberFromIndex(ULONG Index, PPROCESSOR_NUMBER Number);
USHORT NTAPI KeGetCurrentNodeNumber(VOID);
USHORT NTAPI KeQueryHighestNodeNumber(VOID);
USHORT NTAPI KeQueryNodeMaximumProcessorCount(USHORT Node);
VOID NTAPI KeQueryNodeActiveAffinity(USHORT Node, PGROUP_AFFINITY Affinity, PUSHORT Count);
ULONG NTAPI KeGetRecommendedSharedDataAlignment(VOID);

#define XSTATE_MASK_LEGACY 3ull
#define XSTATE_MASK_GSSE 4ull
#define XSTATE_MASK_AVX XSTATE_MASK_GSSE
typedef struct _XSTATE_SAVE {
    PVOID Opaque[7];
} XSTATE_SAVE, *PXSTATE_SAVE;

typedef struct _KFLOATING_SAVE {
    ULONG Dummy;
} KFLOATING_SAVE, *PKFLOATING_SAVE;

ULONG64 NTAPI RtlGetEnabledExtendedFeatures(ULONG64 Mask);
BOOLEAN NTAPI ExIsProcessorFeaturePresent(ULONG Feature);
NTSTATUS NTAPI KeSaveExtendedProcessorState(ULONG64 Mask, PXSTATE_SAVE Save);
VOID NTAPI KeRestoreExtendedProcessorState(PXSTATE_SAVE Save);
#define KeSaveFloatingPointState(save) ((void)(save), STATUS_SUCCESS)
#define KeRestoreFloatingPointState(save) ((void)(save), STATUS_SUCCESS)

typedef ULONG_PTR NTAPI KIPI_BROADCAST_WORKER(ULONG_PTR Argument);
typedef KIPI_BROADCAST_WORKER *PKIPI_BROADCAST_WORKER;
ULONG_PTR NTAPI KeIpiGenericCall(PKIPI_BROADCAST_WORKER Worker, ULONG_PTR Argument);

typedef enum _LOGICAL_PROCESSOR_RELATIONSHIP {
    RelationProcessorCore,
    RelationNumaNode,
    RelationCache,
    RelationProcessorPackage,
    RelationGroup,
    RelationAll = 0xFFFF
} LOGICAL_PROCESSOR_RELATIONSHIP;

typedef struct _PROCESSOR_RELATIONSHIP {
    UCHAR Flags;
    UCHAR Unused[21];
    USHORT GroupCount;
    GROUP_AFFINITY GroupMask[ANYSIZE_ARRAY];
} PROCESSOR_RELATIONSHIP, *PPROCESSOR_RELATIONSHIP;

typedef struct _NUMA_NODE_RELATIONSHIP {
    ULONG NodeNumber;
    UCHAR Unused[18];
    USHORT GroupCount;
    GROUP_AFFINITY GroupMask;
} NUMA_NODE_RELATIONSHIP, *PNUMA_NODE_RELATIONSHIP;

typedef struct _PROCESSOR_GROUP_INFO {
    UCHAR MaximumProcessorCount;
    UCHAR ActiveProcessorCount;
    UCHAR Reserved[38];
    KAFFINITY ActiveProcessorMask;
} PROCESSOR_GROUP_INFO, *PPROCESSOR_GROUP_INFO;

typedef struct _GROUP_RELATIONSHIP {
    USHORT MaximumGroupCount;
    USHORT ActiveGroupCount;
    UCHAR Reserved[20];
    PROCESSOR_GROUP_INFO GroupInfo[ANYSIZE_ARRAY];
} GROUP_RELATIONSHIP, *PGROUP_RELATIONSHIP;

typedef struct _SYSTEM_LOGICAL_PROCESSOR_INFORMATION_EX {
    LOGICAL_PROCESSOR_RELATIONSHIP Relationship;
    ULONG Size;
    union {
        PROCESSOR_RELATIONSHIP Processor;
        NUMA_NODE_RELATIONSHIP NumaNode;
        GROUP_RELATIONSHIP Group;
    };
} SYSTEM_LOGICAL_PROCESSOR_INFORMATION_EX, *PSYSTEM_LOGICAL_PROCESSOR_INFORMATION_EX;

NTSTATUS NTAPI KeQueryLogicalProcessorRelationship(PPROCESSOR_NUMBER Number, LOGICAL_PROCESSOR_RELATIONSHIP Kind,
                                                   PSYSTEM_LOGICAL_PROCESSOR_INFORMATION_EX Information, PULONG Length);
