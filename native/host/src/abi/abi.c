/* The driver ABI, in front of the whole miniport. Each open loads the driver afresh, and each close unloads it. */
#include "nh_abi.h"

/* All that outlasts an open. It is volatile, since restoring the static data writes to it unseen. */
static volatile struct lasting {
    enum { WIRE_UNTRIED, WIRE_WORKS, WIRE_SILENT, WIRE_FATAL } wire;
    bool forgoes_wire; /* under basic, since trying it has ended an earlier process */
    nh_note_taker *take_note;
} lasting;

/* The arguments and results of the call in progress. */
static struct {
    uint32_t version;
    uint32_t interface_kind;
    const char *keywords;
    uint32_t control;
    ndc_request *request;
    const uint8_t *frame;
    const ndc_frame *frames;
    uint32_t throttle;
    uint32_t amount;
    ndc_status status;
} call;

/* A dead adapter answers every call with the cause of its death, so that nothing else is blamed on it. */
static ndc_status guarded(void (*body)(void))
{
    call.status = NDC_STATUS_SUCCESS;
    nh_begin_call();
    if (nh.dead)
        nh_repeat_cause_of_death();
    else
        nh_guard(body);
    return nh.dead ? (ndc_status)NDIS_STATUS_FAILURE : call.status;
}

static void discard(void)
{
    nh.dead = false;
    nh.events = NULL;
    guarded(nh_power_off);
    nh_free_everything();
}

static void begin_afresh(ndc_events *events)
{
    struct lasting known = lasting;

    discard();
    nh_restore_static_data();
    nh_connect();
    lasting = known;
    nh.take_note = known.take_note;
    nh.events = events;
}

/* With the interface switched off by a vector, a driver need not say what its hardware has. */
static bool lacks_interface(const nh_adapter *adapter)
{
    if (call.interface_kind == NDC_INTERFACE_BASIC)
        return false;
    return !(adapter->interfaces & 1u << call.interface_kind) &&
           (nh_switch_of(call.interface_kind) != OFF_BY_VECTOR || nh_describes_hardware(adapter, call.interface_kind));
}

/* Receive filters came with 6.20. What the basic interface asks is as old as 6.0. */
static uint32_t version_to_test(void)
{
    return call.interface_kind == NDC_INTERFACE_BASIC ? max(nh_ndis_version(), NDC_NDIS_620) : nh_ndis_version();
}

static NDIS_STATUS start(void)
{
    NDIS_STATUS status;

    if (call.version && nh_switch_of(call.interface_kind) == OFF_BY_USER)
        return NDIS_STATUS_NOT_SUPPORTED;
    nh_note("stage", "load");
    status = nh_load_driver(nh_driver_entry());
    if (status != NDIS_STATUS_SUCCESS)
        return status;
    nh_note("version", "%u.%u", nh_ndis.miniport.MajorNdisVersion, nh_ndis.miniport.MinorNdisVersion);
    if (call.version && (call.version != version_to_test() || call.version < NDC_NDIS_620))
        return NDIS_STATUS_NOT_SUPPORTED;
    nh_note("stage", "initialize");
    nh_note("device", nh_device ? "attached" : "none");
    nh_power_on();
    status = nh_initialize(&nh_ndis.tested, call.interface_kind);
    if (status != NDIS_STATUS_SUCCESS)
        return status;
    if (call.version && lacks_interface(&nh_ndis.tested))
        return NDIS_STATUS_NOT_SUPPORTED;
    nh_note("stage", "restart");
    status = nh_restart(&nh_ndis.tested);
    if (status == NDIS_STATUS_SUCCESS)
        nh_await_link(&nh_ndis.tested);
    return status;
}

static void open_adapter(void)
{
    bool was_short;

    if (call.keywords)
        nh_set_vector_keywords(call.keywords);
    nh_fail_allocation(call.amount);
    call.status = (ndc_status)start();
    was_short = nh_allocation_has_failed();
    nh_fail_allocation(0);
    if (was_short && call.status == NDC_STATUS_SUCCESS)
        nh_let_recover();
    else if (was_short)
        nh_wind_up();
}

/* With every interface off, so that no fault in the driver's filters can pass for a limit of the host. */
static void try_wire(void)
{
    if (start() == NDIS_STATUS_SUCCESS && !nh_peer_reaches_tested())
        lasting.wire = WIRE_SILENT;
}

static void send_request(void)
{
    call.status = nh_request(call.request);
}

static bool has_no_frames(void)
{
    return nh_ndis.tested.interface_kind == NDC_INTERFACE_BASIC && !nh_device &&
           (lasting.wire != WIRE_WORKS || lasting.forgoes_wire);
}

static void require_wire(void)
{
    if (lasting.wire == WIRE_SILENT || has_no_frames())
        nh_limit("what a second adapter sends does not reach the first; name a device model with --device");
}

static void receive_frame(void)
{
    require_wire();
    nh_receive(call.frame, call.amount);
}

