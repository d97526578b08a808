/* Handing a frame to NDIS. */
#ifndef EXAMPLE_INDICATE_H
#define EXAMPLE_INDICATE_H

#include "adapter.h"

void indicate_frame(ndc_adapter *adapter, const uint8_t *bytes, uint32_t length, uint32_t queue_id, uint32_t vport_id);

/* On the default queue of the default VPort. */
void indicate_on_default(ndc_adapter *adapter, const uint8_t *bytes, uint32_t length);

#endif
