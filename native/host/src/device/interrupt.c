/* The device's interrupt, as a line or as MSI-X messages, and its DPCs. */
#include "nh_device.h"

typedef struct interrupt {
    NDIS_MINIPORT_INTERRUPT_CHARACTERISTICS handlers;
    NDIS_HANDLE context;
    bool uses_messages;
    ULONG message_count; /* 1 for a line */
    KDPC dpcs[];         /* for each message, one for each processor */
} interrupt;

static interrupt *connected;

static struct {
    bool signalled;
    bool masked;
    bool remapped;
    uint8_t message;
} table[MAX_MESSAGES];
static ULONG signalled_count;
static bool isr_has_run;

ULONG nh_throttle;
ULONG nh_lists_in_dpc;

void nh_signal_interrupt(uint32_t entry)
{
    if (entry >= max(nh_device->message_count, 1))
        nh_limit("the device model signals entry %u, beyond its message_count", entry);
    signalled_count += !table[entry].signalled;
    table[entry].signalled = true;
}

bool nh_set_line(bool raised)
{
    bool has_run = isr_has_run;

    signalled_count += (ULONG)(raised - table[0].signalled);
    table[0].signalled = raised;
    isr_has_run = false;
    return has_run;
}

void nh_check_throttle(void)
{
    if (nh_throttle && nh_lists_in_dpc > nh_throttle)
        nh_violation(RULE_THROTTLE, "one DPC indicates %u NET_BUFFER_LISTs, and MaxNblsToIndicate is %u",
                     nh_lists_in_dpc, nh_throttle);
}

static VOID NTAPI call_dpc_handler(PKDPC dpc, PVOID message, PVOID dpc_context, PVOID unused)
{
    NDIS_RECEIVE_THROTTLE_PARAMETERS throttle = {.MaxNblsToIndicate =
                                                     nh_throttle ? nh_throttle : NDIS_INDICATE_ALL_NBLS};

    (void)unused;
    nh_lists_in_dpc = 0;
    if (connected->uses_messages)
        connected->handlers.MessageInterruptDpcHandler(connected->context, PtrToUlong(message), dpc_context, &throttle,
                                                       NULL);
    else
        connected->handlers.InterruptDpcHandler(connected->context, dpc_context, &throttle, NULL);
    nh_check_throttle();
    if (throttle.MoreNblsPending)
        KeInsertQueueDpc(dpc, dpc_context, NULL);
}

static KAFFINITY queue_dpcs(ULONG message, KAFFINITY processors, PVOID context)
{
    KAFFINITY queued = 0;

    if (!connected->uses_messages)
        message = 0;
    for (ULONG i = 0; i < PROCESSOR_COUNT && message < connected->message_count; i++)
        if (processors & AFFINITY_MASK(i) &&
            KeInsertQueueDpc(&connected->dpcs[message * PROCESSOR_COUNT + i], context, NULL))
            queued |= AFFINITY_MASK(i);
    return queued;
}

static void call_isr(ULONG message)
{
    BOOLEAN default_dpc = FALSE;
    ULONG processors = 0;
    nh_context outer = nh_enter(DEVICE_LEVEL);

    isr_has_run = true;
    nh.processor = (ULONG)__builtin_ctzll(nh_affinity_of(message));
    if (connected->uses_messages)
        connected->handlers.MessageInterruptHandler(connected->context, message, &default_dpc, &processors);
    else
        connected->handlers.InterruptHandler(connected->context, &default_dpc, &processors);
    queue_dpcs(message, default_dpc ? AFFINITY_MASK(nh.processor) : processors, NULL);
    nh_leave(outer, "an ISR");
}

/* An entry for which no message was granted shares the first. */
static ULONG message_of(ULONG entry)
{
    ULONG message = table[entry].remapped ? table[entry].message : entry;

    return message < connected->message_count ? message : 0;
}

bool nh_deliver_interrupt(void)
{
    for (ULONG entry = 0; connected && signalled_count && !nh.device_is_gone && entry < MAX_MESSAGES; entry++) {
        if (table[entry].signalled && !table[entry].masked) {
            table[entry].signalled = false;
            signalled_count--;
            call_isr(message_of(entry));
            return true;
        }
    }
    return false;
}

static PIO_INTERRUPT_MESSAGE_INFO describe_messages(ULONG count)
{
    PIO_INTERRUPT_MESSAGE_INFO info = nh_new(KIND_HOST, sizeof *info + count * sizeof *info->MessageInfo);
    PIO_INTERRUPT_MESSAGE_INFO_ENTRY entries = info->MessageInfo;

    info->UnifiedIrql = DEVICE_LEVEL;
    info->MessageCount = count;
    for (ULONG i = 0; i < count; i++)
        entries[i] = (IO_INTERRUPT_MESSAGE_INFO_ENTRY){
            .MessageAddress.QuadPart = 0xFEE00000,
            .TargetProcessorSet = nh_affinity_of(i),
            .InterruptObject = (PVOID)connected,
            .MessageData = i,
            .Vector = 0x50 + i,
            .Irql = DEVICE_LEVEL,
            .Mode = Latched,
        };
    return info;
}

