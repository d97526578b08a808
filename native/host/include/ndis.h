/* NDIS 6.20 and 6.30, for Ethernet miniports. */
#pragma once

#include "ntddk.h"
#include "ntddndis.h"
#include "xfilter.h"

#include "ndis/status.h"
#include "ndis/services.h"
#include "ndis/synchronization.h"
#include "ndis/configuration.h"
#include "ndis/net_buffer.h"
#include "ndis/net_buffer_info.h"
#include "ndis/net_buffer_calls.h"
#include "ndis/request.h"
#include "ndis/hardware.h"
#include "ndis/dma.h"
#include "ndis/attributes.h"
#include "ndis/miniport.h"
#include "ndis/sites.h"
