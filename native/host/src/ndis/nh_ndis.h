/* NDIS: the life cycle, requests, packets and configuration. It builds on the kernel, the device and the checks. */
#pragma once

#include "../checks/nh_checks.h"
#include "../device/nh_device.h"

/* What NdisGetVersion and the NdisVersion keyword give. */
#define NH_NDIS_VERSION NDIS_RUNTIME_VERSION_689
#define NDIS_650 0x0632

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
    bool installed;          /* its keys are in the registry */
    bool added;
    bool initialized;
    bool running;
    bool stays_paused; /* the runner has paused it, so a wake does not restart it */
    bool removed;
    bool low_power;
    bool link_down;
    bool is_hardware;
    nh_operation pause;
    nh_operation restart;
    nh_operation reset;
    BOOLEAN addressing_reset;
    NDIS_MINIPORT_ADAPTER_REGISTRATION_ATTRIBUTES registration;
    NDIS_MINIPORT_ADAPTER_GENERAL_ATTRIBUTES general; /* its pointers are not to be followed: see the next two */
    NDIS_RECEIVE_SCALE_CAPABILITIES scaling;
    NDIS_OID *supported_oids;
    NDIS_RECEIVE_FILTER_CAPABILITIES filter_capabilities;
    NDIS_NIC_SWITCH_CAPABILITIES switch_capabilities;
    NDIS_SRIOV_CAPABILITIES sriov_capabilities;
    NDIS_RECEIVE_FILTER_CAPABILITIES hardware_filter_capabilities;
    NDIS_NIC_SWITCH_CAPABILITIES hardware_switch_capabilities;
    NDIS_SRIOV_CAPABILITIES hardware_sriov_capabilities;
    uint32_t interfaces; /* bit n: the hardware has the interface whose NDC_INTERFACE_ is n */
    uint32_t nvgre_vmq;
    ndc_vxlan_info vxlan;
    NDIS_PORT_NUMBER last_port;
} nh_adapter;

typedef struct nh_ndis_state {
    bool loaded; /* DriverEntry has succeeded */
    NDIS_HANDLE driver_context;
    NDIS_MINIPORT_DRIVER_CHARACTERISTICS miniport;
    NDIS_MINIPORT_PNP_CHARACTERISTICS pnp;
    const char *other_role; /* what else the driver has registered as, if anything */
    nh_adapter tested;
    nh_adapter peer; /* sends the frames if there is no device model */
} nh_ndis_state;

extern nh_ndis_state nh_ndis;

/* keywords.c */
/* As ndc_open_params has them. They are for the adapter under test, and win over the user's. */
void nh_set_vector_keywords(const char *entries);
/* Who has set a standard keyword that makes a driver leave the interface off. */
typedef enum nh_switch { SWITCHED_ON, OFF_BY_USER, OFF_BY_VECTOR } nh_switch;
nh_switch nh_switch_of(uint32_t interface_kind);
void nh_install_driver(void);
void nh_install_adapter(nh_adapter *adapter);
ULONG nh_vf_count(const nh_adapter *adapter);

/* vlan_keywords.c */
void nh_notice_value(const nh_value *value, ULONG base);
/* What the driver has read for the adapter under test, or NDC_KEYWORD_UNREAD. */
extern ULONG nh_priority_vlan_tag_read, nh_vlan_id_read;

/* net_buffer.c */
/* Spare slots after a list's info, for a driver that was built with later headers than ours. */
#define NH_LATER_INFO 8
/* The room for an MDL of that many bytes, with the page numbers that follow it. */
#define NH_MDL_ROOM(length) \
    ALIGN_UP_BY(sizeof(MDL) + (BYTES_TO_PAGES(length) + 1) * sizeof(ULONG_PTR), MEMORY_ALLOCATION_ALIGNMENT)
PMDL nh_describe(void *room, void *data, ULONG length);
void nh_set_chain(PNET_BUFFER buffer, PMDL chain, ULONG offset, SIZE_T length);
/* A list without buffers or context. `pool` may be null. Returns null if the allocation is to fail. */
PNET_BUFFER_LIST nh_new_list(NDIS_HANDLE pool);
/* Adds a buffer that is freed with the list, as are the `room` bytes that follow the buffer. */
PNET_BUFFER nh_append_buffer(PNET_BUFFER_LIST list, size_t room);

