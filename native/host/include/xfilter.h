/* Ethernet addresses. */
#pragma once

#include "wdm.h"

#define ETH_LENGTH_OF_ADDRESS 6
#define ETH_IS_MULTICAST(address) ((BOOLEAN)(*(const UCHAR *)(address)&1))
#define ETH_IS_BROADCAST(address) RtlEqualMemory(address, "\xFF\xFF\xFF\xFF\xFF\xFF", ETH_LENGTH_OF_ADDRESS)
#define ETH_COPY_NETWORK_ADDRESS(to, from) \
    { \
        RtlMoveMemory(to, from, ETH_LENGTH_OF_ADDRESS); \
    }
#define ETH_COMPARE_NETWORK_ADDRESSES_EQ(left, right, result) \
    { \
        *(result) = !RtlEqualMemory(left, right, ETH_LENGTH_OF_ADDRESS); \
    }
#define ETH_COMPARE_NETWORK_ADDRESSES(left, right, result) \
    { \
        int ndc_order = memcmp(left, right, ETH_LENGTH_OF_ADDRESS); \
        *(result) = (ndc_order > 0) - (ndc_order < 0); \
    }
