/* The top room: the driver ABI in front of the host, and what joins the other rooms. */
#pragma once

#include "../ndis/nh_ndis.h"
#include "static_data.h"

/* attachments.c */
PDRIVER_INITIALIZE nh_driver_entry(void);
/* Has to follow each restoring of the static data. */
void nh_connect(void);
