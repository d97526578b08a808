/* OID requests to the adapter under test, and the runner's clock, on which their completion is announced. */
#include "nh_ndis.h"

#define TIMEOUT_SECONDS 12
/* Requests take turns at these, so that a late second completion is not taken for the next request's first. */
#define SLOT_COUNT 4
/* A driver that has not gone to sleep by then is taken to wait for its packets. */
#define PATIENCE_AT_SLEEP (10 * SECOND)

static NDIS_OID_REQUEST slots[SLOT_COUNT];
static unsigned sent;
unsigned nh_completions_announced;

static struct {
    PNDIS_OID_REQUEST ndis;
    ndc_request *abi;
    nh_change change;
    LONG completed;
    NDIS_STATUS status;
    bool announced; /* or needs no announcement */
    bool restart_after;
} current = {.completed = 1, .announced = true};

/* Milliseconds that the driver spent waiting, and that the runner's clock has yet to pass. */
static ULONGLONG owed;

bool nh_request_is_open(void)
{
    return !current.completed;
}

static PNDIS_OID_REQUEST translate(const ndc_request *request)
{
    PNDIS_OID_REQUEST ndis = &slots[sent++ % SLOT_COUNT];

    *ndis = (NDIS_OID_REQUEST){
        .Header = {NDIS_OBJECT_TYPE_OID_REQUEST, 1, NDIS_SIZEOF_OID_REQUEST_REVISION_1},
        .RequestType = request->type,
        .Timeout = TIMEOUT_SECONDS,
        .RequestId = ULongToPtr(sent),
        .RequestHandle = &nh_ndis.tested,
    };
    if (nh_registered_version() >= NDIS_650)
        ndis->Header = (NDIS_OBJECT_HEADER){NDIS_OBJECT_TYPE_OID_REQUEST, 2, NDIS_SIZEOF_OID_REQUEST_REVISION_2};
    if (request->type == NDC_REQUEST_METHOD)
        ndis->DATA.METHOD_INFORMATION =
            (struct _METHOD){request->oid, request->buffer, request->input_length, request->output_length, 0, 0, 0, 0};
    else if (request->type == NDC_REQUEST_SET)
        ndis->DATA.SET_INFORMATION = (struct _SET){request->oid, request->buffer, request->input_length, 0, 0};
    else
        ndis->DATA.QUERY_INFORMATION = (struct _QUERY){request->oid, request->buffer, request->output_length, 0, 0};
    return ndis;
}

static void copy_counts(ndc_request *request, const union _REQUEST_DATA *data)
{
    if (request->type == NDC_REQUEST_METHOD) {
        request->bytes_read = data->METHOD_INFORMATION.BytesRead;
        request->bytes_written = data->METHOD_INFORMATION.BytesWritten;
        request->bytes_needed = data->METHOD_INFORMATION.BytesNeeded;
    } else if (request->type == NDC_REQUEST_SET) {
        request->bytes_read = data->SET_INFORMATION.BytesRead;
        request->bytes_needed = data->SET_INFORMATION.BytesNeeded;
    } else {
        request->bytes_written = data->QUERY_INFORMATION.BytesWritten;
        request->bytes_needed = data->QUERY_INFORMATION.BytesNeeded;
    }
}

static void finish(NDIS_STATUS status)
{
    nh_check_completion(status);
    copy_counts(current.abi, &current.ndis->DATA);
    /* The driver has only now given the VF its id. */
    if (current.change.oid == OID_NIC_SWITCH_ALLOCATE_VF)
        current.change = nh_change_in(current.abi);
    /* A driver whose device is gone may refuse everything, and is not asked twice. */
    if (status == NDIS_STATUS_SUCCESS || (nh_ndis.tested.removed && nh_takes_down(current.change.oid)))
        nh_record(&current.change);
    if (status == NDIS_STATUS_SUCCESS && current.change.oid == OID_PNP_SET_POWER) {
        nh_ndis.tested.low_power = current.change.id != NdisDeviceStateD0;
        nh_set_device_power(current.change.id - NdisDeviceStateD0);
    }
    current.status = status;
    current.completed = 1;
}

static void announce(void)
{
    if (current.announced)
        return;
    ndc_complete_request(nh.events, (ndc_status)current.status);
    current.announced = true;
    nh_completions_announced++;
}

VOID NTAPI NdisMOidRequestComplete(NDIS_HANDLE Adapter, PNDIS_OID_REQUEST Request, NDIS_STATUS Status)
{
    nh_require_at_most(DISPATCH_LEVEL, __func__);
    if (nh_adapter_of(Adapter) != &nh_ndis.tested || Request != current.ndis || current.completed)
        nh_fatal(RULE_COMPLETES, "%s: completes a request that is not pending", nh_site());
    if (Status == NDIS_STATUS_PENDING)
        nh_fatal(RULE_COMPLETES, "%s: completes a request with NDIS_STATUS_PENDING", nh_site());
    finish(Status);
    /* The restart that follows a wake can still make it a failure. */
    if (!nh.runner_owns_clock && !current.restart_after)
        announce();
}

/* No OID of the receive filters takes the direct path, so the host sends none there. */
VOID NTAPI NdisMDirectOidRequestComplete(NDIS_HANDLE Adapter, PNDIS_OID_REQUEST Request, NDIS_STATUS Status)
{
    (void)Adapter, (void)Request, (void)Status;
    nh_fatal(RULE_COMPLETES, "%s: completes a direct request, though none is pending", nh_site());
}

