/*
 * The lowest room of the host: memory, IRQL, locks, timers, threads, the registry, and all rooms' reports.
 * The host's names start with nh_, because they are linked beside the driver's.
 *
 * Every ndc_open puts the library's static data back as it was loaded. So the host's static variables, like the
 * driver's, need no code that resets them.
 */
#pragma once

#define NDC_HOST_SOURCE
#include <ntddk.h>

#include <stdbool.h>

#if defined(__has_include) && __has_include(<sanitizer/asan_interface.h>)
#include <sanitizer/asan_interface.h>
#else
#define ASAN_POISON_MEMORY_REGION(start, size) ((void)0)
#define ASAN_UNPOISON_MEMORY_REGION(start, size) ((void)0)
#endif

#include <ndc_link.h>
#include <ndis_conform.h>

#define NH_PRINTF(at) __attribute__((format(printf, at, at + 1)))

/* Virtual time, in the kernel's unit of 100 ns. */
#define MICROSECOND 10ull
#define MILLISECOND 10000ull
#define SECOND 10000000ull
#define TICK 156250ull
#define NEVER (~0ull)

#define PROCESSOR_COUNT 8
#define DEVICE_LEVEL 5
/* The host's memory lies where an application's would, so the line is drawn as low as Windows ever maps anything. */
#define SYSTEM_START 0x10000

typedef void nh_note_taker(const char *topic, const char *text);

typedef struct nh_state {
    ndc_events *events; /* null while the host tries the driver out */
    bool dead;
    nh_note_taker *take_note; /* null unless the driver is being inspected */
    const char *site; /* of the driver's latest call: file:line, or an address in a built driver. See nh_place */
    ULONGLONG now;
    bool runner_owns_clock;  /* under packet coalescing, where it judges when frames are released */
    bool spares_allocations; /* none is made to fail, or counted */
    bool device_is_gone;
    bool in_dpc;
    KIRQL irql;
    ULONG processor;
    DRIVER_OBJECT driver_object;
    const ndc_keyword *keyword_defaults;
    const ndc_keyword *keyword_overrides;
    /* These four are set for a built driver only. */
    const char *image_name;
    uint8_t *image;
    size_t image_size;
    uint8_t *thunks; /* one for each of nh_exports: it notes the caller, and jumps on */
} nh_state;

extern nh_state nh;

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
    RULE_PAUSE_WAITS,
    RULE_THROTTLE,
    RULE_INIT_LEAK,
    RULE_REMOVAL,
    RULE_SLEEP_NO_WAIT,
    RULE_VF_DATA_PATH,
    RULE_LOOKAHEAD,
    RULE_SOURCE_HANDLE,
    RULE_MEMORY_QUEUE,
    RULE_AFFINITY,
} nh_rule;
const char *nh_without_folder(const char *path);
/* The text lasts until the next call. */
const char *nh_place(const char *site);
const char *nh_site(void);
/* Each rule is reported once for an adapter. */
NH_PRINTF(2) void nh_violation(nh_rule rule, const char *format, ...);
/* Saves working out the text of a violation that recurs with every packet. */
bool nh_is_reported(nh_rule rule);
/* These two unwind to the ABI's entry, and the adapter is dead from then on. */
DECLSPEC_NORETURN NH_PRINTF(2) void nh_fatal(nh_rule rule, const char *format, ...);
DECLSPEC_NORETURN NH_PRINTF(1) void nh_limit(const char *format, ...);
void nh_repeat_cause_of_death(void);
/* For the account that `inspect` gives. src/account/rehearsal.ts lists the topics. */
NH_PRINTF(2) void nh_note(const char *topic, const char *format, ...);

/*
 * imports.c
 * A driver can import each function of the host that is defined with NTAPI and each variable that is defined with
 * NH_DATA, under its name less any leading ndc_. The build makes this table from the source, sorted by name.
 */
#define NH_DATA
typedef struct nh_export {
    const char *name;
    void *address;
    bool is_data;
} nh_export;

extern const nh_export nh_exports[];
extern const size_t nh_export_count;
#define THUNK_LENGTH 32
/* The address that a driver is given for a name; null if the host lacks it. */
void *nh_find_import(const char *name);

