/* Receive filters, as references into the shared tables and as settings of their pool. */
#include <stdlib.h>

#include "driver.h"

static bool tests_vlan_id(const filter *rule)
{
    return rule->vlan != VLAN_UNTAGGED && rule->vlan != VLAN_ANY;
}

static uint32_t *counter_of(ndc_adapter *adapter, const filter *rule)
{
    pool_state *state = &adapter->pools[rule->pool];

    if (tests_vlan_id(rule))
        return &state->vlan_filters;
    return rule->vlan == VLAN_ANY ? &state->any_vlan_filters : &state->untagged_filters;
}

/* Takes all that the filter needs, or nothing. */
static bool attach(ndc_adapter *adapter, filter *rule)
{
    if (!address_acquire(adapter, rule->mac, rule->pool, &rule->address_entry))
        return false;
    if (tests_vlan_id(rule) && !vlan_acquire(adapter, rule->vlan, rule->pool)) {
        address_release(adapter, rule->address_entry, rule->pool);
        return false;
    }
    ++*counter_of(adapter, rule);
    return true;
}

static void detach(ndc_adapter *adapter, const filter *rule)
{
    --*counter_of(adapter, rule);
    if (tests_vlan_id(rule))
        vlan_release(adapter, rule->vlan, rule->pool);
    address_release(adapter, rule->address_entry, rule->pool);
}

/* The two tables alone let in each of a pool's addresses on each of its VLANs, which is too much if both vary. */
static bool needs_pairs(const ndc_adapter *adapter, uint32_t pool)
{
    const filter *first = NULL;
    bool addresses_vary = false, vlans_vary = false;

    for (uint32_t slot = 0; slot < MAX_FILTERS; slot++) {
        const filter *rule = adapter->filters[slot];

        if (rule == NULL || rule->pool != pool)
            continue;
        if (first == NULL)
            first = rule;
        addresses_vary |= rule->mac != first->mac;
        vlans_vary |= rule->vlan != first->vlan;
    }
    return addresses_vary && vlans_vary;
}

void filters_program(ndc_adapter *adapter, uint32_t pool)
{
    bool exact = needs_pairs(adapter, pool);

    for (uint32_t slot = 0; slot < MAX_FILTERS; slot++) {
        const filter *rule = adapter->filters[slot];

        if (rule != NULL && rule->pool == pool)
            device_write(&adapter->chip, REG_PAIR(slot), exact ? PAIR(pool, rule->address_entry, rule->vlan) : 0);
    }
    adapter->pools[pool].exact = exact;
    pool_program(adapter, pool);
}

/* MAX_FILTERS if no slot has that content. */
static uint32_t slot_of(const ndc_adapter *adapter, const filter *content)
{
    uint32_t slot = 0;

    while (slot < MAX_FILTERS && adapter->filters[slot] != content)
        slot++;
    return slot;
}

filter *filter_find(ndc_adapter *adapter, uint32_t id)
{
    for (uint32_t slot = 0; slot < MAX_FILTERS; slot++) {
        if (adapter->filters[slot] != NULL && adapter->filters[slot]->id == id)
            return adapter->filters[slot];
    }
    return NULL;
}

ndc_status filter_add(ndc_adapter *adapter, filter wanted)
{
    uint32_t slot = slot_of(adapter, NULL);
    filter *rule;

    if (slot == MAX_FILTERS || !attach(adapter, &wanted))
        return NDIS_STATUS_FAILURE;
    rule = allocate(adapter->events, &adapter->failing_allocation, sizeof *rule, "a filter");
    if (rule == NULL) {
        detach(adapter, &wanted);
        return NDIS_STATUS_RESOURCES;
    }
    *rule = wanted;
    adapter->filters[slot] = rule;
    filters_program(adapter, rule->pool);
    return NDIS_STATUS_SUCCESS;
}

/* The old filter goes first, as the new one may need its entries in a full table. */
ndc_status filter_replace(ndc_adapter *adapter, filter *present, filter wanted)
{
    uint32_t old_pool = present->pool;
    bool fits;

    detach(adapter, present);
    fits = attach(adapter, &wanted);
    if (fits)
        *present = wanted;
    else
        attach(adapter, present);
    if (old_pool != present->pool)
        filters_program(adapter, old_pool);
    filters_program(adapter, present->pool);
    return fits ? NDIS_STATUS_SUCCESS : NDIS_STATUS_FAILURE;
}

/* The new pool joins the entries before the old one leaves, so no frame is lost and no table can be full. */
void filter_move(ndc_adapter *adapter, filter *present, uint32_t pool)
{
    filter old = *present;

    present->pool = pool;
    attach(adapter, present);
    filters_program(adapter, pool);
    detach(adapter, &old);
    filters_program(adapter, old.pool);
}

void filter_remove(ndc_adapter *adapter, filter *present)
{
    uint32_t slot = slot_of(adapter, present);

    adapter->filters[slot] = NULL;
    device_write(&adapter->chip, REG_PAIR(slot), 0);
    detach(adapter, present);
    filters_program(adapter, present->pool);
    free(present);
}
