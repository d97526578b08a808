/* An adapter's life: initialize, restart, pause, reset and halt. */
#include "nh_ndis.h"

#define LONGEST_OPERATION (60 * SECOND)
#define LONGEST_NEGOTIATION (10 * SECOND)
#define DEFAULT_HANG_CHECK_SECONDS 2
#define LEAST_RECOVERY (5 * SECOND)

static KTIMER hang_timer;

static void begin(nh_operation *operation)
{
    *operation = (nh_operation){.open = true};
}

static void complete(nh_operation *operation, NDIS_STATUS status, const char *handler)
{
    if (!operation->open || operation->completed)
        nh_fatal(RULE_COMPLETES, "%s: completes %s, which is not pending", nh_site(), handler);
    operation->completed = 1;
    operation->status = status;
}

static NDIS_STATUS await(nh_operation *operation, NDIS_STATUS returned, const char *handler)
{
    if (returned != NDIS_STATUS_PENDING && operation->completed)
        nh_fatal(RULE_COMPLETES, "%s was completed, and then did not return NDIS_STATUS_PENDING", handler);
    if (returned == NDIS_STATUS_PENDING && !nh_wait(&operation->completed, LONGEST_OPERATION))
        nh_fatal(RULE_COMPLETES, "%s is still pending after %d virtual seconds%s", handler,
                 (int)(LONGEST_OPERATION / SECOND),
                 nh_has_lent_packets ? "; NDIS does not return what was indicated with NDIS_RECEIVE_FLAGS_RESOURCES"
                                     : "");
    operation->open = false;
    return returned == NDIS_STATUS_PENDING ? operation->status : returned;
}

static void schedule_hang_check(void);

/* Drivers also use this handler to poll their link. */
static void NTAPI check_for_hang(void *first, void *second)
{
    nh_adapter *adapter = first;

    (void)second;
    if (!adapter->initialized)
        return;
    schedule_hang_check();
    if (adapter->running && !adapter->reset.open && !adapter->low_power && !adapter->removed &&
        nh_ndis.miniport.CheckForHangHandlerEx(adapter->context))
        nh_limit("MiniportCheckForHangEx asks for a reset, which the NDIS host does not start by itself");
}

static void queue_hang_check(void)
{
    nh_queue_work(&hang_timer, check_for_hang, &nh_ndis.tested, NULL);
}

static ULONGLONG hang_check_period(void)
{
    return max(nh_ndis.tested.registration.CheckForHangTimeInSeconds, DEFAULT_HANG_CHECK_SECONDS) * SECOND;
}

static void schedule_hang_check(void)
{
    nh_set_host_timer(&hang_timer, hang_check_period(), queue_hang_check);
}

void nh_let_recover(void)
{
    nh_pass_time(max(LEAST_RECOVERY, 2 * hang_check_period()));
}

static NDIS_STATUS call_initialize(nh_adapter *adapter)
{
    NDIS_PORT_AUTHENTICATION_PARAMETERS port = {
        {NDIS_OBJECT_TYPE_DEFAULT, 1, sizeof port},
        NdisPortControlStateUncontrolled,
        NdisPortControlStateUncontrolled,
        NdisPortAuthorized,
        NdisPortAuthorized,
    };
    NDIS_PCI_DEVICE_CUSTOM_PROPERTIES pci = {
        .Header = {NDIS_OBJECT_TYPE_DEFAULT, 2, sizeof pci},
        .MaxInterruptMessages = nh_device ? nh_device->message_count : 0,
    };
    NDIS_MINIPORT_INIT_PARAMETERS parameters = {
        .Header = {NDIS_OBJECT_TYPE_MINIPORT_INIT_PARAMETERS, 1, sizeof parameters},
        .AllocatedResources = &nh_allocated_resources()->List[0].PartialResourceList,
        .MiniportAddDeviceContext = adapter->add_device_context,
        .IfIndex = nh_index_of(adapter),
        .NetLuid = nh_luid_of(adapter),
        .DefaultPortAuthStates = &port,
        .PciDeviceCustomProperties = nh_device ? &pci : NULL,
    };
    NDIS_STATUS status;

    NH_CALL(PASSIVE_LEVEL, "MiniportInitializeEx",
            status = nh_ndis.miniport.InitializeHandlerEx(adapter, nh_ndis.driver_context, &parameters));
    return status;
}

NDIS_STATUS nh_initialize(nh_adapter *adapter, uint32_t interface_kind)
{
    NDIS_STATUS status;

    adapter->interface_kind = interface_kind;
    nh.runner_owns_clock = nh_ndis.tested.interface_kind == NDC_INTERFACE_COALESCING;
    nh_install_adapter(adapter);
    status = nh_add_device(adapter);
    if (status == NDIS_STATUS_SUCCESS)
        status = call_initialize(adapter);
    nh_check_mappings();
    if (status != NDIS_STATUS_SUCCESS) {
        if (adapter->is_hardware)
            nh_require_device("the adapter");
        return status;
    }
    adapter->initialized = true;
    if (adapter == &nh_ndis.tested && nh_ndis.miniport.CheckForHangHandlerEx)
        schedule_hang_check();
    nh_settle();
    return status;
}

