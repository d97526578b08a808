/* The requests that set, clear and move a filter. */
#include "driver.h"

typedef struct {
    bool has_mac, has_vlan, untagged_or_zero;
} tests_seen;

/* The hardware can test one destination and one VLAN id, for equality. */
static bool read_test(const ndc_adapter *adapter, const ndis_field_parameters *test, tests_seen *seen, filter *wanted)
{
    if (test->frame_header != NDIS_FRAME_HEADER_MAC || test->test != NDIS_TEST_EQUAL)
        return false;
    if (test->flags & NDIS_FIELD_VLAN_UNTAGGED_OR_ZERO)
        seen->untagged_or_zero = true;
    if (test->field == NDIS_MAC_FIELD_DESTINATION && !seen->has_mac) {
        seen->has_mac = true;
        wanted->mac = mac_value(test->value);
        return true;
    }
    if (test->field != NDIS_MAC_FIELD_VLAN_ID || seen->has_vlan || !adapter->config.vlan_filtering)
        return false;
    seen->has_vlan = true;
    wanted->vlan = (uint32_t)test->value[0] << 8 | test->value[1];
    return wanted->vlan != VLAN_UNTAGGED && wanted->vlan < VLAN_ANY;
}

static ndc_status read_tests(const ndc_adapter *adapter, ndc_request *request, filter *wanted)
{
    const ndis_filter_parameters *params = (const void *)request->buffer;
    uint64_t end = params->fields_offset + (uint64_t)params->field_count * params->field_size;
    tests_seen seen = {0};

    if (params->field_size < sizeof(ndis_field_parameters))
        return NDIS_STATUS_INVALID_PARAMETER;
    if (end > request->input_length)
        return too_short(request, end);
    for (uint32_t i = 0; i < params->field_count; i++) {
        ndis_field_parameters test;

        memcpy(&test, request->buffer + params->fields_offset + i * params->field_size, sizeof test);
        if (!read_test(adapter, &test, &seen, wanted))
            return NDIS_STATUS_INVALID_PARAMETER;
    }
    if (!seen.has_mac || (seen.has_vlan && seen.untagged_or_zero))
        return NDIS_STATUS_INVALID_PARAMETER;
    if (!seen.has_vlan)
        wanted->vlan = seen.untagged_or_zero ? VLAN_UNTAGGED : VLAN_ANY;
    return wanted->vlan == VLAN_ANY && adapter->ndis_version == NDC_NDIS_620 ? NDIS_STATUS_FAILURE
                                                                             : NDIS_STATUS_SUCCESS;
}

static uint32_t pool_named(const ndc_adapter *adapter, uint32_t queue_id, uint32_t vport_id)
{
    if (adapter->config.sriov)
        return queue_id == 0 ? pool_find(adapter, vport_id) : NO_POOL;
    return pool_find(adapter, queue_id);
}

ndc_status set_filter(ndc_adapter *adapter, ndc_request *request)
{
    const ndis_filter_parameters *params = (const void *)request->buffer;
    bool has_vport = params->header.revision >= 2;
    filter wanted = {.id = params->filter_id};
    filter *present = filter_find(adapter, wanted.id);
    ndc_status status;

    if (has_vport && request->input_length < sizeof *params)
        return too_short(request, sizeof *params);
    wanted.pool = pool_named(adapter, params->queue_id, has_vport ? params->vport_id : 0);
    if (params->type != NDIS_FILTER_TYPE_VM_QUEUE || params->flags != 0 || wanted.pool == NO_POOL)
        return NDIS_STATUS_INVALID_PARAMETER;
    status = read_tests(adapter, request, &wanted);
    if (status != NDIS_STATUS_SUCCESS)
        return status;
    return present ? filter_replace(adapter, present, wanted) : filter_add(adapter, wanted);
}

ndc_status clear_filter(ndc_adapter *adapter, ndc_request *request)
{
    const ndis_clear_parameters *params = (const void *)request->buffer;
    filter *present = filter_find(adapter, params->filter_id);

    if (present == NULL)
        return NDIS_STATUS_FILE_NOT_FOUND;
    filter_remove(adapter, present);
    return NDIS_STATUS_SUCCESS;
}

ndc_status move_filter(ndc_adapter *adapter, ndc_request *request)
{
    const ndis_move_parameters *params = (const void *)request->buffer;
    filter *present = filter_find(adapter, params->filter_id);
    uint32_t source = pool_named(adapter, params->source_queue_id, params->source_vport_id);
    uint32_t destination = pool_named(adapter, params->destination_queue_id, params->destination_vport_id);

    if (present == NULL || present->pool != source || destination == NO_POOL)
        return NDIS_STATUS_INVALID_PARAMETER;
    filter_move(adapter, present, destination);
    return NDIS_STATUS_SUCCESS;
}
