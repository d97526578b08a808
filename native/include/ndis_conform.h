/*
 * The ndis-conform driver ABI, version 1.
 *
 * A shared library that exports the eight functions from ndc_abi_version to ndc_reset is a target for
 * `ndis-conform run` and `fuzz`. The runner plays NDIS: it opens an adapter, sends OID requests as
 * the bytes NDIS would send, and hands over frames from the wire. The driver answers by appending
 * events to a buffer that the runner reads after each call. Four optional exports, at the end of
 * this file, add the basic interface and the events of an adapter's life.
 *
 * - Every call comes from one thread, and no two overlap. Start no thread and read no real clock.
 * - A pointer argument is valid until the call returns, unless its comment says otherwise.
 * - The layouts below never change. Later releases may append members to a structure that starts
 *   with `size`, and may add event kinds, capability kinds and optional exports.
 */
#ifndef NDIS_CONFORM_H
#define NDIS_CONFORM_H

#include <stdint.h>
#include <string.h>

#ifdef __cplusplus
extern "C" {
#endif

#ifdef _WIN32
#define NDC_EXPORT __declspec(dllexport)
#else
#define NDC_EXPORT __attribute__((visibility("default")))
#endif

#define NDC_ABI_VERSION 1u

/* An NDIS_STATUS. These three have a meaning in the ABI itself. */
typedef uint32_t ndc_status;
#define NDC_STATUS_SUCCESS 0x00000000u
#define NDC_STATUS_PENDING 0x00000103u
#define NDC_STATUS_NOT_SUPPORTED 0xC00000BBu

#define NDC_NDIS_620 0x0614u /* major << 8 | minor */
#define NDC_NDIS_630 0x061Eu

#define NDC_INTERFACE_VMQ 1u
#define NDC_INTERFACE_SRIOV 2u
#define NDC_INTERFACE_COALESCING 3u
#define NDC_INTERFACE_BASIC 4u /* none of the three is enabled; see ndc_further_interfaces */

/* Kinds for ndc_capabilities. The first two are what is currently enabled, as NDIS lays it out. */
#define NDC_CAPS_RECEIVE_FILTER 1u /* NDIS_RECEIVE_FILTER_CAPABILITIES */
#define NDC_CAPS_NIC_SWITCH 2u     /* NDIS_NIC_SWITCH_CAPABILITIES; asked for under SR-IOV only */
#define NDC_CAPS_ADAPTER 3u        /* ndc_adapter_info */
#define NDC_CAPS_PACKET_FILTERS 4u /* optional: SupportedPacketFilters, a uint32_t; without it, all are */

/*
 * Optional, and asked of an adapter opened at NDC_NDIS_630: the NDIS version that the driver registers, as a uint32_t,
 * major << 8 | minor (6.85 is 0x0655). Requests then have that version's revisions and sizes, and are still judged by
 * the 6.30 rules. A length of 0, or a version up to 6.30, declares no later one.
 * It is also asked under NDC_INTERFACE_BASIC at NDC_NDIS_620, where 0x0600 and 0x0601 name an earlier version.
 */
#define NDC_CAPS_NDIS_VERSION 5u

/* Optional, and asked only of a library that exports ndc_features. */
#define NDC_CAPS_MTU 6u                     /* MtuSize, a uint32_t; without it, 1500 */
#define NDC_CAPS_HARDWARE_RECEIVE_FILTER 7u /* as kinds 1 and 2, but with all that the hardware could enable */
#define NDC_CAPS_HARDWARE_NIC_SWITCH 8u
#define NDC_CAPS_SRIOV 9u  /* the NDIS_SRIOV_CAPABILITIES that are currently enabled; none while SR-IOV is off */
#define NDC_CAPS_VXLAN 10u /* ndc_vxlan_info, from NDIS 6.50 */

/*
 * Optional, and asked under NDC_INTERFACE_BASIC only: ndc_basic_info. Without it the adapter has no MacOptions, reads
 * neither keyword, and its permanent address is unknown.
 */
#define NDC_CAPS_BASIC 11u
#define NDC_KEYWORD_UNREAD 0xFFFFFFFFu

typedef struct ndc_basic_info {
    uint8_t permanent_address[6];
    uint16_t reserved;
    uint32_t mac_options; /* NDIS_MAC_OPTION_ */
    /* The values of *PriorityVLANTag and VlanID that the driver read while it started, or NDC_KEYWORD_UNREAD. */
    uint32_t priority_vlan_tag;
    uint32_t vlan_id;
} ndc_basic_info;

/* Members of NDIS_ENCAPSULATED_PACKET_TASK_OFFLOAD_V2, from the hardware's offload capabilities. */
typedef struct ndc_vxlan_info {
    uint32_t vmq_supported;
    uint32_t udp_port;
} ndc_vxlan_info;

typedef struct ndc_adapter_info {
    uint8_t mac_address[6];
    uint16_t reserved;
    uint32_t max_multicast_list_size;
    uint32_t nvgre_vmq_supported; /* VmqSupported of NDIS_ENCAPSULATED_PACKET_TASK_OFFLOAD; 0 for none */
    uint32_t num_vfs;             /* the NumVFs that OID_NIC_SWITCH_CREATE_SWITCH should ask for */
} ndc_adapter_info;

/* Values of NDIS_REQUEST_TYPE. */
#define NDC_REQUEST_QUERY 0u
#define NDC_REQUEST_SET 1u
#define NDC_REQUEST_METHOD 12u

/* An OID request. It and its buffer stay valid until the request completes; one is open at a time. */
typedef struct ndc_request {
    uint32_t size;
    uint32_t type; /* NDC_REQUEST_ */
    uint32_t oid;
    uint32_t input_length;  /* 0 for a query */
    uint32_t output_length; /* 0 for a set */
    uint32_t bytes_read;    /* the driver sets these three; they start at 0 */
    uint32_t bytes_written;
    uint32_t bytes_needed;
    uint8_t *buffer; /* aligned to 8 bytes */
} ndc_request;

/* What NDIS carries beside a frame's data in a NET_BUFFER_LIST. */
typedef struct ndc_receive_info {
    uint32_t queue_id; /* 0 under SR-IOV, where a VPort has only its default queue */
    uint32_t vport_id; /* 0 outside SR-IOV */
    uint32_t filter_id;
    uint16_t vlan_id; /* the 802.1Q info, in host order; both 0 if there is none */
    uint8_t priority;
    uint8_t reserved;
} ndc_receive_info;

/*
 * The event buffer. The runner owns it, and it stays valid until ndc_close returns. Append to it
 * with the functions below. A record is a uint32_t kind, a uint32_t payload length and the payload,
 * padded to a multiple of 8 bytes.
 */
typedef struct ndc_events {
    uint32_t capacity;
    uint32_t used;
    uint32_t overflowed; /* nonzero once a record did not fit */
    uint32_t reserved;
    uint8_t *records;
} ndc_events;

#define NDC_EVENT_RECEIVE 1u   /* ndc_receive_info, then the frame */
#define NDC_EVENT_STATUS 2u    /* the status code, then the status buffer */
#define NDC_EVENT_COMPLETE 3u  /* the final status of the pending request */
#define NDC_EVENT_VIOLATION 4u /* a rule id, a NUL, then UTF-8 text */
#define NDC_EVENT_LIMIT 5u     /* UTF-8 text */
#define NDC_EVENT_NO_MEMORY 6u /* UTF-8 text */
#define NDC_EVENT_NO_WAY_IN 7u /* UTF-8 text */

static inline void ndc_append_event(ndc_events *events, uint32_t kind, const void *head, uint32_t head_length,
                                    const void *body, uint32_t body_length)
{
    uint64_t padded = (8u + (uint64_t)head_length + body_length + 7u) & ~(uint64_t)7u;
    uint32_t header[2];
    uint8_t *record = events->records + events->used;

    if (padded > events->capacity - events->used) {
        events->overflowed = 1;
        return;
    }
    header[0] = kind;
    header[1] = head_length + body_length;
    memcpy(record, header, 8);
    memcpy(record + 8, head, head_length);
    if (body_length != 0)
        memcpy(record + 8 + head_length, body, body_length);
    events->used += (uint32_t)padded;
}

/* In place of NdisMIndicateReceiveNetBufferLists, for one frame. The bytes are copied. */
static inline void ndc_indicate_receive(ndc_events *events, const ndc_receive_info *info, const void *frame,
                                        uint32_t length)
{
    ndc_append_event(events, NDC_EVENT_RECEIVE, info, (uint32_t)sizeof *info, frame, length);
}

/* In place of NdisMIndicateStatusEx. */
static inline void ndc_indicate_status(ndc_events *events, ndc_status code, const void *buffer, uint32_t length)
{
    ndc_append_event(events, NDC_EVENT_STATUS, &code, (uint32_t)sizeof code, buffer, length);
}

/* In place of NdisMOidRequestComplete, for a request that returned NDC_STATUS_PENDING. */
static inline void ndc_complete_request(ndc_events *events, ndc_status status)
{
    ndc_append_event(events, NDC_EVENT_COMPLETE, &status, (uint32_t)sizeof status, NULL, 0);
}

/* For code that hosts a driver: the driver broke a rule of the catalogue that only its host can see. */
static inline void ndc_report_violation(ndc_events *events, const char *rule, const char *text)
{
    ndc_append_event(events, NDC_EVENT_VIOLATION, rule, (uint32_t)strlen(rule) + 1, text, (uint32_t)strlen(text));
}

/* For code that hosts a driver: the host cannot go on. The vector is neither a pass nor a failure. */
static inline void ndc_report_limit(ndc_events *events, const char *text)
{
    ndc_append_event(events, NDC_EVENT_LIMIT, text, (uint32_t)strlen(text), NULL, 0);
}

/* For code that hosts a driver: this frame cannot be brought to it as it is. The vector is skipped. */
static inline void ndc_report_no_way_in(ndc_events *events, const char *text)
{
    ndc_append_event(events, NDC_EVENT_NO_WAY_IN, text, (uint32_t)strlen(text), NULL, 0);
}

/* An allocation has just failed because the runner asked for that. `site` says which, as "ring.c:42" would. */
static inline void ndc_report_no_memory(ndc_events *events, const char *site)
{
    ndc_append_event(events, NDC_EVENT_NO_MEMORY, site, (uint32_t)strlen(site), NULL, 0);
}

typedef struct ndc_open_params {
    uint32_t size;
    uint32_t ndis_version;   /* NDC_NDIS_ */
    uint32_t interface_kind; /* NDC_INTERFACE_: the one that INF keywords would have enabled */
    uint32_t reserved;
    ndc_events *events;
    /* An earlier runner's structure ends here, so read the rest through the two functions below. */
    const char *keywords; /* "NAME=VALUE" strings, back to back, and then an empty one */
    uint64_t failing_allocation;
} ndc_open_params;

/*
 * The value that a vector gives a keyword, as the registry would hold it: "0", or "021122334455" for NetworkAddress.
 * Returns NULL if it gives none. Declare NDC_FEATURE_KEYWORDS if you read them.
 */
static inline const char *ndc_keyword_value(const ndc_open_params *params, const char *name)
{
    size_t length = strlen(name);
    const char *entry = params->size >= sizeof *params && params->keywords ? params->keywords : "";

    for (; *entry; entry += strlen(entry) + 1) {
        if (strlen(entry) > length && memcmp(entry, name, length) == 0 && entry[length] == '=')
            return entry + length + 1;
    }
    return NULL;
}

/* As NDC_CONTROL_FAIL_ALLOCATION, for the allocations of ndc_open; it lapses when that returns. 0 for none. */
static inline uint32_t ndc_failing_allocation(const ndc_open_params *params)
{
    return params->size >= sizeof *params ? (uint32_t)params->failing_allocation : 0;
}

/* The driver's own state. Define `struct ndc_adapter` as you like. */
typedef struct ndc_adapter ndc_adapter;

/* Return NDC_ABI_VERSION. */
NDC_EXPORT uint32_t ndc_abi_version(void);

/*
 * Create a running adapter at full power with no filter, only the default queue, a packet filter
 * of zero and its clock at zero. Return NDC_STATUS_NOT_SUPPORTED for a version or an interface
 * that the driver lacks; its vectors are then skipped. One adapter is open at a time.
 */
NDC_EXPORT ndc_status ndc_open(const ndc_open_params *params, ndc_adapter **adapter);

/* Release the adapter. Filters and queues can be left over from a vector that failed. */
NDC_EXPORT void ndc_close(ndc_adapter *adapter);

/*
 * Copy the capabilities of one kind (NDC_CAPS_) to `buffer`, which has room for at least 1024
 * bytes, and return their length. Return 0 for a kind that the adapter lacks or does not know.
 */
NDC_EXPORT uint32_t ndc_capabilities(ndc_adapter *adapter, uint32_t kind, void *buffer, uint32_t capacity);

/*
 * MiniportOidRequest. After NDC_STATUS_PENDING the runner calls ndc_advance until the driver has
 * called ndc_complete_request, for at most 12 virtual seconds.
 */
NDC_EXPORT ndc_status ndc_oid_request(ndc_adapter *adapter, ndc_request *request);

/*
 * A frame arrives from the wire, without its checksum trailer; any length from 0 to 65535 is possible.
 * Before returning, indicate it, drop it, or hold it for coalescing.
 */
NDC_EXPORT void ndc_receive(ndc_adapter *adapter, const uint8_t *frame, uint32_t length);

/* The virtual clock moves on, perhaps by 0. Run every timer that is now due. */
NDC_EXPORT void ndc_advance(ndc_adapter *adapter, uint32_t milliseconds);

/*
 * MiniportResetEx; finish before returning. NDIS_STATUS_SOFT_ERRORS counts as success. Set
 * *addressing_reset to 1 to have the packet filter, the multicast list and the offload settings sent again.
 */
NDC_EXPORT ndc_status ndc_reset(ndc_adapter *adapter, uint32_t *addressing_reset);

/* What follows is optional. A vector that needs a feature which the adapter does not declare is skipped. */

/* Return 1u << NDC_INTERFACE_BASIC to be opened for that interface. A library without this export never is. */
NDC_EXPORT uint32_t ndc_further_interfaces(void);

#define NDC_FEATURE_BURST 0x001u              /* ndc_receive_burst */
#define NDC_FEATURE_HOLD 0x002u               /* NDC_CONTROL_HOLD_PACKETS and _RETURN_PACKETS */
#define NDC_FEATURE_PAUSE 0x004u              /* NDC_CONTROL_PAUSE and _RESTART */
#define NDC_FEATURE_SLEEP 0x008u              /* OID_PNP_SET_POWER under any interface; coalescing always has it */
#define NDC_FEATURE_LINK 0x010u               /* NDC_CONTROL_LINK */
#define NDC_FEATURE_SURPRISE_REMOVAL 0x020u   /* NDC_CONTROL_SURPRISE_REMOVAL */
#define NDC_FEATURE_ALLOCATION_FAILURE 0x040u /* NDC_CONTROL_FAIL_ALLOCATION, and ndc_failing_allocation */
#define NDC_FEATURE_VFS 0x080u                /* the OIDs that allocate, reset and free a VF, and VPorts on one */
#define NDC_FEATURE_VF_FRAMES 0x100u          /* a frame that goes to a VF is indicated too, with its VPort's id */
#define NDC_FEATURE_KEYWORDS 0x200u           /* ndc_keyword_value */
#define NDC_FEATURE_OFFLOAD_STATUS 0x400u     /* it indicates NDIS_STATUS_TASK_OFFLOAD_CURRENT_CONFIG itself */
#define NDC_FEATURE_REAL_TIME 0x800u          /* its device has a clock of its own, so nothing may judge time */
#define NDC_FEATURE_NO_FRAMES 0x1000u         /* under basic: frames have no way in, so only requests are judged */

/*
 * Return the NDC_FEATURE_ bits of an open adapter. A library without this export is still offered a sleep and a VF,
 * which are only requests; if it refuses one, the vector is skipped.
 */
NDC_EXPORT uint32_t ndc_features(ndc_adapter *adapter);

/* MiniportPause. Packets that are held come back while it is pending. Requests and frames can follow. */
#define NDC_CONTROL_PAUSE 1u
/* MiniportRestart. */
#define NDC_CONTROL_RESTART 2u
/* The cable is pulled (0) or plugged in (1). Indicate NDIS_STATUS_LINK_STATE. No frame arrives while it is out. */
#define NDC_CONTROL_LINK 3u
/* The device is gone. Only the requests that take everything down follow, which may fail, and then ndc_close. */
#define NDC_CONTROL_SURPRISE_REMOVAL 4u
/*
 * A packet usually comes back as soon as it has been indicated. From here on it does not, so buffers run out. Held
 * packets also come back whenever the driver has to wait for them, as in a pause or in freeing their queue.
 */
#define NDC_CONTROL_HOLD_PACKETS 5u
/* All held packets come back, in the way of the argument (NDC_RETURN_), and no more are held. */
#define NDC_CONTROL_RETURN_PACKETS 6u
/*
 * Fail one allocation: the next if the argument is 1, the one after that if it is 2, and so on; 0 calls it off.
 * Call ndc_report_no_memory when it happens.
 */
#define NDC_CONTROL_FAIL_ALLOCATION 7u

#define NDC_RETURN_IN_ORDER 0u /* as they were indicated, in as few chains as NDIS may use */
#define NDC_RETURN_REVERSED 1u /* the same, newest first */
#define NDC_RETURN_SHUFFLED 2u /* out of order, in chains of several lengths that mix queues */
#define NDC_RETURN_BY_QUEUE 3u /* one chain for each queue or VPort */

/* Something happens to the adapter (NDC_CONTROL_); finish before returning. Only a restart's status counts. */
NDC_EXPORT ndc_status ndc_control(ndc_adapter *adapter, uint32_t control, uint32_t argument);

typedef struct ndc_frame {
    const uint8_t *data;
    uint32_t length;
    uint32_t reserved;
} ndc_frame;

/*
 * Frames arrive back to back, before the driver gets to run. Then run it until it has dealt with them all, as NDIS
 * would with `throttle` as MaxNblsToIndicate; 0 stands for no limit. It is not called under coalescing.
 */
NDC_EXPORT void ndc_receive_burst(ndc_adapter *adapter, const ndc_frame *frames, uint32_t count, uint32_t throttle);

#ifdef __cplusplus
}
#endif

#endif
