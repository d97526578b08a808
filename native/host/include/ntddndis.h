/* OIDs and the structures that they carry. */
#pragma once

#include "ifdef.h"

#include "oid/versions.h"
#include "oid/numbers.h"
#include "oid/general.h"
#include "oid/ports.h"
#include "oid/power.h"
#include "oid/offload.h"
#include "oid/processors.h"
#include "oid/qos.h"
#include "oid/timestamps.h"
#include "oid/receive_filter.h"
#include "oid/receive_queue.h"
#include "oid/nic_switch.h"
#include "oid/sriov.h"
#include "oid/scaling.h"
