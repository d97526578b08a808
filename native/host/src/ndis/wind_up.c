/* The end of a driver, however far it has come, and what it leaves behind. */
#include "nh_ndis.h"

static void report_remains(nh_rule rule, const char *moment)
{
    nh_report_leaks(rule, KIND_POOL, moment);
    nh_report_set_timers(rule, moment);
}

/* Memory can be shared among adapters, so it counts as lost only when the driver is gone. */
static void unload(void)
{
    nh_note("stage", "unload");
    nh_unload_driver();
    nh_await_threads();
}

static void after_failed_initialization(void)
{
    /* A work item may still be on its way to freeing itself. */
    nh_settle();
    nh_remove_device(&nh_ndis.tested);
    nh_report_leaks(RULE_INIT_LEAK, KIND_SHARED, "a failed MiniportInitializeEx");
    unload();
    report_remains(RULE_INIT_LEAK, "a failed MiniportInitializeEx and MiniportDriverUnload");
}

static void after_initialization(void)
{
    bool tidy;

    nh_note("stage", "halt");
    if (nh_policy() == HOLD_ALL) {
        nh_set_policy(HOLD_LAST, NDC_RETURN_IN_ORDER);
        nh_settle();
    }
    /* After a surprise removal a driver is told to refuse requests, so its halt has to do without them. */
    tidy = nh_take_down() || nh_ndis.tested.removed;
    nh_halt(&nh_ndis.peer);
    nh_halt(&nh_ndis.tested);
    if (tidy)
        nh_report_leaks(RULE_LEAK, KIND_SHARED, "MiniportHaltEx");
    unload();
    if (tidy)
        report_remains(RULE_LEAK, "MiniportHaltEx and MiniportDriverUnload");
}

void nh_wind_up(void)
{
    nh_fail_allocation(0);
    if (nh_ndis.tested.initialized) {
        after_initialization();
    } else if (nh_ndis.loaded) {
        after_failed_initialization();
    } else {
        nh_await_threads();
        report_remains(RULE_INIT_LEAK, "a failed DriverEntry");
    }
}
