/* Allocations, which the runner can make fail. */
#include <stdlib.h>

#include "driver.h"

void *allocate(ndc_events *events, uint32_t *countdown, size_t size, const char *site)
{
    if (*countdown != 0 && --*countdown == 0) {
        ndc_report_no_memory(events, site);
        return NULL;
    }
    return malloc(size);
}
