#pragma once

EXTERN_C VOID Carry(NDIS_HANDLE Sender, NDIS_HANDLE Receiver, PNET_BUFFER_LIST List);