static void receive_burst(void)
{
    require_wire();
    nh_receive_burst(call.frames, call.amount, call.throttle);
}

static void control_adapter(void)
{
    call.status = (ndc_status)nh_control(call.control, call.amount);
}

static void advance_clock(void)
{
    nh_advance(call.amount);
}

static void reset_adapter(void)
{
    call.status = (ndc_status)nh_reset(&nh_ndis.tested);
}

uint32_t ndc_abi_version(void)
{
    return NDC_ABI_VERSION;
}

uint32_t ndc_further_interfaces(void)
{
    return 1u << NDC_INTERFACE_BASIC;
}

/* From here on, no second adapter is started for the basic interface. */
NDC_EXPORT void ndc_host_forgo_second_adapter(void)
{
    lasting.forgoes_wire = true;
}

/* From here on, an open takes the driver at any version and with any interfaces, and gives an account. Null ends it. */
NDC_EXPORT void ndc_host_inspect(nh_note_taker *take_note)
{
    lasting.take_note = take_note;
}

static ndc_status open_afresh(const ndc_open_params *params)
{
    begin_afresh(params->events);
    call.version = nh.take_note ? 0 : params->ndis_version;
    call.interface_kind = params->interface_kind;
    call.keywords = params->size >= sizeof *params ? params->keywords : NULL;
    call.amount = ndc_failing_allocation(params);
    return guarded(open_adapter);
}

/* Only a driver that will be sent frames is asked for a second adapter. */
static bool has_wire_to_try(uint32_t interface_kind)
{
    return !nh_device && !nh.take_note && lasting.wire == WIRE_UNTRIED &&
           !(interface_kind == NDC_INTERFACE_BASIC && lasting.forgoes_wire);
}

ndc_status ndc_open(const ndc_open_params *params, ndc_adapter **adapter)
{
    uint32_t events_before = params->events->used;
    ndc_status status;

    if (params->ndis_version == 0 || params->interface_kind < NDC_INTERFACE_VMQ ||
        params->interface_kind > NDC_INTERFACE_BASIC)
        return NDC_STATUS_NOT_SUPPORTED;
    status = open_afresh(params);
    if (status == NDC_STATUS_SUCCESS && has_wire_to_try(params->interface_kind)) {
        lasting.wire = WIRE_WORKS;
        begin_afresh(NULL);
        guarded(try_wire);
        if (nh.dead)
            lasting.wire = WIRE_FATAL;
        params->events->used = events_before;
        status = open_afresh(params);
    }
    if (status != NDC_STATUS_SUCCESS)
        discard();
    *adapter = (ndc_adapter *)&nh_ndis.tested;
    return status;
}

void ndc_close(ndc_adapter *adapter)
{
    (void)adapter;
    /* NDIS would never halt an adapter that has a request open, or a queue. */
    if (!nh.dead && !nh_request_is_open() && nh_can_take_down())
        guarded(nh_wind_up);
    discard();
}

uint32_t ndc_capabilities(ndc_adapter *adapter, uint32_t kind, void *buffer, uint32_t capacity)
{
    (void)adapter;
    return nh_capabilities(kind, buffer, capacity);
}

ndc_status ndc_oid_request(ndc_adapter *adapter, ndc_request *request)
{
    unsigned announced = nh_completions_announced;
    ndc_status status;

    (void)adapter;
    call.request = request;
    status = guarded(send_request);
    /* Even if the adapter died afterwards: a completion beside another status would be blamed in place of the cause. */
    return nh_completions_announced != announced ? NDC_STATUS_PENDING : status;
}

void ndc_receive(ndc_adapter *adapter, const uint8_t *frame, uint32_t length)
{
    (void)adapter;
    call.frame = frame;
    call.amount = length;
    guarded(receive_frame);
}

void ndc_advance(ndc_adapter *adapter, uint32_t milliseconds)
{
    (void)adapter;
    call.amount = milliseconds;
    guarded(advance_clock);
}

ndc_status ndc_reset(ndc_adapter *adapter, uint32_t *addressing_reset)
{
    ndc_status status = guarded(reset_adapter);

    (void)adapter;
    *addressing_reset = nh_ndis.tested.addressing_reset != FALSE;
    return status;
}

uint32_t ndc_features(ndc_adapter *adapter)
{
    (void)adapter;
    return nh_features() | (has_no_frames() ? NDC_FEATURE_NO_FRAMES : 0);
}

ndc_status ndc_control(ndc_adapter *adapter, uint32_t control, uint32_t argument)
{
    (void)adapter;
    call.control = control;
    call.amount = argument;
    return guarded(control_adapter);
}

void ndc_receive_burst(ndc_adapter *adapter, const ndc_frame *frames, uint32_t count, uint32_t throttle)
{
    (void)adapter;
    call.frames = frames;
    call.amount = count;
    call.throttle = throttle;
    guarded(receive_burst);
}
