/*
 * Usage: replay SCRIPT LIBRARY
 * Makes the calls that record.c wrote down, and prints for each vector a digest of all that the driver gave back.
 */
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/resource.h>

#include "script.h"

#define PAGE 65536u
#define ROOM (256u * PAGE)

static void *library;
static ndc_adapter *adapter;
static ndc_events events;
static ndc_request request;
static uint8_t *frame, *request_room;
static uint32_t request_length;
static ndc_frame *burst;
static uint32_t burst_count;
static uint64_t digest;

/* Memory that ends at an inaccessible page, as the runner's does. */
static uint8_t *guarded(void)
{
    uint8_t *start = mmap(NULL, ROOM + PAGE, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);

    mprotect(start + ROOM, PAGE, PROT_NONE);
    return start;
}

static void note(const void *bytes, size_t length)
{
    for (size_t i = 0; i < length; i++)
        digest = (digest + 1 + ((const uint8_t *)bytes)[i]) * 0x100000001B3u;
}

static void note_word(uint32_t word)
{
    note(&word, sizeof word);
}

static void send_request(call made, const uint8_t *bytes)
{
    uint32_t padded = (made.length + 7) & ~7u;

    request = (ndc_request){.size = sizeof request, .type = made.arguments[0], .oid = made.arguments[1]};
    request.input_length = made.arguments[2];
    request.output_length = made.arguments[3];
    request.buffer = memset(request_room + ROOM - padded, 0, padded);
    memcpy(request.buffer, bytes, request_length = made.length);
    note_word(CALL(ndc_oid_request)(adapter, &request));
}

/* A pending request may be answered during a later call. */
static void note_answer(void)
{
    note_word(request.bytes_read);
    note_word(request.bytes_written);
    note_word(request.bytes_needed);
    note(request.buffer, request_length);
}

static void add_to_burst(const uint8_t *bytes, uint32_t length)
{
    burst = realloc(burst, (burst_count + 1) * sizeof *burst);
    burst[burst_count++] = (ndc_frame){.data = memcpy(malloc(length + 1), bytes, length), .length = length};
}

static void send_burst(uint32_t throttle)
{
    CALL(ndc_receive_burst)(adapter, burst, burst_count, throttle);
    while (burst_count != 0)
        free((void *)burst[--burst_count].data);
}

static void perform(call made, const uint8_t *bytes)
{
    uint32_t first = made.arguments[0], second = made.arguments[1];

    if (made.kind == OPEN) {
        ndc_open_params params = {sizeof params, first, second, 0, &events, (const char *)bytes, made.arguments[2]};

        memset(frame, 0, 2048);
        note_word(CALL(ndc_open)(&params, &adapter));
    } else if (adapter == NULL) {
        note_word(made.kind);
    } else if (made.kind == CAPABILITIES) {
        uint64_t answer[128] = {0};

        note_word(CALL(ndc_capabilities)(adapter, first, answer, sizeof answer));
        note(answer, sizeof answer);
    } else if (made.kind == REQUEST) {
        send_request(made, bytes);
        note_answer();
    } else if (made.kind == RECEIVE) {
        uint8_t *start = first ? frame + ROOM - made.length : frame; /* a guarded frame ends at the page */

        CALL(ndc_receive)(adapter, memcpy(start, bytes, made.length), made.length);
    } else if (made.kind == ADVANCE) {
        CALL(ndc_advance)(adapter, first);
        note_answer();
    } else if (made.kind == RESET) {
        uint32_t addressing_reset = 0;

        note_word(CALL(ndc_reset)(adapter, &addressing_reset));
        note_word(addressing_reset);
    } else if (made.kind == FEATURES) {
        note_word(CALL(ndc_features)(adapter));
    } else if (made.kind == CONTROL) {
        ndc_status status = CALL(ndc_control)(adapter, first, second);

        note_word(first == NDC_CONTROL_RESTART ? status : 0);
    } else if (made.kind == BURST_FRAME) {
        add_to_burst(bytes, made.length);
    } else if (made.kind == BURST) {
        send_burst(first);
    } else if (made.kind == CLOSE) {
        CALL(ndc_close)(adapter);
        adapter = NULL;
    }
    note_word(events.overflowed);
    note(events.records, events.used);
    memset(events.records, 0, events.used);
    events.used = events.overflowed = 0;
}

int main(int count, char **arguments)
{
    static uint8_t bytes[ROOM];
    FILE *script = count == 3 ? fopen(arguments[1], "rb") : NULL;
    call made;

    if (script == NULL || (library = dlopen(arguments[2], RTLD_NOW)) == NULL)
        return 2;
    setrlimit(RLIMIT_CORE, &(struct rlimit){0, 0});
    setvbuf(stdout, NULL, _IOLBF, 0); /* so that a crash loses no digest */
    frame = guarded();
    request_room = guarded();
    events = (ndc_events){.capacity = ROOM, .records = guarded()};
    while (fread(&made, sizeof made, 1, script) == 1 && fread(bytes, 1, made.length, script) == made.length) {
        perform(made, bytes);
        if (made.kind == END_OF_VECTOR) {
            printf("%llx\n", (unsigned long long)digest);
            digest = 0;
        }
    }
    return 0;
}
