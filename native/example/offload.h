/* The encapsulations that filters can look into, as NDIS sets them and is told of them. */
#ifndef EXAMPLE_OFFLOAD_H
#define EXAMPLE_OFFLOAD_H

#include "adapter.h"

/* Whether the parameters turn VXLAN on, alone or with NVGRE, in a driver that has it. */
bool offload_enables_vxlan(const NDIS_OFFLOAD_PARAMETERS *params);

/* Indicate NDIS_STATUS_TASK_OFFLOAD_CURRENT_CONFIG. */
void offload_report(ndc_adapter *adapter);

/* Answer NDC_CAPS_VXLAN. */
uint32_t offload_copy_vxlan_info(const ndc_adapter *adapter, void *buffer);

#endif
