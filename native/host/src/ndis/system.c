/* What NDIS tells a driver of itself and of the hypervisor. */
#include "nh_ndis.h"

UINT NTAPI NdisGetVersion(VOID)
{
    return NH_NDIS_VERSION;
}

/* A driver has to cope with not finding a function, so one that the host lacks is no limit here. */
PVOID NTAPI NdisGetRoutineAddress(PNDIS_STRING Name)
{
    char name[80] = {0};

    for (size_t i = 0; i < min(Name->Length / sizeof(WCHAR), sizeof name - 1); i++)
        name[i] = (char)min(Name->Buffer[i], MAXCHAR);
    return strncmp(name, "Ndis", 4) == 0 ? nh_find_import(name) : NULL;
}

NDIS_STATUS NTAPI NdisGetHypervisorInfo(PNDIS_HYPERVISOR_INFO Information)
{
    Information->Flags = NDIS_HYPERVISOR_INFO_FLAG_HYPERVISOR_PRESENT;
    Information->PartitionType = NdisHypervisorPartitionTypeMsHvParent;
    return NDIS_STATUS_SUCCESS;
}
