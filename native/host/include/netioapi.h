/* NETIO.SYS's names for an interface. Its tables of addresses and routes are no concern of a miniport. */
#pragma once

#include "ifdef.h"

EXTERN_C_START

#define NETIO_STATUS NTSTATUS
#define NETIO_SUCCESS(status) NT_SUCCESS(status)

NETIO_STATUS NTAPI ConvertInterfaceLuidToIndex(const NET_LUID *Luid, PNET_IFINDEX Index);
NETIO_STATUS NTAPI ConvertInterfaceIndexToLuid(NET_IFINDEX Index, PNET_LUID Luid);

EXTERN_C_END
