/* The packet filter and the multicast list, which decide on the frames that no receive filter claims. */
#include "driver.h"

static uint32_t host_mode(uint32_t packet_filter)
{
    uint32_t mode = 0;

    if (packet_filter & NDIS_PACKET_TYPE_DIRECTED)
        mode |= HOST_STATION;
    if (packet_filter & NDIS_PACKET_TYPE_MULTICAST)
        mode |= HOST_HASH;
    if (packet_filter & NDIS_PACKET_TYPE_ALL_MULTICAST)
        mode |= HOST_ALL_MULTICAST;
    if (packet_filter & NDIS_PACKET_TYPE_BROADCAST)
        mode |= HOST_BROADCAST;
    if (packet_filter & NDIS_PACKET_TYPE_PROMISCUOUS)
        mode |= HOST_PROMISCUOUS;
    return mode;
}

static void write_hash(ndc_adapter *adapter)
{
    uint32_t words[HASH_WORDS] = {0};

    for (uint32_t i = 0; i < adapter->multicast_count; i++) {
        uint32_t hash = mac_hash(adapter->multicast[i]);

        words[hash / 32] |= 1u << hash % 32;
    }
    for (uint32_t word = 0; word < HASH_WORDS; word++)
        device_write(&adapter->chip, REG_HASH(word), words[word]);
}

void host_filter_program(ndc_adapter *adapter)
{
    device_write64(&adapter->chip, REG_STATION, mac_value(adapter->config.station));
    device_write(&adapter->chip, REG_HOST_FILTER, host_mode(adapter->packet_filter));
    write_hash(adapter);
}

bool multicast_listed(const ndc_adapter *adapter, uint64_t mac)
{
    for (uint32_t i = 0; i < adapter->multicast_count; i++) {
        if (adapter->multicast[i] == mac)
            return true;
    }
    return false;
}

ndc_status set_packet_filter(ndc_adapter *adapter, ndc_request *request)
{
    uint32_t wanted = *(const uint32_t *)request->buffer;

    if (wanted & ~PACKET_TYPES)
        return NDIS_STATUS_NOT_SUPPORTED;
    adapter->packet_filter = wanted;
    device_write(&adapter->chip, REG_HOST_FILTER, host_mode(wanted));
    for (uint32_t pool = 0; pool < POOLS; pool++) {
        if (adapter->pools[pool].used)
            pool_program(adapter, pool);
    }
    return NDIS_STATUS_SUCCESS;
}

ndc_status set_multicast_list(ndc_adapter *adapter, ndc_request *request)
{
    uint32_t count = request->input_length / MAC_LENGTH;

    if (request->input_length % MAC_LENGTH != 0)
        return NDIS_STATUS_INVALID_LENGTH;
    if (count > MAX_MULTICAST)
        return NDIS_STATUS_MULTICAST_FULL;
    for (uint32_t i = 0; i < count; i++)
        adapter->multicast[i] = mac_value(request->buffer + i * MAC_LENGTH);
    adapter->multicast_count = count;
    write_hash(adapter);
    return NDIS_STATUS_SUCCESS;
}