/* blocks.c */
typedef enum nh_kind {
    KIND_HOST,
    KIND_OBJECT,
    KIND_HANDLE,
    KIND_KEY_HANDLE,
    /* From here on, what the driver has to free. */
    KIND_POOL,
    KIND_CONTIGUOUS,
    KIND_IRP,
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
    KIND_POLL,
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
    ULONG place;       /* the queue or VPort that shared memory was allocated for */
    uint32_t lead;     /* the lengths of the guards before and behind the data */
    uint32_t trail;
    bool is_in_ram; /* then it has a physical address from the start */
    bool is_known_to_device;
} nh_block;

/* Where a block may lie in physical memory. `span` is 0, or a boundary that it must not cross. */
typedef struct nh_bounds {
    uint64_t lowest;
    uint64_t span;
} nh_bounds;

/* A guard on both sides of the data catches a small overrun even without a sanitizer. */
#define BLOCK_GUARD_LENGTH 16
#define BLOCK_GUARD_BYTE 0xFD

/* How much of a block gets defined contents. Filling all of a large one would cost more than the rest of an open. */
#define FILLED_LENGTH 0x10000
/* Returns null for a size that no machine would grant. */
void *nh_allocate(nh_kind kind, size_t size, size_t alignment, int fill);
/* Contiguous memory, all zeros like shared memory. */
void *nh_allocate_within(size_t size, nh_bounds bounds);
/* All zeros, and never null. */
void *nh_new(nh_kind kind, size_t size);
/* The same for an object that may have a packet's data in it. */
void *nh_new_for_data(nh_kind kind, size_t size, bool has_data);
void nh_free(nh_kind kind, void *data);
nh_block *nh_block_at(const void *data);
nh_block *nh_block_around(const void *address);
/* Ends the adapter unless `data` is a live object of this kind. */
void *nh_checked(nh_kind kind, void *data);
void nh_report_leaks(nh_rule rule, nh_kind first, const char *moment);
void nh_free_everything(void);

static inline bool nh_within(const void *address, const void *start, size_t size)
{
    return (uintptr_t)address - (uintptr_t)start < size;
}

/* shortage.c */
/* 1 for the next allocation, 2 for the one after it, and so on; 0 for none. */
void nh_fail_allocation(ULONG which);
/* Since the last nh_fail_allocation. */
bool nh_allocation_has_failed(void);
/* Since the driver was loaded. It may be making do with a single buffer. */
bool nh_has_been_short(void);
/* Asked once by each call that can fail for want of resources: whether it has to. `size` is 0 unless the driver chose
 * it. */
bool nh_runs_short(size_t size);

/* What the kernel needs of the rooms above it, which it does not name. abi/wiring.c fills it in. */
struct nh_value;
typedef struct nh_hook_table {
    /* Each of these four says whether there was anything to do. */
    bool (*await_device)(void);
    bool (*deliver_interrupt)(void);
    bool (*return_packet)(void);
    bool (*release_packets)(void);
    void (*check_not_in_use)(const nh_block *block);
    /* Carries out a Plug and Play IRP as the bus would. */
    void (*answer_pnp)(PIRP irp);
    /* The driver is given a registry value's data. `base` is as for nh_value_integer. */
    void (*notice_value)(const struct nh_value *value, ULONG base);
} nh_hook_table;

extern const nh_hook_table nh_hooks;

/* physical.c */
/* The registers start here. Staying below also suits a device that has only 32 address bits. */
#define USUAL_PHYSICAL_END 0x80000000
/* The first page at which `size` bytes fit, with a page to spare on either side. */
uint64_t nh_find_room(uint64_t size, nh_bounds bounds);
void nh_place_at(nh_block *block, uint64_t address);
/* Null for a page that no block has, or had until it was freed. */
const nh_block *nh_block_on_page(uint64_t page, bool *was_freed);
void nh_check_guards_in_ram(void);
void *nh_memory_at(uint64_t address, uint32_t length);
void nh_forget_physical(const nh_block *block);
PFN_NUMBER nh_page_number(const void *address);

/* ram.c */
/* Physical memory that a device in another process reaches by itself. Addresses and lengths are whole pages. */
typedef struct nh_shared_ram {
    uint8_t *start;
    /* Pages that are claimed hold zeros. */
    bool (*claim)(uint64_t address, uint64_t length);
    void (*release)(uint64_t address, uint64_t length);
    void (*release_all)(void);
    /* Returns when the device has done what it has been told to. */
    void (*await)(void);
} nh_shared_ram;
extern const nh_shared_ram *nh_ram; /* null with any other device */
/* Gives a block its data and its physical address, if there is room. */
bool nh_put_in_ram(nh_block *block, size_t alignment, nh_bounds bounds);
void nh_take_from_ram(const nh_block *block);
/* Looks at no more than `reach` bytes on either side. */
bool nh_guards_are_intact(const nh_block *block, size_t reach);
/* What these two find may be the doing of the device or of the driver, so it is a limit. */
void nh_check_against_dma(const nh_block *block, size_t reach);
void nh_check_touched_page(uint64_t page);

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

