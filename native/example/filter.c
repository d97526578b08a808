#include "filter.h"

#include <stddef.h>

static bool in_use(const receive_filter *filter)
{
    return filter->id != 0;
}

receive_filter *filter_find(filter_table *table, uint32_t id)
{
    for (uint32_t i = 0; i < FILTER_SLOTS; i++) {
        receive_filter *filter = &table->slots[i];

        if (in_use(filter) && filter->id == id)
            return filter;
    }
    return NULL;
}

receive_filter *filter_free_slot(filter_table *table, uint32_t limit)
{
    for (uint32_t i = 0; i < limit; i++) {
        if (!in_use(&table->slots[i]))
            return &table->slots[i];
    }
    return NULL;
}

void filter_clear(receive_filter *filter)
{
    filter->id = 0;
}

bool filter_any_on(const filter_table *table, uint32_t queue_id, uint32_t vport_id)
{
    for (uint32_t i = 0; i < FILTER_SLOTS; i++) {
        const receive_filter *filter = &table->slots[i];

        if (in_use(filter) && filter->queue_id == queue_id && filter->vport_id == vport_id)
            return true;
    }
    return false;
}

static bool test_passes(const filter_test *test, const frame_fields *fields)
{
    uint64_t actual = fields->value[test->field];

    if (!fields->present[test->field])
        return false;
    if (test->comparison == FILTER_EQUAL)
        return actual == test->value;
    if (test->comparison == FILTER_MASK_EQUAL)
        return (actual & test->value) == test->result;
    return actual != test->value;
}

bool filter_matches(const receive_filter *filter, const parsed_frame *frame)
{
    const frame_fields *fields = filter->inner ? &frame->inner : &frame->outer;

    if (!in_use(filter))
        return false;
    if (filter->untagged_or_zero && fields->value[FRAME_MAC_VLAN_ID] != 0)
        return false;
    for (uint32_t i = 0; i < filter->test_count; i++) {
        if (!test_passes(&filter->tests[i], fields))
            return false;
    }
    return true;
}