NDIS_STATUS NTAPI NdisMRegisterInterruptEx(NDIS_HANDLE Adapter, NDIS_HANDLE Context,
                                           PNDIS_MINIPORT_INTERRUPT_CHARACTERISTICS Characteristics,
                                           PNDIS_HANDLE Interrupt)
{
    bool uses_messages;
    ULONG count;

    (void)Adapter;
    nh_require_device(__func__);
    nh_require_at_most(PASSIVE_LEVEL, __func__);
    if (connected)
        nh_limit("%s: the NDIS host connects one interrupt at a time", nh_site());
    if (nh_runs_short(0))
        return NDIS_STATUS_RESOURCES;
    uses_messages = Characteristics->MsiSupported && nh_message_count;
    nh_use_messages(uses_messages);
    count = uses_messages ? nh_message_count : 1;
    Characteristics->InterruptType = uses_messages ? NDIS_CONNECT_MESSAGE_BASED : NDIS_CONNECT_LINE_BASED;
    connected = nh_new(KIND_INTERRUPT, sizeof *connected + count * PROCESSOR_COUNT * sizeof(KDPC));
    Characteristics->MessageInfoTable = uses_messages ? describe_messages(count) : NULL;
    *connected = (interrupt){*Characteristics, Context, uses_messages, count};
    for (ULONG i = 0; i < count * PROCESSOR_COUNT; i++) {
        KeInitializeDpc(&connected->dpcs[i], call_dpc_handler, ULongToPtr(i / PROCESSOR_COUNT));
        KeSetTargetProcessorDpc(&connected->dpcs[i], (CCHAR)(i % PROCESSOR_COUNT));
    }
    *Interrupt = connected;
    return NDIS_STATUS_SUCCESS;
}

VOID NTAPI NdisMDeregisterInterruptEx(NDIS_HANDLE Interrupt)
{
    nh_checked(KIND_INTERRUPT, Interrupt);
    nh_require_at_most(PASSIVE_LEVEL, __func__);
    KeFlushQueuedDpcs();
    for (ULONG i = 0; i < connected->message_count * PROCESSOR_COUNT; i++)
        KeRemoveQueueDpc(&connected->dpcs[i]);
    nh_free(KIND_INTERRUPT, connected);
    connected = NULL;
}

BOOLEAN NTAPI NdisMSynchronizeWithInterruptEx(NDIS_HANDLE Interrupt, ULONG MessageId,
                                              MINIPORT_SYNCHRONIZE_INTERRUPT_HANDLER Function, PVOID Context)
{
    BOOLEAN result;

    (void)MessageId;
    nh_checked(KIND_INTERRUPT, Interrupt);
    NH_CALL(DEVICE_LEVEL, "MiniportSynchronizeInterrupt", result = Function(Context));
    return result;
}

/* These three are for the interrupt objects in the table of messages. The IRQL alone keeps the ISR out. */
KIRQL NTAPI KeAcquireInterruptSpinLock(PVOID Interrupt)
{
    (void)Interrupt;
    return KfRaiseIrql(DEVICE_LEVEL);
}

VOID NTAPI KeReleaseInterruptSpinLock(PVOID Interrupt, KIRQL OldIrql)
{
    (void)Interrupt;
    KeLowerIrql(OldIrql);
}

BOOLEAN NTAPI KeSynchronizeExecution(PVOID Interrupt, MINIPORT_SYNCHRONIZE_INTERRUPT_HANDLER Routine, PVOID Context)
{
    return NdisMSynchronizeWithInterruptEx(Interrupt, 0, Routine, Context);
}

KAFFINITY NTAPI NdisMQueueDpcEx(NDIS_HANDLE Interrupt, ULONG MessageId, PGROUP_AFFINITY TargetProcessors,
                                PVOID DpcContext)
{
    nh_checked(KIND_INTERRUPT, Interrupt);
    return queue_dpcs(MessageId, TargetProcessors->Group == 0 ? TargetProcessors->Mask : 0, DpcContext);
}

ULONG NTAPI NdisMQueueDpc(NDIS_HANDLE Interrupt, ULONG MessageId, ULONG TargetProcessors, PVOID DpcContext)
{
    return (ULONG)NdisMQueueDpcEx(Interrupt, MessageId, &(GROUP_AFFINITY){.Mask = TargetProcessors}, DpcContext);
}

NDIS_STATUS NTAPI NdisMConfigMSIXTableEntry(NDIS_HANDLE Adapter, PNDIS_MSIX_CONFIG_PARAMETERS Parameters)
{
    ULONG entry = Parameters->TableEntry;

    (void)Adapter;
    nh_require_device(__func__);
    if (entry >= nh_device->message_count || Parameters->ConfigOperation >= NdisMSIXTableConfigMax)
        return NDIS_STATUS_INVALID_PARAMETER;
    if (Parameters->ConfigOperation != NdisMSIXTableConfigSetTableEntry) {
        table[entry].masked = Parameters->ConfigOperation == NdisMSIXTableConfigMaskTableEntry;
        return NDIS_STATUS_SUCCESS;
    }
    if (Parameters->MessageNumber >= nh_message_count)
        return NDIS_STATUS_INVALID_PARAMETER;
    table[entry].remapped = true;
    table[entry].message = (uint8_t)Parameters->MessageNumber;
    return NDIS_STATUS_SUCCESS;
}
