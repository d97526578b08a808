/*
 * What the parts of the NDIS host share. The names start with nh_, because they are linked beside the driver's.
 *
 * Every ndc_open puts the library's static data back as it was loaded (image.c). So the host's static variables,
 * like the driver's, need no code that resets them.
 */
#pragma once

#define NDC_HOST_SOURCE
#include <ndis.h>

#include <setjmp.h>
#include <stdbool.h>

#if defined(__has_include) && __has_include(<sanitizer/asan_interface.h>)
#include <sanitizer/asan_interface.h>
#else
#define ASAN_POISON_MEMORY_REGION(start, size) ((void)0)
#define ASAN_UNPOISON_MEMORY_REGION(start, size) ((void)0)
#endif

#include <ndc_device.h>
#include <ndis_conform.h>

#define NH_PRINTF(at) __attribute__((format(printf, at, at + 1)))

/* Virtual time, in the kernel's unit of 100 ns. */
#define MICROSECOND 10ull
#define MILLISECOND 10000ull
#define SECOND 10000000ull
#define NEVER (~0ull)

#define PROCESSOR_COUNT 8
#define DEVICE_LEVEL 5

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

typedef struct nh_state {
    ndc_events *events; /* null while the host tries the driver out */
    char *unwound_from; /* the innermost frame that the last unwind left */
    jmp_buf *unwind;
    bool dead;
    const char *site; /* file:line of the driver's latest call */
    ULONGLONG now;
    KIRQL irql;
    ULONG processor;
    ULONG thread; /* 0, or the depth of the work item that is running */
    ULONG mutexes_held;
    DRIVER_OBJECT driver_object;
    NDIS_HANDLE driver_context;
    NDIS_MINIPORT_DRIVER_CHARACTERISTICS miniport;
    NDIS_MINIPORT_PNP_CHARACTERISTICS pnp;
    nh_adapter tested;
    nh_adapter peer; /* sends the frames if there is no device model */
} nh_state;

extern nh_state nh;

static inline bool nh_coalescing(void)
{
    return nh.tested.interface_kind == NDC_INTERFACE_COALESCING;
}

/* report.c */
typedef enum nh_rule {
    RULE_SINGLE_QUEUE,
    RULE_SHARED_MEMORY,
    RULE_WELL_FORMED,
    RULE_OWNERSHIP,
    RULE_FREE_WAITS,
    RULE_COMPLETES,
    RULE_LEAK,
    RULE_MEMORY,
    RULE_IRQL,
    RULE_LOCK,
    RULE_ASSERT,
    RULE_BUG_CHECK,
} nh_rule;
const char *nh_without_folder(const char *site);
const char *nh_site(void);
/* Each rule is reported once for an adapter. */
NH_PRINTF(2) void nh_violation(nh_rule rule, const char *format, ...);
/* These two unwind to the ABI's entry, and the adapter is dead from then on. */
DECLSPEC_NORETURN NH_PRINTF(2) void nh_fatal(nh_rule rule, const char *format, ...);
DECLSPEC_NORETURN NH_PRINTF(1) void nh_limit(const char *format, ...);
void nh_repeat_cause_of_death(void);

/* image.c */
void nh_restore_image(void);

/* blocks.c */
typedef enum nh_kind {
    KIND_HOST,
    KIND_POOL,
    KIND_MDL,
    KIND_LIST,
    KIND_LIST_CONTEXT,
    KIND_LIST_POOL,
    KIND_BUFFER,
    KIND_BUFFER_POOL,
    KIND_RW_LOCK,
    KIND_TIMER,
    KIND_WORK_ITEM,
    KIND_KEY,
    KIND_DEVICE,
    KIND_SG_LIST,
    /* From here on, what belongs to the hardware and cannot outlive MiniportHaltEx. */
    KIND_SHARED,
    KIND_DMA,
    KIND_INTERRUPT,
    KIND_MAPPING,
    KIND_PORTS,
} nh_kind;

typedef struct nh_block {
    LIST_ENTRY link;
    struct nh_block *next_in_bucket;
    uint8_t *data;
    size_t size;
    nh_kind kind;
    const char *site;
    uint64_t physical; /* 0 until the driver asks for it */
} nh_block;

/* How much of a block gets defined contents. Filling all of a large one would cost more than the rest of an open. */
#define FILLED_LENGTH 0x10000
/* Returns null for a size that no machine would grant. */
void *nh_allocate(nh_kind kind, size_t size, size_t alignment, int fill);
/* All zeros, and never null. */
void *nh_new(nh_kind kind, size_t size);
void nh_free(nh_kind kind, void *data);
nh_block *nh_block_at(const void *data);
nh_block *nh_block_around(const void *address);
/* Ends the adapter unless `data` is a live object of this kind. */
void *nh_checked(nh_kind kind, void *data);
void nh_report_leaks(nh_kind first, const char *moment);
void nh_free_everything(void);

