/* The optional events of the ABI: bursts, held packets, pause, link, removal and allocation failure. */
#ifndef EXAMPLE_LIFE_H
#define EXAMPLE_LIFE_H

#include "adapter.h"

/* Tell NDIS if the link has changed. At low power that waits for the wake. */
void life_report_link(ndc_adapter *adapter);

#endif