/* net_buffer_start.c */
void nh_forget_retreats(PNET_BUFFER buffer);

/* net_buffer_data.c */
/* The bytes from `offset` in the data to the end of their MDL. Returns null where the data ends. */
PUCHAR nh_piece_at(PNET_BUFFER buffer, ULONG offset, ULONG *length);
/* Copies up to `length` bytes from `offset` in the data, and returns how many there were. */
ULONG nh_read_buffer(PNET_BUFFER buffer, ULONG offset, void *to, ULONG length);

/* driver.c */
NDIS_STATUS nh_load_driver(PDRIVER_INITIALIZE entry);
void nh_unload_driver(void);
/* Both are major << 8 | minor. The first is that of the contract which is judged, and so 6.30 at most. */
uint32_t nh_ndis_version(void);
uint32_t nh_registered_version(void);
nh_adapter *nh_adapter_of(NDIS_HANDLE handle);

/* adapter.c */
NDIS_STATUS nh_initialize(nh_adapter *adapter, uint32_t interface_kind);
NDIS_STATUS nh_restart(nh_adapter *adapter);
void nh_pause(nh_adapter *adapter, ULONG reason);
NDIS_STATUS nh_reset(nh_adapter *adapter);
void nh_halt(nh_adapter *adapter);
void nh_await_link(nh_adapter *adapter);
/* Lets enough time pass for a driver that polls, or that puts things right by a timer. */
void nh_let_recover(void);

/* controls.c */
uint32_t nh_features(void);
NDIS_STATUS nh_control(uint32_t control, uint32_t argument);

/* pnp.c */
PCM_RESOURCE_LIST nh_allocated_resources(void);
extern DRIVER_ADD_DEVICE *const nh_add_miniport;
NDIS_STATUS nh_add_device(nh_adapter *adapter);
void nh_remove_device(nh_adapter *adapter);

/* restart_attributes.c */
PNDIS_RESTART_ATTRIBUTES nh_new_restart_attributes(nh_adapter *adapter);
void nh_free_restart_attributes(PNDIS_RESTART_ATTRIBUTES list);

/* interfaces.c */
NET_IFINDEX nh_index_of(const nh_adapter *adapter);
NET_LUID nh_luid_of(const nh_adapter *adapter);

/* attributes.c */
uint32_t nh_capabilities(uint32_t kind, void *buffer, uint32_t capacity);
/* Whether it has given the capabilities that would show that its hardware has the interface. */
bool nh_describes_hardware(const nh_adapter *adapter, uint32_t interface_kind);

/* request.c */
ndc_status nh_request(ndc_request *request);
/* A set request of the host's own; waits for it. */
NDIS_STATUS nh_set(NDIS_OID oid, void *buffer, ULONG length);
void nh_advance(uint32_t milliseconds);
extern unsigned nh_completions_announced;
bool nh_request_is_open(void);

/* take_down.c */
bool nh_takes_down(NDIS_OID oid);
/* Not under basic, if the driver has accepted a queue or a filter: it has never offered to take one down. */
bool nh_can_take_down(void);
/* Returns false if the driver refused any of it. */
bool nh_take_down(void);

/* wind_up.c */
/* Takes down, halts and unloads as much as there is, and reports what is left. */
void nh_wind_up(void);

/* receive.c */
extern LONG nh_frames_indicated; /* since the latest frame arrived */
extern bool nh_has_lent_packets; /* with NDIS_RECEIVE_FLAGS_RESOURCES */
void nh_receive(const uint8_t *frame, uint32_t length);
void nh_receive_burst(const ndc_frame *frames, uint32_t count, uint32_t throttle);
/* Gives the driver all its packets back, since the runner counts on its buffers, and sets the policy. */
void nh_begin_with_all_buffers(nh_return_policy policy);
/* Returns the number of lists. */
ULONG nh_indicate(nh_adapter *adapter, PNET_BUFFER_LIST lists, ULONG flags);
bool nh_return_packet(void);

/* peer.c */
/* If the frame has to arrive and cannot be sent, that is a limit, or under basic a reason to skip. */
void nh_send_from_peer(const uint8_t *frame, uint32_t length);
bool nh_peer_reaches_tested(void);
