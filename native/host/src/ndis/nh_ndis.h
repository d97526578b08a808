/* NDIS: the life cycle, requests, packets and configuration. It builds on the kernel, the device and the checks. */
#pragma once

#include "../checks/nh_checks.h"
#include "../device/nh_device.h"

/* A call of a handler that may return NDIS_STATUS_PENDING, for which the host waits. */
typedef struct nh_operation {
    bool open;
    LONG completed;
    NDIS_STATUS status;
} nh_operation;

/* What a miniport's adapter handle points to. */
typedef struct nh_adapter {
    NDIS_HANDLE context;
    NDIS_HANDLE add_device_context;
    DEVICE_OBJECT device_object;
    uint32_t interface_kind; /* what its keywords enable; 0 for none */
    bool added;
    bool initialized;
    bool running;
    bool low_power;
    bool link_down;
    bool is_hardware;
    nh_operation pause;
    nh_operation restart;
    nh_operation reset;
    BOOLEAN addressing_reset;
    NDIS_MINIPORT_ADAPTER_REGISTRATION_ATTRIBUTES registration;
    NDIS_MINIPORT_ADAPTER_GENERAL_ATTRIBUTES general; /* its pointers are not to be followed */
    NDIS_RECEIVE_FILTER_CAPABILITIES filter_capabilities;
    NDIS_NIC_SWITCH_CAPABILITIES switch_capabilities;
    uint32_t interfaces; /* bit n: the hardware has the interface whose NDC_INTERFACE_ is n */
    uint32_t nvgre_vmq;
} nh_adapter;

typedef struct nh_ndis_state {
    NDIS_HANDLE driver_context;
    NDIS_MINIPORT_DRIVER_CHARACTERISTICS miniport;
    NDIS_MINIPORT_PNP_CHARACTERISTICS pnp;
    nh_adapter tested;
    nh_adapter peer; /* sends the frames if there is no device model */
} nh_ndis_state;

extern nh_ndis_state nh_ndis;

/* keywords.c */
const ndc_keyword *nh_keyword(const nh_adapter *adapter, const char *name);
ULONG nh_keyword_integer(const ndc_keyword *keyword, ULONG base);
bool nh_has_subkey(const nh_adapter *adapter, const char *prefix);
bool nh_starts_with(const char *text, const char *prefix);
ULONG nh_vf_count(const nh_adapter *adapter);

/* net_buffer_data.c */
/* Copies up to `length` bytes from `offset` in the data, and returns how many there were. */
ULONG nh_read_buffer(PNET_BUFFER buffer, ULONG offset, void *to, ULONG length);

/* driver.c */
NDIS_STATUS nh_load_driver(PDRIVER_INITIALIZE entry);
void nh_unload_driver(void);
uint32_t nh_ndis_version(void);
nh_adapter *nh_adapter_of(NDIS_HANDLE handle);

/* adapter.c */
NDIS_STATUS nh_initialize(nh_adapter *adapter, uint32_t interface_kind);
NDIS_STATUS nh_restart(nh_adapter *adapter);
void nh_pause(nh_adapter *adapter, ULONG reason);
NDIS_STATUS nh_reset(nh_adapter *adapter);
void nh_halt(nh_adapter *adapter);
void nh_await_link(nh_adapter *adapter);

/* attributes.c */
uint32_t nh_capabilities(uint32_t kind, void *buffer, uint32_t capacity);

/* request.c */
ndc_status nh_request(ndc_request *request);
/* A set request of the host's own; waits for it. */
NDIS_STATUS nh_set(NDIS_OID oid, void *buffer, ULONG length);
void nh_advance(uint32_t milliseconds);
extern unsigned nh_completions_announced;
bool nh_request_is_open(void);

/* take_down.c */
/* Returns false if the driver refused any of it. */
bool nh_take_down(void);

/* receive.c */
extern LONG nh_frames_indicated; /* since the latest frame arrived */
void nh_receive(const uint8_t *frame, uint32_t length);
bool nh_return_packet(void);

/* peer.c */
/* Ends the adapter with a limit if the frame has to arrive and cannot be sent. */
void nh_send_from_peer(const uint8_t *frame, uint32_t length);
bool nh_peer_reaches_tested(void);
