/* NDIS 6.0 to 6.89, for Ethernet miniports. */
#pragma once

#include "ntddk.h"
#include "ntddndis.h"
#include "xfilter.h"

EXTERN_C_START

#include "ndis/status.h"
#include "ndis/services.h"
#include "ndis/synchronization.h"
#include "ndis/deferred.h"
#include "ndis/configuration.h"
#include "ndis/net_buffer.h"
#include "ndis/net_buffer_info.h"
#include "ndis/net_buffer_calls.h"
#include "ndis/request.h"
#include "ndis/hardware.h"
#include "ndis/dma.h"
#include "ndis/attributes.h"
#include "ndis/miniport.h"
#include "ndis/data_path.h"
#include "ndis/interfaces.h"
#include "ndis/protocol.h"
#include "ndis/sites.h"

EXTERN_C_END