/* dpcs.c */
bool nh_run_dpc(void);
bool nh_dpc_within(const void *start, size_t size);

/* scheduler.c */
#define MOST_QUEUED 256
/* A DPC may queue itself for ever. After this many steps the rest waits for the next occasion. */
#define MOST_STEPS 4096
typedef void NTAPI nh_work_routine(void *first, void *second);
void nh_queue_work(void *item, nh_work_routine *routine, void *first, void *second);
void nh_begin_call(void);
/* How long a driver waits before it gets the held packets back. It holds until the next call of the ABI. */
extern ULONGLONG nh_patience;
/* For the driver. One that keeps asking is waiting for the time to change, so then each answer takes a while. */
ULONGLONG nh_read_clock(void);
/* The same for whatever else a loop may watch while it waits for an interrupt, a DPC, a thread or the device. */
void nh_count_poll(void);
/* Runs what is ready, without moving the clock. */
void nh_settle(void);
/* The same, with all that a device in another process has yet to do. What moves the clock does this by itself. */
void nh_settle_with_device(void);
/* Lets time pass until `*signal` is positive, and says whether it became so. `signal` may be null. */
bool nh_wait(const LONG *signal, ULONGLONG duration);
/*
 * Runs the timers that are due within `horizon`, until `*signal` is positive. The clock stops at the last. If the
 * runner owns the clock, only those run that are too short to be a coalescing timer.
 */
void nh_run_short_timers(const LONG *signal, ULONGLONG horizon);
/* Moves the clock on by all of `span`. In a very long one, timers that keep firing come late. */
void nh_pass_time(ULONGLONG span);

/* stacks.c */
typedef struct nh_stack nh_stack;
/* Runs `body`, which nh_unwind ends early, from any stack. */
void nh_guard(void (*body)(void));
DECLSPEC_NORETURN void nh_unwind(void);
/* Runs a function on the stack on which the ABI was entered. */
void nh_on_first_stack(void (*function)(void *), void *argument);
/* `start` must not return. */
nh_stack *nh_new_stack(void (*start)(void *));
/* For the first stack. Returns when the other one yields. */
void nh_switch_to(nh_stack *stack);
void nh_yield(void);
void nh_release_stack(nh_stack *stack);
void nh_free_stacks(void);

/* threads.c */
bool nh_is_first_thread(void);
/* A thread for one work item. It runs until it ends or waits. */
void nh_run_worker(nh_work_routine *routine, void *first, void *second);
/* Runs a thread that is ready until it ends or waits, and says whether there was one. */
bool nh_run_thread(void);
/* nh_wait for any thread but the first. */
bool nh_suspend(const LONG *signal, ULONGLONG duration);
/* Lets time pass for the work items that are in a wait, and says whether there were any. */
bool nh_await_workers(void);
/* Lets the system threads that were told to stop get to their end. */
void nh_await_threads(void);

/* waits.c */
/* A DISPATCHER_HEADER's type is one of these, or an EVENT_TYPE. */
enum { MUTEX_TYPE = 2, SEMAPHORE_TYPE = 5, THREAD_TYPE = 6, TIMER_TYPES = 8 /* plus the TIMER_TYPE */ };
void nh_initialize_header(DISPATCHER_HEADER *header, UCHAR type, LONG state);
/* Sets an object's state, and ends the waits that this satisfies. Returns the state before. */
LONG nh_set_state(DISPATCHER_HEADER *header, LONG state);
void nh_require_waitable(void);
/* For locks, which are no dispatcher objects: waits for the next nh_wake of this address. */
void nh_await_wake(const volatile void *address);
void nh_wake(const volatile void *address);

/* clock.c */
ULONGLONG nh_delay_of(LARGE_INTEGER due_time);

