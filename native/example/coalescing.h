/* Packet coalescing: frames that match a filter wait in a buffer, and leave it all together. */
#ifndef EXAMPLE_COALESCING_H
#define EXAMPLE_COALESCING_H

#include "adapter.h"

/* Hold the frame, or indicate it behind all that is held. */
void coalescing_receive(ndc_adapter *adapter, const uint8_t *bytes, uint32_t length, const parsed_frame *frame);

void coalescing_advance(ndc_adapter *adapter, uint32_t milliseconds);

/* Release what is held, if any of it matched this filter of the adapter's table. */
void coalescing_filter_cleared(ndc_adapter *adapter, const receive_filter *filter);

/* Release what is held, for an interrupt that has another cause. */
void coalescing_flush(ndc_adapter *adapter);

/* Discard what is held and clear the match count, for a reset or a return to full power. */
void coalescing_restart(ndc_adapter *adapter);

#endif