static bool pauses_for_low_power(void)
{
    return nh_ndis_version() < NDC_NDIS_630 ||
           !(nh_ndis.tested.registration.AttributeFlags & NDIS_MINIPORT_ATTRIBUTES_NO_PAUSE_ON_SUSPEND);
}

/* What NDIS and the bus do before the driver gets the request. */
static void prepare_for(const nh_change *change)
{
    if (nh_is_sleep(change) && pauses_for_low_power())
        nh_pause(&nh_ndis.tested, NDIS_PAUSE_LOW_POWER);
    if (nh_is_sleep(change))
        nh_patience = PATIENCE_AT_SLEEP;
    if (change->oid == OID_PNP_SET_POWER && !nh_is_sleep(change))
        nh_set_device_power(0);
    /* No protocol is bound while the switch comes or goes, so none has a packet. */
    if ((change->oid == OID_NIC_SWITCH_CREATE_SWITCH || change->oid == OID_NIC_SWITCH_DELETE_SWITCH) &&
        nh_policy() == HOLD_ALL && nh_release_packets())
        nh_settle();
}

/* Less what does not bind this driver. */
static nh_change change_in(const ndc_request *request)
{
    nh_change change = nh_change_in(request);
    bool alters = change.oid == OID_RECEIVE_FILTER_QUEUE_PARAMETERS || change.oid == OID_NIC_SWITCH_VPORT_PARAMETERS;

    if (nh_ndis_version() >= NDC_NDIS_630)
        change.lookahead = 0;
    if (alters && !(nh_ndis.tested.filter_capabilities.SupportedQueueProperties &
                    NDIS_RECEIVE_FILTER_DYNAMIC_PROCESSOR_AFFINITY_CHANGE_SUPPORTED))
        change.affinity = 0;
    return change;
}

/* Returns what the handler returned. */
static NDIS_STATUS send(ndc_request *request, bool for_runner)
{
    nh_change change = change_in(request);
    NDIS_STATUS status;

    if (!current.completed)
        nh_fatal(RULE_COMPLETES, "OID 0x%08X was never completed", current.ndis->DATA.Oid);
    prepare_for(&change);
    current.ndis = translate(request);
    current.abi = request;
    current.change = change;
    nh_begin_change(&change);
    current.completed = 0;
    current.announced = !for_runner;
    current.restart_after = change.oid == OID_PNP_SET_POWER;
    NH_CALL(PASSIVE_LEVEL, "MiniportOidRequest",
            status = nh_ndis.miniport.OidRequestHandler(nh_ndis.tested.context, current.ndis));
    if (status == NDIS_STATUS_PENDING)
        return status;
    if (current.completed)
        nh_fatal(RULE_COMPLETES, "OID 0x%08X was completed, and then did not return NDIS_STATUS_PENDING", request->oid);
    finish(status);
    return status;
}

static void restart_if_due(void)
{
    if (!current.completed || !current.restart_after)
        return;
    current.restart_after = false;
    if (nh_ndis.tested.low_power)
        return;
    if (!nh_ndis.tested.running && !nh_ndis.tested.stays_paused) {
        NDIS_STATUS status = nh_restart(&nh_ndis.tested);

        if (current.status == NDIS_STATUS_SUCCESS)
            current.status = status;
    }
    if (!nh.runner_owns_clock)
        nh_let_recover();
}

ndc_status nh_request(ndc_request *request)
{
    ULONGLONG start = nh.now;
    bool at_once = send(request, true) != NDIS_STATUS_PENDING;

    /* The runner has to see whether DMA was said to have stopped before the completion or only after it. */
    if (at_once && request->oid == OID_RECEIVE_FILTER_FREE_QUEUE)
        announce();
    /* The driver gets the chance to complete too early before it gets its packets back. */
    if (!current.completed && nh_is_sleep(&current.change) && nh_holds_packets())
        nh_wait(&current.completed, PATIENCE_AT_SLEEP);
    else if (!current.completed)
        nh_run_short_timers(&current.completed, 5 * MILLISECOND);
    if (!current.completed && nh_release_packets())
        nh_run_short_timers(&current.completed, 100 * MILLISECOND);
    restart_if_due();
    nh_run_short_timers(NULL, 10 * MILLISECOND);
    restart_if_due();

    /* Under coalescing, time that the runner knew nothing of would make a held frame look released early. */
    owed = nh.runner_owns_clock ? (nh.now - start) / MILLISECOND : 0;
    if (!current.completed || current.announced || owed)
        return NDC_STATUS_PENDING;
    current.announced = true;
    return (ndc_status)current.status;
}

NDIS_STATUS nh_set(NDIS_OID oid, void *buffer, ULONG length)
{
    ndc_request request = {.type = NDC_REQUEST_SET, .oid = oid, .input_length = length, .buffer = buffer};

    send(&request, false);
    if (!nh_wait(&current.completed, TIMEOUT_SECONDS * SECOND))
        nh_fatal(RULE_COMPLETES, "OID 0x%08X was never completed", oid);
    restart_if_due();
    nh_settle();
    return current.status;
}

void nh_advance(uint32_t milliseconds)
{
    ULONGLONG paid = min(milliseconds, owed);

    owed -= paid;
    if (!current.completed)
        nh_release_packets();
    nh_pass_time((milliseconds - paid) * MILLISECOND);
    nh_run_short_timers(NULL, 0);
    restart_if_due();
    if (current.completed && !owed)
        announce();
}
