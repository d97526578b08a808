/*
 * The receive buffers of a queue, or of a VPort on the PF. A ring has the id of its queue or VPort. The ABI copies
 * each frame that is indicated, so the buffers are only counted.
 */
#ifndef EXAMPLE_RING_H
#define EXAMPLE_RING_H

#include "adapter.h"

/* Return false if there is no memory. */
bool ring_open(ndc_adapter *adapter, uint32_t id);

/* NDIS returns the ring's packets while the driver waits for them. A ring that is not open may be closed too. */
void ring_close(ndc_adapter *adapter, uint32_t id);

/* Follow NDIS's suggestion as far as the hardware can. */
void ring_resize(ndc_adapter *adapter, uint32_t id, uint32_t suggested);

/* Return false if the ring has run dry. */
bool ring_take_buffer(ndc_adapter *adapter, uint32_t id);

/* Every packet has come back. */
void ring_refill_all(ndc_adapter *adapter);

#endif
