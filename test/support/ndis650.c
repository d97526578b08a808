/*
 * Wraps the C example so that it insists on the structures of NDIS 6.50. The example is compiled beside this file with
 * two of its exports renamed. The variable DECLARES has the version to declare, in hex. If FORGETFUL is set, the driver
 * has a fault that only those structures reach: it reports a VPort activated and leaves it as it was.
 */
#undef ndc_capabilities
#undef ndc_oid_request

#include <stdlib.h>

#include "ndis_conform.h"
#include "ndis_types.h"

uint32_t example_capabilities(ndc_adapter *adapter, uint32_t kind, void *buffer, uint32_t capacity);
ndc_status example_oid_request(ndc_adapter *adapter, ndc_request *request);

static const struct {
    uint32_t oid;
    uint8_t revision;
    uint16_t revision_size;
    uint32_t size;
} structures[] = {
    {OID_RECEIVE_FILTER_ALLOCATE_QUEUE, 3, 1096, 1096},
    {OID_RECEIVE_FILTER_QUEUE_PARAMETERS, 3, 1096, 1096},
    {OID_NIC_SWITCH_CREATE_VPORT, 2, 748, 752},
    {OID_NIC_SWITCH_VPORT_PARAMETERS, 2, 748, 752},
    {OID_TCP_OFFLOAD_PARAMETERS, 4, 32, 32},
};

uint32_t ndc_capabilities(ndc_adapter *adapter, uint32_t kind, void *buffer, uint32_t capacity)
{
    const char *declares = getenv("DECLARES");

    if (kind != NDC_CAPS_NDIS_VERSION || !declares)
        return example_capabilities(adapter, kind, buffer, capacity);
    uint32_t version = (uint32_t)strtoul(declares, NULL, 16);
    memcpy(buffer, &version, sizeof version);
    return sizeof version;
}

ndc_status ndc_oid_request(ndc_adapter *adapter, ndc_request *request)
{
    const NDIS_OBJECT_HEADER *header = (const NDIS_OBJECT_HEADER *)request->buffer;

    for (size_t i = 0; i < sizeof structures / sizeof structures[0]; i++) {
        if (structures[i].oid != request->oid || request->type == NDC_REQUEST_QUERY)
            continue;
        if (request->input_length < structures[i].size) {
            request->bytes_needed = structures[i].size;
            return NDIS_STATUS_INVALID_LENGTH;
        }
        if (header->Revision < structures[i].revision || header->Size < structures[i].revision_size)
            return NDIS_STATUS_INVALID_PARAMETER;
        if (request->oid == OID_NIC_SWITCH_VPORT_PARAMETERS && getenv("FORGETFUL"))
            return NDIS_STATUS_SUCCESS;
    }
    return example_oid_request(adapter, request);
}