NDIS_STATUS nh_restart(nh_adapter *adapter)
{
    NDIS_MINIPORT_RESTART_PARAMETERS parameters = {
        .Header = {NDIS_OBJECT_TYPE_DEFAULT, 1, NDIS_SIZEOF_MINIPORT_RESTART_PARAMETERS_REVISION_1},
        .RestartAttributes = nh_new_restart_attributes(adapter),
    };
    NDIS_STATUS status;

    begin(&adapter->restart);
    NH_CALL(PASSIVE_LEVEL, "MiniportRestart", status = nh_ndis.miniport.RestartHandler(adapter->context, &parameters));
    status = await(&adapter->restart, status, "MiniportRestart");
    nh_free_restart_attributes(parameters.RestartAttributes);
    adapter->running = status == NDIS_STATUS_SUCCESS;
    nh_settle_with_device();
    return status;
}

VOID NTAPI NdisMRestartComplete(NDIS_HANDLE Adapter, NDIS_STATUS Status)
{
    complete(&nh_adapter_of(Adapter)->restart, Status, "MiniportRestart");
}

void nh_pause(nh_adapter *adapter, ULONG reason)
{
    NDIS_MINIPORT_PAUSE_PARAMETERS parameters = {{NDIS_OBJECT_TYPE_DEFAULT, 1, sizeof parameters}, 0, reason};
    NDIS_STATUS status;

    if (!adapter->running)
        return;
    adapter->running = false;
    /* The protocols above pause first, and return their packets as they do, unless the runner has them out. */
    if (!adapter->stays_paused && nh_policy() != HOLD_ALL)
        nh_release_packets();
    nh_settle();
    begin(&adapter->pause);
    NH_CALL(PASSIVE_LEVEL, "MiniportPause", status = nh_ndis.miniport.PauseHandler(adapter->context, &parameters));
    if (status != NDIS_STATUS_PENDING)
        nh_check_pause_completion();
    await(&adapter->pause, status, "MiniportPause");
    nh_settle();
}

VOID NTAPI NdisMPauseComplete(NDIS_HANDLE Adapter)
{
    complete(&nh_adapter_of(Adapter)->pause, NDIS_STATUS_SUCCESS, "MiniportPause");
    nh_check_pause_completion();
}

NDIS_STATUS nh_reset(nh_adapter *adapter)
{
    BOOLEAN addressing_reset = FALSE;
    NDIS_STATUS status;

    adapter->addressing_reset = FALSE;
    /* NDIS never resets a miniport that lacks the handler. */
    if (!nh_ndis.miniport.ResetHandlerEx)
        return NDIS_STATUS_SUCCESS;
    /* A reset may give up on packets that are out for long, so none is unless the runner asks for it. */
    if (nh_policy() != HOLD_ALL)
        nh_release_packets();
    nh_settle();
    begin(&adapter->reset);
    NH_CALL(PASSIVE_LEVEL, "MiniportResetEx",
            status = nh_ndis.miniport.ResetHandlerEx(adapter->context, &addressing_reset));
    if (status != NDIS_STATUS_PENDING)
        adapter->addressing_reset = addressing_reset;
    status = await(&adapter->reset, status, "MiniportResetEx");
    nh_run_short_timers(NULL, 100 * MILLISECOND);
    return status;
}

VOID NTAPI NdisMResetComplete(NDIS_HANDLE Adapter, NDIS_STATUS Status, BOOLEAN AddressingReset)
{
    nh_adapter *adapter = nh_adapter_of(Adapter);

    complete(&adapter->reset, Status, "MiniportResetEx");
    adapter->addressing_reset = AddressingReset;
}

VOID NTAPI NdisMResetMiniport(NDIS_HANDLE Adapter)
{
    if (!nh_adapter_of(Adapter)->removed)
        nh_limit("%s: asks for a reset, which the NDIS host does not start by itself", nh_site());
}

NDIS_STATUS NTAPI NdisMRemoveMiniport(NDIS_HANDLE Adapter)
{
    if (!nh_adapter_of(Adapter)->removed)
        nh_limit("%s: gives up on its adapter, and asks for it to be removed", nh_site());
    return NDIS_STATUS_SUCCESS;
}

void nh_halt(nh_adapter *adapter)
{
    NDIS_HALT_ACTION action = adapter->removed ? NdisHaltDeviceSurpriseRemoved : NdisHaltDeviceDisabled;

    nh_pause(adapter, NDIS_PAUSE_MINIPORT_DEVICE_REMOVE);
    if (adapter->initialized) {
        adapter->initialized = false;
        NH_CALL(PASSIVE_LEVEL, "MiniportHaltEx", nh_ndis.miniport.HaltHandlerEx(adapter->context, action));
        /* A work item may still be on its way to freeing itself. */
        nh_settle();
    }
    nh_remove_device(adapter);
}

/* No frame arrives on a link that is down. One that stays down is not waited for again. */
void nh_await_link(nh_adapter *adapter)
{
    ULONGLONG end = nh.now + LONGEST_NEGOTIATION;

    while (adapter->link_down && nh.now < end && nh_next_timer() <= end) {
        nh.now = max(nh.now + MILLISECOND, nh_next_timer());
        nh_settle_with_device();
    }
    adapter->link_down = false;
}