static inline bool nh_within(const void *address, const void *start, size_t size)
{
    return (uintptr_t)address - (uintptr_t)start < size;
}

/* irql.c */
typedef struct nh_context {
    KIRQL irql;
    KIRQL entered_at;
    ULONG processor;
    const char *site;
} nh_context;
nh_context nh_enter(KIRQL irql);
void nh_leave(nh_context outer, const char *handler);
void nh_require_at_most(KIRQL irql, const char *function);
void nh_require_dispatch(const char *function);
/* Makes a call into the driver at an IRQL, and checks that it returns at the same one. */
#define NH_CALL(irql, handler, call) \
    do { \
        nh_context outer_ = nh_enter(irql); \
        call; \
        nh_leave(outer_, handler); \
    } while (0)

/* scheduler.c */
typedef void nh_work_routine(void *first, void *second);
void nh_queue_work(void *item, nh_work_routine *routine, void *first, void *second);
bool nh_dpc_within(const void *start, size_t size);
void nh_begin_call(void);
/* Runs what is ready, without moving the clock. */
void nh_settle(void);
/* Lets time pass until `*signal` is positive, and says whether it became so. `signal` may be null. */
bool nh_wait(const LONG *signal, ULONGLONG duration);
/* Runs the timers that are due within `horizon`, until `*signal` is positive. The clock stops at the last. */
void nh_run_timers(const LONG *signal, ULONGLONG horizon);
/* The same, but under coalescing only those that are too short to be a coalescing timer. */
void nh_run_short_timers(const LONG *signal, ULONGLONG horizon);

/* timers.c */
ULONGLONG nh_delay_of(LARGE_INTEGER due_time);
void nh_set_host_timer(PKTIMER timer, ULONGLONG delay, void (*expired)(void));
ULONGLONG nh_next_timer(void);
bool nh_expire_due_timer(void);
bool nh_expire_brief_timer(void);
bool nh_timer_within(const void *start, size_t size);

/* format.c */
typedef struct nh_text {
    void *to;
    size_t room;
    bool wide;
    size_t length;
} nh_text;
/* Returns false if the text was cut. */
bool nh_format(nh_text *text, const void *format, va_list arguments);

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
NDIS_STATUS nh_load_driver(void);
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
/* The queue or VPort that the open request takes down; 0 if none. */
ULONG nh_place_being_freed(void);

/* ledger.c */
typedef struct nh_change {
    NDIS_OID oid; /* 0 for a request that changes nothing in the ledger */
    ULONG id;
    ULONG queue;
    ULONG flags;
} nh_change;
nh_change nh_change_in(const ndc_request *request);
void nh_record(const nh_change *change);
bool nh_wants_own_indications(ULONG queue);
bool nh_is_allocated_queue(ULONG queue);
/* Returns false if the driver refused any of it. */
bool nh_take_down(void);

/* receive.c */
extern LONG nh_frames_indicated; /* since the latest frame arrived */
void nh_receive(const uint8_t *frame, uint32_t length);

/* indication_rules.c */
void nh_check_chain(PNET_BUFFER_LIST lists, ULONG count, ULONG flags);
void nh_check_queues(PNET_BUFFER_LIST lists, ULONG flags);

/* packets.c */
void nh_take_packet(nh_adapter *adapter, PNET_BUFFER_LIST list, ULONG place);
bool nh_owns_packet(PNET_BUFFER_LIST list);
bool nh_return_packet(void);
bool nh_release_packets(void);
void nh_age_packets(void);
bool nh_holds_packet_of(ULONG place);
void nh_check_not_in_use(const nh_block *block);

/* peer.c */
/* Ends the adapter with a limit if the frame has to arrive and cannot be sent. */
void nh_send_from_peer(const uint8_t *frame, uint32_t length);
bool nh_peer_reaches_tested(void);

/* device.c */
void nh_require_device(const char *function);
PCM_RESOURCE_LIST nh_resources(void);
void nh_power_on(void);
void nh_power_off(void);

/* registers.c */
uint64_t nh_bar_address(uint32_t bar);
void nh_check_mappings(void);

/* interrupt.c */
#define MAX_MESSAGES 256
bool nh_deliver_interrupt(void);

/* dma.c */
void nh_forget_physical(const nh_block *block);