/* timers.c */
/* `expired` may be null. */
void nh_set_host_timer(PKTIMER timer, ULONGLONG delay, void (*expired)(void));
ULONGLONG nh_next_timer(void);
/* The same, of the timers that were set for at least `delay`. */
ULONGLONG nh_next_long_timer(ULONGLONG delay);
bool nh_expire_due_timer(void);
bool nh_expire_brief_timer(void);
bool nh_timer_within(const void *start, size_t size);
/* For a driver that is gone, whose timers would call into nothing. */
void nh_report_set_timers(nh_rule rule, const char *moment);

/* format.c */
typedef struct nh_text {
    void *to;
    size_t room;
    bool wide;
    size_t length;
} nh_text;
/* Adds no terminator. `length` counts what did not fit too. */
void nh_format(nh_text *text, const void *format, ndc_va_list arguments);

/* runtime_strings.c */
/* _TRUNCATE, and the results of the C runtime's functions that end in _s. */
#define RUNTIME_TRUNCATE SIZE_MAX
enum { RUNTIME_INVALID = 22, RUNTIME_RANGE_ERROR = 34, RUNTIME_TRUNCATED = 80 };

static inline int nh_upper(int unit)
{
    return unit >= 'a' && unit <= 'z' ? unit - 'a' + 'A' : unit;
}

static inline int nh_lower(int unit)
{
    return unit >= 'A' && unit <= 'Z' ? unit - 'A' + 'a' : unit;
}

/* These two ignore case. */
bool nh_starts_with(const char *text, const char *prefix);
bool nh_same_name(const char *one, const char *other);

/* objects.c */
HANDLE nh_new_handle(void *object);
/* The same object for the same name, which may be null. It is all zeros at first. */
void *nh_named_object(PCUNICODE_STRING name, size_t size);

/* devices.c */
/* The host's part of an adapter's device object. The keys are paths in the registry. */
typedef struct _DEVOBJ_EXTENSION {
    const char *driver_key;
    const char *device_key;
} nh_device_node;
void nh_prepare_driver_object(PDRIVER_INITIALIZE entry);
void nh_prepare_device_object(PDEVICE_OBJECT object, const nh_device_node *node);

/* registry.c. A key is its whole path, which ends in a backslash. */
#define PATH_ROOM 512
#define CONTROL_SET "\\Registry\\Machine\\System\\CurrentControlSet\\"
#define SERVICE_KEY CONTROL_SET "Services\\miniport\\"
#define PARAMETERS_KEY SERVICE_KEY "Parameters\\"
/* clang-format off */
#define TEXT_VALUE(name, text) {name, NDC_REG_SZ, L"" text, sizeof L"" text}
#define DWORD_VALUE(name, value) {name, NDC_REG_DWORD, &(const ULONG){value}, sizeof(ULONG)}
/* clang-format on */
typedef struct nh_value {
    const char *name;
    ULONG type;       /* REG_SZ or the like */
    const void *data; /* not aligned; it lasts until the value is written again */
    ULONG size;
} nh_value;
/* Puts a table's values under a key, behind those that are there. `table` may be null, and both have to last. */
void nh_mount(const char *key, const ndc_keyword *table);
void nh_subkey_path(char path[PATH_ROOM], const char *key, PCUNICODE_STRING name);
void nh_narrow(char text[PATH_ROOM], PCUNICODE_STRING name);
/* The buffer is a block of the host's, and has a terminator. */
UNICODE_STRING nh_widen(const char *name, size_t length);
bool nh_key_exists(const char *key);
/* The same for the driver, so that a miss is noted. */
NTSTATUS nh_check_key(const char *key);
void nh_create_key(const char *key);
/* Returns false if the key is one that the driver did not create. */
bool nh_delete_key(const char *key);
bool nh_find_value(const char *key, const char *name, nh_value *value);
/* The same for the driver, so that a miss is noted. */
bool nh_read_value(const char *key, const char *name, nh_value *value);
bool nh_value_at(const char *key, ULONG index, nh_value *value);
/* The name ends at its first backslash. Null if there are not so many. */
const char *nh_subkey_at(const char *key, ULONG index);
/* The same by way of nh_widen. */
bool nh_subkey_name(const char *key, ULONG index, PUNICODE_STRING name);
void nh_write_value(const char *key, nh_value value);
bool nh_delete_value(const char *key, const char *name);
/* The base is for a string's digits; a REG_DWORD is the same number in any. Other types give 0. */
ULONG nh_value_integer(const nh_value *value, ULONG base);

/* registry_keys.c */
NTSTATUS nh_open_key(const char *key, PHANDLE handle);
/* Null if the handle is not a key's. */
const char *nh_key_of(HANDLE handle);
