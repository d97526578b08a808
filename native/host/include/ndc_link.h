/* What the NDIS host expects from the C file that `ndis-conform build` generates for each link. */
#pragma once

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#ifdef _WIN32
#define NDC_DEVICE_EXPORT __declspec(dllexport)
#else
#define NDC_DEVICE_EXPORT __attribute__((visibility("default")))
#endif

/* NDC_REG_NONE is a bare key, or a value of a type that NDIS does not read. */
typedef enum ndc_value_type {
    NDC_REG_NONE,
    NDC_REG_SZ,
    NDC_REG_MULTI_SZ,
    NDC_REG_DWORD,
    NDC_REG_BINARY
} ndc_value_type;

/* A value in the adapter's registry key. A name with backslashes lies in a subkey. Tables end with {0}. */
typedef struct ndc_keyword {
    const char *name;
    ndc_value_type type;
    const void *data; /* as the registry keeps it: strings are UTF-16, with their terminators. Not aligned */
    size_t size;
} ndc_keyword;

/* The INF's defaults. The standard keywords that the host sets for an interface win over them. */
extern const ndc_keyword ndc_keywords[];

/* These win over everything. */
extern const ndc_keyword ndc_keyword_overrides[];

/* See ndc_device.h. Null for a software miniport. */
typedef struct ndc_device_model ndc_device_model;
NDC_DEVICE_EXPORT extern const ndc_device_model *const ndc_device;

/* The body of each function that nothing defines: reports a limit of the host and abandons the adapter. */
void ndc_host_missing(const char *name);

#ifdef __cplusplus
}
#endif
