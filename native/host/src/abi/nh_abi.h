/* The top room: the driver ABI in front of the host, and what joins the other rooms. */
#pragma once

#include "../ndis/nh_ndis.h"

/* static_data.c */
void nh_restore_static_data(void);

/* wiring.c */
PDRIVER_INITIALIZE nh_driver_entry(void);
bool nh_has_device(void);
/* Has to follow each restoring of the static data. */
void nh_connect(void);
