/* The adapter that registers.h describes. The C example's filter engine parses and matches its frames. */
#include <ndc_device.h>
#include <string.h>

#include "../../example/filter.h"
#include "../driver/registers.h"

_Static_assert(NIC_FILTERS == FILTER_SLOTS && NIC_FILTER_TESTS == FILTER_MAX_TESTS, "the engine's limits");
_Static_assert(FIELD_COUNT == (int)FRAME_FIELD_COUNT && COMPARE_NOT_EQUAL == (int)FILTER_NOT_EQUAL,
               "the device numbers fields and comparisons as the engine does");

static const uint8_t permanent_address[FRAME_ADDRESS_LENGTH] = {0x02, 0x00, 0x00, 0x00, 0x00, 0xFE};

static uint64_t registers[NIC_REGISTERS_LENGTH / 8];
static filter_table filters;
static bool link_down;
static bool asleep;
static uint32_t holding_slots; /* bit n: a frame that is not signalled yet matched slot n */
static uint64_t release_time;

#define REG(offset) registers[(offset) / 8]

static void stop_coalescing(void)
{
    if (holding_slots != 0)
        ndc_device_cancel_alarm();
    holding_slots = 0;
}

/* The driver then takes all that is in the default queue's ring, and so whatever was held. */
static void signal_default_queue(void)
{
    stop_coalescing();
    REG(REG_CAUSE) |= 1u;
    ndc_device_interrupt(0);
}

static void reset(void)
{
    memset(registers, 0, sizeof registers);
    memset(&filters, 0, sizeof filters);
    stop_coalescing();
    memcpy(&REG(REG_PERMANENT_ADDRESS), permanent_address, sizeof permanent_address);
}

static uint64_t field_in(uint32_t offset, frame_field field)
{
    return frame_field_value(field, (const uint8_t *)&REG(offset));
}

static void load_filter(uint32_t slot)
{
    receive_filter *filter = &filters.slots[slot];
    uint64_t count = REG(REG_FILTER_TEST_COUNT(slot));

    filter_clear(filter);
    if (count == 0 && (holding_slots >> slot & 1))
        signal_default_queue();
    if (count == 0 || count > NIC_FILTER_TESTS)
        return;
    filter->id = slot + 1;
    filter->queue_id = REG(REG_FILTER_QUEUE(slot)) % NIC_QUEUES;
    filter->untagged_or_zero = REG(REG_FILTER_OPTIONS(slot)) & OPTION_UNTAGGED_OR_ZERO;
    filter->inner = REG(REG_FILTER_OPTIONS(slot)) & OPTION_INNER_FRAME;
    filter->coalescing_delay = (uint32_t)REG(REG_FILTER_DELAY(slot));
    filter->test_count = (uint32_t)count;
    for (uint32_t i = 0; i < count; i++) {
        filter_test *test = &filter->tests[i];

        test->field = REG(REG_TEST_FIELD(slot, i)) % FIELD_COUNT;
        test->comparison = REG(REG_TEST_COMPARISON(slot, i)) % COMPARE_COUNT;
        test->value = field_in(REG_TEST_VALUE(slot, i), test->field);
        test->result = field_in(REG_TEST_RESULT(slot, i), test->field);
    }
}

static uint64_t read_register(uint32_t bar, uint32_t offset, uint32_t width)
{
    uint64_t value = REG(offset);

    (void)bar, (void)width;
    if (offset == REG_CAUSE)
        REG(REG_CAUSE) = 0;
    if (offset == REG_LINK_DOWN)
        value = link_down;
    return value;
}

static void write_register(uint32_t bar, uint32_t offset, uint32_t width, uint64_t value)
{
    (void)bar, (void)width;
    if (offset == REG_RESET)
        reset();
    else if (offset != REG_PERMANENT_ADDRESS)
        REG(offset) = value;
    if (offset >= REG_FILTER_TEST_COUNT(0) && offset % NIC_FILTER_STRIDE == 0)
        load_filter((offset - REG_FILTER_TEST_COUNT(0)) / NIC_FILTER_STRIDE);
}

static bool in_multicast_list(uint64_t address)
{
    for (uint32_t i = 0; i < REG(REG_MULTICAST_COUNT) && i < NIC_MULTICAST_ADDRESSES; i++) {
        if (field_in(REG_MULTICAST(i), FRAME_MAC_DESTINATION) == address)
            return true;
    }
    return false;
}

static bool accepts(const frame_fields *fields)
{
    uint64_t destination = fields->value[FRAME_MAC_DESTINATION];
    uint64_t reasons = ACCEPT_ALL;

    if (REG(REG_VLAN_ID) != 0 && fields->value[FRAME_MAC_VLAN_ID] != REG(REG_VLAN_ID))
        return REG(REG_ACCEPT) & ACCEPT_ALL;
    if (fields->value[FRAME_MAC_PACKET_TYPE] == FRAME_BROADCAST)
        reasons |= ACCEPT_BROADCAST;
    else if (fields->value[FRAME_MAC_PACKET_TYPE] == FRAME_MULTICAST)
        reasons |= ACCEPT_ALL_MULTICAST | (in_multicast_list(destination) ? ACCEPT_MULTICAST_LIST : 0);
    else if (destination == field_in(REG_STATION_ADDRESS, FRAME_MAC_DESTINATION))
        reasons |= ACCEPT_STATION;
    return REG(REG_ACCEPT) & reasons;
}

