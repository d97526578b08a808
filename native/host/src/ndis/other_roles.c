/*
 * Registering as something other than an NDIS 6 miniport. A protocol or filter edge may stand beside a miniport, so it
 * is accepted; the host has nothing to bind or attach it to, which Windows may not have either.
 */
#include "nh_ndis.h"

#define ONLY_NDIS_6 ", and the NDIS host runs only Ethernet miniports of NDIS 6"

static NDIS_STATUS accept(const char *role, PNDIS_HANDLE handle)
{
    nh_ndis.other_role = role;
    *handle = &nh_ndis.other_role;
    return NDIS_STATUS_SUCCESS;
}

NDIS_STATUS NTAPI NdisRegisterProtocolDriver(NDIS_HANDLE DriverContext,
                                             PNDIS_PROTOCOL_DRIVER_CHARACTERISTICS Characteristics,
                                             PNDIS_HANDLE Protocol)
{
    NDIS_STATUS status = accept("a protocol driver", Protocol);

    if (Characteristics->SetOptionsHandler)
        NH_CALL(PASSIVE_LEVEL, "ProtocolSetOptions",
                status = Characteristics->SetOptionsHandler(*Protocol, DriverContext));
    return status;
}

VOID NTAPI NdisDeregisterProtocolDriver(NDIS_HANDLE Protocol)
{
    (void)Protocol;
}

VOID NTAPI NdisReEnumerateProtocolBindings(NDIS_HANDLE Protocol)
{
    (void)Protocol;
}

NDIS_STATUS NTAPI NdisFRegisterFilterDriver(PDRIVER_OBJECT DriverObject, NDIS_HANDLE DriverContext,
                                            PVOID Characteristics, PNDIS_HANDLE Filter)
{
    (void)DriverObject, (void)DriverContext, (void)Characteristics;
    return accept("a filter driver", Filter);
}

VOID NTAPI NdisFDeregisterFilterDriver(NDIS_HANDLE Filter)
{
    (void)Filter;
}

/* The rest never return, so their parameters do not matter. */

VOID NTAPI NdisInitializeWrapper(VOID)
{
    nh_limit("this is a miniport of NDIS 5 or earlier" ONLY_NDIS_6);
}

VOID NTAPI NdisMRegisterMiniport(VOID)
{
    NdisInitializeWrapper();
}

VOID NTAPI NdisRegisterProtocol(VOID)
{
    nh_limit("this is a protocol driver of NDIS 5 or earlier" ONLY_NDIS_6);
}

VOID NTAPI NdisMRegisterWdiMiniportDriver(VOID)
{
    nh_limit("this is a Wi-Fi driver" ONLY_NDIS_6);
}
