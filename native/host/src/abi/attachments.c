/* What the host runs: a driver, its keywords and its device. Each comes from the link, or is attached after loading. */
#include "nh_abi.h"

#include <stdlib.h>

#ifdef NDC_LOADER
#include "../loader/nh_loader.h"

const ndc_keyword ndc_keywords[] = {{0}}, ndc_keyword_overrides[] = {{0}};
const ndc_device_model *const ndc_device = NULL;
#define DRIVER_ENTRY nh_image_entry
#else
DRIVER_INITIALIZE DriverEntry;
#define DRIVER_ENTRY DriverEntry
#endif

/* They are set before the first open, and so are part of the static data that every open starts from. */
static const ndc_keyword *defaults = ndc_keywords, *overrides = ndc_keyword_overrides;
static const ndc_device_model *const *device = &ndc_device;
static const ndc_device_services **services = &ndc_device_host;

static size_t length_of(const ndc_keyword *table)
{
    size_t length = 0;

    while (table[length].name)
        length++;
    return length;
}

/* An INF's keywords, unless null, replace those of the link. The user's come before those of the link. */
NDC_EXPORT void ndc_host_attach_keywords(const ndc_keyword *of_inf, const ndc_keyword *of_user)
{
    size_t added = length_of(of_user), linked = length_of(overrides) + 1;
    ndc_keyword *joined = malloc((added + linked) * sizeof *joined);

    if (!joined)
        abort();
    memcpy(joined, of_user, added * sizeof *joined);
    memcpy(joined + added, overrides, linked * sizeof *joined);
    overrides = joined;
    defaults = of_inf ? of_inf : defaults;
}

/* Takes the addresses of another library's `ndc_device` and `ndc_device_host`. */
NDC_EXPORT void ndc_host_attach_device(const ndc_device_model *const *model, const ndc_device_services **host)
{
    device = model;
    services = host;
    nh_each_writable_range(model, ndc_host_keep);
}

PDRIVER_INITIALIZE nh_driver_entry(void)
{
    return DRIVER_ENTRY;
}

void nh_connect(void)
{
    nh.keyword_defaults = defaults;
    nh.keyword_overrides = overrides;
    nh_device = device == &ndc_device || !*device ? *device : nh_wrap_model(*device);
    if (nh_bridge)
        nh_device = nh_bridge->model;
    *services = &nh_device_services;
}
