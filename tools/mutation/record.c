/*
 * A driver that stands in front of the library ORIGINAL and appends each call to the file SCRIPT. It has an optional
 * export only if the macro of that name, such as HAS_ndc_control, is defined.
 */
#include "script.h"

static void *library;
static FILE *script;

__attribute__((constructor)) static void start(void)
{
    library = dlopen(ORIGINAL, RTLD_NOW);
    script = fopen(SCRIPT, "ab");
}

static void record(call made, const void *bytes)
{
    fwrite(&made, sizeof made, 1, script);
    if (made.length != 0)
        fwrite(bytes, 1, made.length, script);
}

uint32_t ndc_abi_version(void)
{
    return CALL(ndc_abi_version)();
}

ndc_status ndc_open(const ndc_open_params *params, ndc_adapter **adapter)
{
    const char *keywords = params->size >= sizeof *params && params->keywords ? params->keywords : "";
    uint32_t length = 0;

    while (keywords[length] != '\0')
        length += strlen(keywords + length) + 1;
    record((call){OPEN, {params->ndis_version, params->interface_kind, ndc_failing_allocation(params)}, length + 1},
           keywords);
    fflush(script); /* no close follows an open that fails */
    return CALL(ndc_open)(params, adapter);
}

void ndc_close(ndc_adapter *adapter)
{
    record((call){CLOSE, {0}, 0}, NULL);
    fflush(script);
    CALL(ndc_close)(adapter);
}

uint32_t ndc_capabilities(ndc_adapter *adapter, uint32_t kind, void *buffer, uint32_t capacity)
{
    record((call){CAPABILITIES, {kind}, 0}, NULL);
    return CALL(ndc_capabilities)(adapter, kind, buffer, capacity);
}

ndc_status ndc_oid_request(ndc_adapter *adapter, ndc_request *request)
{
    uint32_t input = request->input_length, output = request->output_length;

    record((call){REQUEST, {request->type, request->oid, input, output}, input > output ? input : output},
           request->buffer);
    return CALL(ndc_oid_request)(adapter, request);
}

void ndc_receive(ndc_adapter *adapter, const uint8_t *frame, uint32_t length)
{
    uint32_t ends_at_page = ((uintptr_t)frame + length) % 4096 == 0;

    record((call){RECEIVE, {ends_at_page}, length}, frame);
    CALL(ndc_receive)(adapter, frame, length);
}

void ndc_advance(ndc_adapter *adapter, uint32_t milliseconds)
{
    record((call){ADVANCE, {milliseconds}, 0}, NULL);
    CALL(ndc_advance)(adapter, milliseconds);
}

ndc_status ndc_reset(ndc_adapter *adapter, uint32_t *addressing_reset)
{
    record((call){RESET, {0}, 0}, NULL);
    return CALL(ndc_reset)(adapter, addressing_reset);
}

#ifdef HAS_ndc_further_interfaces
uint32_t ndc_further_interfaces(void)
{
    return CALL(ndc_further_interfaces)();
}
#endif

#ifdef HAS_ndc_features
uint32_t ndc_features(ndc_adapter *adapter)
{
    record((call){FEATURES, {0}, 0}, NULL);
    return CALL(ndc_features)(adapter);
}
#endif

#ifdef HAS_ndc_control
ndc_status ndc_control(ndc_adapter *adapter, uint32_t control, uint32_t argument)
{
    record((call){CONTROL, {control, argument}, 0}, NULL);
    return CALL(ndc_control)(adapter, control, argument);
}
#endif

#ifdef HAS_ndc_receive_burst
void ndc_receive_burst(ndc_adapter *adapter, const ndc_frame *frames, uint32_t count, uint32_t throttle)
{
    for (uint32_t i = 0; i < count; i++)
        record((call){BURST_FRAME, {0}, frames[i].length}, frames[i].data);
    record((call){BURST, {throttle}, 0}, NULL);
    CALL(ndc_receive_burst)(adapter, frames, count, throttle);
}
#endif
