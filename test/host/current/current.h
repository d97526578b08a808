#pragma once

#define NDIS689_MINIPORT
#include <ndis.h>

/* Live in any build. */
#define CHECK(condition) ((condition) ? (void)0 : RtlAssert(#condition, __FILE__, __LINE__, NULL))
#define HEADER(type, revision, size) .Header = {NDIS_OBJECT_TYPE_##type, revision, size}

MINIPORT_SET_OPTIONS SetOptions;
VOID CheckResources(NDIS_HANDLE Adapter, const NDIS_RESOURCE_LIST *Resources);
VOID CheckBuffers(NDIS_HANDLE Adapter);
VOID CheckServices(NDIS_HANDLE Adapter, const NDIS_MINIPORT_INIT_PARAMETERS *Parameters);
