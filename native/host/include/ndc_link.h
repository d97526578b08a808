/* What the NDIS host expects from the C file that `ndis-conform build` generates for each link. */
#pragma once

#include <stddef.h>
#include <stdint.h>

/* A value in the adapter's registry key. A name with backslashes lies in a subkey. Tables end with {0, 0}. */
typedef struct ndc_keyword {
    const char *name;
    const char *value;
} ndc_keyword;

/* The INF's defaults. The standard keywords that the host sets for an interface win over them. */
extern const ndc_keyword ndc_keywords[];

/* These win over everything. */
extern const ndc_keyword ndc_keyword_overrides[];

/* See ndc_device.h. Null for a software miniport. */
typedef struct ndc_device_model ndc_device_model;
extern const ndc_device_model *const ndc_device;

/* The body of each function that nothing defines: reports a limit of the host and abandons the adapter. */
__attribute__((noreturn)) void ndc_host_missing(const char *name);