/* A frame is lost if the ring has no buffer for it. */
static void store(uint32_t queue, const uint8_t *bytes, uint32_t length)
{
    uint64_t head = REG(REG_RING_HEAD(queue));
    uint64_t place = REG(REG_RING_ADDRESS(queue)) + head % NIC_RING_LENGTH * sizeof(NIC_DESCRIPTOR);
    uint8_t untagged[NIC_LONGEST_FRAME];
    NIC_DESCRIPTOR descriptor;
    frame_tag tag;

    if (REG(REG_RING_ADDRESS(queue)) == 0 || head == REG(REG_RING_TAIL(queue)))
        return;
    ndc_device_dma_read(place, &descriptor, sizeof descriptor);
    descriptor.Length = (uint16_t)frame_remove_tag(bytes, length, untagged, &tag);
    descriptor.VlanId = tag.vlan_id;
    descriptor.Priority = tag.priority;
    ndc_device_dma_write(descriptor.Address, untagged, descriptor.Length);
    ndc_device_dma_write(place, &descriptor, sizeof descriptor);
    REG(REG_RING_HEAD(queue)) = head + 1;
    if (holding_slots != 0)
        return;
    REG(REG_CAUSE) |= 1u << queue;
    ndc_device_interrupt(queue);
}

/* The first frame starts the timer. A later one can bring it forward, but never put it off. */
static void hold(uint32_t slot)
{
    uint64_t delay = filters.slots[slot].coalescing_delay * 1000ull;

    if (holding_slots == 0 || ndc_device_clock() + delay < release_time) {
        release_time = ndc_device_clock() + delay;
        ndc_device_set_alarm(delay);
    }
    holding_slots |= 1u << slot;
}

static void coalesce(const uint8_t *data, uint32_t size, const parsed_frame *parsed)
{
    bool matched = false;

    if (!accepts(&parsed->outer))
        return;
    for (uint32_t n = 0; n < NIC_FILTERS; n++) {
        if (filter_matches(&filters.slots[n], parsed)) {
            hold(n);
            matched = true;
        }
    }
    REG(REG_MATCH_COUNT) += matched;
    store(0, data, size);
    if (holding_slots != 0 && (!matched || REG(REG_RING_TAIL(0)) - REG(REG_RING_HEAD(0)) <= NIC_LOW_WATER))
        signal_default_queue();
}

/* No virtual machine is modelled, so such a frame goes no further. */
static bool goes_to_vf(const receive_filter *candidate, const parsed_frame *parsed)
{
    return REG(REG_RING_FUNCTION(candidate->queue_id)) != 0 && filter_matches(candidate, parsed);
}

static bool is_too_long(uint32_t untagged_length)
{
    return untagged_length > REG(REG_MAX_LENGTH) || untagged_length > NIC_LONGEST_FRAME;
}

/* The first filter that matches takes the frame, unless its queue is stopped. */
static void receive(const uint8_t *bytes, uint32_t length)
{
    parsed_frame frame;

    if (!(REG(REG_CONTROL) & CONTROL_RECEIVE))
        return;
    if (!frame_parse(bytes, length, REG(REG_CONTROL) & CONTROL_NVGRE, &frame))
        return;
    if (is_too_long(frame_untagged_length(bytes, length)))
        return;
    if (REG(REG_COALESCE)) {
        coalesce(bytes, length, &frame);
        return;
    }
    for (uint32_t slot = 0; slot < NIC_FILTERS; slot++) {
        const receive_filter *filter = &filters.slots[slot];

        if (goes_to_vf(filter, &frame))
            return;
        if (filter_matches(filter, &frame) && REG(REG_RING_ADDRESS(filter->queue_id)) != 0) {
            store(filter->queue_id, bytes, length);
            return;
        }
    }
    if (accepts(&frame.outer))
        store(0, bytes, length);
}

static void change_link(int up)
{
    link_down = !up;
    if (!asleep)
        signal_default_queue();
}

static void change_power(uint32_t state)
{
    asleep = state != 0;
    if (state == 3)
        reset();
}

static void power_on(void)
{
    ndc_device_on_link(change_link);
    ndc_device_on_power(change_power);
    reset();
}

static const ndc_device_model model = {
    .vendor_id = NIC_VENDOR_ID,
    .device_id = NIC_DEVICE_ID,
    .bar_length = {NIC_REGISTERS_LENGTH},
    .message_count = NIC_QUEUES,
    .power_on = power_on,
    .read = read_register,
    .write = write_register,
    .receive = receive,
    .alarm = signal_default_queue,
};

const ndc_device_model *const ndc_device = &model;
