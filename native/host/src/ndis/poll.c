/* Poll mode: NDIS asks the driver for packets until it has no more, and then has it enable its interrupt. */
#include "nh_ndis.h"

#define MOST_AT_ONCE 64

struct _NDIS_POLL_OBJECT {
    KDPC dpc;
    nh_adapter *adapter;
    PVOID context;
    NDIS_POLL_CHARACTERISTICS handlers;
    const char *site; /* of its registration, which stands for the handler in reports */
};

/* Returns whether the driver did anything, or has more to do. */
static bool poll_once(NDIS_POLL_HANDLE poll)
{
    NDIS_POLL_DATA data = {
        .Header = {NDIS_OBJECT_TYPE_DEFAULT, NDIS_POLL_DATA_REVISION_1, sizeof data},
        .Transmit.MaxNblsToComplete = MOST_AT_ONCE,
        .Receive.MaxNblsToIndicate = nh_throttle ? nh_throttle : MOST_AT_ONCE,
    };
    const NDIS_POLL_TRANSMIT_DATA *sent = &data.Transmit;
    const NDIS_POLL_RECEIVE_DATA *received = &data.Receive;

    nh_lists_in_dpc = 0;
    NH_CALL(DISPATCH_LEVEL, "NdisPoll", poll->handlers.PollHandler(poll->context, &data));
    nh.site = poll->site;
    NdisMSendNetBufferListsComplete(poll->adapter, sent->CompletedNblChain, sent->SendCompleteFlags);
    if (received->IndicatedNblChain) {
        ULONG count = nh_indicate(poll->adapter, received->IndicatedNblChain, received->Flags);

        if (received->NumberOfIndicatedNbls != count && received->NumberOfIndicatedNbls != NDIS_ANY_NUMBER_OF_NBLS)
            nh_violation(RULE_WELL_FORMED, "%s: this poll's NumberOfIndicatedNbls is not the length of the chain",
                         nh_site());
    }
    nh_check_throttle();
    return sent->CompletedNblChain || sent->NumberOfRemainingNbls || received->IndicatedNblChain ||
           received->NumberOfRemainingNbls;
}

static VOID NTAPI run(PKDPC dpc, PVOID context, PVOID first, PVOID second)
{
    NDIS_POLL_HANDLE poll = context;
    NDIS_POLL_NOTIFICATION enable = {
        {NDIS_OBJECT_TYPE_DEFAULT, NDIS_POLL_NOTIFICATION_REVISION_1, NDIS_SIZEOF_NDIS_POLL_NOTIFICATION_REVISION_1},
        TRUE};

    (void)first, (void)second;
    if (poll_once(poll))
        KeInsertQueueDpc(dpc, NULL, NULL);
    else
        NH_CALL(DISPATCH_LEVEL, "NdisSetPollNotification",
                poll->handlers.SetPollNotificationHandler(poll->context, &enable));
}

NDIS_STATUS NTAPI NdisRegisterPoll(NDIS_HANDLE Adapter, PVOID Context, const NDIS_POLL_CHARACTERISTICS *Characteristics,
                                   NDIS_POLL_HANDLE *Poll)
{
    NDIS_POLL_HANDLE poll;

    nh_require_at_most(PASSIVE_LEVEL, __func__);
    if (!Characteristics->PollHandler || !Characteristics->SetPollNotificationHandler) {
        nh_note("refused", "NdisRegisterPoll needs both of its handlers");
        return NDIS_STATUS_INVALID_PARAMETER;
    }
    if (nh_runs_short(0))
        return NDIS_STATUS_RESOURCES;
    *Poll = poll = nh_new(KIND_POLL, sizeof *poll);
    poll->adapter = nh_adapter_of(Adapter);
    poll->context = Context;
    poll->handlers = *Characteristics;
    poll->site = nh.site;
    KeInitializeDpc(&poll->dpc, run, poll);
    return NDIS_STATUS_SUCCESS;
}

static PKDPC dpc_of(NDIS_POLL_HANDLE poll)
{
    return &((NDIS_POLL_HANDLE)nh_checked(KIND_POLL, poll))->dpc;
}

VOID NTAPI NdisDeregisterPoll(NDIS_POLL_HANDLE Poll)
{
    KeRemoveQueueDpc(dpc_of(Poll));
    nh_free(KIND_POLL, Poll);
}

VOID NTAPI NdisRequestPoll(NDIS_POLL_HANDLE Poll, PVOID Reserved)
{
    (void)Reserved;
    KeInsertQueueDpc(dpc_of(Poll), NULL, NULL);
}

VOID NTAPI NdisSetPollAffinity(NDIS_POLL_HANDLE Poll, const PROCESSOR_NUMBER *Affinity)
{
    PROCESSOR_NUMBER number = *Affinity;

    KeSetTargetProcessorDpcEx(dpc_of(Poll), &number);
}
