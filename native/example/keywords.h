/* The configuration that the adapter is opened with. */
#ifndef EXAMPLE_KEYWORDS_H
#define EXAMPLE_KEYWORDS_H

#include "adapter.h"

/* Fill in `keywords` of an adapter whose version and interface are set. */
void keywords_read(ndc_adapter *adapter, const ndc_open_params *params);

#endif
