#include "coalescing.h"

#include "indicate.h"

static void empty_buffer(coalescing_state *state)
{
    state->held_count = 0;
    memset(state->slot_matched, 0, sizeof state->slot_matched);
}

static void release(ndc_adapter *adapter)
{
    coalescing_state *state = &adapter->coalescing;

    for (uint32_t i = 0; i < state->held_count; i++)
        indicate_on_default(adapter, state->held[i].bytes, state->held[i].length);
    empty_buffer(state);
}

static void hold(coalescing_state *state, const uint8_t *bytes, uint32_t length, uint32_t delay)
{
    held_frame *held = &state->held[state->held_count];

    /* The first frame starts the timer. A later one can bring it forward, but never put it off. */
    if (state->held_count == 0 || delay < state->time_left)
        state->time_left = delay;
    memcpy(held->bytes, bytes, length);
    held->length = length;
    state->held_count++;
}

void coalescing_receive(ndc_adapter *adapter, const uint8_t *bytes, uint32_t length, const parsed_frame *frame)
{
    coalescing_state *state = &adapter->coalescing;
    bool matched = false;
    uint32_t delay = UINT32_MAX;

    /* Every filter is tried: the shortest delay counts, and clearing any one of them releases the frame. */
    for (uint32_t i = 0; i < MAX_COALESCING_FILTERS; i++) {
        const receive_filter *filter = &adapter->filters.slots[i];

        if (!filter_matches(filter, frame))
            continue;
        matched = true;
        state->slot_matched[i] = true;
        if (filter->coalescing_delay < delay)
            delay = filter->coalescing_delay;
    }
    if (matched)
        state->match_count++;

    if (matched && state->held_count < MAX_HELD_FRAMES && length <= MAX_HELD_LENGTH) {
        hold(state, bytes, length, delay);
    } else {
        release(adapter);
        indicate_on_default(adapter, bytes, length);
    }
}

void coalescing_advance(ndc_adapter *adapter, uint32_t milliseconds)
{
    if (milliseconds < adapter->coalescing.time_left)
        adapter->coalescing.time_left -= milliseconds;
    else
        release(adapter);
}

void coalescing_filter_cleared(ndc_adapter *adapter, const receive_filter *filter)
{
    if (adapter->coalescing.slot_matched[filter - adapter->filters.slots])
        release(adapter);
}

void coalescing_restart(ndc_adapter *adapter)
{
    empty_buffer(&adapter->coalescing);
    adapter->coalescing.match_count = 0;
}

void coalescing_flush(ndc_adapter *adapter)
{
    release(adapter);
}
